"""Seeded bus operators: yearly periods, a discount rate, mild learning, and a falling limit on emissions."""

import random
from typing import Any, NamedTuple

START = 2027


class Shape(NamedTuple):
    """The size of an operator's problem."""

    buses: int
    new_types: int
    routes: int
    years: int


SHAPES = {
    "operator": Shape(buses=150, new_types=3, routes=4, years=20),
    "five-types": Shape(buses=150, new_types=5, routes=4, years=25),
    "six-hundred": Shape(buses=600, new_types=5, routes=4, years=20),
    "thirty-years": Shape(buses=600, new_types=8, routes=4, years=30),
}
_DIESEL_CO2 = 110


def operator(name: str, seed: int) -> dict[str, Any]:
    shape = SHAPES[name]
    rng = random.Random(f"{name} {seed}")
    vintages = [round(shape.buses / 11 * rng.uniform(0.7, 1.3)) for _ in range(11)]
    owned = sum(vintages)
    diesel = _bus(rng, price=rng.uniform(0.45, 0.55), running=rng.uniform(0.07, 0.085))
    diesel |= {"uses": {"co2": _DIESEL_CO2}, "last_available": START + 3}
    diesel["inherited"] = {START - age: count for age, count in enumerate(vintages, 1)}
    hybrid = _bus(rng, price=rng.uniform(0.8, 0.95), running=rng.uniform(0.065, 0.075))
    hybrid |= {"uses": {"co2": 90}, "last_available": START + 9}
    new = {f"ZERO{number + 1}": _new_bus(rng, shape) for number in range(shape.new_types)}

    # A dearer bus does more of a route.
    tasks = {}
    for number in range(shape.routes):
        counts = {name: round(1.25 / bus["unit_cost"] * rng.uniform(0.8, 1.2), 2) for name, bus in new.items()}
        tasks[f"ROUTES{number + 1}"] = {"any_of": {"DIESEL": 1, "HYBRID": 1, **counts}}
    weights = [rng.uniform(0.8, 1.2) for _ in tasks]
    last = START + shape.years - 1
    for task, weight in zip(tasks.values(), weights, strict=True):
        times = int(owned * weight / sum(weights))
        task["demand"] = {START: times, last: round(1.12 * times, 1)}

    def allowed(year: int) -> int:
        return round(owned * _DIESEL_CO2 * min(1.03, 0.1 + (last - year) / (shape.years - 2)))

    return {
        "name": name.upper(),
        "unit": "$M",
        "years": [START, last],
        "discount_rate": 0.04,
        "budget": round(0.16 * owned),
        "limits": {"co2": {year: allowed(year) for year in range(START, last + 1)}},
        "vehicles": {"DIESEL": diesel, "HYBRID": hybrid, **new},
        "programs": {
            "DEPOT": {
                "vehicles": list(new)[:2],
                "development_cost": round(rng.uniform(3, 7), 1),
                "first_unit_cost": 0.06,
            }
        },
        "tasks": tasks,
    }


def with_an_outlay_budget(model: dict[str, Any]) -> dict[str, Any]:
    """Half the usual budget, on what is really paid."""
    return model | {"budget": model["budget"] / 2, "budget_counts": "outlay"}


def with_five_futures(model: dict[str, Any]) -> dict[str, Any]:
    """From the sixth year, demand or the running costs of diesel go their own ways."""
    known_from = START + 5

    def demand(growth: float) -> dict[str, Any]:
        now = {name: task["demand"][START] for name, task in model["tasks"].items()}
        later = {name: {START: times, known_from - 1: times, "growth": growth} for name, times in now.items()}
        return {f"tasks.{name}.demand": value for name, value in later.items()}

    def fuel(price: float) -> dict[str, Any]:
        return {"resources.co2.price": {known_from - 1: 0, known_from: price}}

    scenarios = {"usual": {}, "boom": demand(0.03), "decline": demand(-0.02), "tax": fuel(2e-4), "high tax": fuel(6e-4)}
    chances = dict(zip(scenarios, ("40%", "15%", "15%", "20%", "10%"), strict=True))
    return model | {"scenarios": scenarios, "futures": chances, "known_from": known_from}


def _bus(rng: random.Random, price: float, running: float) -> dict[str, Any]:
    return {
        "life": rng.randint(12, 16),
        "unit_cost": round(price, 3),
        "operating_cost": round(running, 4),
        "operating_growth": 0.02,
        "salvage_value": round(0.6 * price, 3),
        "salvage_decay": 0.75,
        "mothball_saving": 0.6,
    }


def _new_bus(rng: random.Random, shape: Shape) -> dict[str, Any]:
    price = rng.uniform(0.8, 1.65)
    return _bus(rng, price, running=price * rng.uniform(0.035, 0.05)) | {
        "available": START + rng.randint(0, 2 if shape.new_types <= 3 else 5),
        "development_cost": round(rng.uniform(1, 6), 1),
        "first_unit_cost": round(1.2 * price, 3),
        "learning_rate": round(rng.uniform(0.03, 0.08), 3),
        "max_buy": round(shape.buses * rng.uniform(0.065, 0.12)),
    }
