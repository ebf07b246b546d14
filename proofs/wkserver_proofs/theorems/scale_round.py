"""What Algorithm 2 does for one class j on one point v, shown from the source of `scale_round`."""

from typing import NamedTuple

from wkserver.offline import scale_round
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    Count,
    If,
    Implies,
    Max,
    Min,
    Operand,
    Range,
    Statement,
    Sum,
    Term,
    below,
    indices,
    lemma,
    read,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.reader import Loop, Run
from wkserver_proofs.statements.code import point
from wkserver_proofs.statements.intervals import fits, holds, total_price
from wkserver_proofs.statements.model import INSTANCE, T, W, rise, starts_on, x
from wkserver_proofs.statements.stage_one import ANY_RUN, PARAMETERS, SOLUTION, g, s
from wkserver_proofs.theorems.general.arithmetic import weighed

j, v, u = variables("j v u", INT)
ANY_ROUND = (*ANY_RUN, INSTANCE.classes.has(j), INSTANCE.points.has(v))


def one_round(class_index: Operand, place: Operand) -> Run:
    """The call of Algorithm 2 for a class and a point."""
    return read(scale_round, SOLUTION, PARAMETERS, class_index, point(place))


class _Source(NamedTuple):
    """The parts of the source: line 2.3 makes the list `scaled`, and line 2.4 runs over levels."""

    scaling: Loop
    scaled: Term
    levels: Loop

    def times(self, h: Term) -> Loop:
        """The loop of line 2.6, for level h."""
        return self.levels.round(h).loops[0]


def _source() -> _Source:
    scaling, levels = one_round(j, v).loops
    return _Source(scaling, levels.round(u).variables["scaled"], levels)


@lemma
def the_scaled_masses(proof: Argument) -> None:
    """The list holds x̃ at the times 0 to T, and then 0."""
    scaling, scaled, _ = _source()
    lists_the_masses = And(
        scaling.ok,
        scaled.length == T + 2,
        All(INSTANCE.times, lambda t: scaled[t] == s * x(v, j, t)),
        scaled[T + 1] == 0,
        All(below(T + 2), lambda t: (scaled[t] >= 0) & (scaled[t] <= s)),
        scaled[0] == If(starts_on(INSTANCE, j, v), s, 0),
    )
    proof.show(Statement(ANY_ROUND, lists_the_masses))
    proof.consider(j=j, v=v, t=0)

    def so_far(t: Term) -> Term:
        state = scaling.state(t)
        entries = All(below(t), lambda t: state.scaled[t] == s * x(v, j, t))
        return And(state.ok, state.scaled.length == t, entries)

    with proof.induction("Each round appends one x̃.", scaling.range, so_far):
        pass
    with proof.fix("t", INSTANCE.times) as t:
        mass = x(v, j, t)
        weighed(proof, "x̃ is at most s.", s, mass, 1)


def _use_the_scaled_masses(proof: Argument) -> None:
    """Begin from what is known of the list, and from no more of the solution."""
    proof.use("The list holds x̃.", the_scaled_masses())


@lemma
def the_intervals_fit(proof: Argument) -> None:
    """Algorithm 2 raises nothing, and returns intervals of its own class and point."""
    run, source = one_round(j, v), _source()

    def are_its_own(stays: Term) -> Term:
        def is_its_own(m: Term) -> Term:
            return And(fits(stays[m]), stays[m].class_index == j, stays[m].point == v)

        return (stays.length >= 0) & All(indices(stays), is_its_own)

    def after_levels(h: Term) -> Term:
        state = source.levels.state(h)
        return state.ok & are_its_own(state.stays)

    proof.show(Statement(ANY_ROUND, run.ok & are_its_own(run.result)))
    _use_the_scaled_masses(proof)
    with proof.induction("Level by level.", source.levels.range, after_levels) as h:
        times = source.times(h)

        def after_times(t: Term) -> Term:
            state = times.state(t)
            began_rightly = Implies(state.last_time == 0, starts_on(INSTANCE, j, v))
            is_open = Implies(state.last_event_is_up, below(t).has(state.last_time) & began_rightly)
            return And(state.ok, is_open, are_its_own(state.stays))

        with proof.induction("An interval ends after it begins.", times.range, after_times):
            pass


def holding(stays: Term, time: Operand) -> Term:
    """How many of the intervals hold the time."""
    return Count(indices(stays), lambda m: holds(stays[m], time))


@lemma
def the_sandwich(proof: Argument) -> None:
    """Lemma 4.1 at any one time u."""
    source = _source()
    scaled = source.scaled[u]
    rounded = holding(one_round(j, v).result, u)
    is_sandwiched = (s * x(v, j, u) - 1 < rounded) & (rounded < s * x(v, j, u) + g)
    proof.show(Statement([*ANY_ROUND, INSTANCE.times.has(u)], is_sandwiched))
    _use_the_scaled_masses(proof)

    def after_levels(h: Term) -> Term:
        """Either all levels so far are up at time u, or they have caught up with x̃."""
        stays = source.levels.state(h).stays
        up = holding(stays, u)
        return And(stays.length >= 0, up < h, (up == h - 1) | (up > scaled - 1), up < scaled + g)

    with proof.induction("Each level adds 0 or 1 to x̄.", source.levels.range, after_levels) as h:
        times = source.times(h)
        below_h = holding(source.levels.state(h).stays, u)

        def after_times(t: Term) -> Term:
            state = times.state(t)
            closed = holding(state.stays, u) - below_h
            level = closed + If(state.last_event_is_up & (state.last_time <= u), 1, 0)
            follows_the_mass = If(level == 1, scaled > h - g, (level == 0) & (scaled < h))
            return And(
                state.stays.length >= 0,
                Implies(state.last_event_is_up, (state.last_time < t) & (t <= T + 1)),
                If(t <= u, closed == 0, follows_the_mass),
            )

        sentence = "The level is up at time u only if x̃ > h − g, and down only if x̃ < h."
        with proof.induction(sentence, times.range, after_times) as t:
            before, after = times.state(t).stays, times.state(t + 1).stays
            sums.changed(proof, "An interval may end.", holding(before, u), holding(after, u))


def _charged(stays: Term) -> Term:
    """g for each interval that must be paid for."""
    return Sum(indices(stays), lambda m: If(stays[m].begin > 0, g, 0))


def _rise_up_to(height: Operand, stop: Operand) -> Term:
    """The rise of min(x̃, height), before the time `stop`."""
    scaled = _source().scaled
    return Sum(
        Range(1, stop), lambda t: Max(Min(scaled[t], height) - Min(scaled[t - 1], height), 0)
    )


@lemma
def each_interval_has_its_own_rise(proof: Argument) -> None:
    """Before level h goes up, x̃ rises from h − g to h, and no other interval is charged that."""
    source = _source()
    scaled, top = source.scaled, source.levels.range.stop
    proof.show(
        Statement(ANY_ROUND, _charged(one_round(j, v).result) <= _rise_up_to(top - 1, T + 2))
    )
    _use_the_scaled_masses(proof)

    def after_levels(h: Term) -> Term:
        stays = source.levels.state(h).stays
        return (stays.length >= 0) & (_charged(stays) <= _rise_up_to(h - 1, T + 2))

    nothing = _rise_up_to(source.levels.range.first - 1, T + 2) >= 0
    sums.pointwise(proof, "No rise is negative.", Range(1, T + 2), nothing, "t")
    with proof.induction(
        "Level h is paid from slab h − 1.", source.levels.range, after_levels
    ) as h:
        times = source.times(h)
        below_h = _charged(source.levels.state(h).stays)

        def after_times(t: Term) -> Term:
            state = times.state(t)
            is_up = state.last_event_is_up
            closed = _charged(state.stays) - below_h
            credit = If(is_up, If(state.last_time > 0, g, 0), Max(scaled[t - 1] - (h - g), 0))
            in_slab = _rise_up_to(h + 1 - 1, t) - _rise_up_to(h - 1, t)
            is_paid = (closed + credit <= in_slab) & (is_up | (scaled[t - 1] < h))
            return (state.stays.length >= 0) & If(t == 0, ~is_up & (closed == 0), is_paid)

        sentence = "The rise in the slab pays for each interval, and for the way to the next."
        with proof.induction(sentence, times.range, after_times) as t:
            before, after = times.state(t).stays, times.state(t + 1).stays
            sums.changed(proof, "An interval may end.", _charged(before), _charged(after))


@lemma
def the_cost(proof: Argument) -> None:
    """Lemma 4.2(i) for one class on one point."""
    stays, source = one_round(j, v).result, _source()
    scaled, own_rise = source.scaled, rise(INSTANCE, x, v, j)
    proof.show(Statement(ANY_ROUND, total_price(stays) <= s / g * W(j) * own_rise))
    proof.consider(j=j)
    _use_the_scaled_masses(proof)

    height = source.levels.range.stop - 1
    with proof.aside():
        proof.use("Each interval has a rise of g.", each_interval_has_its_own_rise())
        proof.unfold("x̃ only falls at T⁺.", _rise_up_to(height, T + 2), T + 1)
        at_most_all = _rise_up_to(height, T + 1) <= s * own_rise
        sentence = "The slabs together rise by no more than x̃."
        with sums.termwise(proof, sentence, INSTANCE.request_times, at_most_all, "t") as t:
            change = x(v, j, t) - x(v, j, t - 1)
            given = [scaled[t] == s * x(v, j, t), scaled[t - 1] == s * x(v, j, t - 1), s > 0]
            scales = Max(scaled[t] - scaled[t - 1], 0) == s * Max(change, 0)
            proof.algebra("x̃ rises s times as much as x.", scales, given)
        proof.have("So x̃'s rise bounds the charge.", _charged(stays) <= s * own_rise)

    proof.use("The intervals are of class j.", the_intervals_fit())
    in_proportion = g * total_price(stays) == W(j) * _charged(stays)
    with sums.termwise(proof, "Each pays W_j for its g.", indices(stays), in_proportion, "m") as m:
        proof.have("Its weight is W_j.", W(stays[m].class_index) == W(j))
    given = [in_proportion, _charged(stays) <= s * own_rise, W(j) >= 0, g > 0]
    proof.algebra("Divide by g.", total_price(stays) <= s / g * W(j) * own_rise, given)
