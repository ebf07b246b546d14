"""The steps of the online algorithm, for the very run that `solve` makes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from wkserver import limits
from wkserver.explanation.events import Drawn, Step
from wkserver.instance import Instance, Point
from wkserver.online import Flow, draw, flow_steps, online_steps, rules
from wkserver.online.algorithm import round_flow
from wkserver.online.events import Flowed, FlowEvent, Masses, Served

_MOST_CACHES = 256
"""The plain rounding takes up to K³ steps for one request."""


def explain_online(instance: Instance, seed: int) -> Iterator[Step]:
    """The outcomes that the seed draws, and then the steps of the plain algorithm."""
    slots = [rules.slots(len(instance.classes), count) for count in instance.counts]
    limits.require_at_most(_MOST_CACHES, max(slots), "caches (2ℓk) to explain in one class")
    draws = draw(instance.classes, seed)
    drawn = [Drawn(0, j, outcome, slots[j]) for j, outcome in enumerate(draws)]
    if instance.weights[-1] == 0:  # No mass flows, so there are no ties.
        return chain(drawn, online_steps(instance, draws))
    return chain(drawn, round_flow(instance.classes, flow_as_solved(instance), draws))


def flow_as_solved(instance: Instance) -> Iterator[FlowEvent]:
    """The plain flow, but handing the rounding the tuned flow's serving class and shares.

    The two agree within `TOLERANCE`. At an exact tie, that is enough to change a move.
    """
    tuned = Flow(instance.classes)
    for step in flow_steps(instance):
        if isinstance(step, Served):
            j = tuned.serve(step.point)
            shares = {v: tuned.share(j, v) for v in tuned.masses()[j] if isinstance(v, str)}
            yield replace(step, class_index=j, shares=shares)
        else:
            yield step


def masses_within(
    before: Masses, event: Flowed, request: Point, delta: float, part: float
) -> Masses:
    """The masses on the way from `before` to an event, when that `part` of its time has passed."""
    within = []
    for masses, growth in zip(before, event.growths, strict=True):
        drained = {}
        for v, x in masses.items():
            if v != request:
                drained[v] = 1 + delta - rules.shifted(x, delta) * growth**part  # (16)
        on_request = sum(masses.values()) - sum(drained.values())  # (17)
        within.append({**drained, request: on_request})
    return tuple(within)
