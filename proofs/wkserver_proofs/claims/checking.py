"""The checkers, on trial. All other evidence trusts them, so each is given input to reject."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial

from wkserver.algorithms import solve
from wkserver.certificate import Certificate
from wkserver.errors import InputError
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Server
from wkserver.relaxation import program_text, time_indexed_program
from wkserver.result import Guarantee, Result
from wkserver.schedule import Move, Schedule
from wkserver_proofs import checkers
from wkserver_proofs.answers import read_answer
from wkserver_proofs.checkers.schedule import Method
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import exact_relaxation
from wkserver_proofs.claims.flow import record
from wkserver_proofs.claims.programs import has_value
from wkserver_proofs.evidence import Listed
from wkserver_proofs.optimality import check_optimal

_HAIR = Fraction(1, 10**30)
_ONE, _THREE, _FIVE = Fraction(1), Fraction(3), Fraction(5)


@dataclass(frozen=True)
class Trial:
    """One input for a checker. `ask` answers as any check does, or refuses with `InputError`."""

    what: str
    is_right: bool
    ask: Callable[[], object] = field(repr=False)


def _right(what: str, ask: Callable[[], object]) -> Trial:
    return Trial(what, True, ask)


def _wrong(what: str, ask: Callable[[], object]) -> Trial:
    return Trial(what, False, ask)


def _is_judged_rightly(trial: Trial) -> Iterator[str]:
    try:
        objections = read_answer(lambda _: trial.ask(), None).problems
    except InputError as error:
        objections = [str(error)]
    if trial.is_right and objections:
        yield f"a checker rejects {trial.what}: {objections[0]}"
    if not trial.is_right and not objections:
        yield f"a checker accepts {trial.what}"


def _schedules(method: Method) -> Iterator[Trial]:
    instance = Instance.of([Server(5, start="a"), Server(3), Server(1, 2)], "bacdb")
    to_b, to_c, to_d = (
        Move(1, _ONE, None, "b"),
        Move(3, _ONE, None, "c"),
        Move(4, _THREE, None, "d"),
    )
    right = [to_b, to_c, to_d]
    three_light = [to_b, to_c, Move(4, _ONE, None, "d")]

    def ask(
        moves: list[Move], augmentation: str = "1", cost: Fraction | None = None
    ) -> Callable[[], object]:
        return lambda: checkers.check_schedule(
            instance,
            Schedule(tuple(moves)),
            augmentation=augmentation,
            stated_cost=cost,
            method=method,
        )

    yield _right("a feasible schedule", ask(right, cost=_FIVE))
    yield _wrong("a cost a hair too low", ask(right, cost=5 - _HAIR))
    yield _wrong("a cost a hair too high", ask(right, cost=5 + _HAIR))
    yield _wrong("a first request unserved", ask([Move(2, _ONE, None, "b"), to_c, to_d]))
    yield _wrong("a last request unserved", ask([*right, Move(5, _ONE, "b", "a")]))
    yield _wrong("a start that was left", ask([Move(1, _FIVE, "a", "b"), to_c, to_d]))
    yield _wrong("a move from an empty point", ask([to_b, to_c, Move(4, _ONE, "e", "d")]))
    yield _wrong("a move of another class's server", ask([to_b, to_c, Move(4, _ONE, "a", "d")]))
    yield _wrong("a weight that no server has", ask([*right, Move(5, Fraction(2), None, "e")]))
    yield _wrong("a move after the end", ask([*right, Move(6, _ONE, "b", "a")]))
    yield _wrong("a server beside the start's", ask([to_b, to_c, Move(4, _FIVE, None, "d")]))
    yield _wrong("a third server of two", ask(three_light))
    yield _wrong("a third server of ⌊2.8⌋", ask(three_light, "7/5"))
    yield _right("a third server of three", ask(three_light, "3/2"))


def _certificates() -> Iterator[Trial]:
    """One server of weight 2 on abab pays 8. It pays 6 from a, and two servers pay 4."""
    instance = Instance.of("1@2", "abab")
    from_a = Instance.of([Server(2, start="a")], "abab")
    best = exact_relaxation(instance).certificate
    doubled = Certificate(tuple(2 * alpha for alpha in best.covering), best.packing)
    rent_free = Certificate(best.covering, ((Fraction(0),) * 4,))
    negative = Certificate((Fraction(0),) * 4, ((Fraction(0),) * 3 + (-_ONE,),))
    bound = checkers.certificate_bound

    yield _right("an optimal dual", lambda: bound(instance, best) == 8)
    yield _wrong("a dual for fewer servers", lambda: bound(instance, best, augmentation=2) > 4)
    yield _right("a dual for ⌊1.5⌋ servers", lambda: bound(instance, best, augmentation="3/2") == 8)
    yield _wrong("a dual for another start", lambda: bound(from_a, best) > 6)
    yield _wrong("a dual with doubled prices", lambda: bound(instance, doubled) > 8)
    yield _wrong("a dual with no rents", lambda: bound(instance, rent_free) > 4)
    yield _wrong("a negative multiplier", lambda: bound(instance, negative) is not None)
    yield _wrong("a dual of another length", lambda: bound(Instance.of("1@2", "ab"), best) > 4)
    yield _wrong("a whole bound rounded up", lambda: bound(instance, best, integral=True) > 8)


def _stage_one_runs() -> Iterator[Trial]:
    """The lightest of three servers has mass 1 on the one request."""
    instance = Instance.of("1@3,1@2,1@1", "a")
    solution = FractionalSolution.of(instance, {(2, "a"): {1: 1}})
    stay, elsewhere, empty = (2, "a", 1, 2), (2, "b", 1, 2), (2, "a", 1, 1)
    two, gap = Fraction(2), Fraction(1, 4)
    sandwich = partial(checkers.check_sandwich, solution)
    cost = partial(checkers.check_interval_cost, solution)
    covering = partial(checkers.check_covering, instance)
    packing = partial(checkers.check_packing, instance)

    yield _right("x̄ = x̃", lambda: sandwich([stay, stay], two, gap))
    yield _wrong("x̄ = x̃ − 1", lambda: sandwich([stay], two, gap))
    yield _wrong("x̄ = x̃ + g", lambda: sandwich([stay, stay], two - gap, gap))
    yield _wrong("x̄ where there is no mass", lambda: sandwich([stay, stay, elsewhere], two, gap))
    yield _right("intervals that a rise pays for", lambda: cost([stay, stay], two))
    yield _wrong("intervals a hair too dear", lambda: cost([stay, stay], two - _HAIR))
    yield _wrong("an interval with no rise", lambda: cost([elsewhere], two))
    yield _right("a request covered twice", lambda: covering([stay, stay], 2))
    yield _wrong("a cover on another point", lambda: covering([stay, elsewhere], 2))
    yield _wrong("a cover that ends too soon", lambda: covering([stay, empty], 2))
    yield _right("two intervals for two servers", lambda: packing([stay, elsewhere], two))
    yield _wrong("two intervals for fewer", lambda: packing([stay, elsewhere], two - _HAIR))


def _flows() -> Iterator[Trial]:
    instance = Instance.of([Server(2, start="a"), Server(1)], "b")
    start, served = record(instance)
    heavy, light = served.masses

    def ask(step: checkers.FlowStep, on: Instance = instance) -> Callable[[], object]:
        return lambda: checkers.check_flow(on, [start, step])

    leaking = {**heavy, "a": heavy["a"] / 2}
    heaped = {**heavy, "a": heavy["a"] + 0.1, 0: heavy[0] - 0.1}
    yield _right("a run of the flow", ask(served))
    yield _wrong("a flow that loses mass", ask(served._replace(masses=[leaking, light])))
    yield _wrong("a flow past δ", ask(served._replace(masses=[heaped, light])))
    yield _wrong("a class that serves with less than δ", ask(served._replace(serving=0)))
    yield _wrong("a flow's cost understated", ask(served._replace(cost=served.cost * 0.999)))
    other_start = Instance.of([Server(2, start="c"), Server(1)], "b")
    yield _wrong("a flow from another start", ask(served, other_start))

    potential = checkers.check_potential
    placing = Schedule((Move(1, _ONE, None, "b"),))
    at_rest = replace(instance, requests=("a", "a"))
    yield _right("(19) on a run", lambda: potential(instance, [start, served], placing))
    yield _wrong(
        "a flow that pays while the optimum rests",
        lambda: potential(at_rest, [start, served, start], Schedule(())),
    )


def _results() -> Iterator[Trial]:
    instance = Instance.of("1@3,1@1", "abcabc")
    lp, rounded, online = (solve(instance, name) for name in ("lp", "rounding", "online"))
    assert rounded.rounding is not None
    no_stays = replace(rounded.rounding, stays=())
    too_good = Guarantee(Fraction(1, 100), "theorem-1.3")

    def ask(result: Result) -> Callable[[], object]:
        return lambda: checkers.check_result(instance, result)

    yield from (_right(f"the result of {r.algorithm}", ask(r)) for r in (lp, rounded, online))
    yield _wrong("a result's cost understated", ask(replace(online, cost=online.cost - 1)))
    yield _wrong("servers miscounted", ask(replace(online, servers_used={_THREE: 0, _ONE: 1})))
    yield _wrong("extra servers unstated", ask(replace(online, augmentation=_ONE)))
    yield _wrong("a bound past its dual", ask(replace(lp, lower_bound=lp.cost + _HAIR)))
    yield _wrong("a broken guarantee", ask(replace(rounded, guarantee=too_good)))
    yield _wrong("a Stage I with no stays", ask(replace(rounded, rounding=no_stays)))


def _optima() -> Iterator[Trial]:
    """The heavy server takes a, and the light one b and c in turn: 3 + 4. Or all six: 6."""
    instance = Instance.of("1@3,1@1", "abcabc")
    best, lru = solve(instance).schedule, solve(instance, "lru").schedule
    assert best is not None and lru is not None
    dual = exact_relaxation(instance).certificate
    program = program_text(time_indexed_program(instance), "mps")
    lp = exact_relaxation(instance).cost

    def is_least(cost: Fraction, on: Instance = instance) -> Callable[[], object]:
        return lambda: checkers.cheaper_schedule(on, cost) is None

    yield _right("the least cost", is_least(Fraction(6)))
    yield _wrong("a cost a hair above the least", is_least(6 + _HAIR))
    huge = Instance.of([Server(10**30 + 1), Server(10**30)], "a")
    yield _wrong("a cost that floats take for the least", is_least(Fraction(10**30 + 1), huge))
    yield _right("an optimal schedule", lambda: check_optimal(instance, best))
    yield _wrong("lru as optimal", lambda: check_optimal(instance, lru, certificate=dual))
    yield _wrong(
        "a schedule as optimal for more servers",
        lambda: check_optimal(instance, best, augmentation=3, certificate=dual),
    )
    yield _right("a program's value", lambda: has_value(program, lp))
    yield _wrong("a program's value too low", lambda: has_value(program, lp - _HAIR))
    yield _wrong("a program's value too high", lambda: has_value(program, lp + _HAIR))


def _solutions() -> Iterator[Trial]:
    """Building a solution is what checks (1) and (2)."""
    instance = Instance.of("1@2,1@1", "a")
    half = Fraction(1, 2)

    def ask(heavy: Fraction, light: Fraction, elsewhere: Fraction) -> Callable[[], object]:
        masses = {(0, "a"): {1: heavy}, (1, "a"): {1: light}, (1, "b"): {1: elsewhere}}
        return lambda: FractionalSolution.of(instance, masses) is not None

    yield _right("a feasible solution", ask(half, half, half))
    yield _wrong("a solution a hair past (1)", ask(half, half, half + _HAIR))
    yield _wrong("a solution a hair short of (2)", ask(half - _HAIR, half, half))
    yield _wrong("a negative mass", ask(half, half, -_HAIR))


CLAIMS = (
    Claim(
        "checkers",
        "Each checker accepts a right input, and rejects one that is wrong in a single way.",
        where="Not in the paper: the other claims' runs rely on these.",
        code=[
            checkers.check_schedule,
            checkers.certificate_bound,
            checkers.check_sandwich,
            checkers.check_interval_cost,
            checkers.check_covering,
            checkers.check_packing,
            checkers.check_flow,
            checkers.check_potential,
            checkers.check_result,
            checkers.cheaper_schedule,
            check_optimal,
            FractionalSolution,
        ],
        evidence=[
            Listed(what, trials, _is_judged_rightly)
            for what, trials in (
                ("schedules, for Z3", partial(_schedules, "z3")),
                ("schedules, for the replay", partial(_schedules, "replay")),
                ("certificates", _certificates),
                ("runs of Stage I", _stage_one_runs),
                ("runs of the flow", _flows),
                ("results", _results),
                ("claims of optimality", _optima),
                ("fractional solutions", _solutions),
            )
        ],
    ),
)
