import numpy as np
import pytest

import bbcav2
from bbcav2.lp.session import Ending, Session
from bbcav2.methods.highs import method as highs_mip
from bbcav2.problem.reading import read_problem
from tests.judges.vertices import optimum
from tests.random_problems import random_choice_problem, random_problem, write_problem
from tests.support import CUTS_AT_ONCE, TINY, TINY_OPTIMUM, cases, save, seeds, solve_model, solve_with


def check(solution, expected, tolerance):
    if isinstance(expected, str):
        assert (solution.status, solution.objective) == (expected, None)
    else:
        assert (solution.status, solution.objective) == (
            "optimal",
            pytest.approx(expected, rel=tolerance, abs=tolerance),
        )


@pytest.mark.parametrize("first", seeds(100, 25))
def test_every_kind_of_term_agrees_with_vertex_enumeration(tmp_path, first):
    for problem in map(random_problem, range(first, first + 25)):
        expected, path = optimum(problem), write_problem(problem, tmp_path)
        for method in ("auto", "envelope"):
            check(bbcav2.solve(path, gap=1e-7, method=method)[0], expected, 2e-6)


@pytest.mark.parametrize("first", seeds(25, 25))
def test_cuts_never_remove_the_optimum(tmp_path, first):
    for problem in map(random_choice_problem, range(first, first + 25)):
        expected, path = optimum(problem), write_problem(problem, tmp_path)
        check(solve_with(path, CUTS_AT_ONCE), expected, 2e-6)
        if not isinstance(expected, str):  # the heuristics may find the plan even under a false bound
            assert solve_with(path, CUTS_AT_ONCE, nodes=1).bound <= expected + 1e-6


@pytest.mark.parametrize(("path", "expected"), [*cases("public/concave"), *cases("public/mps")])
def test_public_problems(tmp_path, path, expected):
    if expected == "refused":
        with pytest.raises(bbcav2.InputError, match=r", line \d+: "):
            bbcav2.solve(path, tmp_path / "x.json")
    else:
        check(bbcav2.solve(path, tmp_path / "x.json", gap=1e-6)[0], expected, 1e-5)


def test_straight_pieces_handed_to_highs_agree_with_vertex_enumeration(tmp_path):
    handed_over = 0
    for problem in (random_problem(1000 + seed) for seed in seeds(80)):
        for term in problem["terms"].values():
            term |= {"quadratic": 0, "scale": term.get("scale", 0), "exponent": 1}
        path = write_problem(problem, tmp_path)
        if highs_mip.suits(read_problem(path).problem):
            handed_over += 1
            check(bbcav2.solve(path, gap=1e-7)[0], optimum(problem), 2e-6)
    assert handed_over > 17


@pytest.mark.parametrize("lie", [Ending.INFEASIBLE, Ending.UNBOUNDED, Ending.DOUBTFUL, Ending.CUT_OFF])
def test_a_false_ending_from_the_lp_is_not_believed(tmp_path, monkeypatch, lie):
    honest, calls = Session.run, []

    def run(self, *arguments):
        calls.append(ending := honest(self, *arguments))
        return lie if len(calls) % 3 == 1 else ending

    monkeypatch.setattr(Session, "run", run)
    check(solve_model(tmp_path, TINY), TINY_OPTIMUM, 1e-7)


def test_wrong_duals_prove_nothing(tmp_path, monkeypatch):
    honest = Session.solution

    def solution(self):
        x, duals = honest(self)
        return x, duals + np.random.default_rng(0).normal(size=len(duals))

    monkeypatch.setattr(Session, "solution", solution)
    found = solve_model(tmp_path, TINY)
    assert found.status == "feasible"
    assert found.bound < TINY_OPTIMUM


def test_rounding_whole_columns_with_no_bound_ends_at_the_limit(tmp_path):
    text = "ROWS\n N c\n E r\nCOLUMNS\n x c 1 r 2\n y r -2\nRHS\n b r 1\nBOUNDS\n LI b x 0\n LI b y 0\nENDATA\n"
    assert bbcav2.solve(save(tmp_path, text, "m.mps"), method="envelope", node_limit=50)[0].stopped_by == "node_limit"
