"""The scaling algorithm, shown from its source: ℓ·x is a fractional cache for each class."""

from wkserver.offline.scaling import fullest_class, requests_of_class, scaling_steps
from wkserver.paging import belady_steps
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    Implies,
    List,
    Max,
    Min,
    Operand,
    Range,
    Some,
    Statement,
    Sum,
    Term,
    below,
    lemma,
    read,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.reader import Run
from wkserver_proofs.statements import belady
from wkserver_proofs.statements import scaling as statements
from wkserver_proofs.statements.code import point, schedule_from
from wkserver_proofs.statements.model import (
    INSTANCE,
    T,
    W,
    cost,
    ell,
    is_schedule,
    is_valid,
    k,
    lp_cost,
    moves,
    placed,
    rise,
    sigma,
    start,
    x,
)
from wkserver_proofs.statements.rows import changes, has
from wkserver_proofs.statements.scaling import ANY_SOLUTION, SOLUTION, scaling_algorithm
from wkserver_proofs.theorems import positions as of_positions
from wkserver_proofs.theorems.belady import run as of_belady
from wkserver_proofs.theorems.positions import rows_fit

j, t = variables("j t", INT)
_CLASSES, _POINTS, _REQUEST_TIMES = INSTANCE.classes, INSTANCE.points, INSTANCE.request_times


def _fullest(t: Term) -> Run:
    """The call that finds the class for the request at time t."""
    return read(fullest_class, SOLUTION, point(sigma(t)), t)


def _splitting(j: Term) -> Run:
    """The call that lists the requests of class j."""
    return read(requests_of_class, SOLUTION, j)


def _starts(j: Term) -> Term:
    return List(placed(j), lambda i: point(start(j, i)))


def _paging(j: Term) -> Run:
    """The call of Belady's rule for class j."""
    return read(belady_steps, _splitting(j).result, ell * k(j), _starts(j))


def _scaled(v: Operand, t: Operand) -> Term:
    """The fractional cache of class j."""
    return Min(ell * x(v, j, t), 1)


def _risen(j: Term) -> Term:
    return Sum(_POINTS, lambda v: rise(INSTANCE, x, v, j))


@lemma
def the_fullest_class_has_its_share(proof: Argument) -> None:
    """`fullest_class` raises nothing, and finds a class with at least the mean of the masses."""
    run, request = _fullest(t), sigma(t)
    (classes,) = run.loops
    most, total = x(request, run.result, t), Sum(_CLASSES, lambda j: x(request, j, t))
    proof.show(Statement([ell >= 1], And(run.ok, _CLASSES.has(run.result), total <= ell * most)))

    def so_far(j: Term) -> Term:
        state = classes.state(j)
        is_fullest = All(below(j), lambda j: x(request, j, t) <= x(request, state.fullest, t))
        return And(state.ok, _CLASSES.has(state.fullest), is_fullest)

    def adds_up(j: Term) -> Term:
        return Sum(below(j), lambda j: x(request, j, t)) <= j * most

    with proof.induction("It keeps the fullest so far.", classes.range, so_far):
        pass
    with proof.induction("No class has more than that one.", _CLASSES, adds_up):
        pass


def _are_its_own(requests: Term, stop: Operand) -> Term:
    """Before the stop, the list has the requests that go to class j, and else None."""

    def is_right(t: Term) -> Term:
        request = requests[t - 1]
        is_its_own = _fullest(t).result == j
        return (request.present == is_its_own) & Implies(is_its_own, request.value == sigma(t))

    return All(Range(1, stop), is_right)


@lemma
def the_requests_are_split(proof: Argument) -> None:
    """`requests_of_class` raises nothing, and keeps the requests for which j is fullest."""
    run = _splitting(j)
    (times,) = run.loops
    is_split = And(run.ok, run.result.length == T, _are_its_own(run.result, T + 1))
    proof.show(Statement([ell >= 1, T >= 0], is_split))

    def so_far(t: Term) -> Term:
        state = times.state(t)
        own = state.own_requests
        return And(state.ok, own.length == t - 1, _are_its_own(own, t))

    with proof.induction("Each request adds an entry.", times.range, so_far) as now:
        proof.use("Its class is found.", the_fullest_class_has_its_share(), {t: now})


def _paging_problem() -> Meanings:
    """The meanings with which Belady's theorem speaks of class j."""
    return {
        belady.requests: _splitting(j).result,
        belady.slots: ell * k(j),
        belady.start: _starts(j),
        belady.y: _scaled,
    }


def _is_served(j: Term, rows: Term) -> Term:
    """All that is needed of the rows of class j."""
    return And(
        rows_fit(rows, j),
        rows[T].length <= ell * k(j),
        All(_REQUEST_TIMES, lambda t: Implies(_fullest(t).result == j, has(rows[t], sigma(t)))),
        changes(rows) <= ell * _risen(j),
    )


@lemma
def the_scaled_mass_rises_little(proof: Argument) -> None:
    """The fractional cache rises at most ℓ times as much as x."""

    def own_rise(v: Term) -> Term:
        return Sum(_REQUEST_TIMES, lambda t: Max(_scaled(v, t) - _scaled(v, t - 1), 0))

    in_all = Sum(_POINTS, own_rise) <= ell * _risen(j)
    proof.show(Statement([ell >= 1], in_all))
    with sums.termwise(proof, "Sum over the points.", _POINTS, in_all, "v") as v:
        on_point = own_rise(v) <= ell * rise(INSTANCE, x, v, j)
        with sums.termwise(proof, "Sum over the times.", _REQUEST_TIMES, on_point, "t") as t:
            gain = Max(x(v, j, t) - x(v, j, t - 1), 0)
            scales = Max(ell * x(v, j, t) - ell * x(v, j, t - 1), 0) == ell * gain
            proof.algebra("ℓ·x rises ℓ times as much as x.", scales, [ell >= 1])


@lemma
def each_class_serves_its_own(proof: Argument) -> None:
    """min(ℓ·x, 1) is a fractional cache of ℓ·k_j slots for the requests of class j."""
    run = _paging(j)
    goes_well = And(_splitting(j).ok, run.ok, _is_served(j, run.result))
    proof.show(Statement([*ANY_SOLUTION, _CLASSES.has(j)], goes_well))
    proof.consider(j=j)
    proof.algebra("The slots are no fewer.", ell * k(j) >= k(j), [ell >= 1, k(j) >= 1])
    proof.use("The class has its own requests.", the_requests_are_split())

    with proof.fix("t", INSTANCE.times) as now:
        total = Sum(_POINTS, lambda v: x(v, j, now))
        scaled = Sum(_POINTS, lambda v: _scaled(v, now))
        with proof.only():
            sums.pointwise(proof, "Scale the sum.", _POINTS, scaled <= ell * total, "v")
        given = [scaled <= ell * total, total <= k(j), ell >= 1]
        proof.algebra("By (1), the scaled mass fits the slots.", scaled <= ell * k(j), given)
    with proof.fix("t", _REQUEST_TIMES) as now:
        proof.use("The fullest class has its share.", the_fullest_class_has_its_share(), {t: now})
        is_whole = Implies(_fullest(now).result == j, _scaled(sigma(now), now) == 1)
        proof.have("By (2), that is at least 1/ℓ.", is_whole)
    proof.consider(t=0)
    proof.use("Belady's rule does no worse.", of_belady.belady(), _paging_problem())
    proof.use("And that is at most ℓ times the rise of x.", the_scaled_mass_rises_little())
    proof.set_aside(*ANY_SOLUTION)


@lemma
def the_classes_are_gathered(proof: Argument) -> None:
    """The algorithm raises nothing, and lists the rows of each class."""
    returns, positions = scaling_algorithm()
    (classes,) = read(scaling_steps, SOLUTION).loops

    def are_listed(positions: Term, stop: Term) -> Term:
        return All(below(stop), lambda j: positions[j] == _paging(j).result)

    def so_far(j: Term) -> Term:
        state = classes.state(j)
        return And(state.ok, state.positions.length == j, are_listed(state.positions, j))

    all_return = All(_CLASSES, lambda j: _splitting(j).ok & _paging(j).ok)
    proof.show(Statement([ell >= 1, all_return], returns & are_listed(positions, ell)))
    with proof.induction("Class by class.", classes.range, so_far):
        pass


@lemma
def rows_that_serve_make_the_schedule(proof: Argument) -> None:
    """Each request has a fullest class, and the costs add up over the classes."""
    positions = of_positions.positions
    schedule = schedule_from(INSTANCE, positions)
    given = [is_valid(INSTANCE), All(_CLASSES, lambda j: _is_served(j, positions[j]))]
    proof.show(Statement(given, statements.keeps_the_bounds(schedule)))
    with proof.fix("t", _REQUEST_TIMES) as now:
        proof.use("The request has a class.", the_fullest_class_has_its_share(), {t: now})
        is_served = Some(_CLASSES, lambda j: has(positions[j][now], sigma(now)))
        proof.have("That class serves it.", is_served, j=_fullest(now).result)
    proof.use("So the rows make a schedule.", of_positions.rows_make_a_schedule())

    proof.set_aside(is_schedule(INSTANCE, schedule))
    is_cheap = cost(INSTANCE, schedule) <= ell * lp_cost(INSTANCE, x)
    with sums.termwise(proof, "Sum over the classes.", _CLASSES, is_cheap, "j") as j:
        moved = moves(INSTANCE, schedule, j)
        weighed = W(j) * moved <= ell * (W(j) * _risen(j))
        proof.algebra("Weigh the moves.", weighed, [moved <= ell * _risen(j), W(j) >= 0])


@lemma
def scaling(proof: Argument) -> None:
    """Each class serves its own requests, and together they serve all."""
    positions = scaling_algorithm().result
    proof.show(statements.scaling())
    proof.have("There is a class.", ell >= 1)
    proof.set_aside(*ANY_SOLUTION)
    with proof.fix("j", _CLASSES) as own:
        proof.use("Each class serves its own.", each_class_serves_its_own(), {j: own})
    proof.use("The algorithm lists their rows.", the_classes_are_gathered())
    meanings: Meanings = {of_positions.positions: positions}
    proof.use("They make the schedule.", rows_that_serve_make_the_schedule(), meanings)
