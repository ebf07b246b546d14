"""An online algorithm of one's own, wherever a name works."""

import pickle
import re
from functools import partial

import pytest

import own_algorithms
from own_algorithms import Lightest, Seeded, Stamped
from wkserver import InputError, Instance, Move, Server, compare, explain, solve
from wkserver.online import FirstInFirstOut
from wkserver.online.own import own_algorithm

INSTANCE = Instance.of("1@5,1@1", "abacbcab")
FAULTY = """\
from wkserver import Move
class Mine:
    def __init__(self, classes):
        self.time, self.place = 0, None
    def serve(self, point):
        self.time += 1
        source, self.place = self.place, point
        if self.time == 3:
            {}
        return [Move(self.time, 1, source, point)]
"""


def test_fifo_moves_the_server_that_moved_longest_ago():
    instance = Instance.of("1@5,1@1", "abacab")
    moves = [(m.time, m.weight, m.source) for m in solve(instance, "fifo").schedule.moves]
    assert moves == [(1, 1, None), (2, 5, None), (4, 1, "a"), (5, 5, "b"), (6, 1, "c")]


@pytest.mark.parametrize(
    "algorithm", [Stamped, "own_algorithms:Stamped", f"{own_algorithms.__file__}:Stamped"]
)
def test_a_class_a_module_and_a_file_all_run(algorithm):
    assert solve(INSTANCE, algorithm).schedule == solve(INSTANCE, "lru").schedule
    assert list(explain(INSTANCE, algorithm)) == list(explain(INSTANCE, "lru"))
    sent = pickle.loads(pickle.dumps(own_algorithm(algorithm)))
    assert solve(INSTANCE, sent) == solve(INSTANCE, algorithm)


def test_servers_may_start_on_points():
    instance = Instance.of([Server(5, 2, "a"), Server(1, 1, "b")], "cdaeb")
    assert solve(instance, FirstInFirstOut).schedule == solve(instance, "fifo").schedule


def test_names_are_kept_apart():
    impostor = type("optimum", (Lightest,), {})
    variants = [partial(Seeded, seed=1), partial(Seeded, seed=2)]
    results = compare(INSTANCE, [Stamped, Stamped, impostor, "optimum", *variants]).results
    names = ["Stamped", "own optimum", "optimum", "Seeded", "Seeded (2)"]
    assert [result.algorithm for result in results] == names


def test_a_seed_is_passed_to_an_algorithm_that_takes_one():
    one, again, other = (solve(INSTANCE, Seeded, seed=seed) for seed in (1, 1, 5))
    assert (one, one.seed, solve(INSTANCE, Stamped).seed) == (again, 1, None)
    assert one.schedule != other.schedule


def test_moves_may_be_yielded():
    class Yielding(Stamped):
        def serve(self, point):
            yield from super().serve(point)

    assert solve(INSTANCE, Yielding).cost == solve(INSTANCE, "lru").cost


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("return {}['key']", "KeyError: 'key'"),
        ("raise SystemExit", "SystemExit"),
        ("__import__('random').choice([])", "IndexError"),
        ("return", "serve must return a list of Move, [] for none, but gave None"),
        ("return Move(3, 1, source, point)", "serve must return a list of Move"),
        ("return [(1, point)]", "(1, 'a') is not a Move"),
        ("return []", "no server is on the requested point 'a'"),
        ("return [Move(2, 1, source, point)]", "a move has the time 2, but this is request 3"),
        ("return [Move(3, 2, source, point)]", "no server has weight 2"),
        ("return [Move(3, 'heavy', source, point)]", "weight must be a number"),
        ("return [Move(3, 5, source, point)]", "no server of weight 5 is on 'b'"),
        ("return [Move(3, 1, None, point)]", "no server of weight 1 is unplaced"),
        ("return [Move(3, 1, source, None)]", "a point must be a string or an integer"),
    ],
)
def test_a_mistake_is_named_with_its_request_and_line(line, cause, tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(FAULTY.format(line))
    expected = f"at request 3, to 'a' (after a b): {path}, line 9: {cause}"
    with pytest.raises(InputError, match=re.escape(expected)):
        solve(INSTANCE, f"{path}:Mine")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x = 1\nclass Mine(:\n", "mine.py, line 2: SyntaxError"),
        ("\nimport no_such_module", "mine.py, line 2: ModuleNotFoundError"),
        ("class Mien:\n    def serve(self): ...", "did you mean Mien?"),
        ("Mine = 3", "must be a class"),
        ("class Mine: ...", "could not be built as NAME(classes): TypeError"),
        ("def Mine(classes):\n    return classes[7]", "mine.py, line 2: IndexError"),
        ("def Mine(classes): ...", "has no method serve"),
    ],
)
def test_code_that_does_not_start_is_refused_with_the_cause(text, cause, tmp_path):
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(InputError, match=re.escape(cause)):
        solve(INSTANCE, f"{tmp_path}/mine.py:Mine")


@pytest.mark.parametrize(
    ("algorithm", "cause"),
    [
        ("missing.py:Mine", "missing.py: No such file"),
        ("mine.py", "FILE.py:NAME"),
        ("no_such_module:Mine", "loaded: ModuleNotFoundError"),
        (Stamped(INSTANCE.classes), "a class itself"),
    ],
)
def test_what_is_no_algorithm_is_refused(algorithm, cause):
    with pytest.raises(InputError, match=cause):
        solve(INSTANCE, algorithm)


def test_a_file_may_import_its_neighbours_and_is_read_again_when_it_changes(tmp_path):
    (tmp_path / "neighbour_of_mine.py").write_text("from own_algorithms import Lightest, Stamped")
    for name, cost in (("Lightest", 8), ("Stamped", solve(INSTANCE, "lru").cost)):
        (tmp_path / "mine.py").write_text(f"from neighbour_of_mine import {name} as Mine")
        assert solve(INSTANCE, f"{tmp_path}/mine.py:Mine").cost == cost


def test_a_weight_may_be_any_kind_of_number():
    class Floating:
        def __init__(self, classes):
            pass

        def serve(self, point):
            return [Move(1, 0.1, None, int(point))]

    instance = Instance.of("1@1/10", "7")
    assert solve(instance, Floating).schedule == solve(instance, "lru").schedule
