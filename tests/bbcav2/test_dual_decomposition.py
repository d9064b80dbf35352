"""Each future is solved alone, at prices on its non-anticipativity constraints."""

import pytest

import genlcp
from bbcav2.methods.envelope.decomposition.ascent import DualAscent, DualAscentParameters
from tests.judges.scip_fleet import hedged_optimum
from tests.random_real_fleets import fleet_with_futures
from tests.support import save, seeds, solve_with

HOWEVER_SMALL = DualAscentParameters(least_terms=1)
WAIT_OR_BUY = """\
years: [2027, 2028]
vehicles:
  VAN: {life: 5, development_cost: 2, operating_cost: 0, unit_cost: {2027: 10, 2028: 16}}
tasks:
  HAUL: {demand: {2027: 1, 2028: 1}, any_of: [VAN]}
scenarios:
  quiet: {}
  boom: {tasks.HAUL.demand.2028: 3}
futures: {quiet: 75%, boom: 25%}
known_from: 2028
"""
"""Waiting costs 2 + 10 + 25% × 32 = 20. With perfect foresight the cost would be 17."""


@pytest.fixture
def bounds(monkeypatch):
    """The bound of each round, in the user's money."""
    found = []
    rounds = DualAscent.rounds

    def noted(self):
        for bound in rounds(self):
            found.append(bound * self.scaled.money)
            yield bound

    monkeypatch.setattr(DualAscent, "rounds", noted)
    return found


def test_prices_raise_the_bound_from_that_of_foresight(tmp_path, bounds):
    genlcp.generate(save(tmp_path, WAIT_OR_BUY), tmp_path / "x.mps", hedge=True)
    assert solve_with(tmp_path / "x.mps", HOWEVER_SMALL, gap=1e-4, method="envelope").objective == pytest.approx(20)
    assert (bounds[0], max(bounds)) == pytest.approx((17, 20), rel=1e-3)
    bounds.clear()
    found = solve_with(tmp_path / "x.mps", HOWEVER_SMALL, disable="decomposition", method="envelope")
    assert (found.objective, bounds) == (pytest.approx(20), [])


@pytest.mark.parametrize("first", seeds(3, 3))
def test_no_round_passes_the_optimum_that_scip_finds(tmp_path, bounds, first):
    decomposed = 0
    for model, futures in map(fleet_with_futures, range(first, first + 3)):
        if (expected := hedged_optimum(futures, model["known_from"])) is None:
            continue
        bounds.clear()
        genlcp.generate(model, tmp_path / "x.mps", hedge=True)
        found = solve_with(tmp_path / "x.mps", HOWEVER_SMALL, gap=1e-5, method="envelope")
        assert (found.status, found.objective) == ("optimal", pytest.approx(expected, rel=2e-5))
        assert max([found.bound, *bounds]) <= expected + 1e-6 * abs(expected)
        decomposed += bool(bounds)
    assert decomposed >= 2
