import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from wkserver_cli.main import run
from wkserver_proofs.conformance import TASKS, conform

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    written = tmp_path_factory.mktemp("vectors") / "new" / "folder"
    assert run(["vectors", str(written)]) == 0
    return written


@pytest.fixture(scope="module")
def valid(folder):
    schemas = {path.stem: json.loads(path.read_text()) for path in folder.glob("schemas/*")}
    return lambda name, data: Draft202012Validator(schemas[name]).is_valid(data)


def schema_of(message, side):
    start = message["task"] == "online" and "instance" in message
    return f"{message['task']}{'-start' * start}-{side}"


@pytest.mark.slow
def test_the_schemas_and_the_vectors_are_valid(folder, valid):
    for name in ("vectors", "result", "online-start-reply"):
        Draft202012Validator.check_schema(json.loads((folder / f"schemas/{name}.json").read_text()))
    assert {path.stem for path in folder.glob("*.json")} == TASKS.keys()
    assert all(valid("vectors", json.loads(path.read_text())) for path in folder.glob("*.json"))


def test_what_the_commands_write_is_valid(wkserver, valid):
    lines = wkserver("solve examples/small.json --json --certificate").out.splitlines()
    results = [json.loads(line) for line in lines]
    assert len(results) == 10
    assert all(valid("result", result) for result in results)
    assert [valid("schedule", r) for r in results] == [r["algorithm"] != "lp" for r in results]
    assert valid("certificate", results[1]["certificate"])
    assert valid(
        "instance", json.loads(wkserver("generate gap --classes 2 --ratio 2 --base 2").out)
    )
    assert valid("fractional", json.loads(Path("examples/wavering-fractional.json").read_text()))


def test_a_saved_failure_is_valid(valid, tmp_path):
    (failure,) = conform("online", lambda _: {"moves": []}, max_failures=1).failures
    assert valid("vectors", json.loads(failure.save(tmp_path).read_text()))


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("instance", {"servers": [{"weight": "heavy"}], "requests": []}),
        ("instance", {"servers": [{"weight": 1, "cuont": 2}], "requests": []}),
        ("instance", {"version": 2, "servers": [{"weight": 1}], "requests": []}),
        ("schedule", {"moves": [{"time": 1, "weight": 1, "to": "a"}]}),
        ("optimum-reply", {"cost": "1"}),
        ("online-message", {"id": 1, "task": "lp", "time": 1, "request": "a"}),
    ],
)
def test_the_schemas_refuse_what_the_parsers_refuse(valid, name, data):
    assert not valid(name, data)


@pytest.mark.parametrize("task", [task for task in TASKS if task != "lp"])
def test_a_real_conversation_is_valid(folder, valid, tmp_path, task):
    vectors = json.loads((folder / f"{task}.json").read_text())["vectors"]
    (tmp_path / "few.json").write_text(json.dumps({"vectors": vectors[3:6]}))
    command = [sys.executable, "-I", "-S", ROOT / "examples/conforming.py"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as child:

        def relay(message):
            print(json.dumps(message), file=child.stdin, flush=True)
            reply = json.loads(child.stdout.readline())
            assert valid(schema_of(message, "message"), message)
            assert valid(schema_of(message, "reply"), reply)
            return reply

        assert not conform(task, relay, replay=tmp_path / "few.json").failures


def test_the_conversations_in_the_manual_are_valid_and_right(valid, tmp_path):
    page = (ROOT / "docs/conformance.md").read_text("utf-8")
    blocks = re.findall(r"```text\n(→.*?)```", page, re.DOTALL)
    for block in blocks:
        lines = [json.loads(line) for line in re.split("[→←]", block)[1:]]
        messages, replies = lines[::2], lines[1::2]
        for message, reply in zip(messages, replies, strict=True):
            assert valid(schema_of(message, "message"), message)
            assert valid(schema_of(message, "reply"), reply)
        case = messages[0]
        for later in messages[1:]:
            case["instance"]["requests"].append(later["request"])
        vector = {"id": "", "catches": "", "case": case, "expected": {}}
        (tmp_path / "page.json").write_text(json.dumps({"vectors": [vector]}))
        answer = lambda message, replies=replies: replies[message["id"] - 1]  # noqa: E731
        assert not conform(case["task"], answer, replay=tmp_path / "page.json").failures
    assert len(blocks) == len(TASKS)


def test_a_file_in_the_way_is_bad_input(wkserver):
    outcome = wkserver("vectors examples/small.json")
    assert outcome.code == 2
    assert "examples/small.json" in outcome.err


def test_json_counts_the_vectors(wkserver):
    (line,) = wkserver("vectors out --json").lines
    written = {t: len(json.loads(Path(f"out/{t}.json").read_text())["vectors"]) for t in TASKS}
    assert line["vectors"] == written
