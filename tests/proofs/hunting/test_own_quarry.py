"""Hunts for an algorithm of one's own, for which no shortcut is known to be sound."""

import shutil
import subprocess
import sys
from itertools import product

import pytest

import own_algorithms
from own_algorithms import DislikesTwo, Stamped, Unseeded
from wkserver import InputError, Instance, solve
from wkserver_proofs.hunting import Quarry, hunt

SERVERS = "1@3,1@1"
FILE = own_algorithms.__file__


def test_an_exhaustive_hunt_tries_every_naming_of_the_points():
    instances = [
        Instance.of(SERVERS, requests)
        for length in range(1, 5)
        for requests in product("123", repeat=length)
    ]
    worst = max(solve(each, DislikesTwo).cost / solve(each).cost for each in instances)
    finding = hunt(Quarry(DislikesTwo, SERVERS, 3, 4, exhaustive=True))
    assert (finding.ratio, finding.tried, finding.exhaustive) == (worst, len(instances), True)
    assert finding.instance.requests[0] == "2"


@pytest.mark.parametrize(
    "ratio", [f"{FILE}:Stamped/lru", f"lru/{FILE}:Stamped", f"{FILE}:Stamped/{FILE}:Stamped"]
)
def test_a_path_may_stand_on_either_side(ratio):
    assert hunt(Quarry(ratio, SERVERS, 3, 3, exhaustive=True)).ratio == 1


@pytest.mark.slow
def test_workers_run_a_file_and_a_class_of_the_main_script(tmp_path):
    script = tmp_path / "script.py"
    shutil.copy(FILE, script)
    with script.open("a") as file:
        file.write(f"""
from wkserver_proofs.hunting import Quarry, hunt
for ratio in (Stamped, "optimum"), "{FILE}:Stamped/optimum":
    print(hunt(Quarry(ratio, "{SERVERS}", 3, 6, exhaustive=True), workers=2).ratio)
""")
    shown = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    expected = hunt(Quarry("lru/optimum", SERVERS, 3, 6, exhaustive=True)).ratio
    assert shown.stdout.split() == [str(expected)] * 2


def test_an_algorithm_that_cannot_be_repeated_is_refused():
    with pytest.raises(InputError, match="served the same requests in two ways"):
        hunt(Quarry(Unseeded, SERVERS, 3, 4))


def test_a_checkpoint_is_refused_once_the_algorithm_has_changed(tmp_path):
    checkpoint = tmp_path / "hunt.checkpoint"
    for _ in range(2):
        hunt(Quarry(Stamped, SERVERS, 3, 3, exhaustive=True), checkpoint=checkpoint)
    changed = type("Stamped", (own_algorithms.Lightest,), {})
    with pytest.raises(InputError, match="another hunt's checkpoint"):
        hunt(Quarry(changed, SERVERS, 3, 3, exhaustive=True), checkpoint=checkpoint)
