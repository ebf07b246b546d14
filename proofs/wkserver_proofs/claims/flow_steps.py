"""The obligations of Section 5.1, about the differential equations in exact reals.

While mass flows to the request σ, one class has mass `y` < δ on σ, and the rest of its `k` on the
`size` points of S_j. `total` is Σ (z + δ) over those points. A *rate* is a derivative by s.
"""

from collections.abc import Iterator

import z3

from wkserver.online import rules
from wkserver_proofs.claims.common import positive_part
from wkserver_proofs.kernel import Obligation

ell, k, weight, size, y, x, total, rate = z3.Reals("ell k weight size y x total rate")
_CLASS = [ell >= 1, k >= 1, weight > 0]


def _rates() -> tuple[z3.ArithRef, z3.ArithRef, z3.ArithRef]:
    """δ; the relative rate of z + δ on S_j, by (16); and the rate of y, by (17)."""
    growth = rules.growth_rate(weight, size)
    return rules.threshold(ell), growth, growth * total


def _flowing() -> list[z3.BoolRef]:
    """What `support_steps` establishes."""
    delta = rules.threshold(ell)
    empty = rules.shifted(z3.RealVal(0), delta)
    return [
        *_CLASS,
        y >= 0,
        y < delta,
        size >= rules.slots(ell, k),
        total == size * empty - (k - y),
    ]


def support_steps() -> Iterator[Obligation]:
    """(13) and (18), and the value of `total`."""
    delta, growth, _ = _rates()
    yield Obligation(
        "at the start, mass δ on each of the slots makes k, and z = 1 − δ is what (18) allows",
        _CLASS,
        (rules.slots(ell, k) * delta == k) & (1 - delta >= 1 - 1 / (2 * ell)),
    )
    yield Obligation(
        "a point of S_j only loses mass",
        [*_CLASS, size >= 1, x > 0, x <= delta],
        growth * rules.shifted(x, delta) > 0,
    )
    mass = z3.Real("mass")
    empty = rules.shifted(z3.RealVal(0), delta)
    yield Obligation(
        "one more point of S_j: its mass is at most |S_j|·δ, and Σ (z + δ) = |S_j|(1 + δ) − mass",
        [*_CLASS, x > 0, x <= delta, mass <= size * delta, total == size * empty - mass],
        (mass + x <= (size + 1) * delta)
        & (total + rules.shifted(x, delta) == (size + 1) * (1 + delta) - (mass + x)),
    )
    yield Obligation(
        "while σ has less than δ, |S_j| > 2ℓk − 1",
        [*_CLASS, y < delta, k - y <= size * delta],
        (size > rules.slots(ell, k) - 1) & (rules.slots(ell, k) == 2 * ell * k),
    )
    points, slots = z3.Ints("points slots")
    yield Obligation("both are whole, so |S_j| ≥ 2ℓk", [points > slots - 1], points >= slots)
    yield Obligation(
        "for ℓ ≥ 2 that gives the paper's chain",
        [ell >= 2, k >= 1, size >= rules.slots(ell, k)],
        z3.And(size >= 2 * ell * k - 1, 2 * ell * k - 1 >= 3 * ell * k / 2, 3 * ell * k / 2 >= 3),
    )


def cost_steps() -> Iterator[Obligation]:
    """(20), class by class."""
    delta, _, inflow = _rates()
    yield Obligation(
        "a class pays at a rate from 1 to 1 + δ",
        _flowing(),
        (weight * inflow >= 1) & (weight * inflow <= 1 + delta),
    )


def slack_steps() -> Iterator[Obligation]:
    """(19) holds with smaller constants than the paper's."""
    delta, cost = rules.threshold(ell), z3.Real("cost")
    yield Obligation(
        "ln's argument is at most 1 + δ",
        [ell >= 1, x >= 0, x <= delta],
        (1 + delta) / rules.shifted(x, delta) <= 1 + delta,
    )
    yield Obligation(
        "Φ falls by the cost over 3ℓ",
        [
            (ell == 1) | (ell >= 2),
            cost <= ell * (1 + delta),
            rate <= -(1 - delta) + (ell - 1) / (2 * ell - 1),
        ],
        cost / (3 * ell) + rate <= 0,
    )


def potential_steps() -> Iterator[Obligation]:
    """(19). Φ has W·ln((1 + δ)/(z + δ)) for each point that the optimum's class j is not on."""
    delta, growth, inflow = _rates()
    shifted = rules.shifted(x, delta)
    yield Obligation(
        "ln's argument is from 1 to 1 + 1/δ: so Φ ≥ 0, and a move adds at most W·ln(1 + 1/δ)",
        [*_CLASS, x >= 0, x <= delta],
        ((1 + delta) / shifted >= 1) & ((1 + delta) / shifted <= 1 + 1 / delta),
    )
    counted = z3.Real("counted")  # The points of S_j without a server of the optimum's.
    leaving = -weight * growth * counted
    entering = weight * inflow / rules.shifted(y, delta)
    yield Obligation(
        "the class with which the optimum serves changes Φ at a rate of at most −(1 − δ)",
        [*_flowing(), counted >= size - k],
        leaving <= -(1 - delta),
    )
    yield Obligation(
        "any other class does at most 1/(2ℓ − 1), whether or not σ counts in it",
        [*_flowing(), counted >= size - k],
        (leaving + entering <= 1 / (2 * ell - 1)) & (leaving <= 1 / (2 * ell - 1)),
    )
    cost = z3.Real("cost")
    yield Obligation(
        "summed over the classes, Φ falls by at least the cost over 4ℓ",
        [ell >= 1, cost <= ell * (1 + delta), rate <= -(1 - delta) + (ell - 1) / (2 * ell - 1)],
        cost / (4 * ell) + rate <= 0,
    )


def linear_steps() -> Iterator[Obligation]:
    """Ψ = Σ W·x*·(δ − x), for any fractional solution x*, here `star`."""
    delta, growth, inflow = _rates()
    star, moved, on_request, stars, pull = z3.Reals("star moved on_request stars pull")
    term = weight * star * (delta - x)
    yield Obligation(
        "a term of Ψ is never negative, and is 0 at the start, where x = δ wherever x* > 0",
        [*_CLASS, star >= 0, x >= 0, x <= delta],
        (term >= 0) & z3.Implies((star == 0) | (x == delta), term == 0),
    )
    yield Obligation(
        "when x* moves, Ψ gains at most δ times what x* pays",
        [*_CLASS, x >= 0, x <= delta],
        weight * moved * (delta - x) - term <= delta * weight * positive_part(moved - star),
    )
    yield Obligation(
        "one more point of S_j: Σ x*·(z + δ) ≤ (1 + δ)·Σ x*",
        [*_CLASS, star >= 0, x >= 0, pull <= (1 + delta) * stars],
        pull + star * rules.shifted(x, delta) <= (1 + delta) * (stars + star),
    )
    yield Obligation(
        "a class changes Ψ at a rate of at most δ(1 + δ) less x* on σ",
        [*_flowing(), on_request >= 0, stars + on_request <= k, pull <= (1 + delta) * stars],
        weight * (growth * pull - on_request * inflow) <= delta * (1 + delta) - on_request,
    )
    covered, cost, time, lp, psi = z3.Reals("covered cost time lp psi")
    yield Obligation(
        "summed over the classes, with x* covering σ, Ψ falls at a rate of (1 − δ)/2",
        [ell >= 1, covered >= 1, rate <= ell * delta * (1 + delta) - covered],
        rate <= -(1 - delta) / 2,
    )
    yield Obligation(
        "over the whole time of flow, the cost, scaled by 1/δ, is within the ratio",
        [
            ell >= 1,
            psi >= 0,
            psi <= delta * lp - time * (1 - delta) / 2,
            cost <= time * ell * (1 + delta),
        ],
        cost / delta <= rules.fractional_ratio(ell) * lp,
    )


def theorem_steps() -> Iterator[Obligation]:
    """From (19) to Theorem 5.1. `log` stands for ln(1 + 2ℓ)."""
    delta = rules.threshold(ell)
    cost, opt, phi, first, log = z3.Reals("cost opt phi first log")
    step_cost, step_opt, new = z3.Reals("step_cost step_opt new")
    yield Obligation(
        "one more request: (19) adds up",
        [
            ell >= 1,
            cost / (4 * ell) + phi - first <= log * opt,
            step_cost / (4 * ell) + new - phi <= log * step_opt,
        ],
        (cost + step_cost) / (4 * ell) + new - first <= log * (opt + step_opt),
    )
    yield Obligation(
        "scaled by 1/δ = 2ℓ, the cost is at most 8ℓ²(ln(1 + 2ℓ)·OPT + Φ(0))",
        [ell >= 1, phi >= 0, cost / (4 * ell) + phi - first <= log * opt],
        (1 / delta == 2 * ell) & (cost / delta <= 8 * ell * ell * (log * opt + first)),
    )
    yield Obligation(
        "scaled, mass δ is 1, which is (22), and mass k is 2ℓk",
        [*_CLASS, x == 1 / (2 * ell)],
        (x / delta == 1) & (k / delta == rules.slots(ell, k)),
    )
    yield Obligation(
        "the ratio to LP is at most 6ℓ", [ell >= 1], rules.fractional_ratio(ell) <= 6 * ell
    )
