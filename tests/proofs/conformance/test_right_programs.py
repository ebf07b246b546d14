import shutil
import sys
from collections import Counter, defaultdict
from pathlib import Path

import pytest

from wkserver import offline, online
from wkserver.formats import instance_from_json, schedule_to_json
from wkserver.formats.json.conversion import from_json
from wkserver.formats.json.models import certificate_to_json, fractional_to_json
from wkserver.relaxation import relax
from wkserver.schedule import Schedule
from wkserver_proofs.conformance import TASKS, assert_conforms, shipped_vectors

EXAMPLES = Path(__file__).parents[3] / "examples"
PROGRAMS = [
    pytest.param([sys.executable, "-I", "-S", str(EXAMPLES / "conforming.py")], id="python"),
    pytest.param(
        ["node", str(EXAMPLES / "conforming.js")],
        id="node",
        marks=pytest.mark.skipif(not shutil.which("node"), reason="node is not installed"),
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize("task", [task for task in TASKS if task != "lp"])
@pytest.mark.parametrize("program", PROGRAMS)
def test_the_examples_conform(program, task):
    report = assert_conforms(task, program, cases=15, time_limit=60)
    assert (report.vectors, report.generated) == (len(shipped_vectors(task)), 15)
    assert set(report.unchecked) <= {"expected_cost"}


def test_the_relaxation_conforms_in_every_way_of_answering():
    def answer(message):
        instance = instance_from_json(message["instance"])
        lp = relax(instance)
        return fractional_to_json(lp.solution) | {
            "approximate_cost": float(lp.cost),
            "certificate": certificate_to_json(lp.certificate, instance),
        }

    assert not assert_conforms("lp", answer, cases=20).unchecked


def test_the_online_algorithm_conforms_and_is_told_one_request_at_a_time():
    algorithm = None

    def answer(message):
        nonlocal algorithm
        if "instance" in message:
            instance = instance_from_json(message["instance"])
            assert not instance.requests
            draws = online.draw(instance.classes, message["seed"])
            algorithm = online.PaperAlgorithm(instance.classes, draws)
            return {}
        assert message.keys() == {"version", "id", "task", "time", "request"}
        return schedule_to_json(Schedule(algorithm.serve(message["request"]))) | {
            "fractional_cost": algorithm.fractional_cost,
            "expected_cost": algorithm.expected_cost,
        }

    assert not assert_conforms("online", answer, cases=40).unchecked


def test_a_rounding_conforms_whose_covers_are_not_the_cheapest():
    """Deal each point's stays out into d covers, and take the cheapest. Section 4.2 allows that."""
    dearer = Counter()

    def answer(message):
        case = from_json(message, TASKS["rounding"])
        instance, d = case.model, int(case.parameters.coverage)
        stays = offline.discretize(case.solution, case.parameters)

        def price(chosen):
            return sum(instance.weights[stay.class_index] for stay in chosen if stay.begin)

        layers = defaultdict(lambda: [[] for _ in range(d)])
        for stay in sorted(stays, key=lambda stay: stay.begin):
            min(layers[stay.point], key=lambda c: max((s.end for s in c), default=0)).append(stay)
        chosen = [stay for covers in layers.values() for stay in min(covers, key=price)]
        schedule = offline.schedule_stays(instance, chosen)
        dearer[schedule.cost > price(offline.cover(instance, stays))] += 1
        return schedule_to_json(schedule)

    assert_conforms("rounding", answer, cases=20)
    assert dearer[True]
