from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wkserver import InputError, Instance, Server
from wkserver.offline import Parameters, Stay, cover, discretize, round_solution, schedule_stays
from wkserver_proofs import strategies
from wkserver_proofs.checkers import check_packing
from wkserver_proofs.ledger import Effort, Tested


def packing_search(parameters, examples):
    def check(case):
        solution, epsilon = case
        ell = len(solution.instance.classes)
        stays = discretize(solution, parameters(ell, epsilon))
        return check_packing(solution.instance, stays, (2 + epsilon) * ell)

    two_or_more = strategies.instances(classes=(2, 3), max_points=12, max_requests=20)
    cases = st.tuples(strategies.fractional_solutions(two_or_more), strategies.epsilons())
    return Tested("solutions", cases, check).run(Effort(examples, shrink=False))


@pytest.mark.slow
def test_hypothesis_breaks_the_printed_packing_bound_and_not_the_repaired_one():
    assert packing_search(Parameters.printed, 3000).status == "counterexample"
    assert packing_search(Parameters.repaired, 400).status == "holds"


@given(st.integers(1, 4), st.integers(1, 40), st.integers(0, 99), strategies.epsilons())
def test_no_parameters_beat_the_best_within_its_augmentation(ell, above, scale, gap):
    other = Parameters(ell, ell + Fraction(scale, 10), gap)
    best = Parameters.best(ell, other.server_factor + Fraction(above - 1, 10))
    assert best.server_factor == other.server_factor + Fraction(above - 1, 10)
    assert best.cost_factor <= other.cost_factor


def test_a_stay_reuses_the_server_that_is_there_or_an_idle_one():
    instance = Instance.of([Server(1, start="a"), Server(1)], "abab")
    stays = [Stay(0, "a", 1, 2), Stay(0, "b", 2, 4), Stay(0, "a", 3, 4), Stay(0, "b", 4, 5)]
    moves = schedule_stays(instance, stays).moves
    assert [(m.time, m.source, m.target) for m in moves] == [(2, "a", "b"), (3, None, "a")]


@pytest.mark.parametrize(
    ("stay", "message"),
    [
        (Stay(0, "a", 1, 2), "time 2: no interval covers"),
        (Stay(0, "a", 0, 3), "does not start there"),
        (Stay(0, "a", 1, 4), "begin < end ≤ 3"),
        (Stay(1, "a", 1, 3), "needs a class"),
    ],
)
def test_stage_two_names_what_is_wrong_with_its_input(stay, message):
    with pytest.raises(InputError, match=message):
        cover(Instance.of("1@1", "aa"), [stay])


@given(strategies.fractional_solutions(strategies.instances(classes=(2, 2))))
def test_parameters_for_another_number_of_classes_are_refused(solution):
    with pytest.raises(InputError, match="for 3 weights"):
        round_solution(solution, Parameters.repaired(3))
