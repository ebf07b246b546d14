"""The tables of `sharp`: the copies, and then those of `rounding` from Stage II on."""

from collections.abc import Iterable, Iterator

from wkserver.display import exact
from wkserver.explanation import Loaded, Step
from wkserver.offline import Copy, Needed, SharpRounding
from wkserver_cli.explaining.rounding_rows import later_rows
from wkserver_cli.explaining.rows import LOG_HEADERS, MoveLog, Row, Table
from wkserver_cli.explaining.words import name


def sharp_rows(run: SharpRounding, steps: Iterable[Step]) -> Iterator[Row]:
    """A row for each step."""
    instance, c = run.solution.instance, run.augmentation
    weights = [exact(weight) for weight in instance.weights]
    log = MoveLog(instance)
    introduction = (
        f"The copies, for a fractional solution x of cost {exact(run.solution.cost)}. "
        f"A class of k servers has {c}k slots,",
        f"and starts with all {c} copies of its start points. A request needs the first ⌊{c}·x⌋",
        "copies of its point. The copy that is next needed furthest in the future makes room.",
    )
    table = Table(introduction, LOG_HEADERS)
    for step in steps:
        match step:
            case Needed(time, j, point, mass, copies):
                text = f"x of {name(point)} is {exact(mass)}: {copies} of its {c} copies"
                yield Row(table, (time, "need", weights[j], text))
            case Loaded(time, j, slot, copy, given_up):
                leaving = "" if given_up is None else f", in place of {_copy(given_up)}"
                text = f"slot {slot} takes {_copy(copy)}{leaving}"
                yield Row(table, (time, "load", weights[j], text))
            case _:
                yield from later_rows([step], weights, log)


def _copy(copy: Copy) -> str:
    return f"{name(copy.point)}#{copy.level}"
