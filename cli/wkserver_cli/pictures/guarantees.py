"""What can be promised against (LP), by the augmentation: Theorems 1.2 and 1.3, and the gap."""

from fractions import Fraction

from matplotlib.figure import Figure

from wkserver.offline import Parameters
from wkserver.offline.copies import exact_gap
from wkserver_cli.pictures import canvas

MOST_CLASSES = 20
_SAMPLES = 200


def draw(figure: Figure, ell: int) -> None:
    """The ratios for ℓ weights, on a logarithmic axis, up to an augmentation of 4ℓ."""
    axes = figure.subplots()
    most = 4 * ell
    steps = [Fraction(step, _SAMPLES) for step in range(1, _SAMPLES)]
    axes.axvspan(0, ell, color=canvas.GREY, alpha=0.25, label="Theorem 1.2: no bound")

    repaired = [Parameters.repaired(ell, epsilon) for epsilon in steps]
    best = [Parameters.best(ell, ell + (most - ell) * step) for step in steps]
    for label, colour, line, choices in (
        ("Theorem 1.3, for 0 < ε < 1", canvas.BLUE, "-", repaired),
        ("its rounding, with the best parameters", canvas.SKY, "--", best),
    ):
        servers = [float(choice.server_factor) for choice in choices]
        ratios = [float(choice.cost_factor) for choice in choices]
        axes.plot(servers, ratios, color=colour, linestyle=line, label=label)

    whole = range(ell, most + 1)
    gaps = [float(exact_gap(ell, c)) for c in whole]
    axes.step(whole, gaps, where="post", color=canvas.RED, linestyle=":", label="sharp, with ⌊C⌋")
    axes.plot(whole, gaps, "o", color=canvas.RED, label="the exact gap, C/(C − ℓ + 1)")

    axes.set(xlim=(1 - 1 / 2, most + 1 / 4), yscale="log", ylim=(0.9, 100))
    axes.set(xlabel="augmentation C", ylabel="cost / LP, at most")
    axes.set_yticks([1, 2, 5, 10, 20, 50, 100], labels=["1", "2", "5", "10", "20", "50", "100"])
    canvas.whole_ticks(axes.xaxis)
    axes.grid(axis="y")
    axes.legend(loc="upper right", frameon=True, edgecolor="white")
    figure.suptitle(f"Guarantee against augmentation, for ℓ = {ell}")
