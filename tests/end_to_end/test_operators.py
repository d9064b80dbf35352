"""An operator's shape: many weak terms, which OBBT tightens, and whole vehicles, which are cut and rounded."""

import pytest

import bbcav2
import genlcp
from tests.support import CASES, TINY, call, cases, save, solve_model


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


def test_a_models_own_gap_travels_with_its_matrix(tmp_path):
    genlcp.generate(save(tmp_path, TINY + "gap: 30%\n"), tmp_path / "x.mps")
    assert 1e-4 < bbcav2.solve(tmp_path / "x.mps")[0].gap <= 0.3
    assert bbcav2.solve(tmp_path / "x.mps", gap=1e-4)[0].gap <= 1e-4


def test_a_whole_run_with_no_limit_says_how_to_stop_it(tmp_path):
    genlcp.generate(save(tmp_path, TINY + "whole_vehicles: true\n"), tmp_path / "x.mps")
    assert "Ctrl-C stops it, and keeps the best plan" in call("bbcav2", "x.mps", cwd=tmp_path).output
    assert "Ctrl-C" not in call("bbcav2", "x.mps", "--time-limit", 60, cwd=tmp_path).output
