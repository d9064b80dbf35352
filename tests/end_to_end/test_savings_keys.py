"""Upkeep by distance, grace, services and swaps: their optima, and what is refused."""

import pytest

from tests.judges.scip_fleet import fleet_optimum
from tests.random_savings import random_savings
from tests.support import assert_survives_a_form, cases, edited, plan, refusal, seeds, solve_model, warnings_of

pytestmark = pytest.mark.usefixtures("narrow_beams")
CARS = """\
years: [2027, 2030]
swap_cost: 2
vehicles:
  CAR: {life: 4, unit_cost: 40, distance_cost: {first: 0.001, rise: 100%}, replace_with: [CAR]}
  HIRE: {owned: false, distance_cost: 0.01}
roster:
  - {id: "01", type: CAR, year: 2026, distance: 1000}
  - {id: "02", type: CAR, year: 2026, distance: 3000}
  - {id: "03", type: CAR, year: 2026, distance: 500}
"""
SWAPPED = ("distance: 1000", 'distance: 1000, swap_with: "02"')


@pytest.mark.parametrize(("path", "expected"), cases("savings"))
def test_known_optima_in_one_form_or_another(tmp_path, path, expected):
    assert plan(tmp_path, path, gap=1e-6)["objective"] == pytest.approx(expected, rel=1e-5)
    assert_survives_a_form(tmp_path, path)


@pytest.mark.parametrize("seed", seeds(10))
def test_random_models_agree_with_the_judge(tmp_path, seed):
    model = random_savings(seed)
    if (expected := fleet_optimum(model)) is None:
        assert solve_model(tmp_path, model).status == "infeasible"
    else:
        assert plan(tmp_path, model)["objective"] == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ([SWAPPED, ("distance: 500", 'distance: 500, swap_with: "02"')], "02 is in two pairs, with 01 and with 03"),
        ([SWAPPED, ("distance: 3000", "count: 2")], "because 02 stands for 2 vehicles"),
        ([SWAPPED, ("2026, distance: 3000", "2028")], "because 02 is a new position"),
        ([SWAPPED, ("distance: 3000", "retire: 2028")], "because 02 is to be retired"),
        ([SWAPPED, ("[CAR]", "[CAR, HIRE]")], "because 01 may be succeeded by the service HIRE"),
        ([("distance: 1000", 'swap_with: "01"')], "01 cannot swap with itself"),
        ([("distance: 1000", "swap_with: 2")], "no vehicle has that id. Type '02' as text"),
        ([("owned: false", "owned: false, unit_cost: 3")], "HIRE is a service, since its owned is false, so it has no"),
        ([("owned: false", "owned: false, operating_cost: 3%")], "a service has no price and no life"),
        ([("CAR, year: 2026, distance: 500", "HIRE, year: 2026")], "can only be a successor"),
        ([(", replace_with: [CAR]", "")], "this key is for positions only, and CAR is in a pool"),
        ([("rise: 100%", "at_life: 2")], "it needs first and rise"),
        ([("distance: 500", "distance: 0, operating_cost: 3")], "Give this vehicle a distance above 0"),
        ([("life: 4,", "life: 4, grace: 0.5,")], "grace"),
    ],
)
def test_what_is_refused(tmp_path, changes, said):
    assert said in refusal(tmp_path, edited(CARS, *changes))


def test_a_position_that_would_run_for_nothing_is_pointed_out(tmp_path):
    assert not any("for nothing" in each for each in warnings_of(tmp_path, CARS))
    assert any("would run for nothing" in each for each in warnings_of(tmp_path, edited(CARS, (", distance: 500", ""))))
