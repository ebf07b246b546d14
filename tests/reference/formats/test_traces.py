import bz2
import csv
import gzip
import io
import itertools
import lzma
import struct
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wkserver import limits
from wkserver.errors import InputError, LimitError
from wkserver.formats import TraceOptions, read_trace
from wkserver.formats.inputs import read_input
from wkserver.formats.streams.compression import zstd

KEYS = ("home", "café", "home", "0x1f")
LINES = "home\ncafé\nhome\n0x1f\n"
ROWS = "1,home,10\n2,café,20\n3,home,10\n4,0x1f,15\n"
TABLE = "time,page,size\n" + ROWS
COMPRESSORS = [gzip.compress, bz2.compress, lzma.compress, zstd.compress]
reusing_files = settings(
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)


@pytest.mark.parametrize(
    "content",
    [
        LINES,
        LINES.rstrip(),
        LINES.replace("\n", "\r\n"),
        LINES.replace("\n", "\r"),
        LINES.replace("\n", "  \n\n "),
        LINES.replace("\n", ",\n"),
        LINES.replace("é", "e\u0301"),
        LINES.replace("home", '"home"'),
        LINES + "\x1a",
        "# a comment, with commas\n" * 2500 + LINES,
        "*\n" + LINES,
        "```\n" + LINES + "```\n",
        "Page\n" + LINES,
        "Visits of one day\n\nkey\n" + LINES,
        *(LINES.encode(name) for name in ["utf-8-sig", "utf-16", "utf-32", "cp1252"]),
        *(LINES.encode(name) for name in ["utf-16-le", "utf-16-be"]),
        *(compress(LINES.encode("utf-16")) for compress in COMPRESSORS),
        *(compress(LINES[:7].encode()) + compress(LINES[7:].encode()) for compress in COMPRESSORS),
    ],
    ids=itertools.count(),
)
def test_a_key_a_line_however_saved(read, content):
    assert read(content).requests == KEYS


@pytest.mark.parametrize("column", ["page", "PAGE", 2, "2"])
@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        *(TABLE.replace(",", delimiter) for delimiter in [";", "\t", " ", "   ", " , ", "|"]),
        TABLE.replace(",", ";").replace("10", "1,5"),
        TABLE.replace("\n", ",\n"),
        TABLE.replace("home", '"home"').replace("20", '"2,\n0"'),
        TABLE.replace("1,home,10", "n/a,home,n/a"),
        TABLE.replace("1,home,10", "#DIV/0!,home,10"),
        TABLE.replace("1,home,10", "about 1,home,large"),
        TABLE + ",,\n,,\n",
        "#" + TABLE,
        "Visits\n#" + TABLE,
        "# sorted by page\n" + TABLE.replace(",", " "),
        "# " + TABLE.replace(",", " "),
        "sep=;\n" + TABLE.replace(",", ";"),
        "Visits, by page\n\n" + TABLE,
        "Visits,,\n,,\n" + TABLE,
        "Exported,today\nRows,4\n" + TABLE,
        TABLE.replace("size\n", "size\ns,,bytes\n"),
        TABLE.replace("3,", "time,page,size\n3,"),
    ],
    ids=itertools.count(),
)
def test_a_table_however_saved(read, content, column):
    assert read(content, column=column).requests == KEYS


@pytest.mark.parametrize(
    ("content", "options", "requests"),
    [
        (ROWS, {"column": 2}, KEYS),
        ("fruit,\npear,\nfig,red\n", {"column": 1, "header": True}, ("pear", "fig")),
        ("Report,\n,0\n0,5\n1,6\n", {"column": 2}, ("5", "6")),
        ("Report,,\n0,8,r\n1,8,w\n", {"column": "1,2"}, ("0,8", "1,8")),
        ("Report\nfruit,color\nfig,red\n", {"column": 1, "header": True}, ("fig",)),
        ("number\n1\n2\n1\n", {}, ("1", "2", "1")),
        ("number\n1\n2\n1\n", {"header": False}, ("number", "1", "2", "1")),
        ("fruit\npear\nplum\n", {"header": True}, ("pear", "plum")),
        ("page\nhome\npage\n", {}, ("page", "home", "page")),
        ("one\ntwo\n1\n2\n3\n", {}, ("one", "two", "1", "2", "3")),
        ("one\n1\ntwo\n2\n3\n4\n", {}, ("one", "1", "two", "2", "3", "4")),
        ("time,key\n0,;\n1,;\n2,;\n", {"column": "key"}, (";", ";", ";")),
        ("time,key\n0,x\n1,1\n", {"column": "key"}, ("x", "1")),
        ("0,x\n1,1\n2,2\n", {"column": 2}, ("x", "1", "2")),
        ("a,b\n1,1\n2,2\n", {"column": 2}, ("1", "2")),
        ("r,ab\nw,2\nr,1f\n", {"column": 2}, ("ab", "2", "1f")),
        ("a\tb\n1\t1\n", {"column": "b"}, ("1",)),
        ("deadbeef\n12\n0x12\n012\n", {}, ("deadbeef", "12", "0x12", "012")),
        ("New York\nSan José\n", {"format": "lines"}, ("New York", "San José")),
        ("1:a\n2:b\n", {"delimiter": ":", "column": 2}, ("a", "b")),
        ("ключ\nдом\n".encode("cp1251"), {"encoding": "cp1251"}, ("ключ", "дом")),
        ("BZh\n{x}\n", {}, ("BZh", "{x}")),
        ("0\n63\n64\n0x40\n0X80\n", {"block_size": 64}, ("0", "0", "1", "1", "2")),
        ("10\n1f\n", {"block_size": 16}, ("1", "1")),
        (LINES, {"limit": 2}, KEYS[:2]),
        (LINES, {"limit": 0}, ()),
        (LINES, {"limit": 10**30}, KEYS),
    ],
)
def test_what_is_a_request(read, content, options, requests):
    assert read(content, **options).requests == requests


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("a\n\n#\n*\n\nb\n", {}, "2 requests to 2 points"),
        ("a\n\n#\n*\n\nb\n", {}, "skipped 2 blank lines (the first on line 2)"),
        ("a\n\n#\n*\n\nb\n", {}, "skipped 1 line of just '*' (line 4)"),
        (TABLE, {"column": 2}, "skipped line 1 as a header"),
        (TABLE + "5,,1\n", {"column": 2}, "skipped 1 row with an empty key (line 6)"),
        (TABLE + "5,a,b,1\n", {"column": 2}, "kept 1 row with other than 3 columns"),
        ("fruit\npear\npear\n", {}, "took 'fruit' as the first request"),
        ("1\n2\n3\n4\ntotal\n", {}, "'total' is not"),
        ("Home\nhome\n", {}, "'Home' and 'home' are different"),
        (LINES.encode("cp1252"), {}, "Windows-1252"),
        (LINES, {"limit": 1}, "the first request, to 1 point"),
    ],
)
def test_the_report_tells_what_was_skipped_or_assumed(read, content, options, words):
    assert words in "\n".join(read(content, **options).report.lines())


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no requests"),
        ("time,page\n", {"column": "page"}, "no requests"),
        (TABLE, {}, "line 1 has 3 columns .* --column"),
        (TABLE, {"column": "pgae"}, "did you mean page"),
        (TABLE, {"column": 0}, "no column 0"),
        (TABLE, {"column": 4}, "no column 4"),
        ("1,2\n3,4\n", {"column": "page"}, "no header"),
        ("k,k\n3,4\n", {"column": "k"}, "two columns"),
        (TABLE + "5", {"column": 2}, "line 6: .* --limit 4"),
        (TABLE + "5,ho", {"column": 2}, "line 6: .* --limit 4"),
        (TABLE + '5,"ho\n6,a,1\n', {"column": 2}, "line 6: a quotation mark"),
        (LINES, {"block_size": 64, "header": False}, "line 1: --block-size"),
        (LINES.encode() + b"\xe9\n", {}, "line 5: not valid UTF-8"),
        (b"1\n" * 40_000 + b"\0", {}, "line 40001: there is binary"),
        (b"\0\0\0\1\0\0\0\2", {}, "binary .* --format"),
        (b"\0\0\0\1\0\0", {"format": "int32be"}, "record 2 is cut off .* --limit 1"),
        (b"\0\0\0\1", {"format": "int32be", "column": 1}, "--column does not apply"),
        ("1\n2\n3\n4\n", {"format": "int32be"}, "this is text"),
        (TABLE.replace("café", "ca\0fé"), {"column": 2}, "line 3: the control character"),
        (b"PK\3\4", {}, "zip"),
        (LINES, {"encoding": "zlib"}, "unknown encoding"),
        *((compress(LINES.encode())[:-3], {}, "cut off") for compress in COMPRESSORS),
        (gzip.compress(b"1\n")[:-8] + bytes(8), {}, "damaged"),
    ],
    ids=itertools.count(),
)
def test_a_refusal_names_the_file_and_the_cause(read, content, options, message):
    with pytest.raises(InputError, match=f"input: .*{message}"):
        read(content, **options)


@pytest.mark.parametrize(
    "limit", ["REQUESTS", "TRACE_POINTS", "FILE_BYTES", "LINES", "LINE_LENGTH"]
)
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(LimitError, match="limit of"):
        read(gzip.compress(LINES.encode()))


def test_a_limit_ends_an_endless_input(monkeypatch):
    endless = SimpleNamespace(read=lambda size: b"7\n" * (size // 2))
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=endless))
    assert read_trace("-", TraceOptions(limit=3)).requests == ("7", "7", "7")


def test_characters_and_line_ends_may_straddle_blocks(read):
    trace = read("é\r\nx\r\n" * 70_000)
    assert trace.requests == ("é", "x") * 70_000
    assert not trace.report.notes


def test_the_content_tells_an_instance_from_a_trace(saved):
    instance = saved(gzip.compress(b'{"servers": [{"weight": 2}], "requests": [1, 2]}'), "a")
    assert read_input(instance)[0] == read_input(saved("1\n2\n"), "1@2")[0]
    assert read_input(instance, options=TraceOptions(limit=1))[0].requests == ("1",)
    with pytest.raises(InputError, match="has its own"):
        read_input(instance, "1@2")
    with pytest.raises(InputError, match="needs --servers"):
        read_input(saved("1\n2\n"))


@reusing_files
@given(
    st.lists(st.integers(0, 2**32 - 1), min_size=1),
    st.sampled_from([("int32be", ">I"), ("int32le", "<I"), ("int64be", ">Q"), ("int64le", "<Q")]),
    st.sampled_from([bytes, *COMPRESSORS]),
)
def test_binary_keys_come_back(read, keys, form, compress):
    data = b"".join(struct.pack(form[1], key) for key in [0, *keys])
    assert read(compress(data), format=form[0]).requests == tuple(map(str, [0, *keys]))


def test_oracle_general_records_may_straddle_blocks(read):
    keys = range(2**63, 2**63 + 6000)
    data = b"".join(struct.pack("<IQIq", 1, key, 4096, -1) for key in keys)
    assert read(zstd.compress(data), format="oracleGeneral").requests == tuple(map(str, keys))


@reusing_files
@given(
    st.lists(st.text("ab1,;\t \"'é#").map(str.strip).filter(bool), min_size=1),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_keys_come_back_from_any_csv(read, keys, delimiter, ending, encoding):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=ending)
    writer.writerows([("time", "key"), *enumerate(keys)])
    assert read(text.getvalue().encode(encoding), column="key").requests == tuple(keys)


@settings(reusing_files, max_examples=300)
@given(
    st.lists(st.sampled_from([*'\n\n\n,;\t "#*a1\r', "key", "sep=", "0x"])).map("".join)
    | st.binary(),
    st.sampled_from([None, 1, 2, "key"]),
    st.sampled_from([None, True, False]),
)
def test_any_content_is_read_or_refused(read, content, column, header):
    try:
        assert all(read(content, column=column, header=header).requests)
    except InputError as error:
        assert "input: " in str(error)
