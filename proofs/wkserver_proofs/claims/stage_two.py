"""Section 4.2: Stage II, the weighted interval cover."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, product

import z3

from wkserver.instance import Instance, Server
from wkserver.offline import Stay, cover, round_solution
from wkserver_proofs.answers import Bound
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.hard_cases import Run, nested_stays
from wkserver_proofs.claims.offline_runs import is_the_cheapest_cover
from wkserver_proofs.claims.stage_one import RUNS, RUNS_DRAWN
from wkserver_proofs.evidence import Bounded, Proof, Tested
from wkserver_proofs.kernel import Obligation

_COVER_JOINED = (
    "induction over a point's requests, from all zeros. An interval's *offer* is its price plus "
    "the best cover of the requests before it; `best` is the least offer among the intervals that "
    "hold the request, and so the cost of an actual cover. That the code's heap finds this minimum "
    "is bounded evidence only."
)


def cover_steps() -> Iterator[Obligation]:
    """Stage II's recurrence costs no more than any fractional cover y."""
    best, new, price, offer, mass, offers, y = z3.Reals("best new price offer mass offers y")
    yield Obligation(
        "the best cover never gets cheaper: its last interval is new, or made an offer before",
        [price >= 0, (new == best + price) | (new == offer) & (offer >= best)],
        new >= best,
    )
    yield Obligation(
        "one more interval that holds the request: Σ y·offer ≥ best·Σ y",
        [y >= 0, offer >= best, offers >= best * mass],
        offers + y * offer >= best * (mass + y),
    )
    paid, ended, ended_offers, begun, begun_cost = z3.Reals(
        "paid ended ended_offers begun begun_cost"
    )
    mass_now = mass - ended + begun
    offers_now = offers - ended_offers + begun_cost + begun * best
    yield Obligation(
        "one more request: y has paid `best`, and what its open intervals offer above that",
        [
            paid >= best + offers - best * mass,
            ended_offers >= best * ended,
            new >= best,
            mass_now >= 1,
        ],
        paid + begun_cost >= new + offers_now - new * mass_now,
    )
    yield Obligation(
        "at the end, best ≤ the cost of y",
        [paid >= best + offers - best * mass, offers >= best * mass],
        best <= paid,
    )


def _interval_sets(size: int) -> Iterator[tuple[Instance, tuple[Stay, ...]]]:
    length = 3 + size
    instance = Instance.of([Server(5, start="a"), Server(3), Server(1)], "a" * length)
    spans = combinations(range(length + 2), 2)
    stays = [Stay(j, "a", *span) for span, j in product(spans, (0, 1, 2)) if span[0] or j == 0]
    return ((instance, some) for n in range(4) for some in combinations(stays, n))


def _cover_is_within_stage_one(run: Run) -> Bound:
    rounding, weights = round_solution(*run), run[0].instance.weights
    chosen, offered = (
        sum((weights[stay.class_index] for stay in stays if stay.begin), Fraction(0))
        for stays in (rounding.chosen, rounding.stays)
    )
    return Bound(chosen, offered / run[1].coverage, "the cover, against ȳ/d")


CLAIMS = (
    Claim(
        "interval-cover",
        "On each point, Stage II's recurrence gives an integral cover that costs no more than any "
        "fractional cover.",
        where="Section 4.2, (LP_v)",
        code=[cover],
        evidence=[
            Proof(
                "the recurrence, for all intervals, requests and prices",
                cover_steps,
                joined=_COVER_JOINED,
            ),
            Bounded(
                lambda size: (
                    f"every set of up to 3 intervals of three weights over {3 + size} "
                    "requests, against all its subsets"
                ),
                _interval_sets,
                is_the_cheapest_cover,
            ),
            Tested(
                "sets of nested stays of three classes",
                nested_stays(),
                is_the_cheapest_cover,
                share=1 / 2,
            ),
            Tested(RUNS_DRAWN, RUNS, _cover_is_within_stage_one, share=1 / 5),
        ],
    ),
)
