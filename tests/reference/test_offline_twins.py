"""The tuned twins of Section 4 give the answers of the plain algorithms, whose events are true."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wkserver import InputError, Instance, Server, offline, result_of, schedule_of
from wkserver.fast.paging import belady
from wkserver.offline import Assigned, Chosen, Down, Offered, Stay, Up
from wkserver.paging import Miss, belady_steps, plain_belady
from wkserver_proofs import strategies

RUNS = strategies.fractional_solutions().flatmap(
    lambda x: st.tuples(st.just(x), strategies.parameters(len(x.instance.classes)))
)


@st.composite
def offers(draw):
    """Any intervals that fit an instance, nested and repeated ones too. They may not cover it."""
    instance = draw(strategies.instances(max_points=4, max_count=3).filter(lambda i: i.requests))
    end = len(instance.requests) + 1
    stays = []
    for _ in range(draw(st.integers(0, 25))):
        j = draw(st.integers(0, len(instance.classes) - 1))
        point = draw(st.sampled_from(instance.points))
        begin = draw(st.integers(int(point not in instance.classes[j].starts), end - 1))
        stays.append(Stay(j, point, begin, draw(st.integers(begin + 1, end))))
    return instance, stays


def outcome(compute):
    try:
        return list(compute())
    except InputError as error:
        return str(error)


@given(RUNS)
def test_the_rounding_and_each_of_its_stages(run):
    instance, tuned = run[0].instance, offline.round_solution(*run)
    stays = result_of(offline.stage_one_steps(*run))
    assert Counter(stays) == Counter(tuned.stays)
    assert result_of(offline.stage_two_steps(instance, stays)) == list(tuned.chosen)
    plain = schedule_of(instance, result_of(offline.rounding_steps(*run)))
    assert Counter(plain.moves) == Counter(tuned.schedule.moves)


@given(offers())
def test_stage_two_on_any_intervals(case):
    plain = outcome(lambda: result_of(offline.stage_two_steps(*case)))
    assert plain == outcome(lambda: offline.cover(*case))


@given(offers())
def test_the_assignment_on_any_intervals(case):
    plain = schedule_of(case[0], result_of(offline.assignment_steps(*case)))
    assert Counter(plain.moves) == Counter(offline.schedule_stays(*case).moves)


@given(strategies.instances(classes=(1, 1), max_count=5, max_points=9, max_requests=200))
def test_beladys_rule(instance):
    requests = instance.requests
    arguments = requests, instance.counts[0], instance.classes[0].start_points

    def up_to_ties(loads):
        return [(t, victim and (victim in requests[t:]) and victim) for t, victim in loads]

    assert up_to_ties(belady(*arguments)) == up_to_ties(plain_belady(*arguments))


@given(strategies.fractional_solutions())
def test_scaling(solution):
    plain = schedule_of(solution.instance, result_of(offline.scaling_steps(solution)))
    tuned = offline.scale_solution(solution)

    def loads(schedule):
        return [(m.time, m.weight, m.source is None, m.target) for m in schedule.moves]

    assert loads(plain) == loads(tuned)


@given(RUNS)
def test_the_events_of_the_rounding_tell_what_it_did(run):
    solution, p = run
    instance, tuned = solution.instance, offline.round_solution(*run)
    events = list(offline.rounding_steps(*run))
    ups, downs, offered, chosen, assigned = (
        [event for event in events if type(event) is kind]
        for kind in (Up, Down, Offered, Chosen, Assigned)
    )
    for up, down in zip(ups, downs, strict=True):
        assert (up.class_index, up.point, up.level) == (down.class_index, down.point, down.level)
        assert up.time == down.since
        assert up.scaled == p.scale * solution.mass(up.class_index, up.point, up.time) >= up.level
        ended = down.time > len(instance.requests)
        mass = 0 if ended else solution.mass(down.class_index, down.point, down.time)
        assert down.scaled == p.scale * mass <= down.level - p.gap
    stays = [Stay(d.class_index, d.point, d.since, d.time) for d in downs]
    assert Counter(stays) == Counter(tuned.stays)

    assert [event.stay for event in chosen] == list(tuned.chosen)
    for t, point in enumerate(instance.requests, start=1):
        now = [event for event in offered if event.time == t]
        assert [e.stay for e in now] == [s for s in stays if s.point == point and s.holds(t)]
        if point not in instance.requests[t:]:
            paid = sum(event.price for event in chosen if event.stay.point == point)
            assert paid == min(event.total for event in now)

    positions = result_of(offline.rounding_steps(*run))
    assert Counter(event.stay for event in assigned) == Counter(tuned.chosen)
    moves = Counter()
    for stay, server, source in assigned:
        assert positions[stay.class_index][stay.begin][server] == stay.point
        if source != stay.point:
            moves[stay.begin, instance.weights[stay.class_index], source, stay.point] += 1
    assert moves == Counter(tuned.schedule.moves)


@given(strategies.fractional_solutions())
def test_the_events_of_scaling_tell_what_it_did(solution):
    instance = solution.instance
    moves, times = Counter(), []
    for event in offline.scaling_steps(solution):
        if isinstance(event, Miss):
            assert event.time in times[-1]
            moves[event.time, instance.weights[len(times) - 1], event.given_up, event.point] += 1
        else:
            assert event.class_index == len(times)
            times.append(event.times)
    assert sorted(t for own in times for t in own) == list(range(1, len(instance.requests) + 1))
    assert moves == Counter(schedule_of(instance, result_of(offline.scaling_steps(solution))).moves)


@pytest.mark.parametrize(
    "step",
    [offline.stage_two_steps, offline.assignment_steps, offline.cover, offline.schedule_stays],
)
@pytest.mark.parametrize(
    ("stay", "message"),
    [
        (Stay(0, "b", 0, 3), "does not start there"),
        (Stay(0, "a", 0, 4), "begin < end ≤ 3"),
        (Stay(0, "a", -1, 2), "0 ≤ begin"),
        (Stay(0, "a", 2, 2), "begin < end"),
        (Stay(1, "a", 1, 3), "needs a class"),
        (Stay(-1, "a", 0, 3), "needs a class"),
    ],
)
def test_both_twins_refuse_an_interval_that_does_not_fit(step, stay, message):
    with pytest.raises(InputError, match=message):
        list(step(Instance.of([Server(1, start="a")], "ab"), [stay]))


@pytest.mark.parametrize(("slots", "start"), [(0, ""), (1, "ab")])
def test_beladys_rule_needs_room_for_its_start(slots, start):
    with pytest.raises(InputError, match="there must be a slot"):
        result_of(belady_steps("a", slots, start))
