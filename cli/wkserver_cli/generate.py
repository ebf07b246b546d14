"""`wkserver generate`: the instances of Sections 2 and 3, and of the exact integrality gap."""

from typing import Annotated

import typer
from typer import Argument, Option

from wkserver import lower_bounds
from wkserver.display import counted
from wkserver.formats import read_graph, write_fractional, write_instance
from wkserver.instance import Instance
from wkserver_cli.output import note
from wkserver_cli.paths import require_usable
from wkserver_cli.wording import describe_servers, exact

__all__ = ["command"]

command = typer.Typer(
    help="""Write an instance of a lower-bound construction, as JSON.

    \b
    Example:
      wkserver generate gap --classes 2 --ratio 2 --base 4 -o gap.json
    """
)

Output = Annotated[
    str, Option("--output", "-o", metavar="FILE", help="Where to write; - is standard output.")
]
Json = Annotated[
    bool, Option("--json", help="This changes nothing, as the instance is one line of JSON.")
]
Points = Annotated[
    int | None, Option(metavar="N", help="The number of points. [default: the least that fits]")
]
Fractional = Annotated[
    str | None, Option(metavar="FILE", help="Also write the proof's fractional solution.")
]


@command.command("vertex-cover", short_help="The reduction of Theorem 1.1.")
def vertex_cover(
    graph: Annotated[
        str,
        Argument(metavar="GRAPH", help="A graph in PACE or DIMACS format; - is standard input."),
    ],
    cover: Annotated[int, Option(metavar="T", help="The size of cover that is asked about.")],
    weight: Annotated[int | None, Option(metavar="W", help="The weight of a heavy server.")] = None,
    exponent: Annotated[
        int | None, Option(metavar="D", help="Take W = n^D, for a graph of n vertices.")
    ] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The encoding of GRAPH.")] = None,
    output: Output = "-",
    _: Json = False,
) -> None:
    """Reduce vertex cover to weighted k-server (Theorem 1.1).

    If the graph's m edges have a cover of T vertices, the optimum is at most 2mW. If not, it is at
    least W^2.

    \b
    Example:
      wkserver generate vertex-cover examples/triangle.gr --cover 2 --weight 9 -o yes.json
    """
    require_usable([graph], [output])
    file = read_graph(graph, encoding)
    reduction = lower_bounds.reduce_vertex_cover(file, cover, weight=weight, exponent=exponent)
    instance = reduction.instance()
    for line in file.report.lines():
        note(line)
    _write(instance, output)


@command.command(short_help="The integrality gap of Theorem 1.2.")
def gap(
    classes: Annotated[int, Option(metavar="L", help="The number of weights.")],
    ratio: Annotated[
        int, Option(metavar="C", help="Each nested set of points is C times as large as the next.")
    ],
    base: Annotated[int, Option(metavar="M", help="Each weight is M times the next.")],
    points: Points = None,
    printed: Annotated[
        bool, Option("--printed", help="Repeat the paper's M^r times at depth r.")
    ] = False,
    fractional: Fractional = None,
    output: Output = "-",
    _: Json = False,
) -> None:
    """Run Algorithm 1, on which the optimum over the LP grows with M (Theorem 1.2).

    \b
    Example:
      wkserver generate gap --classes 2 --ratio 2 --base 4 -o gap.json
    """
    construction = lower_bounds.gap_construction(
        classes, ratio, base, points=points, printed=printed
    )
    _write_construction(construction, output, fractional)


@command.command("warm-up", short_help="The gap for two weights that opens Section 3.")
def warm_up(
    weight: Annotated[int, Option(metavar="W", help="The weight of a heavy server.")],
    cycles: Annotated[
        int, Option(metavar="L", help="How often a phase cycles through its half of the points.")
    ],
    points: Points = None,
    rounds: Annotated[
        int, Option(metavar="N", help="How often the whole sequence is repeated.")
    ] = 1,
    printed: Annotated[
        bool, Option("--printed", help="Build it as the paper prints it, which leaves no gap.")
    ] = False,
    fractional: Fractional = None,
    output: Output = "-",
    _: Json = False,
) -> None:
    """Build the gap instance for two weights that opens Section 3.

    \b
    Example:
      wkserver generate warm-up --weight 8 --cycles 8 -o warm-up.json
    """
    construction = lower_bounds.warm_up(
        weight, cycles, points=points, rounds=rounds, printed=printed
    )
    _write_construction(construction, output, fractional)


@command.command("integrality-gap", short_help="The gap that is left with C times the servers.")
def integrality_gap(
    classes: Annotated[int, Option(metavar="L", help="The number of weights.")],
    augmentation: Annotated[
        int, Option(metavar="C", help="The optimum may use C times the servers. C is at least L.")
    ],
    base: Annotated[int, Option(metavar="M", help="Each weight is M times the next.")],
    share: Annotated[int, Option(metavar="K", help="The number of lightest servers.")] = 1,
    points: Annotated[
        int | None,
        Option(metavar="N", help="The number of points in each round. [default: (C·K + 1)^L]"),
    ] = None,
    passes: Annotated[int, Option(metavar="N", help="How often a round goes over its points.")] = 1,
    rounds: Annotated[
        int, Option(metavar="N", help="The number of rounds. Each is on new points.")
    ] = 1,
    placed: Annotated[
        bool, Option("--placed", help="Start the servers on the first points.")
    ] = False,
    fractional: Fractional = None,
    output: Output = "-",
    _: Json = False,
) -> None:
    """Build an instance on which the optimum, with C times the servers, is above the LP.

    As M, K and the points grow, the gap tends to C/(C - L + 1). The file has the servers before
    the augmentation.

    \b
    Example:
      wkserver generate integrality-gap --classes 2 --augmentation 2 --base 100 -o family.json
    """
    family = lower_bounds.gap_family(
        classes,
        augmentation,
        base,
        share=share,
        points=points,
        passes=passes,
        rounds=rounds,
        placed=placed,
    )
    _write_construction(family, output, fractional)
    least, most = max(family.integral_bound(), 0), family.fractional_bound
    note(f"with {augmentation} times the servers, optimum ≥ {exact(least)}; LP ≤ {exact(most)}")


def _write_construction(
    construction: lower_bounds.Construction | lower_bounds.GapFamily,
    output: str,
    fractional: str | None,
) -> None:
    require_usable([], [output, fractional])
    _write(construction.instance(), output)
    if fractional:
        write_fractional(fractional, construction.fractional_solution())


def _write(instance: Instance, output: str) -> None:
    write_instance(output, instance)
    note(f"wrote {counted(len(instance.requests), 'request(s)')} for {describe_servers(instance)}")
