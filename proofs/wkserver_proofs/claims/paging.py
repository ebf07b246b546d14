"""Section 5.2: Lemma 5.2."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, Server
from wkserver.online import PagingRounding, paging_steps
from wkserver.online.events import Followed
from wkserver.online.paging_rounding import serve_request, start_paging
from wkserver_proofs import strategies
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.hard_cases import crowded_instances
from wkserver_proofs.claims.runs import numbering_for
from wkserver_proofs.evidence import Bounded, Constant, Supporting, Tested
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.logic import Data
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.values import value_of
from wkserver_proofs.statements import paging as statements
from wkserver_proofs.theorems.paging import run as theorems

Rows = list[list[list[Point]]]
"""By time and then by outcome, where each placed server stands."""


def rows_of(slots: int, starts: Sequence[Point], moves: Iterable[Followed], last: int) -> Rows:
    """Follow every outcome by its moves alone, from time 0 to the `last`.

    A spare is a server that shares its point, or else a new one. So is a server that comes from
    where none is, which leaves the outcome with too many.
    """
    by_time = defaultdict(list)
    for move in moves:
        by_time[move.time].append(move)
    rows = [[list(starts) for _ in range(slots)]]
    for time in range(1, last + 1):
        rows.append([list(row) for row in rows[-1]])
        for move in by_time[time]:
            row = rows[time][move.outcome]
            sources = [v for v in row if row.count(v) > 1] if move.source is None else [move.source]
            if sources and sources[0] in row:
                row[row.index(sources[0])] = move.target
            else:
                row.append(move.target)
    return rows


def _requests(solution: FractionalSolution) -> Iterator[tuple[Point, dict[Point, Fraction]]]:
    points = numbering_for(solution).points
    for t, request in enumerate(solution.instance.requests, start=1):
        yield request, {v: solution.mass(0, v, t) for v in points}


def _plain_moves(solution: FractionalSolution) -> list[Followed]:
    (servers,) = solution.instance.classes
    steps = paging_steps(servers.count, servers.starts, _requests(solution))
    return [step for step in steps if isinstance(step, Followed)]


def _tuned_moves(solution: FractionalSolution) -> tuple[list[Followed], Fraction]:
    """The tuned twin's moves in the order of the plain ones, and the mean that it reports."""
    (servers,) = solution.instance.classes
    paging, moves = PagingRounding(servers.count, servers.starts), []
    for time, (request, shares) in enumerate(_requests(solution), start=1):
        sources = paging.serve(request, shares.__getitem__)
        for outcome, source in product(range(servers.count), sources):
            if sources[source] >> outcome & 1:
                moves.append(Followed(time, outcome, source, request))
    return moves, paging.expected_loads


def paging_data(solution: FractionalSolution) -> Data:
    """A solution with one class, as a paging problem in which every request is to be served."""
    numbering, (servers,) = numbering_for(solution), solution.instance.classes
    return numbering.of_instance() | {
        statements.K: servers.count,
        statements.placed: len(servers.starts),
        statements.start: lambda i: numbering.number_of[servers.starts[i]],
        statements.serves: lambda t: True,
        statements.share: lambda v, t: solution.mass(0, numbering.points[v], t),
    }


def _run_data(solution: FractionalSolution, moves: Sequence[Followed]) -> Data:
    """The data of a run that has made these moves."""
    (servers,), number_of = solution.instance.classes, numbering_for(solution).number_of
    rows = rows_of(servers.count, servers.starts, moves, len(solution.instance.requests))
    values = [value_of(now, sort_of(list[list[Point]]), number_of) for now in rows]
    call = statements.rounding(statements.PAGING)
    return paging_data(solution) | {call.returns: True, call.result: lambda t: values[t]}


def _real_runs(solution: FractionalSolution) -> Iterator[Data]:
    """The plain rounding, and its tuned twin too if that makes other moves."""
    plain, (tuned, _) = _plain_moves(solution), _tuned_moves(solution)
    yield _run_data(solution, plain)
    if tuned != plain:
        yield _run_data(solution, tuned)


def _twins_agree(solution: FractionalSolution) -> Iterator[str]:
    plain, (tuned, reported) = _plain_moves(solution), _tuned_moves(solution)
    mean = Fraction(len(plain), solution.instance.counts[0])
    if tuned != plain:
        yield "the plain and the tuned rounding make different moves"
    if reported != mean:
        yield f"the outcomes' mean is {mean}, not {reported}"


def _every_short_run(size: int) -> str:
    return (
        f"the twins agree on every run of {3 + size} requests from a first miss, with K = 2 on 3 "
        "points and shares in quarters that fill the cache"
    )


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

_DENIED = "fractional caches that deny room"
_DENYING = st.builds(_denying, st.integers(4, 9), st.integers())
_ANY_SHARES = "feasibility is proved for all n, T and K, with any shares"
_HOLDS = evaluates(statements.lemma_5_2, _real_runs)


def _example() -> Data:
    return next(_real_runs(_denying(4, seed=0)))


CLAIMS = (
    Claim(
        "lemma-5.2",
        "Fractional paging with K slots can be rounded online, with K slots in every outcome, at "
        "an expected cost of at most 4 times the fractional one. The paper has a constant for 4. "
        "Here the fractional cache begins on the servers' start points, and pays for the mass that "
        "it loads. The expectation is a mean over K outcomes, and requests that need not be served "
        "may come between. By the supporting proof, every outcome is feasible whatever the shares "
        "are. The proof reads the source of the start and of one request, in exact numbers. The "
        "loop over the requests is written in the statement, and hands on nothing of a later time. "
        "That the time is polynomial is not proved.",
        where="Lemma 5.2, which the paper cites. This is about the rounding built here.",
        code=[start_paging, serve_request],
        evidence=[
            Proved(statements.lemma_5_2, theorems.lemma_5_2, _example, "all n, T and K"),
            Supporting(Proved(statements.any_shares, theorems.any_shares, _example, _ANY_SHARES)),
            Supporting(
                Tested(f"{_DENIED}, on which the twins agree", _DENYING, _twins_agree, share=1 / 2)
            ),
            Supporting(Bounded(_every_short_run, _fractional_caches, _twins_agree)),
            Tested("fractional caches", _FRACTIONAL_CACHES, _HOLDS, share=1 / 10),
            Tested(_DENIED, _DENYING, _HOLDS, share=1 / 10),
            Constant("The factor 4 is not known to be tight."),
        ],
    ),
)
