"""Counting the points in a row, and the caches that lack a point."""

from wkserver.online.lazy_servers import place_in
from wkserver.online.paging_rounding import caches_without, is_cached
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    ForAll,
    Implies,
    Operand,
    Some,
    Statement,
    Sum,
    Term,
    below,
    indices,
    lemma,
    read,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.terms import Record, Store
from wkserver_proofs.statements.code import point
from wkserver_proofs.statements.model import n
from wkserver_proofs.statements.paging import POINTS, K
from wkserver_proofs.statements.rows import has, on_points
from wkserver_proofs.theorems.paging.words import (
    CACHES,
    ROW,
    absent,
    absent_before,
    cache,
    caches,
    copies,
    copies_before,
    is_cache,
    one_if,
    recent,
    row,
)

sought, slot = variables("sought slot", INT)
"""Any point, and any place in a row."""


def with_entry(row: Term, slot: Term, v: Operand) -> Term:
    """The row with the point in one slot, which may be a new one at its end."""
    return Record(ROW, row.length + one_if(slot == row.length), Store(row.items, slot, v))


@lemma
def a_counted_point_is_there(proof: Argument) -> None:
    """A row has a point just if it has a copy of it."""

    def so_far(i: Term) -> Term:
        return (copies_before(row, sought, i) > 0) == Some(below(i), lambda i: row[i] == sought)

    proof.show(Statement([row.length >= 0], (copies(row, sought) > 0) == has(row, sought)))
    with proof.induction("Entry by entry.", indices(row), so_far):
        pass


@lemma
def the_place_is_found(proof: Argument) -> None:
    """`place_in` finds a point that is there."""
    run = read(place_in, row, point(sought))
    (search,) = run.loops

    def is_right(place: Term, end: Term) -> Term:
        is_found = indices(row).has(place) & (row[place] == sought)
        return (place <= row.length) & Implies(copies_before(row, sought, end) > 0, is_found)

    def so_far(i: Term) -> Term:
        return search.state(i).ok & is_right(search.state(i).place, i)

    proof.show(Statement([row.length >= 0], run.ok & is_right(run.result, row.length)))
    with proof.induction("Entry by entry.", search.range, so_far):
        pass


@lemma
def one_entry_changes(proof: Argument) -> None:
    """The row gains a copy of the new point, and loses one of the point that had the slot."""
    after = with_entry(row, slot, sought)

    def is_counted(v: Term) -> Term:
        lost = one_if((slot < row.length) & (row[slot] == v))
        return copies(after, v) == copies(row, v) + one_if(v == sought) - lost

    proof.show(Statement([slot >= 0, slot <= row.length], ForAll(is_counted)))
    with proof.fix("v") as v:
        sums.changed(
            proof, "The other slots are as before.", copies(row, v), copies(after, v), slot
        )
        proof.have("That slot makes the difference.", is_counted(v))


def size(row: Term) -> Term:
    """The copies of all points together."""
    return Sum(POINTS, lambda v: copies(row, v))


@lemma
def copies_add_up(proof: Argument) -> None:
    """Each entry is a copy of just one point."""

    def total(stop: Term, i: Term) -> Term:
        return Sum(below(stop), lambda v: copies_before(row, v, i))

    proof.show(Statement([n >= 0, row.length >= 0, on_points(row)], size(row) == row.length))
    none_yet = Sum(POINTS, lambda v: copies_before(row, v, 0)) == 0
    sums.pointwise(proof, "No entries have no copies.", POINTS, none_yet, "v")
    with proof.induction("Entry by entry.", indices(row), lambda i: total(n, i) == i) as i:

        def one_more(v: Term) -> Term:
            return total(v, i + 1) == total(v, i) + one_if(below(v).has(row[i]))

        with proof.induction("The entry counts for its own point.", POINTS, one_more):
            pass


@lemma
def a_cache_has_its_size(proof: Argument) -> None:
    """A cache has as many points as it has entries."""
    given = [n >= 0, cache.length >= 0, is_cache(cache, recent)]
    proof.show(Statement(given, size(cache) == cache.length))
    with proof.fix("i", indices(cache)) as i:
        v = cache[i].number
        proof.use("An entry is counted.", a_counted_point_is_there(), {row: cache, sought: v})
        proof.have("So it is a point.", POINTS.has(v), v=v)
    proof.use("The copies add up.", copies_add_up(), {row: cache})


@lemma
def absence_is_counted(proof: Argument) -> None:
    """z̄ > 0 just if some cache lacks the point, and z̄ < 1 just if some cache has it."""

    def so_far(c: Term) -> Term:
        lacking = absent_before(caches, sought, c)
        return And(
            (lacking == 0) == All(below(c), lambda c: copies(caches[c], sought) > 0),
            (lacking == c) == All(below(c), lambda c: copies(caches[c], sought) == 0),
        )

    proof.show(Statement([K >= 1], so_far(K)))
    with proof.induction("Cache by cache.", CACHES, so_far):
        pass


@lemma
def the_lacking_caches_are_listed(proof: Argument) -> None:
    """`caches_without` lists K·z̄ caches, and the first of them does lack the point."""
    run = read(caches_without, caches, point(sought))
    (search,) = run.loops

    def begins_right(lacking: Term) -> Term:
        first = lacking[0]
        return Implies(lacking.length > 0, CACHES.has(first) & (copies(caches[first], sought) == 0))

    def so_far(c: Term) -> Term:
        lacking = search.state(c).lacking
        counted = lacking.length == absent_before(caches, sought, c)
        return And(search.state(c).ok, counted, begins_right(lacking))

    is_right = And(run.ok, run.result.length == absent(caches, sought), begins_right(run.result))
    proof.show(Statement([K >= 1, caches.length == K], is_right))
    with proof.induction("Cache by cache.", search.range, so_far):
        pass


@lemma
def a_cached_point_is_found(proof: Argument) -> None:
    """`is_cached` says whether z̄ < 1."""
    run = read(is_cached, caches, point(sought))
    (search,) = run.loops

    def so_far(c: Term) -> Term:
        return search.state(c).ok & (
            search.state(c).found == (absent_before(caches, sought, c) < c)
        )

    is_right = run.ok & (run.result == (absent(caches, sought) < K))
    proof.show(Statement([K >= 1, caches.length == K], is_right))
    with proof.induction("Cache by cache.", search.range, so_far):
        pass
