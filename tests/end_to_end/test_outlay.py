"""Concave terms in rows, and the budgets on real outlay that they serve."""

import pytest

import bbcav2
import genlcp
from tests.judges.scip_fleet import fleet_optimum
from tests.judges.scip_matrix import solve_files
from tests.random_problems import random_curved_problem, write_problem
from tests.random_real_fleets import outlay_fleet
from tests.support import TINY, assert_round_trips, cases, plan, refusal, run, save, seeds, solve_model, warnings_of

ROOT_ROW = "ROWS\n N c\n {kind} r\nCOLUMNS\n x c -1\n y c {y} r -1\nRHS\n b r 3\n{rest}ENDATA\n"
"""Minimise −x + y·(its cost), with √x − y ≤ 3."""


def root_row(folder, kind="L", y=9, rest="BOUNDS\n UP b y 1\n", costs="rows: {r: {x: {scale: 1, exponent: 0.5}}}"):
    save(folder, costs, "m.costs.yaml")
    return save(folder, ROOT_ROW.format(kind=kind, y=y, rest=rest), "m.mps")


def test_a_row_bounds_its_own_column_and_has_its_worth(tmp_path):
    """x = (3 + y)², so a unit of the limit is worth 6 at y = 0, and the whole of y is worth 7."""
    (dear,) = bbcav2.solve(root_row(tmp_path, y=9), gap=1e-7)
    assert (dear.status, dear.objective, dear.duals["r"]) == ("optimal", pytest.approx(-9), pytest.approx(-6))
    assert bbcav2.solve(root_row(tmp_path, y=6.5), gap=1e-7)[0].objective == pytest.approx(-9.5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"kind": "G"}, "only in a ≤ row"),
        ({"kind": "E"}, "only in a ≤ row"),
        ({"rest": "RANGES\n b r 2\n"}, "only in a ≤ row"),
        ({"costs": "rows: {c: {x: {fixed: 1}}}"}, "this is the objective"),
        ({"costs": "rows: {s: {x: {fixed: 1}}}"}, "has no row 's'"),
        ({"costs": "rows: {r: {z: {fixed: 1}}}"}, "has no column 'z'"),
        ({"costs": "rows: {r: [x]}"}, "expected column names"),
        ({"costs": "rows: {r: {x: {quadratic: 1}}}"}, "is not concave"),
        ({"costs": "rows: {r: {x: {exp: 1}}}"}, "exp terms are not concave"),
        ({"costs": "rows: {r: {x: {quadratic: -1}}}"}, "Give it a lower and an upper bound"),
        ({"rest": ""}, "Give it a lower and an upper bound"),
    ],
)
def test_refused(tmp_path, changes, message):
    with pytest.raises(bbcav2.InputError, match=message):
        bbcav2.solve(root_row(tmp_path, **changes))


@pytest.mark.parametrize("first", seeds(30, 30))
def test_small_problems_agree_with_scip(tmp_path, first):
    """SCIP stalls on a few. Its plan must then be no cheaper than ours, and its bound no higher."""
    finished = 0
    for seed in range(first, first + 30):
        path = write_problem(random_curved_problem(seed), tmp_path)
        (found,) = bbcav2.solve(path, gap=1e-6)
        judged = solve_files(path, 2e-5, nodes=300)
        finished += judged.getStatus() != "totalnodelimit"
        if found.status == "infeasible":
            assert not judged.getNSols()
        else:
            slack = 1e-4 * (1 + abs(found.objective))
            assert found.status == "optimal"
            assert judged.getDualbound() - slack <= found.objective <= judged.getPrimalbound() + slack
    assert finished >= 25


@pytest.mark.parametrize(("path", "expected"), cases("planning", "outlay-"))
def test_known_optima(tmp_path, path, expected):
    found = plan(tmp_path, path, gap=1e-6)
    assert found["objective"] == pytest.approx(expected, rel=1e-5)
    paid = allowed = 0
    for row in found["tables"]["procurement"]:
        paid += row["outlay"]
        allowed += row["budget"]
        assert paid <= allowed * (1 + 1e-6)


@pytest.mark.parametrize("seed", seeds(5))
def test_random_fleets_agree_with_scip(tmp_path, seed):
    expected = fleet_optimum(model := outlay_fleet(seed))
    if expected is None:
        assert solve_model(tmp_path, model).status == "infeasible"
    else:
        assert plan(tmp_path, model, gap=1e-6)["objective"] == pytest.approx(expected, rel=1e-5)


def test_what_is_short_by_hand(tmp_path):
    """Twelve NEW cost 5 + 8 × 12^0.9 = 79.878 by 2030, and 72 at their unit cost."""
    model = TINY.replace("inherited:", "last_available: 2026, inherited:") + "budget: 19\n"
    assert "set budget_counts to outlay" in plan(tmp_path, model)["warnings"][0]
    model += "budget_counts: outlay\n"
    assert solve_model(tmp_path, model).reasons == [
        "procurement budget by 2030: 3.87781 short (raise it from 19 to 22.8779)"
    ]
    assert_round_trips(tmp_path, tmp_path / "x.yaml")


def test_a_discount_can_bring_an_order_within_the_budget(tmp_path):
    model = """\
years: [2027, 2027]
budget: 80
budget_counts: outlay
vehicles: {VAN: {life: 1, unit_cost: 10, operating_cost: 0, order_discounts: {5: 40%}}}
tasks: {HAUL: {demand: 10, any_of: [VAN]}}
"""
    assert plan(tmp_path, model)["objective"] == pytest.approx(5 * 10 + 5 * 6)


def test_a_grant_that_would_feed_the_budget_is_warned_of(tmp_path):
    model = TINY.replace("development_cost: 5", "grant: 95%") + "budget: 19\n"
    assert not any("its grant" in each for each in warnings_of(tmp_path, model))
    assert any("less than its grant" in each for each in warnings_of(tmp_path, model + "budget_counts: outlay\n"))


@pytest.mark.parametrize("setting", ["budget_carryover: false", "inflation: -1%"])
def test_a_curve_needs_carry_over_and_no_inflation(tmp_path, setting):
    assert "NEW has a development cost or a curve" in refusal(tmp_path, f"{TINY}budget_counts: outlay\n{setting}\n")


def test_runs_checkpoints_and_workers(tmp_path):
    ((path, expected),) = (each.values for each in cases("planning", "outlay-learning"))
    genlcp.generate(path, matrix := tmp_path / "x.mps")
    stops = 0
    while (part := bbcav2.solve(matrix, node_limit=5, checkpoint=tmp_path / "c")[0]).status != "optimal":
        assert part.bound <= expected
        assert (stops := stops + 1) < 100
    assert stops
    assert part.objective == pytest.approx(expected, rel=1e-4)
    printed = run("bbcav2", matrix, "--jobs", 2, "--sensitivity", "--require-optimal").stdout
    assert float(printed.split("Least cost: ")[1].split(", ")[0].replace(",", "")) == pytest.approx(expected, rel=1e-4)
    assert "Without" in printed
