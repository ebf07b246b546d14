import math
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

from wkserver import InputError, compare, solve
from wkserver.formats import read_fractional, read_instance
from wkserver.instance import Instance, Server
from wkserver.offline import Stay, round_solution
from wkserver.online.events import Dummy
from wkserver.schedule import Move, Schedule
from wkserver_cli import pictures, plot
from wkserver_cli.pictures import costs, flow, stage_one, stage_two, timeline

EXAMPLES = Path(__file__).parents[2] / "examples"
ONE, TWO = Fraction(1), Fraction(2)
MOVES = Schedule([Move(2, ONE, None, "b"), Move(3, TWO, "a", "c")])


def texts(path):
    return {element.text for element in ElementTree.parse(path).iter()}


@pytest.mark.parametrize(
    ("kind", "magic"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("PDF", b"%PDF")]
)
def test_a_picture_is_the_same_on_every_run(wkserver, kind, magic):
    for name in "ab":
        assert wkserver(f"plot costs examples/small.json -a lru -o {name}.{kind}").code == 0
    assert Path(f"a.{kind}").read_bytes().startswith(magic)
    assert Path(f"a.{kind}").read_bytes() == Path(f"b.{kind}").read_bytes()


def test_names_stay_text(wkserver):
    names = ["$\\frac{$", "<b>&--", "中", "\x1b[0m"]
    outcome = wkserver("plot schedule - --format lines --servers 1@1 -o a.svg", "\n".join(names))
    assert "warning" not in outcome.err
    assert texts("a.svg") >= {*names[:3], "\\x1b[0m"}


def test_a_long_input_says_which_part_is_shown(wkserver):
    trace = "".join(f"{key % 100}\n" for key in range(1000))
    wkserver("plot schedule - --servers 2@1 --window 101:700 -o a.svg", trace)
    shown = {"request (101 to 700 of 1,000)", "the 16 most requested of 100 points"}
    assert texts("a.svg") >= shown


def test_an_uncertified_schedule_is_not_called_the_optimum(wkserver):
    wkserver("plot costs examples/small.json -a optimum --time-limit 0 -o a.svg")
    assert "optimum" not in Path("a.svg").read_text(encoding="utf-8")


def test_the_packing_picture_shows_both_overflows(wkserver):
    wkserver("plot packing -o a.svg")
    assert texts("a.svg") >= {"19", "bound 16.5", "11", "bound 10"}


def test_bars_follow_the_servers():
    instance = Instance.of([Server(2, start="a"), 1], "abc")
    assert set(timeline.bars(instance, MOVES)) == {(2, "a", 0, 3), (2, "c", 3, 4), (1, "b", 2, 4)}


def test_costs_add_up():
    assert costs.paid(MOVES, [0, 2, 3]) == [0, 1, 3]


def test_stage_one_holds_its_level_within_the_band():
    instance = read_instance(EXAMPLES / "wavering.json")
    solution = read_fractional(EXAMPLES / "wavering-fractional.json", instance)
    heights = stage_one.heights(round_solution(solution), solution.profiles[-1])
    assert heights[:12] == [0, 0, 0, 1, 1, 1, 1, 1, 0, 0, 0, 1]


def test_stage_two_puts_nested_intervals_on_the_levels_above():
    low, high, later = Stay(0, "a", 1, 9), Stay(0, "a", 1, 4), Stay(0, "a", 4, 6)
    assert stage_two.lanes([high, later, low, low]) == [[low], [low], [high, later]]


def test_stage_two_marks_each_chosen_interval_once():
    instance = Instance.of([Server(3, start="a")], "aba")
    (axes,) = pictures.plot_stage_two(solve(instance, "rounding"), point="a").axes
    assert axes.get_title("left").endswith(
        "4 intervals that cost 6 in all. Stage II keeps 2, at cost 3."
    )
    solid = [bars for bars in axes.collections if list(bars.get_facecolor()[:, 3]) == [1]]
    assert sum(len(bars.get_paths()) for bars in solid) == 2


def test_the_flow_is_drawn_along_its_closed_form():
    delta, (heavy, light) = flow.panels_of(Instance.of("1@2,1@1", "aa"), range(1, 3))
    assert (delta, heavy.served, light.served) == (0.25, [], [1, 2])
    for panel, growth in [(heavy, math.sqrt(17 / 16)), (light, 17 / 16)]:
        (requested,), (dummy,) = panel.curves["a"], panel.curves[Dummy(1)]
        assert (requested[0][0], requested[-1][0]) == (0.5, 2.5)
        for (time, mass), (_, left) in zip(requested, dummy, strict=True):
            given = growth ** min(time - 0.5, 1) - 1
            assert (mass, left) == pytest.approx((4 * given, delta - given))


def test_a_point_that_runs_empty_gets_a_new_curve_when_it_is_requested_again():
    _, (panel,) = flow.panels_of(Instance.of("1@1", "abcdefga"), range(2, 9))
    early, late = panel.curves["a"]
    assert (early[0], early[-1][1], late[0]) == ((1.5, 0.5), 0, (7.5, 0))
    assert late[-1] == pytest.approx((8.5, 0.5))


def test_the_flow_names_its_points_and_its_dummies(wkserver):
    wkserver("plot flow - --format lines --servers 1@3,1@1 --window 2: -o a.svg", "a\n$b{$\n_c")
    shown = {"point $b{$", "point _c", "other points", "each dummy", "request (2 to 3 of 3)"}
    assert texts("a.svg") >= shown


def test_python_draws_what_the_command_draws(wkserver):
    wkserver("plot costs examples/small.json -a lru -o a.svg")
    instance = read_instance(EXAMPLES / "small.json")
    figure = pictures.plot_costs(instance, compare(instance, ["lp", "lru"]))
    pictures.save(figure, "b.svg")
    assert Path("a.svg").read_bytes() == Path("b.svg").read_bytes()
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_python_refuses_a_result_that_does_not_fit_the_picture():
    result = solve(Instance.of("1@1", "ab"), "lru")
    with pytest.raises(InputError, match="not for this instance"):
        pictures.plot_schedules(Instance.of("1@1", "ba"), result)
    with pytest.raises(InputError, match="'rounding'"):
        pictures.plot_stage_two(result)


def test_without_matplotlib_the_message_says_how_to_get_it(wkserver, monkeypatch):
    monkeypatch.setattr(plot, "find_spec", lambda _: None)
    outcome = wkserver("plot packing -o a.svg")
    assert outcome.code == 2
    assert "wkserver[plot]" in outcome.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("packing -o a.gif", ".svg, .png or .pdf"),
        ("costs examples/small.json -a lp -o a.svg", "no schedule"),
        ("costs examples/small.json --limit 0 -o a.svg", "no requests"),
        ("schedule examples/small.json --window 40:50 -o a.svg", "within 1:30"),
        ("flow examples/pages.csv --column page --servers 1@1,1@0 -o a.svg", "none may be 0"),
        ("flow examples/pages.csv --column page --servers 600@1 -o a.svg", "picture of the flow"),
        ("stage-one examples/small.json --point z -o a.svg", "unknown point"),
        ("stage-one examples/small.json --weight 7 -o a.svg", "no mass"),
    ],
)
def test_a_refusal_draws_nothing(wkserver, line, words):
    outcome = wkserver(f"plot {line}")
    assert (outcome.code, list(Path().glob("a.*"))) == (2, [])
    assert words in outcome.err
