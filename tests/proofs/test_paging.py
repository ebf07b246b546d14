"""The statement of Lemma 5.2 speaks of the moves that the rounding really makes."""

from fractions import Fraction

import pytest

from wkserver.online.events import Followed
from wkserver.online.paging_rounding import serve_request, start_paging
from wkserver_proofs.claims.paging import rows_of
from wkserver_proofs.logic import Evaluator
from wkserver_proofs.statements import model, paging

SLOTS, POINTS = 4, "abcdefg"
REQUESTS = "cdefagbc"


def is_served(t):
    return t % 5 != 0


def thin(v, t):
    return Fraction(1) if v == REQUESTS[t - 1] else Fraction((POINTS.index(v) + t) % 3, 3)


def too_much(v, t):
    return Fraction(1)


def real_rows(starts, share):
    def steps():
        state = start_paging(SLOTS, starts)
        for t, request in enumerate(REQUESTS, start=1):
            if is_served(t):
                shares = {v: share(v, t) for v in POINTS}
                state = yield from serve_request(state, t, request, shares)

    moves = [step for step in steps() if isinstance(step, Followed)]
    return rows_of(SLOTS, starts, moves, len(REQUESTS))


@pytest.mark.parametrize(("starts", "share"), [("aba", thin), ("abcg", too_much)])
def test_the_term_read_from_the_source_has_the_real_rows(starts, share):
    evaluator = Evaluator(
        {
            model.T: len(REQUESTS),
            model.sigma: lambda t: POINTS.index(REQUESTS[t - 1]),
            paging.K: SLOTS,
            paging.placed: len(starts),
            paging.start: lambda i: POINTS.index(starts[i]),
            paging.serves: is_served,
            paging.share: lambda v, t: share(POINTS[v], t),
        }
    )
    returns, rows = paging.rounding(paging.PAGING)
    assert evaluator.holds(returns)
    for t, expected in enumerate(real_rows(starts, share)):
        _, row_of = evaluator.value(rows)(t)
        for outcome in range(SLOTS):
            length, entry = row_of(outcome)
            assert [POINTS[entry(i)[0]] for i in range(length)] == expected[outcome]
