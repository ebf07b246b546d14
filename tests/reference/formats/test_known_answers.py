"""Small traces that are easy to misread, with the optimum and LRU's cost for equal servers."""

import lzma

import pytest

from wkserver import solve
from wkserver.errors import InputError
from wkserver.formats import TraceOptions
from wkserver.formats.inputs import read_input

FIRST, SECOND = lzma.compress(b"a\nb\n"), lzma.compress(b"c\nd\n")
URLS = "1 0.5 /wiki/Bath,_Maine -\n2 0.6 /wiki/Rome,_Ohio -\n3 0.7 /wiki/Bath,_Maine -\n"
LACKEY = "I  0040a000,4\n L 7ff0b010,8\n S 7ff0b010,8\n L 7ff0b010,8\n"
DIGITS = "00000010\n00000019\n00000012\n00000018\n"
COUNTED = "3\n1 2 3 1 4 2\n"

# The content, the number of servers, the options, and the two costs.
CASES = {
    "one line": ("1, 2, 3, 1, 4, 2\n", 3, {}, [4, 5]),
    "a count first": (COUNTED, 3, {"format": "sequence", "header": True}, [4, 5]),
    "a list": ("[\n 1,\n 2,\n 1,\n 2\n]\n", 2, {}, [2, 2]),
    "a stray quote": ('1\thome\n2\t"new\n3\thelp\n4\t"new\n5\thome\n', 1, {"column": 2}, [5, 5]),
    "pandas": (",0\n0,5\n1,6\n2,5\n", 2, {"column": 2}, [2, 2]),
    "a comma in a URL": (URLS, 2, {"column": 3}, [2, 2]),
    "lackey": (LACKEY, 1, {"format": "lackey"}, [2, 2]),
    "two volumes": ("0,8,512,r\n1,8,512,r\n" * 2, 1, {"column": "1,2"}, [4, 4]),
    "spans": ("10 4 0 0\n12 2 0 1\n11 1 0 2\n", 4, {"column": 1, "count_column": 2}, [4, 4]),
    "hexadecimal digits": (DIGITS, 1, {"block_size": 16, "radix": 16}, [1, 1]),
    "padding": (FIRST + bytes(4) + SECOND, 1, {}, [4, 4]),
}


@pytest.mark.parametrize("name", CASES)
def test_the_costs_are_right(saved, name):
    content, servers, options, costs = CASES[name]
    instance, _ = read_input(saved(content), f"{servers}@1", TraceOptions(**options))
    assert [solve(instance, algorithm).cost for algorithm in ("optimum", "lru")] == costs


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (COUNTED, r"line 1 \('3'\) stands alone"),
        (FIRST + SECOND[:28] + b"x" + SECOND[29:], "damaged in stream 2"),
    ],
    ids=["a count first", "damage"],
)
def test_no_cost_is_given_for_a_doubtful_file(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
