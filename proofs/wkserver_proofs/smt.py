"""The one place where Z3 is asked. `unknown` is an error here, so it cannot pass for an answer."""

import signal
import threading

import z3

from wkserver.errors import UndecidedError

_LONGEST_MILLISECONDS = 2**31


def find_model(solver: z3.Solver, seconds: float) -> z3.ModelRef | None:
    """A model of the solver's formulas, None if there is none, or `UndecidedError`."""
    interruptible = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) != signal.SIG_IGN
    )
    timeout = max(1, int(min(seconds * 1000, _LONGEST_MILLISECONDS)))
    solver.set(timeout=timeout, ctrl_c=interruptible)
    answer = solver.check()
    if answer == z3.unknown:
        if "keyboard" in solver.reason_unknown():
            raise KeyboardInterrupt
        raise UndecidedError(f"Z3 answered unknown ({solver.reason_unknown()})")
    return solver.model() if answer == z3.sat else None


def solver_for(*formulas: z3.BoolRef) -> z3.Solver:
    """A fresh solver that holds the formulas."""
    solver = z3.Solver()
    solver.add(*formulas)
    return solver
