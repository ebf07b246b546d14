"""The cases that vectors are chosen from: seeded samples, and some that were built by design."""

from fractions import Fraction
from itertools import combinations
from random import Random

from wkserver.formats.json.documents import InstanceDocument
from wkserver.formats.json.models import instance_to_document
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, Server
from wkserver.lower_bounds import Reduction, gap
from wkserver.offline import Parameters, Stay
from wkserver_authoring.mistake import Mistake
from wkserver_authoring.mistakes import exact, others, stages
from wkserver_proofs.conformance import samples
from wkserver_proofs.conformance.protocol import Case
from wkserver_proofs.conformance.samples import pick
from wkserver_proofs.conformance.tasks.constructions import Gap, VertexCover
from wkserver_proofs.conformance.tasks.exact import Check, Lp, Optimum
from wkserver_proofs.conformance.tasks.offline import Cover, Discretize, Rounding
from wkserver_proofs.conformance.tasks.online import Online
from wkserver_proofs.conformance.tasks.sharp import Sharp

_PLAIN = ("1", "1", "2", "2", "3", "5", "10", "1/2", "3/2", "7/3", "1/10", "0")
_LARGE = ("1", "1e19", "10000000000000000001")


def sample(task: type[Case], rng: Random, length: int) -> Case:
    """A case with about so many requests. Only the optimum's have very large weights."""
    if task is Gap:
        ell, ratio, multiple = pick(rng, [(1, 2, 3), (2, 2, 1), (2, 2, 2), (2, 3, 1)])
        return Gap.of(8 * length, ell, ratio, pick(rng, (2, 3)), multiple)
    if task is VertexCover:
        edges = [edge[:: pick(rng, (1, -1))] for edge in combinations("1234", 2)]
        kept = [(u, v) for u, v in edges if rng.random() < 0.5]
        return VertexCover(8 * length, kept, pick(rng, (1, 2, 3)), pick(rng, (2, 3)))
    large = task is Optimum and rng.random() < 0.1
    return _about(task, rng, samples.instance(rng, length, _LARGE if large else _PLAIN))


def _about(task: type[Case], rng: Random, instance: Instance) -> Case:
    document, ell = instance_to_document(instance), len(instance.classes)
    if task is Check:
        return Check(document, samples.moves(rng, instance), Fraction(pick(rng, (2, 2, 3, 4)), 2))
    if task is Cover:
        return Cover.of(instance, samples.stays(rng, instance))
    if task is Sharp:
        return Sharp.of(samples.solution(rng, instance), pick(rng, (0, 0, 1, 3)))
    if task is Online:
        return Online(document, pick(rng, range(100)))
    if task in (Optimum, Lp):
        return Optimum(document) if task is Optimum else Lp(document)
    case = Rounding.of(samples.solution(rng, instance), samples.parameters(rng, ell))
    if task is Rounding:
        return case
    return Discretize(document, case.masses, case.scale, case.gap, pick(rng, (None, None, ell)))


def _of(servers: str | list[Server], requests: str | list[str]) -> InstanceDocument:
    return instance_to_document(Instance.of(servers, requests))


def _wavering() -> FractionalSolution:
    """The solution that makes the printed gap need 11 light servers, where 10 are promised."""
    instance = Instance.of("1@100,2@1", "abcdefghijk" * 2)
    masses: dict[tuple[int, Point], dict[int, Fraction | int]] = {}
    for t, v in enumerate(instance.points, start=1):
        masses[0, v] = {time: int(u == v) for time, u in enumerate(instance.requests, start=1)}
        masses[1, v] = {t: Fraction(2, 9), t + 1: Fraction(8, 45)}
    return FractionalSolution.of(instance, masses)


def _flickering(servers: str | list[Server], requests: str) -> Rounding:
    """Every class is just at the first level on the request, and just below it elsewhere."""
    instance = Instance.of(servers, requests)
    ell = len(instance.classes)
    masses = {
        (j, v): {t: Fraction(10 if u == v else 9, 10 * ell) for t, u in enumerate(requests, 1)}
        for j in range(ell)
        for v in instance.points
    }
    parameters = Parameters(ell, Fraction(ell), Fraction(1, 2))
    return Rounding.of(FractionalSolution.of(instance, masses), parameters)


def _grazing(*masses: Fraction) -> Discretize:
    """With s = 2 and g = ½, the first level goes up at ½ and down at ¼."""
    instance = Instance.of("2@1", "a" * len(masses))
    solution = FractionalSolution.of(
        instance, {(0, "a"): {1: Fraction(1)}, (0, "b"): dict(enumerate(masses, 1))}
    )
    return Discretize.of(solution, Parameters(1, Fraction(2), _HALF))


_HALF, _HAIR = Fraction(1, 2), Fraction(1, 10**18)  # A double cannot tell ½ ± a hair from ½.
_HUGE = _of("1@1e18,1@999999999999999999,1@1", "10001")
# A double cannot tell these weights apart. A search that takes the first of equals goes wrong on
# abcb, and one that takes the last on abcabd. So too for the two orders of the stays.
_TWINS = f"1@{10**30 + 1},1@{10**30}"
_TIES = {requests: _of(_TWINS, requests) for requests in ("abcb", "abcabd")}
_TIED_STAYS = [Stay(0, "a", 1, 2), Stay(1, "a", 1, 2)]
_AT_HOME = [Server(2, start="a"), Server(1, start="b")]
_GAPS = {f"gap-base-{m}": instance_to_document(gap(2, 2, m).instance()) for m in (2, 3, 4)}
_TRIANGLE = (("1", "2"), ("1", "3"), ("2", "3"))
_TRIANGLES = {
    f"triangle-cover-{t}": instance_to_document(Reduction(_TRIANGLE, t, 3).instance())
    for t in (1, 2)
}

NAMED: dict[Mistake, dict[str, Case]] = {
    exact.optimum_floats: {
        "near-equal": Optimum(_of("1@1e18,1@999999999999999999", "abab")),
        "decimal": Optimum(_of("1@0.1,1@0.2", "abab")),
    },
    exact.optimum_compared_as_doubles: {name: Optimum(case) for name, case in _TIES.items()},
    exact.optimum_start_ignored: {"start-serves-all": Optimum(_of(_AT_HOME, "aba"))},
    exact.optimum_extra_server: {"huge-weights": Optimum(_HUGE)},
    exact.optimum_bypass: {"one-server": Optimum(_of("1@1", "aaba"))},
    exact.optimum_greedy: {name: Optimum(case) for name, case in _TRIANGLES.items()},
    exact.optimum_relaxed: {"gap-base-2": Optimum(_GAPS["gap-base-2"])},
    exact.optimum_loose_names: {
        "digits": Optimum(_of("1@1", ["7", "07", "7"])),
        "awkward": Optimum(_of("2@1", ["", "null", "__proto__", "É", "é", 'a "b"\\', "", "É"])),
    },
    exact.optimum_first_request: {"no-requests": Optimum(_of("1@3", ""))},
    exact.lp_integral: {name: Lp(case) for name, case in _GAPS.items()},
    exact.lp_compared_as_doubles: {name: Lp(case) for name, case in _TIES.items()},
    exact.lp_last_request: {"huge-weights": Lp(_HUGE)},
    stages.discretize_no_hysteresis: {
        "wavering-printed": Discretize.of(_wavering(), Parameters.printed(2))
    },
    stages.discretize_floats: {
        "up": _grazing(_HALF - _HAIR, _HALF),
        "down": _grazing(_HALF, _HALF / 2 + _HAIR, _HALF / 2),
    },
    stages.discretize_levels_capped: {
        "wavering-repaired": Discretize.of(_wavering(), Parameters.repaired(2))
    },
    stages.cover_compared_as_doubles: {
        "heavy-first": Cover.of(Instance.of(_TWINS, "a"), _TIED_STAYS),
        "light-first": Cover.of(Instance.of(_TWINS, "a"), reversed(_TIED_STAYS)),
    },
    stages.rounding_printed_gap: {"wavering": Rounding.of(_wavering(), Parameters.repaired(2))},
    stages.rounding_no_hysteresis: {
        "flicker-short": _flickering([Server(2, 1, "a"), Server(1, 1, "a")], "ababab"),
        "flicker-two-classes": _flickering("1@2,1@1", "ab" * 5),
        "flicker-three-classes": _flickering("1@3,1@2,1@1", "abc" * 8),
    },
    others.online_start_ignored: {"two-classes": Online(_of(_AT_HOME, "cdcad"), 0)},
    others.online_too_many_servers: {
        "long-cycle": Online(_of("1@5,1@2,2@1", list("abcdefghijklmnopqrstuvw" * 4)), 0)
    },
    others.gap_printed_repetitions: {"three-classes": Gap.of(300, 3, 2, 2)},
}
