"""Scripts go in, and plain values or a clear error come out."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

from wkserver import InputError, UndecidedError
from wkserver_proofs.smt import solve_script

CUBES = """
(declare-const x Int) (declare-const y Int) (declare-const z Int)
(assert (= (+ (* x x x) (* y y y) (* z z z)) 42))
"""


@pytest.mark.parametrize("simple", [False, True])
def test_a_model_has_plain_values(simple):
    script = f"""
        (declare-const p Bool) (declare-const n Int) (declare-const x Real)
        (declare-const huge Int) (declare-fun f (Int) Int)
        (assert (and (not p) (= (+ n 4) 0) (= (* 3 x) (- 2)) (= huge 1{"0" * 5000}) (> (f n) 0)))
    """
    model = solve_script(script, 60, simple=simple)
    assert model == {"p": False, "n": -4, "x": Fraction(-2, 3), "huge": 10**5000}
    assert [type(model[name]) for name in "pnx"] == [bool, int, Fraction]


def test_an_irrational_value_is_not_passed_off_as_a_fraction():
    assert solve_script("(declare-const x Real) (assert (= (* x x) 2))", 60) == {}


@pytest.mark.parametrize("limits", [{"seconds": 0.05}, {"seconds": 600, "rlimit": 1000}])
def test_reaching_a_limit_is_no_answer(limits):
    with pytest.raises(UndecidedError, match="unknown"):
        solve_script(CUBES, **limits)


@pytest.mark.parametrize("fault", ["(assert (> y 0))", "(assert (", "\0(assert false)"])
def test_no_part_of_a_script_is_skipped(fault):
    with pytest.raises(InputError, match="cannot read"):
        solve_script(f"(declare-const x Int) {fault} (assert (> x 0))", 60)


def test_scripts_share_nothing_even_in_threads():
    def ask(n):
        return solve_script(f"(define-fun c () Int {n}) (declare-const x Int) (assert (= x c))", 60)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(60))) == [{"x": n} for n in range(60)]
