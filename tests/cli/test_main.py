import re
import shlex
import subprocess
import sys
from types import SimpleNamespace

import pytest

from wkserver.errors import LimitError, UndecidedError
from wkserver_cli import progress
from wkserver_cli.main import COMMANDS
from wkserver_cli.tables import table_lines

PICTURES = [f"plot {name}" for name in ("schedule", "stage-one", "packing", "costs")]
CONSTRUCTIONS = [f"generate {name}" for name in ("vertex-cover", "gap", "warm-up")]
SLOW = {"verify", "conform", "vectors", "hunt"}


def test_help_lists_every_command_and_imports_nothing_heavy():
    script = "import sys; from wkserver_cli.main import run; run(['--help']); print(*sys.modules)"
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    words = set(ran.stdout.split())
    assert words >= COMMANDS.keys()
    assert not words & {"rich", "numpy", "z3", "msgspec", "wkserver.instance"}


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW))
        for name in ["", *COMMANDS, *CONSTRUCTIONS, *PICTURES]
    ],
)
def test_the_examples_in_the_help_work(wkserver, name):
    text = wkserver(f"{name} --help").out.replace("\\\n", " ")
    examples = re.findall(r"^ +wkserver (.*)", text, re.MULTILINE)
    assert examples
    for example in examples:
        outcome = wkserver(re.sub(r"\bpython3?\b", lambda _: sys.executable, example))
        assert outcome.code == 0, outcome.err


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (LimitError("too\nmany"), 2, "error: too\\nmany\n"),
        (PermissionError(13, "Permission denied", "f"), 2, "error: f: Permission denied\n"),
        (MemoryError(), 2, "error: out of memory; try a smaller input\n"),
        (UndecidedError("no time"), 3, "undecided: no time\n"),
        (KeyboardInterrupt(), 130, ""),
        (BrokenPipeError(32, "Broken pipe"), 141, ""),
    ],
)
def test_an_error_is_one_message_and_an_exit_code(wkserver, monkeypatch, error, code, message):
    def command():
        raise error

    monkeypatch.setitem(sys.modules, "wkserver_cli.solve", SimpleNamespace(command=command))
    assert wkserver("solve") == (code, "", message)


@pytest.mark.parametrize("line", ["", "slove", "solve", "solve - --seed x", "generate"])
def test_bad_usage(wkserver, line):
    assert wkserver(line).code == 2


def test_a_closed_pipe_ends_the_program_quietly():
    line = shlex.split("-m wkserver_cli generate gap --classes 2 --ratio 2 --base 64")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, *line], **pipes) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 141)


def test_cells_are_never_markup_or_control_characters():
    assert table_lines(["[b]"], [["[/x] :smile: \x1b[2J"]]) == ["[b]", r"[/x] :smile: \x1b[2J"]


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_goes_to_standard_error(capsys, monkeypatch, terminal):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    with progress.showing_progress() as listen:
        listen("[/task]", 1, 2)
    out, err = capsys.readouterr()
    assert not out
    assert "[/task]" in err
