"""An operator's shape: many weak terms, which are tightened by LP, and whole vehicles, which are cut and rounded."""

import numpy as np
import pytest

import bbcav2
import genlcp
from bbcav2.methods.envelope import search
from bbcav2.methods.envelope.tightening import by_lp
from benchmarks.operators import SHAPES, Shape, operator
from tests.judges.scip_matrix import solve_files
from tests.judges.vertices import optimum
from tests.random_problems import random_choice_problem, random_problem, write_problem
from tests.support import CASES, TINY, cases, plan, run, save, seeds, solve_model


@pytest.fixture
def always_tightening(monkeypatch):
    """Small problems are split, unless they are made to tighten. Gives the rounds that were run."""
    rounds = []
    shrunk = by_lp.TighteningRound.shrunk

    def counted(self, *arguments):
        rounds.append(self)
        return shrunk(self, *arguments)

    monkeypatch.setattr(by_lp, "_keenness", lambda start: by_lp._Keenness(0, 0.8, 0))
    monkeypatch.setattr(by_lp, "_CLOSE", np.inf)
    monkeypatch.setattr(by_lp.TighteningRound, "shrunk", counted)
    monkeypatch.setattr(search, "_FEW_TERMS", 0)
    return rounds


@pytest.mark.parametrize("generator", [random_problem, random_choice_problem])
def test_tightening_never_removes_the_optimum(tmp_path, monkeypatch, always_tightening, generator):
    """Without heuristics, so that the best plan is seldom in hand when a box is cut."""
    monkeypatch.setattr(search.Schedule, "visit", lambda *_: None)
    for problem in map(generator, range(2000, 2050)):
        expected = optimum(problem)
        (found,) = bbcav2.solve(write_problem(problem, tmp_path), gap=1e-7, method="envelope")
        if isinstance(expected, str):
            assert found.status == expected
        else:
            assert (found.status, found.objective) == ("optimal", pytest.approx(expected, rel=2e-6, abs=2e-6))
    assert len(always_tightening) > 3


@pytest.mark.parametrize("seed", seeds(3))
def test_small_operators_agree_with_scip(tmp_path, monkeypatch, always_tightening, seed):
    monkeypatch.setitem(SHAPES, "small", Shape(buses=22, new_types=2, routes=2, years=4))
    model = operator("small", seed) | {"whole_vehicles": seed % 3 > 0, "budget": 12}
    for name in ("ZERO1", "ZERO2"):
        model["vehicles"][name] |= {"max_buy": 12, "available": 2027}
    found = plan(tmp_path, model, gap=1e-6)["objective"]
    assert found == pytest.approx(solve_files(tmp_path / "x.mps", seconds=60).getObjVal(), rel=1e-5)
    assert always_tightening


@pytest.mark.parametrize(("path", "expected"), cases("operator", "transit-yearly.") + cases("operator", "operator-2"))
def test_known_operators(tmp_path, path, expected):
    solution = solve_model(tmp_path, path, gap=1e-4)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(expected, rel=1e-4))
    assert solution.bound <= expected * (1 + 1e-7)
    assert solution.nodes < 100


@pytest.mark.skipif(not CASES.exists(), reason="the shared cases are not here")
def test_a_county_in_whole_vehicles(tmp_path):
    solution = solve_model(tmp_path, CASES / "outside/county.yaml", gap=1e-4)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(83_134_400, rel=1e-4))
    assert solution.bound <= 83_134_554


def test_rounding_whole_columns_with_no_bound_ends_at_the_limit(tmp_path):
    text = "ROWS\n N c\n E r\nCOLUMNS\n x c 1 r 2\n y r -2\nRHS\n b r 1\nBOUNDS\n LI b x 0\n LI b y 0\nENDATA\n"
    assert bbcav2.solve(save(tmp_path, text, "m.mps"), method="envelope", node_limit=50)[0].stopped_by == "node_limit"


def test_a_models_own_gap_travels_with_its_matrix(tmp_path):
    genlcp.generate(save(tmp_path, TINY + "gap: 30%\n"), tmp_path / "x.mps")
    assert 1e-4 < bbcav2.solve(tmp_path / "x.mps")[0].gap <= 0.3
    assert bbcav2.solve(tmp_path / "x.mps", gap=1e-4)[0].gap <= 1e-4


def test_a_whole_run_with_no_limit_says_how_to_stop_it(tmp_path):
    genlcp.generate(save(tmp_path, TINY + "whole_vehicles: true\n"), tmp_path / "x.mps")
    assert "Ctrl-C stops it, and keeps the best plan" in run("bbcav2", tmp_path / "x.mps").stderr
    assert "Ctrl-C" not in run("bbcav2", tmp_path / "x.mps", "--time-limit", 60).stderr
