"""An interrupted hunt loses nothing, and a checkpoint is never taken for what it is not."""

import json
from dataclasses import replace

import pytest

from wkserver import InputError
from wkserver_proofs.hunting import Quarry, hunt

pytestmark = pytest.mark.usefixtures("small_batches")

SEARCH = Quarry("lru/optimum", "1@3,1@1", points=4, length=12)
SWEEP = Quarry("lru/optimum", "1@3,1@1", points=4, length=7, exhaustive=True)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "hunt.json"


def interrupt_after(reports):
    left = iter(range(reports - 1))

    def progress(*_):
        if next(left, None) is None:
            raise KeyboardInterrupt

    return progress


@pytest.mark.parametrize(("quarry", "batches"), [(SEARCH, 12), (SWEEP, None)])
def test_a_resumed_hunt_ends_as_an_unbroken_one(quarry, batches, path, tmp_path):
    unbroken = hunt(quarry, batches=batches, checkpoint=tmp_path / "unbroken.json")
    for done in (3, 6, 9):
        with pytest.raises(KeyboardInterrupt):
            hunt(quarry, batches=batches, checkpoint=path, progress=interrupt_after(3))
        assert json.loads(path.read_text())["standing"]["batches"] == done
    assert hunt(quarry, batches=batches, checkpoint=path) == unbroken
    assert path.read_bytes() == (tmp_path / "unbroken.json").read_bytes()
    assert hunt(quarry, batches=batches, checkpoint=path) == unbroken
    assert unbroken.exhaustive == quarry.exhaustive


def test_other_spellings_are_the_same_hunt(path):
    hunt(SEARCH, batches=1, checkpoint=path)
    respelled = replace(SEARCH, ratio="lru / optimum", servers="1@1.0, 1@6/2", epsilon=0.5)
    assert hunt(respelled, batches=2, checkpoint=path) == hunt(SEARCH, batches=2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ratio": "lru/lp"}, "ratio lru/optimum, not lru/lp"),
        ({"servers": "1@4,1@1"}, "servers 1@3,1@1, not 1@4,1@1"),
        ({"points": 5, "length": 9}, "points 4, not 5 and length 12, not 9"),
        ({"exhaustive": True}, "exhaustive no, not yes"),
        ({"augmentation": 2}, "augmentation none, not 2"),
        ({"epsilon": "1/3"}, "epsilon 1/2, not 1/3"),
        ({"seed": 1}, "seed 0, not 1"),
    ],
)
def test_another_hunts_checkpoint_is_refused_and_kept(change, message, path):
    hunt(SEARCH, batches=1, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"hunt.json: .*another hunt's checkpoint, with {message}"):
        hunt(replace(SEARCH, **change), batches=2, checkpoint=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:-20], "not valid JSON"),
        (lambda _: "", "empty"),
        (lambda _: '{"servers": [], "requests": []}', "not a hunt's checkpoint"),
        (lambda text: text.replace('"batches": 2', '"batches": 9'), "damaged"),
        (lambda text: text.replace('"batches": 2', '"batches": "2"'), "expected an integer"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "version 2 is newer"),
    ],
)
def test_a_damaged_checkpoint_is_refused_and_kept(spoil, message, path):
    hunt(SWEEP, batches=2, checkpoint=path)
    path.write_text(damaged := spoil(path.read_text()))
    with pytest.raises(InputError, match=f"hunt.json: .*{message}.*name another checkpoint"):
        hunt(SWEEP, checkpoint=path)
    assert path.read_text() == damaged
