"""Files as each format version wrote them. They are never regenerated, and must keep opening."""

import shutil
import sys
from pathlib import Path

import pytest


@pytest.fixture(params=sorted((Path(__file__).parent / "released").iterdir()), ids=lambda p: p.name)
def opening(request, wkserver):
    shutil.copytree(request.param, ".", dirs_exist_ok=True)

    def last_line(command):
        outcome = wkserver(command)
        assert outcome.code == 0, outcome.err
        return outcome.lines[-1]

    return last_line


def test_a_result_with_its_certificate(opening):
    line = opening("check instance.json result.json --json")
    assert (line["cost"], line["lower_bound"]) == ("12", "12")


def test_a_schedule_from_a_placed_start(opening):
    assert opening("check placed-instance.json schedule.json --json")["cost"] == "11"


def test_a_fractional_solution(opening):
    assert (
        opening("solve instance.json -a scaling --fractional fractional.json --json")["cost"] == "8"
    )


def test_a_conformance_failure(opening):
    program = f"{sys.executable} examples/conforming.py"
    assert (
        opening(f"conform --task optimum --replay failure.json --json -- {program}")["vectors"] == 1
    )


@pytest.mark.slow
def test_a_checkpoint(opening):
    line = opening(
        "hunt --ratio optimum/lp --servers 1@2,1@1 --points 4 --length 9 --exhaustive --workers 1 "
        "--checkpoint hunt.checkpoint --json"
    )
    assert (line["ratio"], line["tried"]) == ("8/7", 1645)
