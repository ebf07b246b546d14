"""Which server an interval gets, from the source of `choose_server`."""

from wkserver.instance import Point
from wkserver.offline.assignment import choose_server
from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    If,
    Implies,
    Range,
    Statement,
    Term,
    below,
    lemma,
    read,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.statements.code import STAY

(_places,) = variables("places", sort_of(list[Point]))
(_busy_until,) = variables("busy_until", sort_of(list[int]))
(_stay,) = variables("stay", STAY)


@lemma
def the_chosen_server_is_free(proof: Argument) -> None:
    """It is on the point already or idle, or else a new one, and then all the others are busy."""
    run = read(choose_server, _places, _busy_until, _stay)
    idle, present = run.loops
    count = _places.length

    def is_free(server: Term, tried: Range) -> Term:
        is_idle = (_places[server] == _stay.point) | (_busy_until[server] <= _stay.begin)
        all_are_busy = All(tried, lambda i: _busy_until[i] > _stay.begin)
        return If(server == count, all_are_busy, below(count).has(server) & is_idle)

    def needs_no_move(server: Term, tried: Range) -> Term:
        stays_put = (server < count) & (_places[server] == _stay.point)
        return All(tried, lambda i: Implies(_places[i] == _stay.point, stays_put))

    def after_idle(i: Term) -> Term:
        state = idle.state(i)
        waits = If(
            state.chosen == count,
            state.idle_since == _stay.begin + 1,
            state.idle_since <= _stay.begin,
        )
        return And(state.ok, waits, is_free(state.chosen, below(i)))

    def after_present(i: Term) -> Term:
        state = present.state(i)
        return And(
            state.ok, is_free(state.chosen, below(count)), needs_no_move(state.chosen, below(i))
        )

    is_right = And(
        run.ok, is_free(run.result, below(count)), needs_no_move(run.result, below(count))
    )
    proof.show(Statement([count >= 0, _busy_until.length == count], is_right))
    with proof.induction("An idle server is found if there is one.", idle.range, after_idle):
        pass
    with proof.induction("One on the point goes before it.", present.range, after_present):
        pass


def use_the_choice(proof: Argument, state: Term, stay: Term) -> None:
    """Bring in that lemma, for an interval and a state of `assign_class`."""
    meanings: Meanings = {_places: state.places, _busy_until: state.busy_until, _stay: stay}
    proof.use("The chosen server is free.", the_chosen_server_is_free(), meanings)
