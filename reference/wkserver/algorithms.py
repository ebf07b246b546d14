"""Every algorithm by name, behind one function."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple, TypedDict, Unpack

from wkserver import online
from wkserver.budget import Budget, Progress
from wkserver.errors import InputError, LimitError, UndecidedError, unknown_name
from wkserver.exact import RationalLike, augmentation_factor, whole_number
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline import Parameters, round_solution, scale_solution
from wkserver.offline.parameters import read_epsilon
from wkserver.online.rules import competitive_ratio, slots
from wkserver.optimum.routes import optimum_within
from wkserver.optimum.work_function import step_effort
from wkserver.relaxation.solution import Relaxation, relax_within
from wkserver.result import Guarantee, Result
from wkserver.schedule import Schedule

__all__ = ["ALGORITHMS", "Comparison", "Options", "compare", "solve"]

_WORK_FUNCTION_EFFORT = 1e10


class Options(TypedDict, total=False):
    """The keyword arguments of `solve` and `compare`."""

    epsilon: RationalLike
    """For `rounding`; 1/2 by default."""
    parameters: Literal["repaired", "printed"]
    """For `rounding`, unless there is an augmentation."""
    augmentation: RationalLike | None
    """`optimum` gets ⌊C·k_j⌋ servers. `rounding` takes the best parameters within C > ℓ."""
    fractional: FractionalSolution | None
    """What `rounding` and `scaling` start from, in place of the solution of (LP)."""
    certificate: bool
    """Have `optimum` attach a dual solution even where its route needs none."""
    passes: int | None
    """Over an instance that is too long for one (LP). By default up to three, until within 1%."""
    seed: int
    time_limit: float | None
    """Seconds for each algorithm that searches. By default 60, and 1 for each 500 requests."""
    progress: Progress | None


class Comparison(NamedTuple):
    """The results, and for each algorithm that was left out, the reason."""

    results: tuple[Result, ...]
    left_out: Mapping[str, str]


def solve(instance: Instance, algorithm: str = "optimum", **options: Unpack[Options]) -> Result:
    """Run one of `ALGORITHMS`.

    >>> solve(Instance.of("1@10,1@1", "ab" * 20)).cost
    Fraction(11, 1)
    """
    return compare(instance, [algorithm], **options).results[0]


def compare(
    instance: Instance, algorithms: str | Iterable[str] = (), **options: Unpack[Options]
) -> Comparison:
    """Run the named algorithms, or else all that suit the instance. (LP) is solved only once."""
    names = [algorithms] if isinstance(algorithms, str) else list(algorithms)
    for name in names:
        if not isinstance(name, str) or name not in _RUNNERS:
            raise unknown_name("algorithm", str(name), _RUNNERS)
    for name in options.keys() - Options.__optional_keys__:
        raise unknown_name("option", name, Options.__annotations__)
    run = _Run(instance, **options)
    results, left_out = [], {}
    for name in dict.fromkeys(names or _RUNNERS):
        run.budget = Budget.for_requests(len(instance.requests), run.time_limit, run.progress)
        try:
            results.append(_RUNNERS[name](run))
        except (InputError, UndecidedError) as error:
            if names:
                raise
            left_out[name] = str(error)
    return Comparison(tuple(results), left_out)


@dataclass
class _Run:
    instance: Instance
    epsilon: RationalLike = "1/2"
    parameters: str = "repaired"
    augmentation: RationalLike | None = None
    fractional: FractionalSolution | None = None
    certificate: bool = False
    passes: int | None = None
    seed: int = 0
    time_limit: float | None = None
    progress: Progress | None = None
    budget: Budget = field(default_factory=Budget, init=False)

    def __post_init__(self) -> None:
        if not isinstance(self.instance, Instance):
            raise InputError("expected an Instance, from Instance.of or formats.read_instance")
        if not isinstance(self.fractional, FractionalSolution | None):
            raise InputError("fractional must be a FractionalSolution")
        self.seed = whole_number(self.seed, "seed")
        read_epsilon(self.epsilon)
        self.factor = augmentation_factor(1 if self.augmentation is None else self.augmentation)
        if self.parameters not in ("repaired", "printed"):
            raise unknown_name("parameters", self.parameters, ["repaired", "printed"])
        if self.parameters == "printed" and self.augmentation is not None:
            raise InputError("an augmentation chooses the parameters, so they cannot be printed")
        if self.fractional and self.fractional.instance != self.instance:
            raise InputError("the fractional solution belongs to another instance")

    @cached_property
    def relaxation(self) -> Relaxation:
        return relax_within(self.instance, self.budget, self.passes)

    @property
    def solution(self) -> FractionalSolution:
        return self.fractional or self.relaxation.solution

    @property
    def solution_is_optimal(self) -> bool:
        return self.fractional is None and self.relaxation.certified

    def result(self, algorithm: str, schedule: Schedule) -> Result:
        return Result(algorithm, schedule.cost, schedule, schedule.servers_used(self.instance))

    def feed(self, algorithm: online.OnlineAlgorithm) -> Schedule:
        return online.run(algorithm, self.instance.requests, progress=self.progress)


def _optimum(run: _Run) -> Result:
    instance = run.instance.augmented(run.factor)

    def relaxation() -> Relaxation:
        if instance == run.instance:
            return run.relaxation
        return relax_within(instance, run.budget, run.passes)

    best = optimum_within(instance, run.budget, relaxation)
    return replace(
        run.result("optimum", best.schedule),
        augmentation=run.factor,
        lower_bound=best.lower_bound,
        certified=best.certified,
        certificate=best.certificate or (relaxation().certificate if run.certificate else None),
        route=best.route,
    )


def _lp(run: _Run) -> Result:
    lp = run.relaxation
    return Result(
        "lp",
        lp.cost,
        schedule=None,
        servers_used=dict(zip(run.instance.weights, run.instance.counts, strict=True)),
        lower_bound=lp.lower_bound,
        certified=lp.certified,
        certificate=lp.certificate,
        solution=lp.solution,
    )


def _rounding(run: _Run) -> Result:
    ell = len(run.instance.classes)
    if run.augmentation is not None:
        parameters, claim = Parameters.best(ell, run.factor), "tradeoff"
    elif run.parameters == "printed":
        parameters, claim = Parameters.printed(ell, run.epsilon), "tradeoff"
    else:
        parameters, claim = Parameters.repaired(ell, run.epsilon), "theorem-1.3"
    rounding = round_solution(run.solution, parameters)
    return replace(
        run.result("rounding", rounding.schedule),
        augmentation=parameters.server_factor,
        guarantee=Guarantee(parameters.cost_factor, claim),
        solution=run.solution,
        solution_certified=run.solution_is_optimal,
        rounding=rounding,
    )


def _scaling(run: _Run) -> Result:
    ell = Fraction(len(run.instance.classes))
    result = run.result("scaling", scale_solution(run.solution))
    guarantee = Guarantee(ell, "scaling")
    return replace(
        result,
        augmentation=ell,
        guarantee=guarantee,
        solution=run.solution,
        solution_certified=run.solution_is_optimal,
    )


def _online(run: _Run) -> Result:
    classes = run.instance.classes
    algorithm = online.PaperAlgorithm(classes, online.draw(classes, run.seed))
    return replace(
        run.result("online", run.feed(algorithm)),
        augmentation=Fraction(slots(len(classes), 1)),
        guarantee=Guarantee(competitive_ratio(Fraction(len(classes))), "theorem-1.4"),
        expected_cost=algorithm.expected_cost,
        fractional_cost=algorithm.fractional_cost,
        seed=run.seed,
    )


def _lru(run: _Run) -> Result:
    return run.result("lru", run.feed(online.LeastRecentlyUsed(run.instance.classes)))


def _work_function(run: _Run) -> Result:
    instance = run.instance
    points = len(instance.points) + max(instance.counts)  # Unplaced servers need points too.
    replays = len(instance.points) * len(instance.requests) + 1
    if step_effort(instance.classes, points) * replays > _WORK_FUNCTION_EFFORT:
        raise LimitError(
            f"{sum(instance.counts):,} servers on {len(instance.points):,} points have too many "
            "configurations to keep a work function"
        )
    algorithm = online.WorkFunctionAlgorithm(instance.classes)
    seconds = run.budget.remaining
    schedule = online.run(algorithm, instance.requests, time_limit=seconds, progress=run.progress)
    return run.result("work-function", schedule)


def _memoryless(run: _Run) -> Result:
    schedule = run.feed(online.Memoryless(run.instance.classes, run.seed))
    return replace(run.result("memoryless", schedule), seed=run.seed)


_RUNNERS: dict[str, Callable[[_Run], Result]] = {
    "optimum": _optimum,
    "lp": _lp,
    "rounding": _rounding,
    "scaling": _scaling,
    "online": _online,
    "lru": _lru,
    "work-function": _work_function,
    "memoryless": _memoryless,
}
ALGORITHMS = tuple(_RUNNERS)
