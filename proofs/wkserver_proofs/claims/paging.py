"""Section 5.2: Lemma 5.2."""

import random
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product

import z3
from hypothesis import strategies as st

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, Server
from wkserver.online import PagingRounding, rules
from wkserver_proofs import strategies
from wkserver_proofs.answers import Bound
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import (
    at_most,
    positive_part,
)
from wkserver_proofs.claims.hard_cases import crowded_instances
from wkserver_proofs.evidence import Bounded, Constant, Proof, Tested
from wkserver_proofs.kernel import Obligation

_PAGING_JOINED = (
    "induction over the p points that are held or requested (p > K, as a full cache lacks the "
    "request), and over the steps. Each eviction gives the request to one more cache, with two "
    "loads at most. While a slot is free, all caches are alike and load without evicting. The "
    "code's bit masks are bounded evidence only."
)


def paging_steps() -> Iterator[Obligation]:
    """One point: `lacking` caches are without it, and its share has `risen` since its request."""
    caches, share, lacking, risen, new, times = z3.Reals("caches share lacking risen new times")
    room = rules.eviction_room(caches, share, lacking)

    def charged(lacking: z3.ArithRef, share: z3.ArithRef, risen: z3.ArithRef) -> z3.BoolRef:
        return lacking <= 2 * caches * (1 - share + risen)

    state = [caches >= 1, risen >= 0, charged(lacking, share, risen)]
    yield Obligation(
        "at the start or after its request, a point is in all caches, or in none with share 0",
        [caches >= 1, (share == 1) & (lacking == 0) | (share == 0) & (lacking == caches)],
        charged(lacking, share, z3.RealVal(0)),
    )
    yield Obligation(
        "a change of share keeps lacking ≤ 2K(z̃ + risen)",
        state,
        charged(lacking, new, risen + positive_part(new - share)),
    )
    yield Obligation(
        "so do evictions within the room",
        [*state, times <= room],
        charged(lacking + times, share, risen),
    )
    loads = z3.Real("loads")
    yield Obligation(
        "at its request the share is 1, so the mean loads are at most 4 times what has risen",
        [*state, share == 1, loads <= 2 * lacking],
        loads / caches <= rules.ROUNDING_FACTOR * risen,
    )
    seen, absent, shares, p = z3.Reals("seen absent shares p")  # Sums over points but the request.
    yield Obligation(
        "one more point with no room: Σ (lacking + 1) ≥ 2K·Σ z̃",
        [caches >= 1, room < 1, absent + seen >= 2 * caches * (seen - shares)],
        (absent + lacking) + (seen + 1) >= 2 * caches * (seen + 1 - (shares + share)),
    )
    yield Obligation(
        "that cannot hold of all p − 1 of them, so some point has room",
        [
            caches >= 1,
            p >= caches + 1,
            shares + 1 <= caches,
            lacking >= 1,
            absent + lacking == (p - caches) * caches,
        ],
        absent + (p - 1) < 2 * caches * (p - 1 - shares),
    )
    both, only_a, only_b = z3.Ints("both only_a only_b")
    yield Obligation(
        "of two full caches, if A has a point that B lacks, B has one to exchange",
        [both + only_a == both + only_b, only_a >= 1],
        only_b >= 1,
    )
    real, virtual, behind, later, idle = z3.Ints("real virtual behind later idle")
    lagging = [behind >= 0, real + behind <= virtual]  # `behind` cached points have no server.
    yield Obligation(
        "lazy servers: a cache's load or eviction keeps moves + behind ≤ loads",
        [*lagging, later >= 0, later <= behind],
        (real + (behind + 1) <= virtual + 1) & (real + later <= virtual),
    )
    yield Obligation(
        "so does a server's move to a cached point, and then moves ≤ loads",
        [*lagging, behind >= 1],
        ((real + 1) + (behind - 1) <= virtual) & (real + 1 <= virtual),
    )
    yield Obligation(
        "with K servers and K cached points, one is idle whenever the request is behind",
        [both + idle == both + behind, behind >= 1],
        idle >= 1,
    )


def _rounds_paging(solution: FractionalSolution) -> Iterator[object]:
    """Follow every outcome by its moves alone."""
    instance, (servers,) = solution.instance, solution.instance.classes
    paging = PagingRounding(servers.count, servers.starts)
    caches, loads = [set(servers.starts) for _ in range(servers.count)], 0
    for t, request in enumerate(instance.requests, start=1):
        shares = {v: solution.mass(0, v, t) for v in instance.points}
        absent = {v: paging.absent(v) for v in instance.points}
        for source, outcomes in paging.serve(request, shares.__getitem__).items():
            for cache in (cache for i, cache in enumerate(caches) if outcomes >> i & 1):
                if source is not None and source not in cache:
                    yield f"time {t}: an outcome has no server on {source!r}"
                cache -= {source}
                cache.add(request)
                loads += 1
        if not all(request in cache and len(cache) <= servers.count for cache in caches):
            yield f"time {t}: an outcome misses the request, or has too many servers"
        for v in (v for v in instance.points if paging.absent(v) > absent[v]):
            yield from at_most(
                paging.absent(v), 2 * (1 - shares[v]), f"time {t}: z̄ of {v!r} against 2z̃"
            )
    if paging.expected_loads != Fraction(loads, servers.count):
        yield f"the outcomes' mean is {Fraction(loads, servers.count)}, not {paging.expected_loads}"
    yield Bound(paging.expected_loads * servers.weight, 4 * solution.cost, "the mean cost")


def _fractional_caches(size: int) -> Iterator[FractionalSolution]:
    points, quarters = "abc", [Fraction(i, 4) for i in range(5)]
    states: list[tuple[Point, Mapping[Point, Fraction]]] = [
        (
            request,
            dict(
                zip([request, *points.replace(request, "")], [Fraction(1), x, 1 - x], strict=True)
            ),
        )
        for request, x in product(points, quarters)
    ]
    for history in product(states, repeat=3 + size):
        if history[0][0] == "c":  # Before that, nothing need move.
            yield _cache([Server(1, start="a"), Server(1, start="b")], history)


def _denying(slots: int, seed: int) -> FractionalSolution:
    """Shares that leave as many points as they can with no room. Only those force an exchange."""
    rng, points = random.Random(seed), [str(v) for v in range(slots + 5)]
    paging, history = PagingRounding(slots, points[:slots]), []
    for request in rng.choices(points, k=12):
        shares, left = (
            dict.fromkeys(points, Fraction(0)) | {request: Fraction(1)},
            Fraction(slots - 1),
        )
        for v in rng.sample(points, len(points)):
            if v != request and paging.absent(v) < 1:
                room = rng.choice([0, 0, 0, 1]) + Fraction(9, 10)
                shares[v] = min(left, 1 - (paging.absent(v) + room / slots) / 2)
                left -= shares[v]
        paging.serve(request, shares.__getitem__)
        history.append((request, shares))
    return _cache([Server(1, start=v) for v in points[:slots]], history)


def _cache(
    servers: list[Server], history: Sequence[tuple[Point, Mapping[Point, Fraction]]]
) -> FractionalSolution:
    instance = Instance.of(servers, [request for request, _ in history])
    masses = {(0, v): {t: x[v] for t, (_, x) in enumerate(history, start=1)} for v in history[0][1]}
    return FractionalSolution.of(instance, masses)


_FRACTIONAL_CACHES: st.SearchStrategy[FractionalSolution] = strategies.fractional_solutions(
    crowded_instances(30, classes=(1,), max_count=5)
)

CLAIMS = (
    Claim(
        "lemma-5.2",
        "Fractional paging with K slots can be rounded online, with K slots in every outcome, at "
        "an expected cost of at most 4 times the fractional one.",
        where="Lemma 5.2, which the paper cites. This is about the rounding built here.",
        code=[PagingRounding],
        evidence=[
            Proof("all n, T and K", paging_steps, joined=_PAGING_JOINED),
            Bounded(
                lambda size: (
                    f"every run of {3 + size} requests from a first miss, with K = 2 on 3 "
                    "points and shares in quarters that fill the cache"
                ),
                _fractional_caches,
                _rounds_paging,
            ),
            Tested("fractional caches", _FRACTIONAL_CACHES, _rounds_paging, share=1 / 4),
            Tested(
                "fractional caches that deny room",
                st.builds(_denying, st.integers(4, 9), st.integers()),
                _rounds_paging,
            ),
            Constant("The factor 4 is not known to be tight."),
        ],
    ),
)
