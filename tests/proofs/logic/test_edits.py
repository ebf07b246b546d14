"""A harmful edit to any line of the plain code stops its proof, as does a stronger constant."""

import ast
import inspect
from functools import cache, partial
from importlib import import_module
from pathlib import Path

import pytest

from editing import replaced, running
from wkserver import paging
from wkserver.offline import assignment, rounding, scaling, stage_one, stage_two, stays
from wkserver.online.paging_rounding import make_room
from wkserver_proofs.logic import INT, Unproved, memory, sums
from wkserver_proofs.logic.trusted import kernel


def lemmas(module, *names):
    return [getattr(import_module(f"wkserver_proofs.theorems.{module}"), name) for name in names]


(GATHERED,) = lemmas("stage_one", "all_rounds_are_gathered")
ONE_REQUEST = lemmas("cover.recurrence", "one_request")
TRADEOFF = lemmas("rounding", "tradeoff")
BELADY = lemmas("belady.run", "belady")
PROOFS = {
    stage_one.scale_round: lemmas("scale_round", "the_intervals_fit", "the_sandwich", "the_cost"),
    stage_one.stage_one_steps: [partial(GATHERED, INT)],
    stays.Stay.holds: ONE_REQUEST,
    stays.price: ONE_REQUEST,
    stays.check_stays: lemmas("stage_two", "fitting_stays_pass"),
    stage_two.cover_request: ONE_REQUEST,
    stage_two.cover_point: lemmas("cover.recurrence", "the_recurrence"),
    stage_two.stage_two_steps: lemmas("stage_two", "all_points_are_covered"),
    assignment.choose_server: lemmas("assignment.choice", "the_chosen_server_is_free"),
    assignment.assign_class: lemmas("assignment.run", "the_class_keeps_its_intervals"),
    assignment.assignment_steps: lemmas("scheduling", "intervals_become_a_schedule"),
    rounding.check_parameters: TRADEOFF,
    rounding.rounding_steps: TRADEOFF,
    paging.next_request: BELADY,
    paging.choose_slot: BELADY,
    paging.belady_steps: BELADY,
    scaling.fullest_class: lemmas("scaling", "the_fullest_class_has_its_share"),
    scaling.requests_of_class: lemmas("scaling", "the_requests_are_split"),
    scaling.scaling_steps: lemmas("scaling", "scaling"),
}

# These are for the lines on which the `general_edit` does no harm, or is not well typed.
_, *ROWS = Path(__file__).with_name("edits.txt").read_text(encoding="utf-8").splitlines()
FUNCTIONS = {function.__name__: function for function in PROOFS}
LISTED_EDITS = [
    (FUNCTIONS[name], right, wrong)
    for row in ROWS
    for name, right, wrong in [row.replace("\\n", "\n").split(" ¦ ")]
]


def source_of(function):
    return inspect.getsource(inspect.getmodule(function))


def lines_of(function, module):
    """Its statements, apart from the docstring, the events, and the errors for wrong input."""
    definitions = (part for part in ast.walk(module) if isinstance(part, ast.FunctionDef))
    (tree,) = (part for part in definitions if part.name == function.__name__)
    for part in ast.walk(tree):
        is_told = isinstance(part, ast.Expr) and isinstance(part.value, ast.Yield | ast.Constant)
        if isinstance(part, ast.stmt) and not isinstance(part, ast.FunctionDef | ast.Raise):
            yield from [] if is_told else [part]


def general_edit(line):
    """Negate a test, skip a loop's body, or put a value off by one."""
    if isinstance(line, ast.If):
        line.test = ast.UnaryOp(ast.Not(), line.test)
    elif isinstance(line, ast.For):
        line.body = [ast.If(ast.Constant(False), line.body, [])]
    elif isinstance(line, ast.Expr):
        line.value.args[-1] = off_by_one(line.value.args[-1])
    else:
        line.value = off_by_one(line.value)


def off_by_one(value):
    if isinstance(value, ast.Constant) and isinstance(value.value, bool):
        return ast.Constant(not value.value)
    return ast.BinOp(value, ast.Add(), ast.Constant(1))


def has_a_listed_edit(function, line):
    own, first_line = inspect.getsource(function), function.__code__.co_firstlineno
    starts = (own.index(right) for edited, right, _ in LISTED_EDITS if edited is function)
    return line.lineno in (first_line + own.count("\n", 0, start) for start in starts)


OTHER_LINES = [
    pytest.param(function, number, id=f"{function.__name__}: {ast.unparse(line).splitlines()[0]}")
    for function in PROOFS
    for number, line in enumerate(lines_of(function, ast.parse(source_of(function))))
    if not has_a_listed_edit(function, line)
]


@pytest.fixture(scope="module", autouse=True)
def no_question_is_asked_twice():
    """The steps before an edited line ask Z3 just what they asked without the edit."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kernel, "solve_script", cache(kernel.solve_script))
        yield
    memory.forget()


def part_of_theorems(function):
    _, _, name = getattr(function, "func", function).__module__.partition(".theorems.")
    return name.partition(".")[0]


@pytest.fixture
def function(request, monkeypatch):
    """The function to edit. Its proof rests on other parts of `theorems`, which do not read it.

    So their lemmas are kept, as are those about sums.
    """
    own = part_of_theorems(PROOFS[request.param][0])
    others = (c for c in memory._memories if c.__self__.__module__ != sums.__name__)
    forgotten = [clear for clear in others if part_of_theorems(clear.__self__) in ("", own)]
    monkeypatch.setattr(memory, "_memories", forgotten)
    return request.param


def prove(function):
    for lemma in PROOFS[function]:
        lemma()


@pytest.mark.slow
@pytest.mark.parametrize(("function", "right", "wrong"), LISTED_EDITS, indirect=["function"])
def test_a_harmful_edit_stops_the_proof(function, right, wrong):
    with replaced(function, right, wrong), pytest.raises(Unproved):
        prove(function)


@pytest.mark.slow
@pytest.mark.parametrize(("function", "number"), OTHER_LINES, indirect=["function"])
def test_so_does_an_edit_to_each_other_line(function, number):
    module = ast.parse(source_of(function))
    general_edit(list(lines_of(function, module))[number])
    with running(function, ast.unparse(ast.fix_missing_locations(module))), pytest.raises(Unproved):
        prove(function)


@pytest.mark.slow
def test_another_default_for_a_share_stops_the_proof():
    (lemma,) = lemmas("paging.run", "lemma_5_2")
    with replaced(make_room, "shares.get(v, 0)", "shares.get(v, 1)"), pytest.raises(Unproved):
        lemma()


@pytest.mark.slow
@pytest.mark.parametrize("function", PROOFS, indirect=True)
def test_reading_the_same_source_again_does_not(function):
    with running(function, source_of(function)):
        prove(function)


def test_nor_does_a_harmless_edit():
    with replaced(stage_two.cover_request, "total < best.cost", "total <= best.cost"):
        prove(stage_two.cover_request)
