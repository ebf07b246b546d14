"""Section 5.1 as printed: the statements that are false."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from wkserver.instance import Instance, Server
from wkserver.online import rules
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.evidence import Counterexample

_PLACED = Instance.of([Server(2, start="a"), Server(1, start="b")], "c")


def _integral_start() -> Iterator[str]:
    ell, light = len(_PLACED.classes), _PLACED.classes[-1]
    support, least = len(set(light.starts) - {_PLACED.requests[0]}), 2 * ell * light.count - 1
    z, bound = 1 - light.starts.count("b"), 1 - rules.threshold(Fraction(ell))
    if support < least and z < bound:
        yield f"At the first request, z = {z} < {bound} on b, and |S_j| = {support} < {least}."


def _delta_plus(on_request: Fraction, others: int) -> Iterator[str]:
    """ℓ = 2 and k_j = 1, in the one class that is not j*. The rest of its mass is spread evenly."""
    ell, weight = 2, Fraction(1)
    delta, each = rules.threshold(Fraction(ell)), (1 - on_request) / others
    inflow = rules.growth_rate(weight, Fraction(others)) * others * rules.shifted(each, delta)
    rate = weight * inflow / rules.shifted(on_request, delta)
    if on_request < delta and each <= delta and rate > ell - 1:
        yield f"With mass {each} on each of the others, (13) and (18) hold, and Δ⁺ = {rate} > 1."


CLAIMS = (
    Claim(
        "eq-18:printed",
        "From the problem's integral start, z ≥ 1 − 1/(2ℓ) everywhere, and |S_j| ≥ 2ℓk_j − 1.",
        where="(18)",
        evidence=[
            Counterexample(
                "two servers on a and b, and one request on c",
                _integral_start,
                "Smallest for the paper's ℓ ≥ 2: one request, and one server a class.",
                lambda: _PLACED,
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
            Counterexample(
                "ℓ = 2 and k_j = 1, with mass 6/25 on the request and 4 other points",
                partial(_delta_plus, Fraction(6, 25), 4),
                "Smallest for ℓ ≥ 2, as |S_j| ≥ 4. In the saved instance, the light class passes "
                "through this state during the first request.",
                lambda: Instance.of("1@2,1@1", "abab"),
            ),
            Counterexample(
                "ℓ = 2 and k_j = 1, with mass 1/5 on the request and 8 other points",
                partial(_delta_plus, Fraction(1, 5), 8),
                "Larger, with a wider margin.",
            ),
        ],
        counts_as=Standing("slip", "(19), which it serves to show, is true."),
        repair="Add Δ⁺ and Δ⁻ class by class (claim eq-19).",
    ),
)
