"""Seeded cities that are planned vehicle by vehicle, with a level budget that barely clears their backlog."""

import random
from typing import Any

FIRST_YEAR = 2027
_CLASSES = {
    # share of the fleet, life, price, resale at its life, miles a year, gallons a mile
    "Sedan": (0.2, 10, 30_000, "16%", 7_000, 0.03),
    "Patrol": (0.12, 5, 52_000, "6%", 17_000, 0.07),
    "Pickup": (0.2, 10, 45_000, "25%", 8_000, 0.06),
    "Van": (0.15, 10, 40_000, "20%", 7_000, 0.06),
    "Truck": (0.14, 12, 170_000, "20%", 6_000, 0.14),
    "Trailer": (0.1, 15, 15_000, "30%", 0, 0),
    "Loader": (0.07, 11, 110_000, "35%", 0, 0),
    "Fire engine": (0.02, 17, 750_000, "4%", 5_000, 0.25),
}
_GROUPS = ("Police", "Parks", "Streets", "Water", "Fire", "Power", "General")
_ELECTRIC = ("Sedan", "Patrol", "Pickup", "Van")
_CO2 = 0.0089
"""Tonnes for a gallon of fuel."""


def city(seed: int, vehicles: int, years: int = 15, money: float | None = 1.12) -> dict[str, Any]:
    """`money` is the budget, as a multiple of what replacing everything on time takes in a year; None is no budget."""
    rng = random.Random(seed)
    roster = []
    yearly = 0.0
    for number in range(1, vehicles + 1):
        (name,) = rng.choices(list(_CLASSES), [each[0] for each in _CLASSES.values()])
        _, life, usual, _, miles, _ = _CLASSES[name]
        price = round(usual * rng.lognormvariate(0, 0.3), -2)
        year = FIRST_YEAR - rng.randint(1, round(1.25 * life))
        row = {"id": f"{number:05}", "type": name, "year": year, "group": rng.choice(_GROUPS), "price": price}
        roster.append(row | ({"distance": round(miles * rng.uniform(0.4, 1.6), -2)} if miles else {}))
        yearly += price / life
    model = {
        "name": f"CITY{seed}",
        "unit": "$",
        "years": [FIRST_YEAR, FIRST_YEAR + years - 1],
        "discount_rate": "4%",
        "resources": {"fuel": {"price": 3.5}},
        "vehicles": {name: _type(name) for name in _CLASSES},
        "roster": roster,
    }
    return model | ({} if money is None else {"budget": round(money * yearly, -3), "budget_carryover": False})


def _type(name: str) -> dict[str, Any]:
    _, life, price, resale, miles, gallons = _CLASSES[name]
    vehicle = {
        "life": life,
        "unit_cost": price,
        "replace_with": [name],
        "min_age": life // 2,
        "urgency": "10%",
        "end_credit": "economic",
        "operating_cost": {"first": "3%", "at_life": "8%"},
        "resale": {"first": "70%", "at_life": resale},
    }
    return vehicle | ({"per_distance": {"fuel": gallons}} if miles else {})


def with_departments(model: dict[str, Any]) -> dict[str, Any]:
    """Each department has its share of the budget as a fund of its own, which lapses at the end of each year."""
    yearly = dict.fromkeys(_GROUPS, 0.0)
    for row in model["roster"]:
        yearly[row["group"]] += row["price"] / _CLASSES[row["type"]][1]
    share = model["budget"] / sum(yearly.values())
    funds = {
        group: {"for": [group], "income": round(share * own, -3), "carryover": False, "keeps_resale": False}
        for group, own in yearly.items()
    }
    return model | {"funds": funds}


def with_electric_successors(model: dict[str, Any]) -> dict[str, Any]:
    """The light types may go electric, at a falling price and with chargers, under a falling limit on CO2."""
    vehicles = dict(model["vehicles"])
    last_year = model["years"][1]
    for name in _ELECTRIC:
        _, _, price, _, _, gallons = _CLASSES[name]
        vehicles[f"{name} EV"] = {key: value for key, value in vehicles[name].items() if key != "replace_with"} | {
            "unit_cost": {FIRST_YEAR: round(1.45 * price), last_year - 2: round(1.15 * price)},
            "operating_cost": {"first": "2%", "at_life": "5%"},
            "per_distance": {"power": round(8 * gallons, 2)},
        }
        vehicles[name] = vehicles[name] | {"replace_with": [name, f"{name} EV"]}
    vehicles["Charger"] = {
        "life": 10,
        "unit_cost": 5000,
        "operating_cost": 150,
        "mothball_saving": 0,
        "equipment": True,
        "end_credit": "economic",
    }
    tonnes = _CO2 * sum(row.get("distance", 0) * _CLASSES[row["type"]][5] for row in model["roster"])
    among = [f"{name} EV" for name in _ELECTRIC]
    return model | {
        "vehicles": vehicles,
        "resources": {"fuel": {"price": 3.5, "emits": {"co2": _CO2}}, "power": {"price": 0.12}},
        "limits": {"co2": {FIRST_YEAR + 6: round(0.85 * tonnes), last_year - 2: round(0.68 * tonnes)}},
        "rules": {
            "chargers": {"count": "owned", "of": "Charger", "at_least": "50%", "share_of": "owned", "among": among}
        },
    }


def with_a_depot_and_learning(model: dict[str, Any]) -> dict[str, Any]:
    """For a city with electric successors. Two of them need a depot, and each has a battery that gets cheaper."""
    curved = ["Van EV", "Pickup EV"]
    programs = {"Depot": {"vehicles": curved, "development_cost": round(0.1 * model["budget"], -3)}}
    for name in curved:
        programs[f"{name} battery"] = {"vehicles": [name], "first_unit_cost": 15_000, "learning_rate": "15%"}
    return model | {"programs": programs}
