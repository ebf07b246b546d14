"""Section 5.1 as printed: the statements that are false."""

from fractions import Fraction
from functools import partial

from wkserver.instance import Instance, Server
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.runs import Numbering
from wkserver_proofs.formal import Falsified
from wkserver_proofs.logic import Data, Evaluator
from wkserver_proofs.statements import flow, model, potential

_PLACED = Instance.of([Server(2, start="a"), Server(1, start="b")], "c")


def _integral_start() -> Data:
    """The moment at which the first request comes, before any mass has flowed."""
    numbering = Numbering(_PLACED)
    starts = [numbering.number_of[servers.starts[0]] for servers in _PLACED.classes]
    return numbering.of_instance() | {
        flow.N: len(numbering.points),
        flow.delta: Fraction(1, 4),
        flow.E: lambda t: 0,
        flow.y: lambda v, j, t, e: int(v == starts[j]),
    }


def _at_the_first_request() -> list[str]:
    run = Evaluator(_integral_start())
    b = Numbering(_PLACED).number_of["b"]
    z, size = run.number(1 - flow.y(b, 1, 1, 0)), run.number(flow.support(1, 1, 0))
    return [f"At the first request, z = {z} < 3/4 on b, and |S_j| = {size} < 3."]


def _spread(on_request: Fraction, others: int) -> Data:
    """ℓ = 2 and k_j = 1. The mass that is not on the request is spread evenly."""
    return {
        model.ell: 2,
        model.W: lambda j: 2 - j,
        model.k: lambda j: 1,
        flow.N: others + 1,
        flow.delta: Fraction(1, 4),
        potential.request: 0,
        potential.star: 0,
        potential.state: lambda v, j: (1 - on_request) / others if v else on_request,
    }


def _delta_plus(on_request: Fraction, others: int) -> list[str]:
    run = Evaluator(_spread(on_request, others))
    each, rate = run.number(potential.state(1, 1)), run.number(potential.delta_plus())
    return [f"With mass {each} on each of the others, (13) and (18) hold, and Δ⁺ = {rate} > 1."]


CLAIMS = (
    Claim(
        "eq-18:printed",
        "From the problem's integral start, z ≥ 1 − 1/(2ℓ) everywhere, and |S_j| ≥ 2ℓk_j − 1.",
        where="(18)",
        evidence=[
            Falsified(
                "two servers on a and b, and one request on c",
                partial(flow.eq_18, flow.starts_whole),
                _integral_start,
                "Smallest for the paper's ℓ ≥ 2: one request, and one server a class.",
                lambda: _PLACED,
                _at_the_first_request,
            )
        ],
        counts_as=Standing(
            "convention",
            "The paper leaves the start of the fractional algorithm open. Only the integral start "
            "fails.",
        ),
        repair="Start class j with mass δ on 2ℓk_j points, its own and dummies (claim eq-18).",
    ),
    Claim(
        "delta-plus:printed",
        "In any state with (13) and (18), mass entering the request raises Φ at a rate Δ⁺ ≤ ℓ − 1.",
        where="Section 5.1, after (21). It uses the lower bound on |S_j| as an upper bound.",
        evidence=[
            Falsified(
                "ℓ = 2 and k_j = 1, with mass 6/25 on the request and 4 other points",
                potential.printed_delta_plus,
                partial(_spread, Fraction(6, 25), 4),
                "Smallest for ℓ ≥ 2, as |S_j| ≥ 4. In the saved instance, the light class passes "
                "through this state during the first request.",
                lambda: Instance.of("1@2,1@1", "abab"),
                partial(_delta_plus, Fraction(6, 25), 4),
            ),
            Falsified(
                "ℓ = 2 and k_j = 1, with mass 1/5 on the request and 8 other points",
                potential.printed_delta_plus,
                partial(_spread, Fraction(1, 5), 8),
                "Larger, with a wider margin.",
                figures=partial(_delta_plus, Fraction(1, 5), 8),
            ),
        ],
        counts_as=Standing("slip", "(19), which it serves to show, is true."),
        repair="Add Δ⁺ and Δ⁻ class by class (claim eq-19).",
    ),
)
