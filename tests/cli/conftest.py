import io
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from wkserver.formats.json.strict import parse_json
from wkserver_cli.main import run

ROOT = Path(__file__).parents[2]


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def lines(self):
        return [parse_json(line) for line in self.out.splitlines()]


@pytest.fixture
def wkserver(capsys, monkeypatch, tmp_path):
    """Run a command line in this process, in an empty folder that has the examples."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)

    def call(line, stdin=""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        code = run(shlex.split(line) if isinstance(line, str) else line)
        return Outcome(code, *capsys.readouterr())

    return call
