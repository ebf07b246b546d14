"""The wheel, as a user installs it."""

import os
import re
import subprocess
import sys
from importlib.metadata import distributions
from pathlib import Path

import pytest

pytest.importorskip("hatchling", reason="the extra `dev` builds the wheel")
pytest.importorskip("mypy", reason="the extra `dev` checks the types")
pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
MODULES = re.findall(r"^\| \[`([\w.]+)`\]", (ROOT / "docs/api.md").read_text("utf-8"), re.M)
PLANTED = "from z3 import BoolRef\n__all__ = ['leak']\ndef leak() -> BoolRef: ...\n"


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    python("-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    (wheel,) = folder.glob("*.whl")
    options = ["--no-deps", "--no-index", "--no-compile", "--target", folder / "packages"]
    python("-m", "pip", "install", *options, wheel)
    return folder / "packages"


def test_a_users_mypy_sees_no_any_in_the_public_names(installed, tmp_path):
    (installed / "wkserver/planted.py").write_text(PLANTED)  # The search must find this one.
    script, users = Path(__file__).with_name("find_any.py"), {"PYTHONPATH": str(installed)}
    shown = python(script, *MODULES, "wkserver.planted", cwd=tmp_path, env=os.environ | users)
    *leaks, total = shown.splitlines()
    assert {leak.partition(":")[0].split(".")[-1] for leak in leaks} == {"leak"}
    assert int(total.split()[0]) > 200
    assert str(installed) in total


def test_the_wheel_has_its_licence_and_agrees_with_the_citation(installed):
    (wheel,) = distributions(path=[str(installed)])
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8").splitlines()
    assert wheel.read_text("licenses/LICENSE") == (ROOT / "LICENSE").read_text(encoding="utf-8")
    assert f"version: {wheel.version}" in citation
    assert f"license: {wheel.metadata['License-Expression']}" in citation
    assert f"  - name: {wheel.metadata['Author']}" in citation
