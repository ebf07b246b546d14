import shutil
import subprocess
from fractions import Fraction

import highspy
import pulp
import pytest

from wkserver import Instance, LimitError, Server
from wkserver.relaxation import (
    interval_program,
    objective_scale,
    program_text,
    time_indexed_program,
)

NAMES = ["a b", "1e5", "x: <= 1\nEnd"]
FRACTIONAL = Instance.of([Server(2), Server(1)], NAMES * 2)

both_programs = pytest.mark.parametrize("program", [time_indexed_program, interval_program])
both_kinds = pytest.mark.parametrize("kind", ["lp", "mps"])


def optimum_in_highs(text, path):
    path.write_text(text)
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(path))
    solver.run()
    return solver.getObjectiveValue()


@both_programs
@pytest.mark.filterwarnings("error::UserWarning")
def test_pulp_solves_the_programs(program):
    problem = program(FRACTIONAL)
    problem.solve(pulp.HiGHS(msg=False))
    assert pulp.value(problem.objective) == pytest.approx(16 / 3)


@both_kinds
@both_programs
def test_an_export_opens_in_another_solver_and_holds_no_names(program, kind, tmp_path):
    text = program_text(program(FRACTIONAL), kind)
    assert not any(name in text for name in NAMES)
    assert optimum_in_highs(text, tmp_path / f"model.{kind}") == pytest.approx(16 / 3)


@both_kinds
@both_programs
@pytest.mark.parametrize(
    ("light", "exponent", "name"),
    [("1e-8", 8, "times_1e8"), ("3e19", -19, "over_1e19"), ("9.9e-350", 350, "times_1e350")],
)
def test_extreme_weights_are_scaled_and_the_file_says_by_what(
    program, kind, light, exponent, name, tmp_path
):
    instance = Instance.of([2 * Fraction(light), light], "abcabc")
    with pytest.warns(UserWarning, match=f"multiply its optimum by 1e{-exponent}$"):
        text = program_text(program(instance), kind)
    assert f"costs_{name}" in text
    assert objective_scale(instance) == Fraction(10) ** exponent
    expected = Fraction(16, 3) * Fraction(light) * objective_scale(instance)
    assert optimum_in_highs(text, tmp_path / f"model.{kind}") == pytest.approx(float(expected))


@both_programs
def test_weights_that_no_scale_suits_get_a_warning_or_are_refused(program):
    with pytest.warns(UserWarning, match="too far apart"):
        program(Instance.of("1@1e19,1@1,1@0", "abc"))
    with pytest.raises(LimitError, match="too far apart"):
        program(Instance.of("1@1e200,1@1e-200", "abc"))


@both_programs
def test_an_mps_file_tells_how_glpk_reads_it(program):
    assert "--freemps" in program_text(program(FRACTIONAL), "mps").splitlines()[1]


@pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")
@pytest.mark.parametrize(("kind", "flag"), [("lp", "--lp"), ("mps", "--freemps")])
@both_programs
def test_glpk_solves_an_export(program, kind, flag, tmp_path):
    (tmp_path / "model").write_text(program_text(program(FRACTIONAL), kind))
    command = ["glpsol", flag, "model", "--output", "answer"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert "= 5.333333333 (MINimum)" in (tmp_path / "answer").read_text()


@both_programs
def test_the_programs_refuse_a_large_instance(program):
    with pytest.raises(LimitError, match="terms in"):
        program(Instance.of("1@2,1@1", range(3000)))
