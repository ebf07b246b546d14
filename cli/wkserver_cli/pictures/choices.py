"""What a picture shows, and in which format: the defaults, and the refusals of bad choices."""

import os
from collections import Counter
from pathlib import Path

from wkserver import limits
from wkserver.errors import InputError, unknown_name
from wkserver.exact import RationalLike, rational, whole_number
from wkserver.formats.streams.source import FilePath
from wkserver.fractional import FractionalSolution, Profile
from wkserver.instance import Instance, Point, as_point
from wkserver.offline import Rounding
from wkserver.online.rules import slots

Window = tuple[int, int]
"""The first and the last request to show, counted from 1."""

WINDOW_LENGTH = 2_000
_FLOW_WINDOW_LENGTH = 20
_LONGEST_FLOW_WINDOW = 500
_MOST_FLOW_PANELS = 12
_MOST_FLOW_PLACES = 1_024


def kind_of(path: FilePath) -> str:
    """The format that a file's name asks for."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in ("svg", "png", "pdf"):
        raise InputError(f"{os.fspath(path)}: a picture's name must end in .svg, .png or .pdf")
    return kind


def require_requests(instance: Instance) -> None:
    """Refuse an instance that would give an empty picture."""
    if not instance.requests:
        raise InputError("there are no requests to draw")


def times_shown(
    instance: Instance, window: Window | None, near: int = 1, most: int = WINDOW_LENGTH
) -> range:
    """The times of the window, or else up to `most` times that begin a little before `near`."""
    require_requests(instance)
    length = len(instance.requests)
    if window is None:
        first = max(min(near - most // 20, length - most + 1), 1)
        return range(first, min(first + most, length + 1))
    first, last = (whole_number(end, "each end of the window") for end in window)
    if not 1 <= first <= min(last, length):
        raise InputError(f"the window must lie within 1:{length}, not {first}:{last}")
    return range(first, min(last, length) + 1)


def flow_times_shown(instance: Instance, window: Window | None) -> range:
    """The times for a picture of the flow, which has a curve for each place with mass."""
    times = times_shown(instance, window, most=_FLOW_WINDOW_LENGTH)
    class_count = len(instance.classes)
    places = slots(class_count, sum(instance.counts))
    limits.require_at_most(_LONGEST_FLOW_WINDOW, len(times), "requests in a picture of the flow")
    limits.require_at_most(_MOST_FLOW_PANELS, class_count, "weights in a picture of the flow")
    limits.require_at_most(_MOST_FLOW_PLACES, places, "servers (2ℓk) in a picture of the flow")
    return times


def liveliest_profile(
    solution: FractionalSolution, point: str | int | None, weight: RationalLike | None
) -> Profile:
    """Of the profiles with that point and that weight, where given, the one with the most steps."""
    instance = solution.instance
    profiles = list(solution.profiles)
    if point is not None:
        name = _known_point(instance, point)
        profiles = [profile for profile in profiles if profile.point == name]
    if weight is not None:
        wanted = rational(weight, "the weight")
        profiles = [p for p in profiles if instance.weights[p.class_index] == wanted]
    if not profiles:
        raise InputError("the solution has no mass for that point and weight")
    return max(profiles, key=lambda profile: len(profile.steps))


def richest_point(rounding: Rounding, point: str | int | None) -> Point:
    """The given point, or else the requested one where Stage II has the most intervals."""
    instance = rounding.solution.instance
    require_requests(instance)
    if point is None:
        offered = Counter(stay.point for stay in set(rounding.stays))
        return max(dict.fromkeys(instance.requests), key=lambda name: offered[name])
    name = _known_point(instance, point)
    if name not in instance.requests:
        raise InputError(f"point {name!r} is never requested, so Stage II chooses nothing there")
    return name


def _known_point(instance: Instance, point: str | int) -> Point:
    name = as_point(point)
    if name not in instance.points:
        raise unknown_name("point", name, instance.points[:20])
    return name
