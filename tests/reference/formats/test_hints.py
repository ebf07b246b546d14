"""Where two readings fit. Every hint is followed, as typed, to the answer that it promises."""

import itertools
import re
import shlex
import struct

import pytest
import typer

from wkserver.errors import InputError
from wkserver_cli.options import Input, grouped

REFUSED = None
URLS = "1 0.5 /Bath,_Maine\n2 0.6 /Rome,_Ohio\n"
LACKEY = "I  0000000a,4\n L 00000010,8\n"

# The content, the options, the requests or REFUSED, and the requests for each hint in turn.
CASES = {
    "a count above a row": ("3\n1 2 3 1 4 2\n", "", REFUSED, ["1 2 3 1 4 2", "3 1 2 3 1 4 2"]),
    "a count above names": ("3\nup down up\n", "", REFUSED, ["up down up", "3 up down up"]),
    "a count above a row, read as words": ("3\n1 2 1\n", "--format sequence", "3 1 2 1", ["1 2 1"]),
    "two counts on a line": ("4 2\n1 2 3 1\n", "", REFUSED, ["1 2 3 1", "4 2 1 2 3 1"]),
    "counts around a row": (
        "4\n1 2 3 1\n2\n",
        "",
        REFUSED,
        ["1 2 3 1", "1 2 3 1 2", "4 1 2 3 1 2", ["4", "1 2 3 1", "2"]],
    ),
    "a count below a row": ("1 2 3 1\n2\n", "", REFUSED, ["1 2 3 1", "1 2 3 1 2"]),
    "a title above a row": ("Pages\n1 2 3 1\n", "", REFUSED, ["1 2 3 1"]),
    "a title above names": (
        "Moves\nup, down, up\n",
        "",
        REFUSED,
        ["up down up", ["Moves", "up, down, up"]],
    ),
    "a label": ("Pages: 1 2 1\n", "", "1 2 1", ["Pages: 1 2 1"]),
    "evenly wrapped": ("7 0 1\n2 0 3\n", "", REFUSED, ["7 2", "7 0 1 2 0 3"]),
    "a table that is cut off": (
        "1 5 0 0 1\n2 5 1 0 2\n3 1 5 0 3\n4 0",
        "",
        REFUSED,
        ["1 2 3 4", "1 5 0 0 1 2 5 1 0 2 3 1 5 0 3 4 0"],
    ),
    "names with spaces": ("St Ives, Rye", "", REFUSED, [["St Ives", "Rye"], "St Ives Rye"]),
    "names and semicolons": ("up;down;up", "", REFUSED, ["up down up"]),
    "a count above keys": ("5\n1\n2\n1\n3\n1\n", "", REFUSED, ["1 2 1 3 1", "5 1 2 1 3 1"]),
    "a count above words": ("2\nup\ndown\n", "", REFUSED, ["up down", "2 up down"]),
    "counts above keys": (
        "3 2\n7\n8\n7\n",
        "",
        REFUSED,
        ["3 2 7 8 7", "7 8 7", ["3 2", "7", "8", "7"]],
    ),
    "counts in a full row": ("2 9\n7 5\n8 5\n", "--column 2", "9 5 5", ["5 5"]),
    "a column of one row": ("7 0 7\n", "--column 1", "7", ["7 0 7"]),
    "one row taken whole": ("7, 0\n", "--format lines", ["7, 0"], ["7 0"]),
    "a named index": ("index,0\n0,5\n1,0\n", "--column 2", "5 0", ["0 5 0"]),
    "pandas above its own numbers": ("0,1\n7,5\n9,1\n", "--column 2", REFUSED, ["5 1", "1 5 1"]),
    "a count by chance": ("2\n1\n2\n", "", "2 1 2", ["1 2"]),
    "counts above a table": ("2 9\n1 u 5\n2 v 5\n", "--column 2", REFUSED, ["u v", "9 u v"]),
    "a letter above numbers": ("a\n1\n2\n1\n", "", "a 1 2 1", ["1 2 1"]),
    "a word above words": ("fruit\npear\npear\n", "", "fruit pear pear", ["pear pear"]),
    "a word above numbers": ("n\n1\n2\n1\n", "", "1 2 1", ["n 1 2 1"]),
    "pandas with its index": (",0\n0,5\n1,6\n2,5\n", "--column 2", "5 6 5", ["0 5 6 5"]),
    "pandas with a name": (",fruit\n0,fig\n1,fig\n", "--column 2", "fig fig", ["fruit fig fig"]),
    "pandas above words": ("0,1\n7,up\n9,up\n", "--column 2", "up up", ["1 up up"]),
    "pandas above numbers": ("0,1\n7,5\n9,6\n", "--column 2", REFUSED, ["5 6", "1 5 6"]),
    "pandas or a first row": ("0,1\n1,5\n2,6\n", "--column 2", "1 5 6", ["5 6"]),
    "a series of pandas": ("0\n5\n6\n5\n", "", "0 5 6 5", ["5 6 5"]),
    "a frame of R": ('"","v"\n"1","u"\n"2","u"\n', "--column 2", REFUSED, ["u u", "v u u"]),
    "years": ("2019,2020,2021\n4,9,1\n7,9,3\n", "--column 2", REFUSED, ["9 9", "2020 9 9"]),
    "one delimiter has the column": (URLS, "--column 3", "/Bath,_Maine /Rome,_Ohio", []),
    "both have it": (URLS, "--column 2", REFUSED, ["_Maine _Ohio", "0.5 0.6"]),
    "a comma in a path": ("GET /a,x\nGET /b,x\n", "--column 2", REFUSED, ["x x", "/a,x /b,x"]),
    "spaces in a date": ("5 Jan 2020,7\n6 Jan 2020,7\n", "--column 2", "7 7", ["Jan Jan"]),
    "semicolons or commas": ("u;v,w\nu;x,w\n", "--column 1", REFUSED, ["u u", "u;v u;x"]),
    "commas in names": ("Li, A;u\nWu, B;u\n", "--column 2", "u u", ["A;u B;u"]),
    "numbers in names": ("5,Room 7\n6,Room 7\n", "--column 1", "5 6", ["5,Room 6,Room"]),
    "names above decimals": ("a,b\n0.5,u\n0.7,v\n", "--column 2", "u v", ["b u v"]),
    "decimal commas": ("0,5;7\n1,5;7\n", "--column 2", "7 7", ["5;7 5;7"]),
    "a stray quote": (
        '1\tu\n2\t"v\n3\tw\n4\t"v\n5\tu\n',
        "--column 2",
        'u "v w "v u',
        ['u "v w "v u'],
    ),
    "quotes that pair up": (
        '1\tu\n2\t"v\n3\tw"\n4\tu\n',
        "--column 2",
        REFUSED,
        [["u", "v\n3\tw", "u"], 'u "v w" u'],
    ),
    "a quote at the end": ('1,u\n2,u\n3,"v', "--column 2", REFUSED, ['u u "v', "u u"]),
    "a row that is cut off": ("1,u,5\n2,v,5\n3,w", "--column 2", REFUSED, ["u v"]),
    "a span that is cut off": (
        "7 2 0\n1 1 0\n4",
        "--column 1 --count-column 2",
        REFUSED,
        ["7 8 1"],
    ),
    "padded digits": ("0010\n0019\n", "--block-size 16", REFUSED, ["1 1", "0 1"]),
    "bare digits": ("10\n19\n", "--block-size 16", "0 1", ["1 1"]),
    "a late letter": ("1\n" * 1000 + "1f\n", "--block-size 16", REFUSED, ["0 " * 1000 + "1"]),
    "a repeated option": ("5,8\n6,8\n", "--column 1 --column 2", "8 8", ["5,8 6,8"]),
    "an access of two blocks": (LACKEY, "--block-size 4", "2 4", ["2 3 4 5"]),
    "a list that is cut off": ("[1, 2, 3", "", REFUSED, ["1 2"]),
    "a list that is no JSON": ("[1, 02, x]", "", REFUSED, ["1 02 x"]),
    "JSON Lines": ('{"t": 1, "a b": 7}\n{"t": 2, "a b": 7}\n', "", REFUSED, ["1 2", "7 7"]),
    "JSON Lines that are cut off": ('{"k": 1}\n{"k": 2}\n{"k', "", REFUSED, ["1 2"]),
    "lists in a list": ("[[1, 2], [3, 4]]", "", REFUSED, ["1 3", "2 4", "1 2 3 4"]),
    "a record that is cut off": (struct.pack(">IH", 7, 1), "--format int32be", REFUSED, ["7"]),
}


def run(path, arguments):
    """The requests, or REFUSED, and all that was said."""
    outcomes = []

    def command(source: Input):
        outcomes.append(source.read())

    application = typer.Typer()
    application.command()(grouped(command))
    try:
        application([str(path), "--servers", "1@1", *arguments], standalone_mode=False)
    except InputError as error:
        return REFUSED, str(error)
    instance, report = outcomes[0]
    return list(instance.requests), "\n".join(report.notes)


def listed(requests):
    return requests.split() if isinstance(requests, str) else requests


@pytest.mark.parametrize("name", CASES)
def test_each_hint_gives_the_reading_that_it_names(saved, name):
    content, options, requests, promised = CASES[name]
    path, given = saved(content), options.split()
    read, said = run(path, given)
    assert read == listed(requests), said
    assert said
    hints = re.findall(r"if [^;\n]*, give (--[^;\n]*)", said)
    hints = [hint.replace("NAME or --column N", "1") for hint in hints]
    followed = [run(path, given + shlex.split(hint))[0] for hint in hints]
    assert followed == list(map(listed, promised)), said


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("1;2\n3;4\n", {}),
        ("1;2\n3;4\n", {"column": 3}),
        ("1;2\n3;4\n", {"column": "key"}),
        ("time;page\n3;4\n", {"column": "key"}),
        ("k;k\n3;4\n", {"column": "k"}),
        ("1;2\n3;4\n5;6\n7", {"column": 2}),
        ("1;2\n3;4;5\n6;7;8\n", {"column": 2}),
    ],
    ids=itertools.count(),
)
def test_a_message_about_columns_names_the_delimiter(read, content, options):
    with pytest.raises(InputError, match="split by semicolons"):
        read(content, **options)


def test_lackey_is_not_split_at_its_commas_unasked(read):
    with pytest.raises(InputError, match="give --format lackey"):
        read(LACKEY, column=1)
    assert read(LACKEY, column=2, delimiter="comma").requests == ("4", "8")
