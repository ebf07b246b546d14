"""The routes to the optimum agree, and their certificates hold, with extra servers too."""

from collections.abc import Iterator
from fractions import Fraction

from hypothesis import strategies as st

from wkserver.algorithms import solve
from wkserver.budget import Budget
from wkserver.exact import in_units
from wkserver.fast.paging import serve_by_class
from wkserver.instance import Instance, Server
from wkserver.lower_bounds import warm_up
from wkserver.optimum import Route, optimum
from wkserver.relaxation.beam import beam_search
from wkserver.relaxation.rents import Rents, cheapest_covers
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import certificate_bound, check_schedule
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import exact_optimum, exact_relaxation
from wkserver_proofs.claims.hard_cases import crowded_instances
from wkserver_proofs.evidence import Listed, Tested

_Augmented = tuple[Instance, Fraction]
_WIDTH = 10_000
"""A beam this wide holds every configuration of these instances."""


def _agrees(instance: Instance, augmentation: Fraction, route: Route) -> Iterator[object]:
    """Only the linear program may leave a range."""
    least = exact_optimum(instance.augmented(augmentation)).cost
    found = optimum(instance, augmentation=augmentation, route=route)
    yield check_schedule(instance, found.schedule, augmentation=augmentation, method="replay")
    yield Bound(found.lower_bound, least, "a route's lower bound")
    if route != "linear-program" and found.cost != least:
        yield f"the route {route} gives {found.cost}, but the optimum is {least}"


def _plain_search_agrees(instance: Instance, rents: Rents, least: Fraction) -> Iterator[object]:
    """Whatever the rents, they prune no optimal schedule, and let no cheaper one be found."""
    yield Bound(cheapest_covers(instance, rents).bound, least, "the bound from rents")

    found = beam_search(instance, rents, least, _WIDTH, Budget())
    if found.serving is None or serve_by_class(instance, found.serving).cost != least:
        yield f"the search misses the optimum, {least}"

    unit, _ = in_units(instance.weights)
    cheaper = beam_search(instance, rents, least - unit, _WIDTH, Budget())
    if cheaper.serving is not None or not cheaper.exhaustive:
        yield f"the search does not rule out a cost below the optimum, {least}"


def _quick_routes_agree(case: _Augmented) -> Iterator[object]:
    instance, augmentation = case
    yield from _agrees(instance, augmentation, "linear-program")

    lightest_alone = Instance(instance.classes[-1:], instance.requests)
    yield from _agrees(lightest_alone, augmentation, "belady")

    augmented = instance.augmented(augmentation)
    least = exact_optimum(augmented).cost
    if (cost := solve(instance, augmentation=augmentation).cost) != least:
        yield f"solve gives {cost}, but the optimum is {least}"

    # This dual is for fewer servers, so it must pay more rent, or it would show too much.
    dual = exact_relaxation(instance).certificate
    shown = certificate_bound(instance, dual, augmentation=augmentation, integral=True)
    yield Bound(shown, least, "what a certificate shows")
    yield from _plain_search_agrees(augmented, dual.packing, least)


def _instances_with_a_gap() -> list[Instance]:
    """On these (LP) is under the optimum, so the integer program has work to do."""
    placed = [Server(5, start="a"), Server(2), Server(1)]
    return [warm_up(weight=4, cycles=3).instance(), Instance.of(placed, "bcdbcdabcadbcd")]


def _all_routes_agree(instance: Instance) -> Iterator[object]:
    yield from _quick_routes_agree((instance, Fraction(2)))
    yield from _agrees(instance, Fraction(1), "linear-program")
    yield from _agrees(instance, Fraction(1), "integer-program")
    yield from _agrees(instance, Fraction(2), "integer-program")


CLAIMS = (
    Claim(
        "routes",
        "With or without extra servers, the integer program and the exhaustive search give the "
        "optimum, and so does Belady's rule for one weight. The linear program gives a range that "
        "holds it. No certificate, and no bound from rents, shows more. The compiled versions of "
        "the rents and the search are no part of this claim.",
        where="Not in the paper: these give the optima that its algorithms are measured against.",
        depends_on=["optimum"],
        code=[optimum, cheapest_covers, beam_search, certificate_bound],
        evidence=[
            Tested(
                "crowded instances",
                st.tuples(
                    crowded_instances(16),
                    st.sampled_from([Fraction(2), Fraction(3, 2), Fraction(1)]),
                ),
                _quick_routes_agree,
                share=1 / 3,
            ),
            Listed("instances with a gap", _instances_with_a_gap, _all_routes_agree),
        ],
    ),
)
