"""The three forms of the relaxation: (LP), (LP2) and the compact form."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

import z3
from hypothesis import strategies as st

from wkserver.budget import Budget
from wkserver.exact import in_units
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Server
from wkserver.relaxation import interval_program, program_text, relax, time_indexed_program
from wkserver.relaxation.compact import compact_form, expand, start_entries
from wkserver.solvers.refinement import solve_exactly
from wkserver_proofs import strategies
from wkserver_proofs.checkers import certificate_bound
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.common import ALL_SIZES, exact_relaxation, holds
from wkserver_proofs.claims.hard_cases import crowded_instances
from wkserver_proofs.claims.programs import has_value, solution_within
from wkserver_proofs.claims.runs import Numbering, numbering_for
from wkserver_proofs.enumeration import small_instances, small_scope
from wkserver_proofs.evidence import Bounded, Supporting, Tested
from wkserver_proofs.formal import Falsified, Proved, evaluates
from wkserver_proofs.kernel import Obligation
from wkserver_proofs.logic import Data, Evaluator, Unproved
from wkserver_proofs.statements import forms as statements
from wkserver_proofs.statements.model import INSTANCE, everywhere, x
from wkserver_proofs.theorems.forms import compact, intervals

_TO_AND_FRO = Instance.of([Server(1, start="a")], "ba" * 4)
_SHARED = Instance.of("1@2,1@1", "abcabc")
"""Its optimal solution is not integral."""
_WHOLE_WEIGHTS = crowded_instances(6, max_count=1, weights=st.integers(0, 5).map(Fraction))


def _solution_data(solution: FractionalSolution) -> Data:
    return numbering_for(solution).of_solution(solution)


def _interval_data(instance: Instance) -> Data:
    """An optimal solution of the program that `interval_program` writes."""
    text = program_text(interval_program(instance), "mps")
    mass = solution_within(text, exact_relaxation(instance).cost)
    y: Data = {statements.y: lambda v, j, a, b: mass(f"y_{v}_{j}_{a}_{b}")}
    return Numbering(instance).of_instance() | y


def _compact_data(instance: Instance) -> Data:
    """The solver's solution of the compact form, and as x what `expand` makes of it."""
    weights = in_units(instance.weights)[1]
    form = compact_form(weights, instance.counts, instance.requests, start_entries(instance))
    found, _ = solve_exactly(form.program, Budget.for_requests(len(instance.requests), None, None))
    kept, held = form.kept(found), form.held(found)
    z: Data = {
        statements.kept: lambda j, t: kept[j, t - 1],
        statements.loaded: lambda j, t: held[j, t - 1] - kept[j, t - 1],
    }
    return _solution_data(expand(instance, kept, held)) | z


def _expands_as_stated(instance: Instance) -> bool:
    agree = everywhere(INSTANCE, lambda v, j, t: x(v, j, t) == statements.of_compact(v, j, t))
    return Evaluator(_compact_data(instance)).holds(agree)


def _forms_agree(instance: Instance) -> Iterator[str]:
    lp = exact_relaxation(instance)
    if (bound := certificate_bound(instance, lp.certificate)) != lp.cost:
        yield f"the compact form gives {lp.cost}, but its certificate {bound}"
    for name, program in (("(LP)", time_indexed_program), ("(LP2)", interval_program)):
        if not has_value(program_text(program(instance), "mps"), lp.cost):
            yield f"{name} does not have the compact form's value, {lp.cost}"


def _following_data() -> Data:
    """The one server follows the requests to and fro, with an interval for each."""
    numbering = Numbering(_TO_AND_FRO)

    def y(v: int, j: int, a: int, b: int) -> int:
        return int(a >= 1 and b == a + 1 and numbering.points[v] == _TO_AND_FRO.requests[a - 1])

    return numbering.of_instance() | {statements.y: y}


def _printed_lp2_is_half_of_lp() -> Iterator[str]:
    """With one server, each request takes all the mass, so both programs have one solution."""
    lp = exact_relaxation(_TO_AND_FRO).cost
    times = range(1, len(_TO_AND_FRO.requests) + 1)
    spans = list(combinations(range(1, times.stop + 1), 2))
    y = {(v, span): z3.Real(f"y_{v}_{span}") for v in _TO_AND_FRO.points for span in spans}
    feasible = [mass >= 0 for mass in y.values()]
    for t, request in zip(times, _TO_AND_FRO.requests, strict=True):
        present = [(v, mass) for (v, (begin, end)), mass in y.items() if begin <= t < end]
        feasible.append(z3.Sum([mass for v, mass in present if v == request]) >= 1)  # (5)
        feasible.append(z3.Sum([mass for _, mass in present]) <= 1)  # (6)
    printed_cost = z3.Sum(list(y.values())) / 2
    if not holds(Obligation("LP2 = LP/2", feasible, printed_cost == lp / 2)):
        raise Unproved("the printed (LP2) does not have half the value of (LP)")
    yield f"(LP) has the value {lp}, and the printed (LP2) has {lp / 2}: a factor 2."
    yield "A move changes x on two points, but begins only one interval."


CLAIMS = (
    Claim(
        "lp-forms",
        "(LP), (LP2) and the compact form have one value: a solution of (LP) gives one of each "
        "other form, and each of those gives one of (LP), all at no greater cost. Unlike in the "
        "paper, an interval costs W_j, but one that begins at time 0 is free and must be on a "
        "start point. The masses of (4) are capped at 1, and at time 0 they are the start. That "
        "the code writes these programs, with an idle upper bound on each variable of the compact "
        "form, is only checked on runs.",
        where="Section 4, after (6); the compact form is not the paper's.",
        code=[relax, time_indexed_program, interval_program, compact_form, expand],
        evidence=[
            Proved(
                statements.from_lp,
                compact.from_lp,
                lambda: _solution_data(exact_relaxation(_SHARED).solution),
                ALL_SIZES,
            ),
            Proved(
                statements.from_lp2, intervals.from_lp2, lambda: _interval_data(_SHARED), ALL_SIZES
            ),
            Proved(
                statements.from_compact,
                compact.from_compact,
                lambda: _compact_data(_SHARED),
                ALL_SIZES,
            ),
            Tested(
                "fractional solutions",
                strategies.fractional_solutions(crowded_instances(6)),
                evaluates(statements.from_lp, _solution_data),
                share=1 / 10,
            ),
            Tested(
                "optimal solutions of (LP2)",
                _WHOLE_WEIGHTS,
                evaluates(statements.from_lp2, _interval_data),
                share=1 / 20,
            ),
            Tested(
                "optimal solutions of the compact form",
                crowded_instances(10),
                evaluates(statements.from_compact, _compact_data),
                share=1 / 10,
            ),
            Supporting(
                Tested(
                    "optimal solutions of the compact form, which `expand` turns into x_z",
                    crowded_instances(10),
                    _expands_as_stated,
                    share=1 / 10,
                )
            ),
            Bounded(
                lambda size: small_scope(size - 1),
                lambda size: small_instances(size - 1),
                _forms_agree,
            ),
            Tested(
                "crowded instances with whole weights", _WHOLE_WEIGHTS, _forms_agree, share=1 / 10
            ),
        ],
    ),
    Claim(
        "lp-forms:printed",
        "(LP2), which charges ½·W_j for every interval, is equivalent to (LP).",
        where="Section 4, after (6)",
        evidence=[
            Falsified(
                "one server on a, and requests on b and a, four times over",
                statements.printed_from_lp2,
                _following_data,
                "Not the smallest: it is long enough that a free first move would not explain it.",
                lambda: _TO_AND_FRO,
                _printed_lp2_is_half_of_lp,
            )
        ],
        counts_as=Standing("slip", "The factor 2 vanishes in the O(1/ε) of Theorem 1.3."),
        repair="An interval costs W_j, and nothing from time 0 on a start point (claim lp-forms).",
    ),
)
