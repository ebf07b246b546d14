"""Theorem 1.4: the flow of Section 5.1, rounded class by class as in Section 5.2."""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from wkserver.errors import InputError
from wkserver.instance import Instance, ServerClass
from wkserver.online import rules
from wkserver.online.events import FlowEvent, PagingEvent, Requested, Served
from wkserver.online.flow import flow_steps
from wkserver.online.paging_rounding import serve_request, start_paging
from wkserver.schedule import Move

OnlineEvent = FlowEvent | PagingEvent | Move


def online_steps(instance: Instance, draws: Sequence[int]) -> Iterator[OnlineEvent]:
    """Serve the requests online, at random, with 2ℓ times the servers.

    Args:
        instance: The servers and the requests. No step depends on a later request.
        draws: For each class, which of its 2ℓk_j outcomes the servers follow. See `draw`.

    Yields:
        The steps of `flow_steps`. After each `Served` come the steps of `paging_steps` in the
        serving class, for all its outcomes, and then the `Move` of the drawn one, if it has any.

    Guarantee:
        Every outcome is feasible with 2ℓk_j servers in class j. Over uniform draws, the expected
        cost is at most 8ℓ(2ℓ + 1)/(2ℓ − 1) times LP (claim `theorem-1.4`), where the paper has
        O(ℓ² log ℓ).

        `PaperAlgorithm` makes the same moves, up to the first exact tie that its floats break the
        other way: two classes at δ, or z̄ = 2z̃. The guarantee holds either way.

    Example:
        One server has become two. They are placed on "a" and "b". When "c" comes, the flow has
        drained "a" the most, and "b" is spared.

        >>> instance = Instance.of("1@1", "abcb")
        >>> for step in online_steps(instance, draws=[0]):
        ...     if isinstance(step, Move):
        ...         print(step.time, step.source, step.target)
        1 None a
        2 None b
        3 a c
    """
    if instance.weights[-1] == 0:
        return round_flow(instance.classes, _served_for_free(instance), draws)
    return round_flow(instance.classes, flow_steps(instance), draws)


def round_flow(
    classes: Sequence[ServerClass], flow: Iterable[FlowEvent], draws: Sequence[int]
) -> Iterator[OnlineEvent]:
    """Section 5.2: class j is a paging problem with 2ℓk_j slots, on the requests that it serves.

    The steps of the `flow` are passed on, with those of the rounding among them.
    """
    require_valid_draws(classes, draws)
    pagings = []
    for servers in classes:
        pagings.append(start_paging(rules.slots(len(classes), servers.count), servers.starts))

    for step in flow:
        yield step
        if isinstance(step, Served):
            j = step.class_index
            before = pagings[j].servers[draws[j]]
            pagings[j] = yield from serve_request(pagings[j], step.time, step.point, step.shares)
            after = pagings[j].servers[draws[j]]
            for source, target in zip_longest(before, after):
                if source != target:
                    yield Move(step.time, classes[j].weight, source, step.point)


def _served_for_free(instance: Instance) -> Iterator[FlowEvent]:
    """A class of weight 0 serves every request, and no mass need flow."""
    lightest = len(instance.classes) - 1
    for time, request in enumerate(instance.requests, start=1):
        yield Requested(time, request)
        yield Served(time, request, lightest, shares={request: 1.0}, cost=0.0)


def draw(classes: Sequence[ServerClass], seed: int) -> list[int]:
    """All the randomness that the algorithm needs: for each class, one of its 2ℓk_j outcomes.

    >>> draw(Instance.of("1@2,3@1").classes, seed=0)
    [3, 9]
    """
    rng = random.Random(seed)
    return [int(rng.random() * rules.slots(len(classes), servers.count)) for servers in classes]


def require_valid_draws(classes: Sequence[ServerClass], draws: Sequence[int]) -> None:
    """Refuse `draws` that do not name one outcome in each class."""
    slots = [rules.slots(len(classes), servers.count) for servers in classes]
    in_range = all(0 <= drawn < most for drawn, most in zip(draws, slots, strict=False))
    if len(draws) != len(slots) or not in_range:
        raise InputError(f"draws must be one for each class, from 0 to below {slots}")
