"""The online algorithm in every one of its outcomes."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from wkserver.instance import Instance
from wkserver.online import PaperAlgorithm, run
from wkserver_proofs.checkers import check_schedule


def outcome_faults(instance: Instance, expected_cost: Fraction | None) -> Iterator[str]:
    """Each outcome must be feasible with 2ℓk_j servers, and their mean cost the one stated.

    A class's moves depend on its own draw alone, so one run tries a draw of every class.
    """
    factor = 2 * len(instance.classes)
    outcomes = {servers.weight: factor * servers.count for servers in instance.classes}
    moves: Counter[Fraction] = Counter()
    for draw in range(max(outcomes.values())):
        algorithm = PaperAlgorithm(instance.classes, [draw % k for k in outcomes.values()])
        schedule = run(algorithm, instance.requests)
        check = check_schedule(instance, schedule, augmentation=factor, method="replay")
        yield from map(str, check.violations)
        moves.update(move.weight for move in schedule.moves if draw < outcomes[move.weight])
    mean = sum(weight * moves[weight] / k for weight, k in outcomes.items())
    if mean != expected_cost:
        yield f"the mean over all draws is {mean}, not {expected_cost}"
