"""The reader of source against CPython, and the Python that it must refuse."""

import math
import random
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import pytest

from editing import replaced
from wkserver import result_of
from wkserver.offline import rounding_steps, scaling_steps
from wkserver_proofs.claims.runs import Numbering
from wkserver_proofs.claims.stage_one import parameter_data, small_run
from wkserver_proofs.logic import INT, REAL, Evaluator, Unsupported, read, variables
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.values import value_of
from wkserver_proofs.statements import code, model, rounding, scaling

a, b = variables("a b", INT)
(items,) = variables("items", sort_of(list[int]))


class Pair(NamedTuple):
    low: int
    high: int

    def width(self):
        return self.high - self.low


class Row(NamedTuple):
    entries: list[int]

    def first(self):
        return __first(self.entries)  # Python looks for _Row__first.


def __first(items):
    return items[0]


class Lookalike(tuple):
    low: int


def arithmetic(a, b, items):
    total = -a + 2 * b - min(a, b) * max(a, 1)
    total += math.floor(Fraction(a) / b)
    total -= Pair(a, b).width()
    return total


def comparisons(a, b, items):
    flags = [a < b, a <= b, a > b, a >= b, a == b, a != b, 0 <= a < b, a in items, b not in items]
    flags.append(not (a > 0 and b > 0 and a != b) or a == 2)
    return flags


def guarded(a, b, items):
    found = 0 <= a < len(items) and items[a] > b
    missing = b < 0 or b >= len(items) or items[b] == 0
    return items[0] if found and not missing else items.count(a)


def lists(a, b, items):
    own = list(items)
    own.append(a)
    own.extend([b] * a)
    own.extend([a, b, 7])
    own[b] = 9
    return [*own, len(own)]


def loops(a, b, items):
    total = 0
    for i in range(a):
        for j in range(i, b):
            total += j
    for i, item in enumerate(items):
        total += i * item
    for i, item in enumerate(items, start=1):
        if item > i:
            total -= 1
        elif item == i:
            raise ValueError
        else:
            pass
    for item in items:
        total *= item + 1
    return total


def counts_down(a, b, items):
    rounds = 0
    while items[rounds] > a:
        rounds += 1
        b = items[b]
    return rounds + b


def optional(a, b, items):
    best: int | None = None
    for item in items:
        if item > a and (best is None or item < best):
            best = item
    if best is not None and best == b:
        best = 5
    return best + 1


def steps(a, b, items):
    yield items[a]
    return b


def delegates(a, b, items):
    yield 1
    found = yield from steps(b, a, items)
    check(a)
    return found


def check(a):
    """It returns nothing."""
    if a > 2:
        raise ValueError


def nothing_returned(a, b, items):
    return b if check(a) is None and check(b) != True else a  # noqa: E712


def plain(value, sort):
    """An evaluator's value, in a form that can be compared."""
    if sort.record_type is list:
        return [plain(value[1](i), sort.fields[1][1].element) for i in range(value[0])]
    return value


@pytest.mark.parametrize(
    "function",
    [
        arithmetic,
        comparisons,
        guarded,
        lists,
        loops,
        counts_down,
        optional,
        delegates,
        nothing_returned,
    ],
)
def test_the_reader_agrees_with_cpython(function):
    run, generator = read(function, a, b, items), random.Random(0)
    outcomes = set()
    for first, second, length in product(range(-1, 4), range(-1, 4), range(5)):
        numbers = [generator.randrange(4) for _ in range(length)]
        evaluator = Evaluator({a: first, b: second, items: value_of(numbers, items.sort, {})})
        try:
            expected = function(first, second, Strict(numbers))
            expected = result_of(expected) if function is delegates else expected
        except (ArithmeticError, IndexError, TypeError, ValueError):
            assert not evaluator.holds(run.ok)
            continue
        assert evaluator.holds(run.ok) == (function is not lists or second >= 0)
        if evaluator.holds(run.ok):
            assert plain(evaluator.value(run.result), run.result.sort) == expected
            outcomes.add(str(expected))
    assert len(outcomes) > 2


class Strict(list):
    """The reader takes a negative index for an error."""

    def __getitem__(self, index):
        if index < 0:
            raise IndexError
        return super().__getitem__(index)


@pytest.mark.parametrize(
    ("call", "function"),
    [(rounding.rounding, rounding_steps), (scaling.scaling_algorithm, scaling_steps)],
)
def test_the_term_for_a_whole_algorithm_computes_what_it_does(call, function):
    solution, parameters = small_run()
    numbering = Numbering(solution.instance)
    evaluator = Evaluator(numbering.of_solution(solution) | parameter_data(parameters))
    returns, result = call()
    real = result_of(function(*(solution, parameters)[: function.__code__.co_argcount]))
    expected = value_of(real, result.sort, numbering.number_of)
    assert evaluator.holds(returns)
    assert plain(evaluator.value(result), result.sort) == plain(expected, result.sort)


def forever(a):
    while a >= 0:
        a += 1
    return a


def test_a_loop_that_does_not_end_is_not_ok():
    assert not Evaluator({a: 0}).holds(read(forever, a).ok)
    assert Evaluator({a: -1}).holds(read(forever, a).ok)


def subject(a, items):
    pass
    return a


def same(items):
    return items


REFUSED = {
    "an alias that is changed": "own = items; own.append(a)",
    "an alias of a changed list": "own = [a]; other = own; own.append(a)",
    "a changed list in another": "own = [a]; both = [own]; own.append(a)",
    "a changed list that a call returns": "own = [a]; other = same(own); own.append(a)",
    "a change to an argument": "items.append(a)",
    "a change to an entry of an argument": "items[0] = a",
    "a change in place": "own = [a]; own += [a]",
    "a change to the list of a loop": "own = [a]\n    for i in own: own.append(i)",
    "a change to the item of a loop": "for own in [[a]]: own.append(a)",
    "break": "while a > 0: break",
    "continue": "for i in items: continue",
    "an early return": "if a > 0: return a",
    "a loop with else": "for i in items: pass\n    else: a = 1",
    "a range with a step": "for i in range(0, a, 2): pass",
    "another start of enumerate": "for i, j in enumerate(items, start=2): pass",
    "a quotient of integers": "half = a / 2",
    "a float": "half = 0.5",
    "an unknown method": "items.pop()",
    "an unknown function": "print(a)",
    "a keyword argument": "same(items=items)",
    "a missing argument": "same()",
    "a record without a field": "Pair(a)",
    "the model's own field": "a = items.length",
    "a number as a truth value": "if a: a = 1",
    "a truth value as a number": "a = (a > 0) + 1",
    "an equation of lists": "same(items == items)",
    "a change of type": "a = Fraction(a)",
    "a variable of one branch": "if a > 0: b = 1\n    a = b",
    "a variable of a loop's body": "for i in items: b = 1\n    a = b",
    "a loop's variable afterwards": "for i in items: pass\n    a = i",
    "a shadowed builtin": "a = len(items); len = 1",
    "a generator that is not run": "steps(a, a, items)",
    "a function that is no generator": "yield from same(items)",
    "a variable named as the state's flag": "ok = True\n    for i in items: ok = False",
    "an unknown type": "b: float = a",
    "extending by another type": "own = [a]; own.extend([True])",
    "a call of a number": "Pair(a, a).low()",
    "a call of a list": "Row(items).entries(0)",
    "a tuple that is no named tuple": "a = Lookalike(a).low",
    "a name that a class renames": "Row(items).first()",
    "a comprehension": "b = [i for i in items]",
}


@pytest.mark.parametrize("text", REFUSED.values(), ids=REFUSED)
def test_what_the_reader_does_not_know_is_refused(text):
    with replaced(subject, "pass", text), pytest.raises(Unsupported):
        read(subject, a, items)


def mass_on(solution, point):
    return solution.mass(0, point, 0)


def test_a_number_is_no_point_to_a_function_of_the_input():
    solution = code.solution_object(model.INSTANCE, model.x)
    assert read(mass_on, solution, code.point(a)).result.sort is REAL
    with pytest.raises(Unsupported):
        read(mass_on, solution, a)


def with_default(a, other=lambda a, other: 0):
    return a


def test_a_lambda_is_not_taken_for_the_function_on_its_line():
    with pytest.raises(Unsupported):
        read(with_default.__defaults__[0], a, b)


def test_only_a_plain_function_with_its_own_source_is_read(monkeypatch):
    step = 1

    def closure(a):
        return a + step

    for function in (closure, len, lambda a: a, eval("lambda a: a")):
        with pytest.raises(Unsupported):
            read(function, a)
    changed = forever.__code__.replace(co_consts=(None, 0, 2))
    monkeypatch.setattr(forever, "__code__", changed)
    with pytest.raises(Unsupported, match="has changed"):
        read(forever, b)
