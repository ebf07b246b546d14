"""How an algorithm of one's own is loaded, sent and refereed, in the cases that are rarely met."""

import pickle
import sys
from fractions import Fraction
from functools import partial
from types import ModuleType, SimpleNamespace

import cloudpickle
import pytest

from own_algorithms import Seeded, Stamped
from wkserver import InputError, Instance, Move, Server
from wkserver.online.own import own_algorithm
from wkserver.online.referee import Referee

CLASSES = Instance.of([Server(5, 2, "a"), Server(1, 2)]).classes
TEXT = b"class Mine:\n    def __init__(self, classes): 1 / 0\n    def serve(self): ...\n"


def refusal(attempt, *arguments):
    with pytest.raises(InputError) as raised:
        attempt(*arguments)
    return str(raised.value)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return tmp_path


def test_a_builder_has_a_name_and_may_take_a_seed():
    class Factory:
        def __call__(self, classes):
            return Stamped(classes)

    builders = [Seeded, partial(Seeded, seed=1), Factory(), dict]
    found = [(own.name, own.takes_seed) for own in map(own_algorithm, builders)]
    assert found == [("Seeded", True), ("Seeded", False), ("Factory", False), ("dict", False)]
    assert own_algorithm("own_algorithms:Seeded").name == "own_algorithms:Seeded"


def test_the_source_is_that_of_the_file_or_the_definition(folder):
    (folder / "a:b").write_bytes(TEXT)
    assert own_algorithm("./a:b:Mine").source() == TEXT
    assert own_algorithm(partial(Seeded)).source().startswith(b"class Seeded")
    assert own_algorithm(dict).source() == b""


def test_a_file_is_run_once_and_is_sent_as_it_was_read(folder):
    (folder / "mine.py").write_bytes(TEXT + b"Mine.home = __file__, __name__\n")
    own = own_algorithm("mine.py:Mine")
    path, module = own.builder.home
    assert (path, vars(sys.modules[module])["Mine"]) == (str(folder / "mine.py"), own.builder)
    assert own_algorithm("mine.py:Mine").builder is own.builder
    assert module.startswith("_own_")
    (folder / "mine.py").unlink()
    assert pickle.loads(pickle.dumps(own)) == own
    assert sys.path.count(str(folder)) == 1
    assert refusal(own.build, CLASSES, 0).startswith("mine.py:Mine could not be built")


def test_a_file_that_failed_is_run_again(folder):
    (folder / "mine.py").write_text("class Mine: ...\nraise ValueError")
    for _ in range(2):
        assert refusal(own_algorithm, "mine.py:Mine").endswith("mine.py, line 2: ValueError")


def test_a_name_that_cannot_be_loaded_gets_a_hint(folder):
    (folder / "beside.py").write_bytes(TEXT)
    sys.path[:] = [entry for entry in sys.path if entry]
    assert refusal(own_algorithm, "beside:Mine").endswith("for a file, write beside.py:Mine")
    assert refusal(own_algorithm, "absent:Mine").endswith("No module named 'absent'")
    assert refusal(own_algorithm, "./a:b.py:Mine").startswith("./a:b.py: No such")
    assert refusal(own_algorithm, "beside.py:Zzz").startswith("beside.py: unknown class 'Zzz'")
    assert "Mine" in refusal(own_algorithm, "beside.py:Zzz")
    assert "none with a method serve" in refusal(own_algorithm, "math:Zzz")
    for name in (":Mine", "beside.py:"):
        assert "FILE.py:NAME" in refusal(own_algorithm, name)


def test_a_mistake_is_placed_in_the_algorithms_own_file(folder):
    def builder(classes):
        return Fraction(1, 0)

    class Built:
        def __init__(self, classes):
            Fraction(1, 0)

    (folder / "mine.py").write_text(
        "from fractions import Fraction\nMine = lambda _: Fraction(1, 0)"
    )
    for algorithm in (builder, partial(builder), Built):
        assert f"{__file__}, line " in refusal(own_algorithm(algorithm).build, CLASSES, 0)
    assert "mine.py, line 2: Zero" in refusal(own_algorithm("mine.py:Mine").build, CLASSES, 0)
    (folder / "mine.py").write_text("from fractions import Fraction\nFraction(1, 0)")
    assert "mine.py, line 2: Zero" in refusal(own_algorithm, "mine.py:Mine")
    (folder / "elsewhere_of_mine.py").write_text("raise SyntaxError('no')")
    assert "of_mine.py, line 1: SyntaxError: no" in refusal(own_algorithm, "elsewhere_of_mine:A")
    (folder / "wrapped.py").write_text(
        "from fractions import Fraction\nclass Base:\n    def __init__(self, _): Fraction(1, 0)\n"
        "class Mine(Base): ..."
    )
    assert "wrapped.py, line 3" in refusal(own_algorithm("wrapped.py:Mine").build, CLASSES, 0)
    assert "NAME(classes): TypeError" in refusal(own_algorithm(ord).build, CLASSES, 0)


@pytest.mark.parametrize(
    ("module_name", "by_value"),
    [("hidden_of_mine", True), ("json.of.mine", False), ("__main__.mine", True)],
)
def test_code_that_a_worker_cannot_import_is_sent_itself(module_name, by_value, monkeypatch):
    module = ModuleType(module_name)
    monkeypatch.setitem(sys.modules, module_name, module)
    finder = SimpleNamespace(find_spec={"json": "found", "__main__": "found"}.get)
    monkeypatch.setattr("wkserver.online.own.PathFinder", finder)
    exec("def mine(classes): return 'its own text'", vars(module))
    packed = pickle.dumps(own_algorithm(module.mine))
    assert (b"its own text" in packed) == by_value
    assert pickle.loads(packed).name == "mine"
    assert module_name not in cloudpickle.list_registry_pickle_by_value()


def test_what_cannot_be_sent_is_refused():
    unsendable = own_algorithm(partial(Stamped, (n for n in "ab")))
    assert "cannot be sent to a worker: " in refusal(pickle.dumps, unsendable)
    assert "cannot pickle 'generator'" in refusal(pickle.dumps, unsendable)


class Scripted:
    """It gives the answer that `ANSWERS` has for the point, and a wrong one for any other."""

    def __init__(self, classes, seed):
        self.seed, self.asked = seed, ""

    def serve(self, point):
        self.asked += point
        if point in ANSWERS:
            return ANSWERS[point]
        if self.seed == 7 and self.asked == "bx":
            return "wrong"
        return None


ANSWERS = {
    "a": [],
    "b": [Move(1, 1, None, "b")],
    "c": [Move(2, 5, "a", "c"), Move(2, 1, None, "b"), Move(2, 1, "b", "d")],
    "e": [Move(1, 5, None, "e")],
    "f": [Move(1, 1, "z", "f")],
    "g": [Move(1, 1, None, "g")] * 3,
    "h": Move(1, 1, None, "h"),
}
SERVE = Scripted.serve.__code__.co_firstlineno


def play(requests, **options):
    referee = Referee(own_algorithm(Scripted), CLASSES, **options)
    moves = [move for point in requests for move in referee.serve(point)]
    return referee, moves


def test_the_referee_keeps_count_of_the_servers():
    referee, moves = play("bc")
    assert referee.places() == ({("a", 1), ("c", 1)}, {("b", 1), ("d", 1)})
    assert (referee.player.seed, moves) == (0, ANSWERS["b"] + ANSWERS["c"])
    assert play("ab", timed=False)[1] == [Move(2, 1, None, "b")]


@pytest.mark.parametrize(
    ("requests", "options", "line", "ending"),
    [
        ("ab", {}, 3, "but this is request 2"),
        ("e", {}, 3, "is unplaced, to move to 'e'; in this instance, that class has `starts`"),
        ("f", {}, 3, "to 'f'; does a global or a class attribute remember an earlier run?"),
        ("af", {"timed": False}, 3, "is on 'z', to move to 'f'"),
        ("g", {}, 3, "is unplaced, to move to 'g'"),
        ("h", {}, 3, "but gave a Move alone"),
        ("bx", {"seed": 7}, 5, "but gave 'wrong'"),
        ("abx", {"timed": False}, 6, "but gave None"),
        ("bcx", {}, 6, "but gave None"),
    ],
)
def test_an_illegal_answer_is_named_with_the_line_that_gave_it(requests, options, line, ending):
    message = refusal(lambda: play(requests, **options))
    assert f"{__file__}, line {SERVE + line}: " in message
    assert message.endswith(ending)
    assert sys.getprofile() is None


@pytest.mark.parametrize(("earlier", "are_shown"), [(0, False), (1, True), (11, True), (12, False)])
def test_a_short_past_is_shown(earlier, are_shown):
    assert ("(after " in refusal(play, "a" * earlier + "x")) == are_shown


def test_a_running_profiler_is_left_alone():
    def profiler(frame, event, argument):
        pass

    sys.setprofile(profiler)
    try:
        message, still_running = refusal(play, "x"), sys.getprofile()
    finally:
        sys.setprofile(None)
    assert still_running is profiler
    assert f"line {SERVE}: " in message


@pytest.mark.parametrize("second", [SystemExit, KeyError, [Move(1, 5, "a", "a")]])
def test_a_mistake_that_does_not_recur_is_placed_at_the_start_of_serve(second):
    answers = [None, second]

    class Fickle:
        def __init__(self, classes):
            pass

        def serve(self, point):
            answer = answers.pop(0)
            if isinstance(answer, type):
                raise answer
            return answer

    message = refusal(Referee(own_algorithm(Fickle), CLASSES).serve, "a")
    assert f"line {Fickle.serve.__code__.co_firstlineno}: " in message


def test_the_line_is_that_of_the_last_return_from_serve_itself():
    class Recursive:
        def __init__(self, classes):
            pass

        def serve(self, point, again=True):
            if again:
                return self.serve(point, again=False)
            return None

    message = refusal(Referee(own_algorithm(Recursive), CLASSES).serve, "a")
    assert f"line {Recursive.serve.__code__.co_firstlineno + 2}: " in message


def test_a_method_without_source_has_no_line():
    class Builtin:
        serve = len

        def __init__(self, classes):
            pass

    assert "to 'a': serve must" in refusal(Referee(own_algorithm(Builtin), CLASSES).serve, "a")
