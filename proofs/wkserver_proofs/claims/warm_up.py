"""Section 3: the instance for two classes, repaired and as printed."""

from collections.abc import Iterator

from wkserver.instance import Instance, Server
from wkserver.lower_bounds import Construction, generate, warm_up
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.common import exact_optimum
from wkserver_proofs.claims.gap_runs import (
    on_real_runs,
    run_data,
    tree_data,
)
from wkserver_proofs.evidence import Constant, Listed
from wkserver_proofs.formal import Falsified, Proved, evaluates
from wkserver_proofs.logic import Data, Statement
from wkserver_proofs.statements import gap as statements
from wkserver_proofs.statements.model import INSTANCE
from wkserver_proofs.theorems.gap import paper as theorems


def _warm_ups() -> Iterator[Construction]:
    for weight, cycles, rounds in ((2, 5, 1), (5, 2, 2), (6, 6, 1), (3, 1, 3)):
        yield warm_up(weight, cycles, rounds=rounds)


def _warm_up_data(construction: Construction) -> Data:
    instance = construction.instance()
    best = exact_optimum(instance).schedule
    return run_data(instance, construction.fractional_solution(), best) | tree_data(construction)


def _on_real_runs() -> Statement:
    return on_real_runs(statements.warm_up(), statements.evenly(INSTANCE))


def _printed_warm_up(weight: int = 6) -> Instance:
    servers = [Server(weight, start=1), Server(weight, start=2), Server(1, start=3)]
    return Instance.of(servers, warm_up(weight, weight, printed=True).requests())


def _printed_warm_up_data() -> Data:
    instance = _printed_warm_up()
    data = run_data(instance, None, exact_optimum(instance).schedule)
    return data | tree_data(warm_up(6, 6, printed=True))


def _printed_warm_up_optima() -> Iterator[str]:
    for weight in (6, 60):
        best = exact_optimum(_printed_warm_up(weight))
        yield f"For W = L = {weight}, the optimum is {best.cost}."


CLAIMS = (
    Claim(
        "warm-up",
        "Take n/2 servers of weight W and n/4 of weight 1, and a phase for each half S of the "
        "points, which cycles through all of S, L times. Then P passes through the phases cost "
        "every schedule at least P·min(W, L), and the fractional solution at most P·binom(n, "
        "n/2)·n/4 + W·n/2. The last term is the heavy servers' placement, which the paper leaves "
        "out. The paper's phases cycle through the halves of S. In the formula P is L(0), and L is "
        "L(1).",
        where="Section 3, the instance for two classes, with its phases repaired",
        code=[warm_up, generate],
        evidence=[
            Proved(
                statements.warm_up,
                theorems.warm_up,
                lambda: _warm_up_data(warm_up(2, 1)),
                "all n that 4 divides, all W and L, any number of passes, and any start",
            ),
            Listed(
                "of the generator's instances on 4 points, each with an optimum",
                _warm_ups,
                evaluates(_on_real_runs, _warm_up_data),
            ),
            Constant("Neither bound is known to be tight."),
        ],
    ),
    Claim(
        "warm-up:printed",
        "If each phase cycles through each half S′ of S in turn, then OPT ≥ min(W, L).",
        where="Section 3, the instance for two classes",
        evidence=[
            Falsified(
                "n = 4 with the servers placed, and W = L = 6",
                lambda: statements.warm_up(printed=True),
                _printed_warm_up_data,
                "Smallest n; and from this start, the least W and L that pass the optimum.",
                _printed_warm_up,
                _printed_warm_up_optima,
            )
        ],
        counts_as=Standing("slip", "Theorem 1.2 does not use the warm-up."),
        repair="The light servers cover S′, so cycle through all of S (claim warm-up).",
    ),
)
