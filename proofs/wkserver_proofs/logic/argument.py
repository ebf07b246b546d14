"""Proofs as they are written: a statement, and then steps with a sentence each.

Nothing here is trusted. Every step is carried out by the kernel's rules.
"""

import typing
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Concatenate, ParamSpec

from wkserver.errors import UndecidedError
from wkserver_proofs.logic.failure import Fact, StepFailed
from wkserver_proofs.logic.memory import remembered
from wkserver_proofs.logic.scope import Scope, Values, listed
from wkserver_proofs.logic.shapes import conjuncts
from wkserver_proofs.logic.trusted import kernel
from wkserver_proofs.logic.trusted.binders import (
    Function,
    abstract,
    apply,
    expanded,
    parameter_of,
    witness,
)
from wkserver_proofs.logic.trusted.kernel import Meanings, Statement, Theorem, Unproved
from wkserver_proofs.logic.trusted.notation import Range
from wkserver_proofs.logic.trusted.script import Logic
from wkserver_proofs.logic.trusted.sorts import BOOL, INT, Sort
from wkserver_proofs.logic.trusted.terms import And, Implies, Op, Operand, Symbol, Term, cast

SECONDS_A_STEP: ContextVar[float] = ContextVar("SECONDS_A_STEP", default=60)
_Arguments = ParamSpec("_Arguments")


class Argument:
    """A proof in progress. Each step may use the hypotheses and all earlier steps in scope.

    Keyword arguments such as `t=t + 1` say where else to take the known `All`s over a variable of
    that name. The module `instances` lists what is tried unasked.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._statement: Statement | None = None
        self._scope = Scope()

    def show(self, statement: Statement) -> None:
        """Say what is to be shown, and assume its hypotheses. This is the first step."""
        self._statement = statement
        self._assume("By hypothesis.", *statement.given)

    def have(self, sentence: str, claim: Operand, /, **values: Values) -> Theorem:
        """A claim that follows by logic and linear arithmetic."""
        return self._record(sentence, self._derive(sentence, cast(claim, BOOL), values))

    def algebra(
        self, sentence: str, claim: Term, given: Sequence[Term] = (), /, **values: Values
    ) -> Theorem:
        """A claim that follows by the algebra of real numbers from just what is `given`.

        That must in turn follow from the facts, as in `have`. Integers count as reals here, and
        all that is not arithmetic counts as a variable.
        """
        rule = Implies(And(*given), claim) if given else claim
        theorem = self._ask(sentence, rule, [], [], Logic.ALGEBRA)
        if given:
            theorem = self._conclude(sentence, theorem, values)
        return self._record(sentence, theorem)

    def use(
        self,
        sentence: str,
        lemma: Theorem,
        meanings: Mapping[Term | Symbol, object] | None = None,
        /,
        **values: Values,
    ) -> Theorem:
        """A lemma's conclusion, with these meanings for its symbols. Its hypotheses must follow.

        A meaning is a term, a number, or a function of as many terms as its symbol takes.
        """
        given = typing.cast(Meanings | None, meanings)  # The kernel checks each one's sort.
        instance = kernel.instantiate(lemma, given) if given else lemma
        return self._record(sentence, self._conclude(sentence, instance, values))

    def pick(self, sentence: str, claim: Term, /, **values: Values) -> Term:
        """A value for which a `Some` holds. The `Some` must follow, as in `have`."""
        denial = expanded(claim).args[0]
        value = witness(denial)
        at_value = ~apply(denial.args[0], value)
        exists = self._derive(sentence, claim, values)
        self._record(sentence, self._ask(sentence, at_value, [], [exists, kernel.choose(denial)]))
        self.consider(**{parameter_of(denial.args[0]).name: value})
        return value

    def known(self, claim: Term, at: Operand | None = None) -> Theorem:
        """Recall a fact. With a value, take the `All` in it there, even if that is set aside."""
        fact = self._derive("As above.", claim, {})
        if at is None:
            return fact
        (general,) = (part for part in conjuncts(expanded(claim)) if part.op is Op.FORALL)
        whole = fact if fact.claim.op is Op.FORALL else self._ask("As above.", general, [], [fact])
        return self._record("As above.", kernel.specialize(whole, at))

    def unfold(self, sentence: str, term: Term, last_round: Operand | None = None) -> Theorem:
        """Split the last round off a sum, a loop's state or an `Iterate`, if it has a round."""
        term = expanded(term)
        stop = term.args[1]
        if last_round is None:
            is_successor = stop.op is Op.PLUS and stop.args[1] is cast(1)
            last_round = stop.args[0] if is_successor else stop - 1
        return self._record(sentence, kernel.unfold(term, last_round))

    def consider(self, **values: Values) -> None:
        """Take the known `All`s at these values too, for the rest of this scope."""
        self._scope.values += listed(values)

    def set_aside(self, *claims: Term) -> None:
        """Take no instances of these facts for the rest of this scope. They still feed lemmas."""
        self._scope.dormant += claims

    @contextmanager
    def fix(self, name: str, over: Range | Sort = INT) -> Iterator[Term]:
        """Take any value in a range or of a sort. The last step inside then holds for all."""
        variable = Symbol(name, INT if isinstance(over, Range) else over)()
        with self._inner_scope():
            self.consider(**{name: variable})
            if isinstance(over, Range):
                self._assume(f"Take any {name}.", over.has(variable))
            yield variable
            sentence, theorem = self._scope.facts[-1]
        if isinstance(over, Range):
            theorem = kernel.discharge([over.has(variable)], theorem)
        self._record(sentence, kernel.generalize(variable, theorem))

    @contextmanager
    def suppose(self, *conditions: Term) -> Iterator[None]:
        """Assume conditions. The last step inside then holds whenever they do."""
        with self._inner_scope():
            self._assume("By supposition.", *conditions)
            yield
            sentence, theorem = self._scope.facts[-1]
        self._record(sentence, kernel.discharge(conditions, theorem))

    @contextmanager
    def only(self, *facts: Theorem) -> Iterator[None]:
        """Set all other facts aside, to keep Z3's questions small. The last step inside is kept."""
        with self._inner_scope():
            self._scope.facts = [Fact("As above.", theorem) for theorem in facts]
            self._scope.dormant = []
            yield
            last = self._scope.facts[-1]
        self._record(*last)

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Take steps that are forgotten afterwards, all but the last."""
        with self._inner_scope():
            yield
            last = self._scope.facts[-1]
        self._record(*last)

    @contextmanager
    def induction(
        self, sentence: str, over: Range, claim: Function, throughout: bool = False, name: str = ""
    ) -> Iterator[Term]:
        """Carry a claim from the first value of a range to its stop, as a loop's invariant is.

        It must follow at the first value from the facts so far. Inside, it is assumed at some i in
        the range, and at the end it must follow at i + 1. Afterwards it is known at the stop, if
        that is not below the first value, or else `throughout`, from the first value to the stop.
        The variable is named as the claim's parameter is, unless it is given a `name`.
        """
        first, stop = (cast(end, INT) for end in over)
        function = abstract([INT], claim, [name] if name else [])
        name = parameter_of(function).name
        i = Symbol(name, INT)()
        at_first = apply(function, first)
        base = self._derive(f"{sentence} (at the start)", at_first, {name: first}, is_base=True)
        so_far = [first <= i, i < stop, apply(function, i)]
        with self._inner_scope():
            self._scope.counters.append(i)
            self.consider(**{name: i})
            self._assume("By the induction hypothesis.", *so_far)
            yield i
            passed_on = self._derive(f"{sentence} (one step on)", apply(function, i + 1), {})
        step = kernel.generalize(i, kernel.discharge(so_far, passed_on))
        everywhere = kernel.induct(first, stop, base, step, function)
        self._record(sentence, everywhere if throughout else kernel.specialize(everywhere, stop))

    @property
    def last(self) -> Theorem:
        """The latest fact in scope, such as the one that a `with` block has just left."""
        return self._scope.facts[-1].theorem

    def finish(self) -> Theorem:
        """Derive the statement's conclusion from the steps."""
        if self._statement is None:
            raise Unproved(f"{self._name} does not say what it shows: it must begin with `show`")
        conclusion = self._derive("The conclusion follows.", self._statement.then, {})
        return kernel.discharge(self._statement.given, conclusion)

    @contextmanager
    def _inner_scope(self) -> Iterator[None]:
        outer = self._scope
        self._scope = outer.copy()
        try:
            yield
        finally:
            self._scope = outer

    def _assume(self, sentence: str, *claims: Term) -> None:
        for claim in claims:
            self._record(sentence, kernel.assume(claim))

    def _record(self, sentence: str, theorem: Theorem) -> Theorem:
        self._scope.facts.append(Fact(sentence, theorem))
        return theorem

    def _conclude(self, sentence: str, rule: Theorem, values: dict[str, Values]) -> Theorem:
        """The consequence of an implication whose condition follows from the facts."""
        if rule.claim.op is not Op.IMPLIES:
            return rule
        condition, consequence = rule.claim.args
        return self._derive(sentence, condition, values, then=(rule, consequence))

    def _derive(
        self,
        sentence: str,
        goal: Term,
        values: dict[str, Values],
        then: tuple[Theorem, Term] | None = None,
        is_base: bool = False,
    ) -> Theorem:
        """Derive a goal, or else the consequence of the rule in `then`, whose condition it is."""
        stating = self._scope.stating(goal)
        if then is None and stating and len(stating) == 1 and stating[0].theorem.claim is goal:
            return stating[0].theorem
        facts = self._scope.facts if stating is None else stating
        attempts = self._scope.instances(goal, values, is_base) if stating is None else iter([[]])
        target, rules = (goal, []) if then is None else (then[1], [then[0]])
        for extra in attempts:
            try:
                return self._ask(sentence, target, facts, [*extra, *rules], blamed=goal)
            except StepFailed as error:
                failure = error
        raise failure

    def _ask(
        self,
        sentence: str,
        goal: Term,
        facts: Sequence[Fact],
        extra: Sequence[Theorem],
        logic: Logic = Logic.LINEAR,
        blamed: Term | None = None,
    ) -> Theorem:
        theorems = [*(fact.theorem for fact in facts), *extra]
        place = f"In {self._name}, the step “{sentence}”"
        try:
            return kernel.by_z3(goal, theorems, logic, SECONDS_A_STEP.get())
        except UndecidedError as error:
            raise UndecidedError(f"{place} is undecided: {error}") from None
        except Unproved:
            failed = goal if blamed is None else blamed
            raise StepFailed(place, failed, tuple(facts), theorems, logic) from None


def lemma(
    steps: Callable[Concatenate[Argument, _Arguments], None],
) -> Callable[_Arguments, Theorem]:
    """Turn the steps of a proof into a function that carries them out once, and gives the theorem.

    >>> from wkserver_proofs.logic import INT, Statement, Sum, below, formula, variables
    >>> (n,) = variables("n", INT)
    >>> @lemma
    ... def ones_add_up(proof):
    ...     proof.show(Statement(given=[n >= 0], then=Sum(below(n), lambda i: 1) == n))
    ...     so_far = lambda m: Sum(below(m), lambda i: 1) == m
    ...     with proof.induction("Each term adds 1.", below(n), so_far):
    ...         pass
    >>> print(formula(ones_add_up().claim))
    n ≥ 0 ⟹ Σ[0 ≤ i < n] 1 = n
    """

    @remembered
    @wraps(steps)
    def prove(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Theorem:
        argument = Argument(steps.__name__)
        steps(argument, *args, **kwargs)
        return argument.finish()

    return prove
