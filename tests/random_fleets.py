"""Small seeded fleets that use every rule of the model."""

import random


def random_fleet(seed):
    rng = random.Random(seed)
    vehicles = {f"V{number}": _vehicle(rng, number) for number in range(rng.randint(2, 4))}
    tasks = {f"T{number}": _task(rng, list(vehicles)) for number in range(rng.randint(1, 3))}
    periods, year = [], 2030
    for _ in range(rng.randint(1, 5)):
        length = rng.choice([1, 1, 2, 3])
        times = {task: round(rng.uniform(0.5, 2), 2) for task in tasks if rng.random() < 0.9}
        periods.append(
            {"first_year": year, "last_year": year + length - 1, "tasks": times, "scale": rng.choice([1, 1.1])}
        )
        year += length
    if rng.random() < 0.4:
        for period in periods:
            period["budget"] = rng.randint(20, 150)
    return {
        "discount_rate": rng.choice([0, 0, 0.03, 0.12]),
        "attrition_from": rng.choice(["start", "purchase"]),
        "past_periods": rng.choice([[], [[2024, 2026], [2028, 2029]]]),
        "vehicles": vehicles,
        "periods": periods,
        "tasks": tasks,
    }


def _vehicle(rng, number):
    price = round(rng.uniform(1, 5), 2)
    vehicle = {"life": rng.randint(2, 9), "operating_cost": round(rng.uniform(0.1, 1), 2), "unit_cost": price}
    options = {
        "salvage_value": round(price * rng.uniform(0.1, 1), 2),
        "salvage_decay": round(rng.uniform(0.3, 0.9), 2),
        "mothball_saving": round(rng.random(), 2),
        "operating_growth": round(rng.uniform(0, 0.2), 2),
        "retention": round(rng.uniform(0.9, 1), 3),
    }
    if rng.random() < 0.5:
        options["inherited"] = {year: rng.randint(0, 8) for year in rng.sample(range(2022, 2030), 3)}
    if number:  # V0 is always on sale, so every task can be done
        options |= {"available": rng.randint(2029, 2033), "development_cost": rng.randint(1, 20)}
        options["first_unit_cost"] = round(price * rng.uniform(0.8, 1.8), 2)
        options |= rng.choice([{"learning_exponent": round(rng.uniform(0.6, 1), 2)}, {"learning_rate": 0.15}])
        if rng.random() < 0.3:
            options["last_available"] = 2033 + rng.randint(0, 3)
    return vehicle | {key: value for key, value in options.items() if rng.random() < 0.8}


def _task(rng, vehicles):
    mixes = [[rng.choice([0, rng.randint(1, 10)]) for _ in vehicles] for _ in range(rng.randint(1, 6))]
    only_first = [rng.randint(8, 16)] + [0] * (len(vehicles) - 1)
    return {"vehicles": vehicles, "alternatives": [only_first, *(mix for mix in mixes if any(mix))]}


def random_limited_fleet(seed):
    """The same, with some of the limits that go beyond the 1972 report."""
    model, rng = random_fleet(seed), random.Random(-seed)
    vehicles, periods = model["vehicles"], model["periods"]
    model |= {"budget_carryover": rng.random() < 0.5, "whole_vehicles": len(periods) < 4 and rng.random() < 0.4}
    for name, vehicle in vehicles.items():
        options = {"max_buy": rng.randint(8, 40), "max_total": rng.randint(20, 90), "prior_units": rng.randint(1, 50)}
        vehicle |= {key: value for key, value in options.items() if rng.random() < 0.3}
        vehicle["uses"] = {"co2": 5 if name == "V0" else rng.randint(0, 4)}
    for period in periods:
        years = period["last_year"] - period["first_year"] + 1
        options = {"operating_budget": years * rng.randint(10, 40), "limits": {"co2": rng.randint(80, 300)}}
        period |= {key: value for key, value in options.items() if rng.random() < 0.4}
    if rng.random() < 0.5:
        curve = {
            "development_cost": rng.randint(0, 9),
            "first_unit_cost": 0.7,
            "learning_exponent": rng.choice([0.8, 1]),
        }
        model["programs"] = {"SHARED": {"vehicles": rng.sample(list(vehicles), 2), **curve}}
    return model
