"""A whole run of Belady's rule, shown from the source of `belady_steps`."""

from wkserver.paging import belady_steps
from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Count,
    Operand,
    Statement,
    Sum,
    Term,
    below,
    between,
    lemma,
    read,
    sums,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.reader import Loop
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
from wkserver_proofs.statements.model import INSTANCE, T
from wkserver_proofs.statements.rows import changes, has, on_points
from wkserver_proofs.theorems.belady import choice, potential, step
from wkserver_proofs.theorems.belady.choice import ANY_MISS, asked, cache, due, now
from wkserver_proofs.theorems.belady.step import after_request

_POINTS, _REQUEST_TIMES = INSTANCE.points, INSTANCE.request_times


def _fits(row: Term) -> Term:
    return between(0, slots).has(row.length) & on_points(row)


def step_at(rows: Term, t: Term) -> Meanings:
    """The meanings with which the lemmas of `step` speak of the request at time t."""
    return {cache: rows[t - 1], now: t}


def _loop() -> Loop:
    """The loop over the requests."""
    return read(belady_steps, requests, slots, start).loops[0]


def _cache_at(t: Operand) -> Term:
    """The list `cache` once the request at time t has been served."""
    return _loop().state(t + 1).cache


@lemma
def a_round_follows_the_rule(proof: Argument) -> None:
    """A round of the loop raises nothing, and changes the cache as `after_request` does."""
    before, after = _loop().state(now), _loop().state(now + 1)
    follows = after.ok & (after.cache == after_request(cache, now))
    proof.show(Statement([*ANY_MISS, before.ok, before.cache == cache], follows))
    proof.use("A slot is found.", choice.the_slot_is_well_chosen())
    proof.unfold("It takes the request.", after)


@lemma
def the_cache_always_fits(proof: Argument) -> None:
    """The loop raises nothing, and its cache keeps to the slots and the points."""

    def so_far(t: Term) -> Term:
        state = _loop().state(t)
        return state.ok & _fits(state.cache)

    proof.show(Statement(ANY_PAGING, All(between(1, T + 1), so_far)))
    with proof.induction("Request by request.", _REQUEST_TIMES, so_far, throughout=True) as t:
        meanings: Meanings = {cache: _loop().state(t).cache, now: t}
        proof.use("The round follows the rule.", a_round_follows_the_rule(), meanings)
        proof.use("So the next row fits.", step.the_request_is_served(), meanings)


@lemma
def the_caches_are_listed(proof: Argument) -> None:
    """The result has the cache of each time."""

    def so_far(t: Term) -> Term:
        rows = _loop().state(t).positions
        return (rows.length == t) & All(below(t), lambda t: rows[t] == _cache_at(t))

    proof.show(Statement([requests.length >= 0], so_far(requests.length + 1)))
    with proof.induction("Each round appends a copy.", _loop().range, so_far):
        pass


@lemma
def the_rows_follow_the_rule(proof: Argument) -> None:
    """The rule raises nothing, and each row comes from the one before by `after_request`."""
    returns, rows = beladys_rule()
    follow = And(
        (rows.length == T + 1) & (rows[0] == start),
        All(_REQUEST_TIMES, lambda t: rows[t] == after_request(rows[t - 1], t)),
        All(INSTANCE.times, lambda t: _fits(rows[t])),
    )
    proof.show(Statement(ANY_PAGING, returns & follow))
    proof.use("The rows are the caches.", the_caches_are_listed())
    proof.use("Those fit.", the_cache_always_fits())
    proof.have("The run begins and ends well.", returns & (rows[0] == start), t=[1, T + 1])
    with proof.fix("t", INSTANCE.times) as t:
        proof.have("So each row fits.", _fits(rows[t]), t=t + 1)
    with proof.fix("t", _REQUEST_TIMES) as t:
        proof.use("Each round follows the rule.", a_round_follows_the_rule(), step_at(rows, t))
        proof.have("So does each row.", rows[t] == after_request(rows[t - 1], t))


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
    proof.use("y pays for the misses.", potential.misses_are_paid_for(), meanings)
