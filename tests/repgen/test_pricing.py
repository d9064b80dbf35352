"""Any plan has a price, and is told what it breaks."""

import random

import pytest
import yaml

from genlcp.sources import Source, load
from lcp_common.base.errors import Refusal
from lcp_common.fleet.categories import PROCUREMENT
from lcp_common.fleet.plan import Purchase, plan_of_purchases
from repgen.fleet.pricing.priced import Priced
from tests.end_to_end.test_positions import VANS
from tests.judges.schedules import positions_of
from tests.random_positions import random_paying, random_positions
from tests.support import save, seeds

_NOT_OF_ONE_VEHICLE = ("first_unit_cost", "learning_rate", "price_points", "order_discounts", "development_cost")


def priced(folder, model, purchases):
    fleet = load(Source(save(folder, model))).model
    listed = {unit: [Purchase(*each) for each in own] for unit, own in purchases.items()}
    return Priced(plan_of_purchases(fleet, listed))


def positions_alone(model):
    """Without the pools, and without the costs that depend on how many are bought."""
    model["vehicles"] = {
        name: {key: value for key, value in keys.items() if key not in (*_NOT_OF_ONE_VEHICLE, "order_cost")}
        for name, keys in model["vehicles"].items()
        if name in ("CAR", "EV", "VAN")
    }
    model["roster"] = [row for row in model["roster"] if row["id"] != "pooled"]
    return {key: value for key, value in model.items() if key not in ("tasks", "programs", "rules", "resources")}


@pytest.mark.parametrize("seed", seeds(30))
def test_any_schedules_cost_what_the_judge_says(tmp_path, seed):
    model = positions_alone((random_paying if seed % 2 else random_positions)(seed))
    model.pop("limits", None)
    for keys in model["vehicles"].values():
        del keys["per_distance"]
        keys.pop("uses", None)
    rng = random.Random(seed)
    purchases, expected = {}, 0
    for position in positions_of(model, *model["years"]):
        stays = rng.choice(list(position.schedules()))
        purchases[position.row["id"]] = [(each.born, each.name) for each, _ in stays if each.is_bought]
        for stay in stays:
            paid = sum(amount * position.money.discount(year) for year, amount in stay.vehicle.payments().items())
            expected += position.count * (paid + position.cost_of_keeping(stay))
    found = priced(tmp_path, model, purchases)
    assert (found.total_cost, found.flaws) == (pytest.approx(expected), [])


def test_a_plan_is_told_each_limit_and_pin_that_it_breaks(tmp_path):
    model = yaml.safe_load(VANS) | {"budget": 70, "budget_carryover": False}
    model["roster"][0]["keep_until"] = 2028
    found = priced(tmp_path, model, {"01": [(2027, "VAN")], "02": [(2027, "VAN"), (2031, "VAN")]})
    assert [each.constraint.label for each in found.broken] == ["procurement budget in 2027"]
    assert found.flaws == ["01 does not leave when it must"]
    assert found.by_category[PROCUREMENT] == pytest.approx(40 + 60 + 60)


@pytest.mark.parametrize("purchases", [{"3": []}, {"01": [(2027, "BUS")]}, {"01": [(2040, "VAN")]}])
def test_a_plan_for_another_fleet_is_refused(tmp_path, purchases):
    with pytest.raises(Refusal):
        priced(tmp_path, VANS, purchases)
