"""The check of a list of intervals, in time linear in the servers too."""

from collections.abc import Iterable

from wkserver.instance import Instance
from wkserver.offline.stays import Stay, check_stays


def require_fit(instance: Instance, stays: Iterable[Stay]) -> list[Stay]:
    """The distinct stays in their order, once each is seen to make sense for the instance."""
    distinct = list(dict.fromkeys(stays))
    starts = {(j, v) for j, servers in enumerate(instance.classes) for v in servers.starts}
    end = len(instance.requests) + 1

    def is_a_start(stay: Stay) -> bool:
        return 0 == stay.begin < stay.end <= end and (stay.class_index, stay.point) in starts

    check_stays(instance, [stay for stay in distinct if stay.begin or not is_a_start(stay)])
    return distinct
