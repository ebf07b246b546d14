"""Every import path that was released still works, wherever its names now live."""

import pickle
import sys
from importlib import import_module
from pathlib import Path

import pytest

from wkserver import moved


def released_names():
    _, *entries = Path(__file__).with_name("released_names.txt").read_text().split("\n\n")
    return {module: names for module, *names in map(str.split, entries)}


RELEASED = released_names()


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_module_gives_its_names(path):
    module = import_module(path)
    assert [name for name in RELEASED[path] if not hasattr(module, name)] == []


def test_the_table_leads_from_released_modules_to_files():
    for old, places in moved.MOVED.items():
        assert old in RELEASED
        for place in places:
            assert import_module(place if isinstance(place, str) else place.module).__file__


@pytest.fixture
def shop(tmp_path, monkeypatch):
    """A package in which `tools.saw` and `attic.box` are gone, and `tools.bench` lost a name."""
    files = {
        "__init__.py": "",
        "tools/__init__.py": "from shop.tools.bench import saw",
        "tools/bench.py": "def saw(): ...",
        "shed.py": "class Blade: ...\nclass Vice: ...",
    }
    for name, text in files.items():
        (tmp_path / "shop" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "shop" / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    table = {
        "shop.attic.box": ["shop.shed"],
        "shop.tools.bench": ["shop.shed"],
        "shop.tools.saw": ["shop.tools.bench", moved.Renamed("Edge", "shop.shed", "Blade")],
    }
    monkeypatch.setattr(moved, "MOVED", table)
    yield
    for name in [name for name in sys.modules if name.partition(".")[0] == "shop"]:
        del sys.modules[name]


def test_a_module_that_stays_imports_nothing_until_a_lost_name_is_asked_for(shop):
    bench = import_module("shop.tools.bench")
    assert "shop.shed" not in sys.modules
    assert bench.Vice is sys.modules["shop.shed"].Vice
    with pytest.raises(AttributeError, match="has no attribute 'Hammer'"):
        _ = bench.Hammer


def test_a_package_that_is_gone_still_holds_its_modules(shop):
    assert import_module("shop.attic").box.Vice is import_module("shop.shed").Vice
    with pytest.raises(ModuleNotFoundError):
        import_module("shop.attic.trunk")


def test_a_pickle_loads_by_an_old_path_and_an_old_name(shop):
    assert pickle.loads(b"cshop.tools.saw\nEdge\n.") is import_module("shop.shed").Blade


def test_a_star_gives_the_old_names(shop):
    names = {}
    exec("from shop.tools.saw import *", names)
    assert {"Edge", "saw"} <= set(names)


def test_an_old_module_does_not_hide_the_function_of_its_name(shop):
    old = import_module("shop.tools.saw")
    assert import_module("shop.tools").saw is old.saw
