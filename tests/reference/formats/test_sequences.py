"""Requests in a row, JSON lists and JSON Lines."""

import io
import itertools
import json
import sys
import textwrap
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wkserver import limits
from wkserver.errors import InputError, LimitError
from wkserver.formats import TraceOptions, read_trace
from wkserver.formats.inputs import read_input
from wkserver.formats.streams import compression

KEYS = tuple("70120304230321201701")
NUMBERS = list(map(int, KEYS))
SPACED, LISTED = " ".join(KEYS), ", ".join(KEYS)
RECORDS = [{"time": time / 2, "key": key} for time, key in enumerate(NUMBERS)]
IN_A_ROW = [
    SPACED,
    LISTED + "\n",
    LISTED + ".\n",
    *(gap.join(KEYS) + "\r\n" for gap in [",", "\t", ";", "; ", " | ", " -> ", "→", "\xa0"]),
    ",".join(f'"{key}"' for key in KEYS),
    f"# a reference string\n\n{SPACED}  # twenty of them\n",
    f"Reference string: {LISTED}\n",
    f"pages = {NUMBERS}\n",
    f"int pages[] = {{{LISTED}}};\n",
    f"({LISTED})",
    f"pages <- c({LISTED})",
    f"[{SPACED}]",
    "[" + ". ".join(KEYS) + ".]",
    str(list(KEYS)),
    "[\n" + "".join(f"    '{key}',\n" for key in KEYS) + "]\n",
    textwrap.fill(SPACED, 14),
    textwrap.fill(LISTED, 15),
    ",\n".join(KEYS),
    SPACED.encode("utf-16"),
]


def json_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.mark.parametrize("form", [None, "sequence"])
@pytest.mark.parametrize("content", IN_A_ROW, ids=itertools.count())
def test_requests_in_a_row_however_typed(read, content, form):
    trace = read(content, format=form)
    assert trace.requests == KEYS
    assert form or "took every word as a request, since" in "".join(trace.report.notes)


@pytest.mark.parametrize(
    ("content", "options", "requests"),
    [
        ("A B C A", {}, "A B C A"),
        ("home help home", {}, "home help home"),
        ("1\n2 3\n\n4,5\n", {"format": "sequence"}, "1 2 3 4 5"),
        ("it's a/b\nuser:1 user:2", {"format": "sequence"}, "it's a/b user:1 user:2"),
        ("0x10 0x1f 0x20", {"block_size": 16}, "1 1 2"),
        ("1-2-1", {"delimiter": "-"}, "1 2 1"),
        ("3\n1 2 1", {"header": True}, "1 2 1"),
        (SPACED, {"limit": 2}, "7 0"),
        # These are a key a line.
        ("[a]\n[b]\n", {}, "[a] [b]"),
        ("999\n1,000\n5\n", {}, "999 1,000 5"),
        ("[1] a\n[2] b\n", {"column": 2}, "a b"),
        ('{"a":1}\n{"a":2}\n', {"format": "lines"}, '{"a":1} {"a":2}'),
    ],
)
def test_what_is_a_word(read, content, options, requests):
    assert read(content, **options).requests == tuple(requests.split())


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (json.dumps(NUMBERS), {}),
        (json.dumps(NUMBERS), {"format": "json"}),
        (json.dumps(KEYS, indent=1), {}),
        (json.dumps([float(number) for number in NUMBERS]), {}),
        (json.dumps([None, *NUMBERS]), {}),
        (f"// pages\n```json\n{json.dumps(NUMBERS, indent=2)}\n```\n", {}),
        (json.dumps({"requests": NUMBERS}, indent=2), {}),
        (json.dumps({"name": "textbook", "pages": NUMBERS}), {"column": "pages"}),
        (json.dumps(RECORDS, indent=2), {"column": "key"}),
        (json.dumps(list(enumerate(NUMBERS))), {"column": 2}),
        (json.dumps([("time", "key"), *enumerate(NUMBERS)]), {"column": 2}),
        (json_lines([("time", "key"), *enumerate(NUMBERS)]), {"column": "key"}),
        (json_lines(KEYS), {}),
        (json_lines(KEYS), {"format": "jsonl"}),
        (json_lines(RECORDS), {"column": "KEY"}),
        (json_lines(RECORDS), {"column": 2}),
        (json_lines({"key": key} for key in KEYS), {}),
        (json_lines([{"version": 2}, *RECORDS]), {"column": "key"}),
        (json_lines({"ok": True, "get": one} for one in RECORDS), {"column": "get.key"}),
        (json_lines([{"ids": NUMBERS[:5]}, {"ids": NUMBERS[5:]}]), {}),
        ("".join(json.dumps(record, indent=2) for record in RECORDS), {"column": "key"}),
    ],
    ids=itertools.count(),
)
def test_json_however_written(read, content, options):
    assert read(content, **options).requests == KEYS


@settings(max_examples=100, suppress_health_check=list(HealthCheck))
@given(
    st.lists(st.integers(0, 30).map(str) | st.sampled_from("ABC"), min_size=2, max_size=60),
    st.sampled_from([" ", ", "]),
    st.integers(12, 80),
)
def test_a_wrapped_row_is_read_or_asked_about(read, keys, gap, width):
    content = textwrap.fill(gap.join(keys), width)
    assert read(content, format="sequence").requests == tuple(keys)
    try:
        assert read(content).requests == tuple(keys)
    except InputError as error:
        assert "if every word is a request, give --format sequence" in str(error)


@pytest.mark.parametrize("content", [SPACED, json.dumps(NUMBERS), json_lines(NUMBERS)])
def test_from_a_pipe(monkeypatch, content):
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=io.BytesIO(content.encode())))
    assert read_input("-", "3@1")[0].requests == KEYS


@pytest.mark.parametrize("start", [b"7,", b"[ "])
def test_a_limit_ends_an_endless_line(monkeypatch, start):
    starts = iter([start])
    endless = SimpleNamespace(read=lambda size: next(starts, b"7,") + b"7," * (size // 2 - 1))
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=endless))
    assert read_trace("-", TraceOptions(limit=3)).requests == ("7", "7", "7")


@pytest.mark.parametrize(
    ("write", "form"),
    [(str, None), (json.dumps, None), (lambda keys: json.dumps(keys)[1:-1], "sequence")],
)
def test_a_long_line_is_cut_only_between_words(read, write, form):
    keys = [f"New York, {number % 997}" for number in range(12_000)]
    assert len(write(keys)) > 2 * limits.LINE_LENGTH
    assert read(write(keys), format=form).requests == tuple(keys)


@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(
    st.lists(st.integers(-5, 10**20) | st.text('a1 ,"\\]é\n#', min_size=1), min_size=1),
    st.sampled_from([None, 2]),
    st.integers(1, 9),
)
def test_json_comes_back_wherever_the_blocks_end(read, monkeypatch, keys, indent, block):
    monkeypatch.setattr(compression, "_BLOCK", block)
    expected = tuple(map(str, keys))
    assert read(json.dumps(keys, indent=indent)).requests == expected
    assert read(json_lines({"key": key} for key in keys)).requests == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("[1 2 3 ... 7 8 9]", {}, "line 1: an ellipsis"),
        ("[]", {}, "no requests"),
        ("[1,\n true]", {}, "line 2: a key must be a string or a number"),
        ("[1, 2]\n3", {"format": "json"}, "line 2: .* more follows the list"),
        ('{"a": 1}\n{"a": 1, "a": 2}', {}, "line 2: a key appears twice"),
        ('{"a": 1}\n{"a" 2}\n{"a": 3}', {}, "line 2: not valid JSON"),
        (json_lines(RECORDS), {"column": "kye"}, "did you mean key"),
        ("[1, 2]", {"column": 1}, "--column does not apply"),
        ("1 2", {"format": "sequence", "count_column": 1}, "--count-column does not apply"),
        ("[" * 50_000, {}, "nested too deeply"),
        ('{"servers": [], "requests": [1]}', {}, "instance, not a trace"),
    ],
    ids=itertools.count(),
)
def test_refusals(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_a_word_has_a_limit(read):
    with pytest.raises(LimitError, match="a word is past the limit"):
        read("1 " + "2" * 3 * limits.LINE_LENGTH, format="sequence")


@pytest.mark.parametrize("content", [json.dumps(NUMBERS), json_lines(RECORDS)])
def test_a_json_trace_needs_servers(saved, content):
    with pytest.raises(InputError, match="needs --servers"):
        read_input(saved(content, "trace.json"))


def test_a_broken_json_object_is_no_trace(saved):
    with pytest.raises(InputError, match="not valid JSON"):
        read_input(saved("{\nrequests:[1]\n}\n", "trace.json"), "1@1")
