"""The sequences on which brackets are measured: made up from a seed, or public traces."""

import random
from collections.abc import Callable, Sequence
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

from wkserver.formats import TraceOptions, read_trace

_WEB07 = "web07.trace.xz"
_READING = {
    _WEB07: TraceOptions(format="int32be"),
    "swim.trace.gz": TraceOptions(column=2),
    "gli.trace.gz": TraceOptions(),
    "xalanc_test.csv": TraceOptions(column=2, block_size=64),
}
"""The public traces, by the names that their sources give them."""


class Workload(NamedTuple):
    """Requests and servers, with the widest bracket that is accepted, in %."""

    name: str
    source: str | Callable[[], Sequence[str]]
    """The file of a public trace, or what makes up the requests."""
    servers: str
    target: float | None = None
    algorithm: str = "optimum"
    length: int | None = None
    """The trace is cut or repeated to so many requests."""
    most_time: float | None = None
    """As a multiple of the time of web07."""

    def is_at_hand(self, folder: Path | None) -> bool:
        """Whether it is made up, or its file is in the folder."""
        if isinstance(self.source, str):
            return folder is not None and (folder / self.source).is_file()
        return True

    def requests(self, folder: Path | None) -> Sequence[str]:
        """Read the requests, or make them up."""
        if not isinstance(self.source, str):
            return self.source()
        requests = read_trace(Path(folder or "", self.source), _READING[self.source]).requests
        return list(islice(cycle(requests), self.length or len(requests)))


def uniform(points: int, length: int) -> list[str]:
    """Independent requests, with every point as likely as any other."""
    return [str(point) for point in random.Random(0).choices(range(points), k=length)]


def zipf(points: int, length: int) -> list[str]:
    """Independent requests, with the point of rank r as likely as r^−0.7."""
    popularity = [rank**-0.7 for rank in range(1, points + 1)]
    return [str(point) for point in random.Random(0).choices(range(points), popularity, k=length)]


def phases(points: int, length: int) -> list[str]:
    """Each phase goes round 2 to 5 of the points, from 1 to 6 times."""
    rng = random.Random(0)
    requests: list[int] = []
    while len(requests) < length:
        requests += rng.sample(range(points), rng.randint(2, 5)) * rng.randint(1, 6)
    return [str(point) for point in requests[:length]]


def web_like(length: int = 76_000) -> list[str]:
    """Like web traffic: Zipf popularity that drifts, and some requests repeat a recent one."""
    rng, requests = random.Random(0), ["0"]
    ranks = rng.choices(range(20_000), [rank**-0.75 for rank in range(1, 20_001)], k=length - 1)
    for t, rank in enumerate(ranks):
        recent = rng.choice(requests[-30:])
        requests.append(recent if rng.random() < 0.25 else str(rank + t // 2000))
    return requests


_FORTY_WEIGHTS = ",".join(f"1@{weight}" for weight in range(40, 0, -1))

WORKLOADS = (
    Workload("web07", _WEB07, "4@10,12@1", 0.05),
    Workload("web07, cut", _WEB07, "4@10,12@1", 0, length=10_000),
    Workload("web07, repeated", _WEB07, "4@10,12@1", 0.1, length=1_000_000, most_time=15),
    Workload("swim", "swim.trace.gz", "4@10,12@1", 1, most_time=8),
    Workload("xalanc", "xalanc_test.csv", "64@10,256@3,512@1", 0.1),
    Workload("gli", "gli.trace.gz", "100@10,400@1", 0),
    Workload("like web traffic", web_like, "4@10,12@1"),
    Workload("Zipf on 40,000 points", partial(zipf, 40_000, 100_000), "3000@4,10000@1"),
    Workload("uniform on 20 points", partial(uniform, 20, 3_000), "3@5,4@1", 1),
    Workload("phases on 12 points, `lp`", partial(phases, 12, 3_355), "2@9,2@1", 0, "lp"),
    Workload("phases on 30 points, `lp`", partial(phases, 30, 30_000), "5@9,2@1", None, "lp"),
    Workload("phases on 30 points", partial(phases, 30, 30_000), "5@9,2@1"),
    Workload("Zipf on 200 points", partial(zipf, 200, 10_000), _FORTY_WEIGHTS),
    Workload("uniform on 24 points", partial(uniform, 24, 30_000), "6@20,6@1"),
)
