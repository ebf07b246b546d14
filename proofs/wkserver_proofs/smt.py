"""The one place where Z3 is asked. `unknown` is an error here, so it cannot pass for an answer.

A Z3 context must not be used by two threads at once. `solve_script` gives each question a context
of its own. Terms that are built in Python live in Z3's global context, which threads take in
turns by `global_context`.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction

import z3

from wkserver.errors import InputError, UndecidedError
from wkserver_proofs.smt_exit import inside_z3, searching

Value = bool | int | Fraction
Model = dict[str, Value]
"""The value of each constant, by its name."""

_LONGEST_MILLISECONDS = 2**31
_LARGEST_RLIMIT = 2**32 - 1
_SHORT_SCRIPT = 100_000
_QUESTIONS_A_CONTEXT = 200
"""A used context is kept for so many short scripts, since it never gives its memory back."""


def solve_script(
    script: str,
    seconds: float,
    *,
    rlimit: int | None = None,
    simple: bool = False,
    fresh: bool = True,
) -> Model | None:
    """Solve the assertions of an SMT-LIB script. Any number of threads may do so at once.

    Args:
        script: Declarations and assertions. It needs no `(check-sat)`.
        seconds: How long Z3 may search.
        rlimit: How many steps Z3 may take. Unlike the time, this is the same on a busy machine.
        simple: Use Z3's core solver alone, with no strategy chosen for the script's logic. It
            starts sooner, but it is weaker on nonlinear arithmetic.
        fresh: Use a new context, so that the search does not depend on what was asked before.
            A used one saves a few milliseconds. It remembers each `define-fun`, so it is only
            for scripts that have none.

    Returns:
        None if the assertions contradict each other, and otherwise a model. The model leaves out
        functions, constants that may have any value, and values that are neither truth values
        nor rational numbers.

    Raises:
        UndecidedError: Z3 reached a limit, or gave up.
        InputError: Z3 cannot read the script.

    >>> solve_script("(declare-const x Real) (assert (= (* 3 x) 2))", 10)
    {'x': Fraction(2, 3)}
    >>> solve_script("(declare-const n Int) (assert (= (* 3 n) 2))", 10) is None
    True
    """
    if rlimit is not None and not 1 <= rlimit <= _LARGEST_RLIMIT:
        raise InputError(f"rlimit must be from 1 to {_LARGEST_RLIMIT}, not {rlimit}")
    if "\0" in script:
        raise InputError("Z3 cannot read the script: it would stop at a null character")
    with inside_z3():
        # An error is raised only once its frames, and so Z3's objects, have been freed in here.
        try:
            if fresh or len(script) > _SHORT_SCRIPT:
                return _solve(z3.Context(), script, seconds, rlimit, simple)
            with _used_context() as context:
                return _solve(context, script, seconds, rlimit, simple)
        except (InputError, UndecidedError) as error:
            failure = type(error)(str(error))
    raise failure


_idle_contexts: list[tuple[z3.Context, int]] = []
"""Each with the number of questions that it has had."""


@contextmanager
def _used_context() -> Iterator[z3.Context]:
    """A context that no other thread is using. After an error it is not used again."""
    try:
        context, questions = _idle_contexts.pop()  # This is atomic.
    except IndexError:
        context, questions = z3.Context(), 0
        _allow_freeing_in_any_thread(context)
    yield context
    if questions < _QUESTIONS_A_CONTEXT:
        _idle_contexts.append((context, questions + 1))


def _allow_freeing_in_any_thread(context: z3.Context) -> None:
    """The garbage collector frees Z3's objects in whichever thread it happens to run.

    After this, Z3 only notes such an object, and frees it later in the thread that has the context.
    """
    z3.Z3_enable_concurrent_dec_ref(context.ref())


def _solve(
    context: z3.Context, script: str, seconds: float, rlimit: int | None, simple: bool
) -> Model | None:
    solver = z3.SimpleSolver(ctx=context) if simple else z3.Solver(ctx=context)
    try:
        solver.from_string(script)
    except z3.Z3Exception as error:
        raise InputError(f"Z3 cannot read the script: {error}") from None
    if rlimit is not None:
        solver.set(rlimit=rlimit)
    model = find_model(solver, seconds)
    return None if model is None else _plain_values(model)


def _plain_values(model: z3.ModelRef) -> Model:
    values: Model = {}
    for symbol in model:
        if symbol.arity() > 0:
            continue
        value = model[symbol]
        if isinstance(value, z3.IntNumRef):
            values[symbol.name()] = _integer(value)
        elif isinstance(value, z3.RatNumRef):
            numerator, denominator = _integer(value.numerator()), _integer(value.denominator())
            values[symbol.name()] = Fraction(numerator, denominator)
        elif isinstance(value, z3.BoolRef):
            values[symbol.name()] = z3.is_true(value)
    return values


def _integer(numeral: z3.IntNumRef) -> int:
    """By way of `Decimal`, since `int` refuses a text of more than 4,300 digits."""
    return int(Decimal(numeral.as_string()))


_global_turn = threading.RLock()
_allow_freeing_in_any_thread(z3.main_ctx())


@contextmanager
def global_context() -> Iterator[None]:
    """Have Z3's global context to this thread alone, to build, print or solve terms.

    It may be entered again by the thread that is already inside.
    """
    with _global_turn, inside_z3():
        yield


def solver_for(*formulas: z3.BoolRef) -> z3.Solver:
    """A fresh solver that holds the formulas. Call it within `global_context`."""
    solver = z3.Solver()
    solver.add(*formulas)
    return solver


def find_model(solver: z3.Solver, seconds: float) -> z3.ModelRef | None:
    """A model of the solver's formulas, None if there is none, or `UndecidedError`.

    The solver's context must be this thread's alone.
    """
    interruptible = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) != signal.SIG_IGN
    )
    timeout = max(1, int(min(seconds * 1000, _LONGEST_MILLISECONDS)))
    solver.set(timeout=timeout, ctrl_c=interruptible)
    with searching(solver):
        answer = solver.check()
    if answer == z3.unknown:
        if "keyboard" in solver.reason_unknown():
            raise KeyboardInterrupt
        raise UndecidedError(f"Z3 answered unknown ({solver.reason_unknown()})")
    return solver.model() if answer == z3.sat else None
