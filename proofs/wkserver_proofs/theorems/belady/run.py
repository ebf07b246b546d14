"""A whole run of Belady's rule, shown from the source of `belady_steps`."""

from wkserver.paging import belady_steps
from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Count,
    Range,
    Statement,
    Sum,
    Term,
    below,
    between,
    indices,
    lemma,
    read,
    sums,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements import belady as statements
from wkserver_proofs.statements.belady import (
    ANY_PAGING,
    beladys_rule,
    requests,
    serves,
    slots,
    start,
    when_asked,
)
from wkserver_proofs.statements.model import INSTANCE
from wkserver_proofs.statements.rows import changes, has, on_points
from wkserver_proofs.theorems.belady import choice, potential, step
from wkserver_proofs.theorems.belady.choice import asked, cache, due, now
from wkserver_proofs.theorems.belady.step import after_request

_POINTS, _REQUEST_TIMES = INSTANCE.points, INSTANCE.request_times


def _fits(row: Term) -> Term:
    return between(0, slots).has(row.length) & on_points(row)


def step_at(rows: Term, t: Term) -> Meanings:
    """The meanings with which the lemmas of `step` speak of the request at time t."""
    return {cache: rows[t - 1], now: t}


@lemma
def the_rows_follow_the_rule(proof: Argument) -> None:
    """The rule raises nothing, and each row comes from the one before by `after_request`."""
    returns, rows = beladys_rule()
    (times,) = read(belady_steps, requests, slots, start).loops

    def follow(rows: Term, stop: Term) -> Term:
        return And(
            (rows.length == stop) & (rows[0] == start),
            All(Range(1, stop), lambda t: rows[t] == after_request(rows[t - 1], t)),
            All(below(stop), lambda t: _fits(rows[t])),
        )

    def so_far(t: Term) -> Term:
        state = times.state(t)
        return And(state.ok, state.cache == state.positions[t - 1], follow(state.positions, t))

    proof.show(Statement(ANY_PAGING, returns & follow(rows, INSTANCE.T + 1)))
    with proof.induction("Each request adds a row.", times.range, so_far) as t:
        row = times.state(t).cache
        proof.have("The latest row fits.", _fits(row), t=t - 1)
        proof.use("A slot is found.", choice.the_slot_is_well_chosen(), {cache: row, now: t})
        proof.have("The loop follows the rule.", times.state(t + 1).cache == after_request(row, t))
        proof.use("The next row fits.", step.the_request_is_served(), {cache: row, now: t})


@lemma
def the_rows_serve(proof: Argument) -> None:
    """Belady's rule serves any requests within its slots."""
    returns, rows = beladys_rule()
    proof.show(Statement(ANY_PAGING, returns & serves(rows)))
    proof.use("The rows follow the rule.", the_rows_follow_the_rule())
    with proof.fix("t", _REQUEST_TIMES) as t:
        proof.use("Each step serves.", step.the_request_is_served(), step_at(rows, t), t=t - 1)
        grows = rows[t - 1].length <= rows[t].length
        proof.have("So each row does.", grows & when_asked(t, lambda v: has(rows[t], v)))


@lemma
def belady(proof: Argument) -> None:
    """Only misses move servers, and the sets of cached points are such as `potential` asks for."""
    rows = beladys_rule().result
    proof.show(statements.belady())
    proof.use("The rule serves the requests.", the_rows_serve())
    proof.use("Its rows follow one from another.", the_rows_follow_the_rule())

    def misses(t: Term) -> Term:
        return Count(_POINTS, lambda v: asked(v, t) & ~has(rows[t - 1], v))

    by_misses = changes(rows) <= Sum(_REQUEST_TIMES, misses)
    with sums.termwise(proof, "Moves are misses.", _REQUEST_TIMES, by_misses, "t") as t:
        proof.use("A miss is one move.", step.only_a_miss_moves_a_server(), step_at(rows, t))

    with proof.fix("t", _REQUEST_TIMES) as t, proof.fix("v", _POINTS) as v:
        proof.use(
            "Only a request changes what is due.",
            choice.only_a_request_changes_what_is_due(),
            {choice.v: v, now: t},
        )
    with proof.fix("t", _REQUEST_TIMES) as t:
        lost = step.a_point_is_lost_only_from_a_full_cache()
        proof.use("Only what is due last is given up.", lost, step_at(rows, t))
    meanings: Meanings = {
        potential.asked: asked,
        potential.cached: lambda v, t: has(rows[t], v),
        potential.due: due,
    }
    proof.use("The fractional cache pays for the misses.", potential.misses_are_paid_for(), meanings)
