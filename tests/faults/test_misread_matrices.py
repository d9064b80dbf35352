"""Matrices that could be solved as another problem than was meant."""

import re
import shutil
import subprocess

import highspy
import numpy as np
import pytest

import bbcav2
import genlcp
from bbcav2.problem.reading import read_problem
from bbcav2.problem.verify import check_plan
from genlcp.examples import example_path
from tests.support import FAULTS, ROOT, TINY, TINY_OPTIMUM, edited, run, save


@pytest.fixture
def matrix(tmp_path):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.mps")
    return tmp_path / "x.mps"


@pytest.mark.parametrize(("name", "optimum"), [("other-ending.mps", 51), ("sense-in-comment.mps", 22.5)])
def test_solved_as_meant(tmp_path, name, optimum):
    (found,) = bbcav2.solve(FAULTS / name, tmp_path / "x.json")
    assert (found.status, found.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("big", ["1e9", "1e12", "1e15", "1e+16", "1e+18"])
@pytest.mark.parametrize("name", ["big-1e16.mps", "big-1e18.mps"])
def test_a_big_m_is_solved_or_refused_by_name(tmp_path, name, big):
    text = (FAULTS / name).read_text().replace("1e+16", big).replace("1e+18", big)
    try:
        (found,) = bbcav2.solve(save(tmp_path, text, "m.mps"))
    except bbcav2.InputError as error:
        assert f"the row L has -{float(big):g} for y" in str(error)
    else:
        assert (found.status, found.objective) == ("optimal", pytest.approx(20))


def test_a_big_m_widens_no_tolerance():
    problem = read_problem(FAULTS / "big-1e18.mps").problem
    check_plan(problem, np.array([10.0, 0, 1]))
    with pytest.raises(ArithmeticError, match="breaks the row L"):
        check_plan(problem, np.array([10.0, 0, 0]))


@pytest.mark.parametrize("call", ["passModel", "run"])
def test_an_error_from_highs_proves_nothing(matrix, monkeypatch, call):
    monkeypatch.setattr(highspy.Highs, call, lambda *_: highspy.HighsStatus.kError)
    assert bbcav2.solve(matrix)[0].status == "unknown"


def test_a_matrix_without_its_costs(matrix, tmp_path):
    alone = shutil.copy(matrix, tmp_path / "alone.mps")
    with pytest.raises(bbcav2.InputError, match=r"alone.costs.yaml is missing.*--no-costs"):
        bbcav2.solve(alone)
    assert bbcav2.solve(alone, no_costs=True)[0].objective == pytest.approx(2.4)
    assert bbcav2.solve(alone, costs=tmp_path / "x.costs.yaml")[0].objective == pytest.approx(TINY_OPTIMUM)


def test_a_stored_set_without_its_costs(tmp_path):
    folder = shutil.copytree(ROOT / "fixtures/format-1", tmp_path / "stored")
    (folder / "tiny.costs.yaml").unlink()
    with pytest.raises(bbcav2.InputError, match=r"tiny.costs.yaml is missing"):
        bbcav2.solve(folder / "tiny.mps")


def test_an_unlabelled_matrix_without_its_costs(tmp_path):
    job = ROOT / "fixtures/old-job"
    genlcp.generate(job / "job.deck", tmp_path / "x.tape9", curves=job / "job.curves.yaml", keep_all=True)
    alone = shutil.copy(tmp_path / "x.tape9", tmp_path / "alone.tape9")
    assert "alone.costs.yaml is missing, so only linear costs count" in read_problem(alone).notes[0]
    with pytest.raises(bbcav2.InputError, match="concave columns, but there is no cost file"):
        bbcav2.solve(alone, runs=job / "job.runs")


@pytest.mark.parametrize("name", ["x.costs.YAML", "x.mps.costs.yaml", "x.cost.yml", "x.costs.json"])
def test_other_spellings_of_the_cost_file(matrix, tmp_path, name):
    (tmp_path / "x.costs.yaml").rename(tmp_path / name)
    assert bbcav2.solve(matrix)[0].objective == pytest.approx(TINY_OPTIMUM)


def test_what_only_looks_like_a_cost_file(tmp_path):
    shutil.copy(FAULTS / "other-ending.costs.yml", tmp_path / "m.costs.yaml.txt")
    with pytest.raises(bbcav2.InputError, match=r"this looks like the cost file of m\.mps"):
        bbcav2.solve(shutil.copy(FAULTS / "other-ending.mps", tmp_path / "m.mps"))


@pytest.mark.parametrize("ending", [".ref", ".rows"])
def test_a_list_of_another_matrix(matrix, tmp_path, ending):
    genlcp.generate(save(tmp_path, TINY.replace("NEW", "OTHER")), tmp_path / "y.mps")
    shutil.copy(tmp_path / f"y{ending}", tmp_path / f"x{ending}")
    with pytest.raises(bbcav2.InputError, match="this list was not made with the matrix"):
        bbcav2.solve(matrix)


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ([], "maximised, as the comment on line 1 says"),
        ([("*SENSE:Maximize", "* we maximise profit")], "speaks of maximising, but this is minimised"),
        ([("ROWS", "OBJSENSE MIN\nROWS")], "speaks of maximising, but this is minimised"),
        ([(" L  _C1", " L  _C1\n N  OTHER")], "The other N rows count for nothing: OTHER"),
        ([(" LO BND       z          0.000000000000e+00\n", "")], "read as 0 or 1: z"),
        ([("4.000000000000e+00", "-4")], "having no lower one: x"),
    ],
)
def test_what_solvers_read_differently_is_pointed_out(tmp_path, changes, note):
    text = edited((FAULTS / "sense-in-comment.mps").read_text(), *changes)
    assert note in "".join(read_problem(save(tmp_path, text, "m.mps")).notes)


def test_a_bound_on_a_pattern_says_how_many_it_matched(tmp_path, matrix):
    runs = save(tmp_path, "runs: [{bounds: {'*NEW bought in 2028*': [1, null]}}]", "runs.yaml")
    said = run("bbcav2", matrix, "--runs", runs).stderr
    assert "matches 2 columns, and its bound holds for each one" in said
    assert "'rules'" in said


@pytest.mark.parametrize("command", [("cbc", "x.mps", "solve"), ("glpsol", "--freemps", "x.mps")])
def test_other_solvers_read_our_free_mps(tmp_path, command):
    genlcp.generate(example_path("report"), tmp_path / "x.mps")
    assert (tmp_path / "x.mps").read_text().split("\n")[0].endswith(" FREE")
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    ours = bbcav2.solve(tmp_path / "x.mps", no_costs=True)[0].objective
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert float(re.findall(r"(?:obj =|objective) +([\d.e+]+)", printed)[-1]) == pytest.approx(ours, rel=1e-6)
