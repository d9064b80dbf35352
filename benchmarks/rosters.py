"""Seeded fleets that come as a roster: each vehicle is a task with its own mileage, and has a cleaner successor."""

import random
from typing import Any

START = 2027
COUNTY = 1500
"""The vehicles of a county."""

_CLASSES = 20
_YEARS = 16
_RESALE = [f"{round(80 * 0.85**age)}%" for age in range(20)]


def county(size: int, seed: int) -> dict[str, Any]:
    """Budgets bind in the first years, and the limit on emissions in the last."""
    rng = random.Random(f"county {seed}")
    vehicles: dict[str, Any] = {}
    for number in range(_CLASSES):
        vehicles |= _class(rng, f"class {number + 1}")
    tasks = {}
    roster = []
    price = emissions = 0.0
    for number in range(size):
        name = f"class {min(int(rng.expovariate(1 / 5)), _CLASSES - 1) + 1}"
        distance = round(rng.lognormvariate(8.7, 0.8))
        age = 1 + min(int(rng.expovariate(1 / 7)), 24)
        tasks[f"job {number}"] = {"demand": 1, "distance": distance, "any_of": [f"old {name}", f"new {name}"]}
        roster.append({"id": f"{number:05}", "type": f"old {name}", "year": START - age, "odometer": age * distance})
        price += vehicles[f"new {name}"]["unit_cost"]
        emissions += 2.4 * distance * vehicles[f"old {name}"]["per_distance"]["fuel"]
    return {
        "name": "COUNTY",
        "unit": "$",
        "years": [START, START + _YEARS - 1],
        "discount_rate": "3%",
        "budget": {START: round(price / 10), "growth": "3%"},
        "budget_carryover": False,
        "limits": {"co2": {START + _YEARS - 1: round(0.3 * emissions)}},
        "resources": {"fuel": {"price": 2.4, "emits": {"co2": 2.4}}, "power": {"price": 2.4, "emits": {"co2": 0.5}}},
        "vehicles": vehicles,
        "tasks": tasks,
        "roster": roster,
    }


def city(size: int, types: int, seed: int) -> dict[str, Any]:
    """As a draft has it: many types, each replaced like for like. A budget spreads the backlog over the years."""
    rng = random.Random(f"city {seed}")
    vehicles = {f"class {number + 1}": _like_for_like(rng) for number in range(types)}
    names = [*vehicles, *rng.choices(list(vehicles), [1 / (rank + 5) for rank in range(types)], k=size - types)]
    roster = [
        {"id": f"{number:05}", "type": name, "year": START - rng.randint(1, 20), "group": f"group {rng.randint(1, 40)}"}
        for number, name in enumerate(names)
    ]
    return {
        "name": "CITY",
        "years": [START, START + _YEARS - 2],
        "discount_rate": "4%",
        "gap": "0.1%",
        "budget": round(sum(vehicles[name]["unit_cost"] for name in names) / 10),
        "vehicles": vehicles,
        "tasks": {name: {"demand": names.count(name), "any_of": [name]} for name in vehicles},
        "roster": roster,
    }


def _like_for_like(rng: random.Random) -> dict[str, Any]:
    price = round(rng.lognormvariate(10.8, 0.7), -2)
    return {
        "life": rng.randint(8, 15),
        "unit_cost": price,
        "operating_cost": round(price * rng.uniform(0.03, 0.08)),
        "operating_growth": 0.1,
        "resale": _RESALE,
        "overdue_cost": "5%",
    }


def _class(rng: random.Random, name: str) -> dict[str, Any]:
    price = rng.randint(20, 60) * 1000
    thirst = rng.uniform(0.04, 0.11)
    common = {"life": 12, "min_age": 6, "overdue_cost": 1500, "resale": _RESALE, "mothball_saving": 0.5}

    def upkeep(first: float) -> list[int]:
        return [round(first * (1 + 0.07 * age)) for age in range(25)]

    old = {"unit_cost": price, "last_available": START - 1, "per_distance": {"fuel": round(thirst, 5)}}
    new = {"unit_cost": round(price * rng.uniform(1.2, 1.8)), "per_distance": {"power": round(thirst / 2.5, 5)}}
    return {
        f"old {name}": common | old | {"operating_cost": upkeep(rng.uniform(800, 2000))},
        f"new {name}": common | new | {"operating_cost": upkeep(rng.uniform(900, 1600))},
    }
