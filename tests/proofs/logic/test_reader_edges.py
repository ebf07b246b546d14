"""The reader of source on one construct at a time: its value, its failures and its refusals."""

import math
from fractions import Fraction
from typing import NamedTuple

import pytest

from editing import replaced
from wkserver_proofs.logic import BOOL, INT, REAL, Evaluator, Unsupported, read, variables
from wkserver_proofs.logic.trusted.binders import Table
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.trusted.sorts import optional
from wkserver_proofs.logic.trusted.terms import Op, cast
from wkserver_proofs.logic.values import value_of
from wkserver_proofs.statements.code import record

(a,) = variables("a", INT)
(items,) = variables("items", sort_of(list[int]))


class Holder(NamedTuple):
    held: list[int]


def subject(a, items):
    pass
    return a


def same(value):
    return value


def hold(items):
    return Holder(items)


def nest(items):
    return [items]


def size(items):
    return len(items)


def outcome(text, first, numbers):
    """What the reader says that the lines make of `a`, or None if it says that they fail."""
    with replaced(subject, "pass", text):
        run = read(subject, a, items)
    evaluator = Evaluator({a: first, items: value_of(numbers, items.sort, {})})
    return evaluator.value(run.result) if evaluator.holds(run.ok) else None


@pytest.mark.parametrize(
    ("text", "first", "expected"),
    [
        ("own: list[int] = []; own.append(a); a = own[0] + len(own)", 3, 4),
        ("own = list(items); own.extend([a, 5]); a = own[3]", 3, 5),
        ("own = [0] * a; own[1] = 7; a = own[1] + size(own)", 3, 10),
        ("own = [*items, a]; a = own[2]", 3, 3),
        ("a = items[a] if a < 2 else 9", 3, 9),
        ("a = 9 if a < 2 else items[a]", 3, None),
        ("a = 9 if a > 2 else items[a]", 3, 9),
        ("a = 1 if a not in items else 0", 2, 0),
        ("a = 1 if a != 2 else 0", 2, 0),
        ("a = 1 if a == Fraction(4) / 2 else 0", 2, 1),
        ("a = 1 if (a > 0) == (a > 1) else 0", 2, 1),
        ("while items[a] > 5: a += 1", 2, None),
        ("while a < 2: a += 1 + 0 * items[a + 1]", 0, None),
        ("while a < 1: a += 1 + 0 * items[a + 2]", 0, None),
        ("while a < 2: a += 1 + 0 * items[a - 1]", 0, None),
        ("while a > 1 or items[a - 1] > 0 and a < 1: a += 1", 0, None),
        ("while a < 1 and items[a - 1] == items[a - 1]: a += 1", 0, None),
    ],
)
def test_a_construct_has_pythons_value(text, first, expected):
    """The list is [1, 2], and a negative index counts as a failure."""
    assert outcome(text, first, [1, 2]) == expected


@pytest.mark.parametrize(
    "text",
    [
        "a = None",
        "a = []",
        "b: int | None = []",
        "b: list[int] = None",
        "b = items[Fraction(a)]",
        "b = [a] * Fraction(a)",
        "b = not a",
        "b = a and True",
        "b = True and a",
        "b = False or a",
        "b = 1 if a else 2",
        "b = 1 if True else Fraction(a)",
        "b = min(a, Fraction(a))",
        "b = items.index(a)",
        "b = items.count()",
        "b = items.no_such_method()",
        "b: dict[int, int] = a",
        "b: int | str = a",
        "b = math.no_such_function(a)",
        "if a: pass",
        "while a: pass",
        "for i in range(Fraction(a), 1): pass",
        "for i in range(Fraction(a)): pass",
        "del a",
        "own = items; own[0] = a",
        "own = same(items); own.append(a)",
        "items.extend([a])",
        "own = [a]; other = hold(own); own.append(a)",
        "own = [a]; other = nest(own); own.append(a)",
        "b = 1\n    for b in [True]: pass",
    ],
)
def test_a_construct_outside_the_subset_is_refused(text):
    with replaced(subject, "pass", text), pytest.raises(Unsupported):
        read(subject, a, items)


def only_by_position(extra=0, /, a=0):
    return a


def any_number(a, *others):
    return a


def by_keyword(a, *, extra=0):
    return a


def any_keywords(a, **others):
    return a


def changes(a):
    a.append(1)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        *[(function, [a]) for function in (only_by_position, any_number, by_keyword, any_keywords)],
        (changes, [items]),
        (same, [a, a]),
        (math.floor, [a]),
    ],
)
def test_only_plain_parameters_are_read(function, arguments):
    with pytest.raises(Unsupported):
        read(function, *arguments)


def has_parts(a, items):
    for item in items:
        same(item)
    same(a)
    if a > 0:
        size(items)
    else:
        while a < 0:
            a += 1


def test_a_run_lists_its_loops_and_calls_in_the_order_of_the_source():
    run = read(has_parts, a, items)
    assert run.arguments[0] is a
    assert (run.result.sort, run.result.present is cast(False)) == (optional(BOOL), True)
    assert run.calls == [read(same, a), read(size, items)]
    states = [loop.state(0) for loop in run.loops]
    assert [state.args[3].tag.name for state in states] == ["item", "round"]
    assert {state.sort.name for state in states} == {"state"}
    with pytest.raises(TypeError):
        run.loops[0].state(Fraction(1, 2))


def test_a_variable_that_neither_branch_changes_stays_the_same_term():
    with replaced(subject, "pass", "if a > 0: pass"):
        assert read(subject, a, items).result is a


def looks_up(holder):
    return holder.held(0)


@pytest.mark.parametrize("sort", [BOOL, INT, REAL])
def test_a_function_in_the_input_gives_a_truth_value_or_a_number(sort):
    (entry,) = variables("entry", sort)
    result = read(looks_up, record(Holder, held=Table(lambda _: entry))).result
    assert (result.op, result.sort) == (Op.SELECT, sort)


def test_a_named_tuple_gives_its_sort_its_name():
    class Fresh(NamedTuple):
        number: int

    assert sort_of(Fresh).name == "Fresh"
