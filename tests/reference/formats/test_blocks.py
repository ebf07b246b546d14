"""Keys of several columns, rows that span blocks, and the public formats of the manual."""

import itertools
import re
import shlex
import struct
from pathlib import Path

import pytest

from wkserver.errors import InputError, LimitError

MANUAL = Path(__file__).parents[3] / "docs" / "formats.md"
LACKEY = (
    "==7== Lackey, an example Valgrind tool\n"
    "I  0040a000,4\n L 7ff0b010,8\nhello, world\n S 7ff0b010,8\n M 7ff0b040,8\n==7== \n"
)
ORACLE = struct.Struct("<IQIq")

# Made-up rows in each format of the manual's table, and their requests.
PUBLIC = {
    "a textbook": ("7 0 1 2 0 3\n", "7 0 1 2 0 3"),
    "LIRS": ("0\n1\n*\n0\n", "0 1 0"),
    "ARC": ("10 4 0 0\n12 2 0 1\n11 1 0 2\n", "10 11 12 13 12 13 11"),
    "MSR Cambridge": (
        "128166372003061629,hm,0,Read,4000,200,51\n128166372003061700,hm,1,Write,0,4096,9\n",
        "hm,0,0 hm,0,1 hm,1,0",
    ),
    "SPC": ("0,7,1024,R,0.01\n1,8,512,w,0.02\n", "0,0 0,1 1,1"),
    "Alibaba": ("3,R,8192,8192,1577808000000626\n4,W,0,512,1577808000000700\n", "3,2 3,3 4,0"),
    "Tencent": ("1538323199,7,2,0,2313\n1538323199,16,8,1,99\n", "2313,0 2313,1 99,2"),
    "Twitter": (
        "0,z44uy,5,60,1,get,0\n0,q:q:1,5,0,2,get,0\n1,z44uy,5,60,1,set,9\n",
        "z44uy q:q:1 z44uy",
    ),
    "Meta": ("op_time,key,key_size,op\n1,ab12,4,GET\n1,ab12,4,SET\n", "ab12 ab12"),
    "webcachesim": ("1 7 120\n2 9 64\n3 7 120\n", "7 9 7"),
    "libCacheSim": (ORACLE.pack(1, 7, 1, -1) + ORACLE.pack(2, 9, 1, -1), "7 9"),
    "cache2k": (struct.pack(">II", 7, 9), "7 9"),
    "Valgrind": (LACKEY, "66176 33538752 33538752 33538753"),
    "Dinero": ("2 100\n0 13f\n1 140\n", "4 4 5"),
    "CSE 240A": ("l 0x40 1\ns 0x7f 3\nl 0x80 2\n", "1 1 2"),
    "web server": (
        '::1 - - [01/Jul/1995:00:00:01 -0400] "GET /a,b HTTP/1.0" 200 6\n'
        '::1 - - [01/Jul/1995:00:00:06 -0400] "GET /c HTTP/1.0" 200 3\n',
        "/a,b /c",
    ),
}


def rows_of_the_manual():
    section = MANUAL.read_text(encoding="utf-8").partition("### Public formats")[2]
    table = section.partition("\n#")[0]
    return [line.split("|")[1:-1] for line in table.splitlines() if line.startswith("| ")][1:]


def keywords(flags):
    words = iter(shlex.split(flags))
    for flag in words:
        value = False if flag.startswith("--no-") else next(words)
        name = flag.removeprefix("--").removeprefix("no-").replace("-", "_")
        yield name, int(value) if value and value.isdecimal() else value


def test_every_public_format_is_read_with_the_options_in_the_manual(read):
    rows = rows_of_the_manual()
    for (name, (content, requests)), (title, _, options) in zip(PUBLIC.items(), rows, strict=True):
        assert name in title
        flags = " ".join(re.findall(r"`(.*?)`", options))
        assert read(content, **dict(keywords(flags))).requests == tuple(requests.split()), name


@pytest.mark.parametrize(
    ("content", "options", "requests"),
    [
        ("0,8,512,r\n1,8,512,r\n0,8,512,r\n", {"column": "1,2"}, "0,8 1,8 0,8"),
        ("disk,lba\n0,8\n1,8\n", {"column": ("LBA", 1)}, "8,0 8,1"),
        ('t,"x,y"\n0,8\n', {"column": "x,y"}, "8"),
        ("u,v\tw\nu\tv,w\n", {"column": "1,2", "delimiter": "tab"}, '"u,v",w u,"v,w"'),
        ("disk,lba\n0,\n,\n1,8\n", {"column": "disk,lba"}, "0, 1,8"),
        ("at,n\n7,2\n9,0\n0x10,1\n", {"column": "at", "count_column": "n"}, "7 8 16"),
        ("64 2\n0 1\n", {"column": 1, "count_column": 2, "block_size": 32}, "2 3 0"),
        ("31 2\n32 32\n", {"column": 1, "size_column": 2, "block_size": 32}, "0 1 1"),
        (f"5 {10**30}\n7 1\n", {"column": 1, "count_column": 2, "limit": 2}, "5 6"),
        ('{"v": "u", "at": 7, "n": 2}', {"column": "v,at", "count_column": "n"}, "u,7 u,8"),
        ("00000010\n00000019\n", {"block_size": 16, "radix": 16}, "1 1"),
        ("0A\n0xa\na\n", {"radix": 16}, "10 10 10"),
        ("I  0040a000,4\n L 0000000a,8\n S 0000000a,4\n", {"format": "lackey"}, "4235264 10 10"),
    ],
    ids=itertools.count(),
)
def test_keys_and_spans(read, content, options, requests):
    assert read(content, **options).requests == tuple(requests.split())


@pytest.mark.parametrize("length", [10**7, 10**18, 10**300])
@pytest.mark.parametrize("options", [{"count_column": 2}, {"size_column": 2, "block_size": 1}])
def test_a_huge_span_meets_the_limit_before_it_is_spelled_out(read, length, options):
    with pytest.raises(LimitError, match=r"line 2: a length of .* --limit"):
        read(f"5 1\n7 {length}\n", column=1, **options)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (
            "5 1\n7 -1\n",
            {"column": 1, "count_column": 2},
            "line 2: a length must be a whole number",
        ),
        ("5 1\n7 1\n", {"column": 1, "count_column": 1}, "another column"),
        ("5 1\n7 1\n", {"column": 1, "size_column": 2}, "needs --block-size"),
        ("5 1\n7 1\n", {"column": "1,"}, "a comma too many"),
        ("5\n", {"radix": 8}, "10 or 16"),
        (LACKEY + " L 7ff0", {"format": "lackey"}, "line 8: .* --limit 4"),
        (LACKEY, {"format": "lackey", "column": 2}, "--column does not apply"),
        ("1\n2\n", {"format": "lackey"}, "no requests"),
        (b"\x93NUMPY\1\0", {"format": "int64le"}, "a NumPy array"),
    ],
    ids=itertools.count(),
)
def test_refusals(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    ("limit", "notes"),
    [
        (None, ("kept 2 records of size 0 (the first on record 2); libCacheSim skips those",)),
        (3, ("kept 1 record of size 0 (record 2); libCacheSim skips those",)),
        (1, ()),
    ],
)
def test_records_of_size_0_are_kept_and_counted(read, limit, notes):
    data = b"".join(ORACLE.pack(0, key, size, -1) for key, size in enumerate([9, 0, 9, 0]))
    trace = read(data, format="oracle-general", limit=limit)
    assert trace.requests == ("0", "1", "2", "3")[:limit]
    assert trace.report.notes == notes
