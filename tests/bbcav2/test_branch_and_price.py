"""Positions beside concave costs, with each node's LP solved by decomposition."""

import pytest

import genlcp
from bbcav2.methods.flows import method
from bbcav2.methods.flows.branch_and_price import BranchAndPriceParameters, branch_and_price
from benchmarks.cities import city, with_a_depot_and_learning, with_electric_successors
from tests.judges.scip_fleet import fleet_optimum
from tests.random_positions import random_positions
from tests.support import seeds, solve_with

pytestmark = pytest.mark.usefixtures("narrow_beams")
HOWEVER_SMALL = BranchAndPriceParameters(least_arcs=0)


@pytest.fixture
def searches(monkeypatch):
    """The bound of each search, with whether it settled its problem."""
    found = []

    def noted(context):
        branch_and_price(context)
        found.append((context.bound * context.scaled.money, context.is_settled))

    monkeypatch.setattr(method, "branch_and_price", noted)
    return found


@pytest.mark.parametrize("first", seeds(5, 5))
def test_its_bound_never_passes_the_optimum_of_a_small_fleet(tmp_path, searches, first):
    """Whole vehicles add much here, so the search of the whole matrix often has to finish the proof."""
    ran = 0
    for model in map(random_positions, range(first, first + 5)):
        names = list(model["vehicles"])[-2:]
        model["programs"] = {
            "DEPOT": {"vehicles": names, "development_cost": 9, "first_unit_cost": 6, "learning_rate": "20%"}
        }
        model.pop("budget_counts", None)
        searches.clear()
        genlcp.generate(model, tmp_path / "x.mps")
        found = solve_with(tmp_path / "x.mps", HOWEVER_SMALL, gap=1e-6)
        if (expected := fleet_optimum(model)) is None:
            assert found.status == "infeasible"
            continue
        assert (found.status, found.objective) == ("optimal", pytest.approx(expected, rel=3e-6))
        assert all(bound <= expected + 1e-6 * abs(expected) for bound, _ in searches)
        ran += len(searches)
    assert ran >= 2


def test_it_proves_a_town_by_itself_and_keeps_its_plan_at_a_limit(tmp_path, searches):
    genlcp.generate(
        with_a_depot_and_learning(with_electric_successors(city(2, 120, years=8, money=1.4))), tmp_path / "x.mps"
    )
    found = solve_with(tmp_path / "x.mps", HOWEVER_SMALL, gap=3e-3)
    assert (found.status, [is_settled for _, is_settled in searches]) == ("optimal", [True])
    stopped = solve_with(tmp_path / "x.mps", HOWEVER_SMALL, gap=3e-3, nodes=1)
    assert (stopped.status, stopped.stopped_by) == ("feasible", "node_limit")
    assert stopped.bound <= found.bound <= stopped.objective
