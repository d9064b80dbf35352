"""Seeded fleet models of realistic shapes."""

import random
from typing import Any, NamedTuple

START = 2027
_SYNERGY = 0.3
"""Types complement each other, so a mix needs fewer vehicles. About a quarter of a large table is then undominated."""


class Shape(NamedTuple):
    old_types: int
    new_types: int
    periods: int
    tasks: int
    alternatives: int
    discount_rate: float = 0.0


SHAPES = {
    "report": Shape(2, 5, 10, 8, 288),  # the limits of the 1972 programs
    "tableau": Shape(2, 8, 15, 8, 20),  # the size that the 1972 report's first chapter describes
    "discounted": Shape(2, 5, 10, 8, 288, 0.05),
    "long-discounted": Shape(2, 8, 15, 8, 20, 0.05),
    "wide": Shape(2, 5, 30, 28, 288),
    "large": Shape(5, 15, 20, 20, 50),
}


def fleet(shape_name: str, seed: int) -> dict[str, Any]:
    shape = SHAPES[shape_name]
    rng = random.Random(f"{shape_name} {seed}")
    old = {f"V{number + 1:02}": _old_type(rng) for number in range(shape.old_types)}
    new = {f"V{len(old) + number + 1:02}": _new_type(rng, shape) for number in range(shape.new_types)}
    tasks = {f"T{number + 1:02}": _task(rng, shape, old, new) for number in range(shape.tasks)}
    periods = [
        {
            "first_year": START + number,
            "scale": round(1.02**number, 3),
            "tasks": {task: round(rng.uniform(0.6, 1.6), 2) for task in tasks},
        }
        for number in range(shape.periods)
    ]
    return {"discount_rate": shape.discount_rate, "vehicles": old | new, "periods": periods, "tasks": tasks}


def _type(rng: random.Random, running: float) -> dict[str, Any]:
    price = rng.uniform(1.3, 4.2)
    return {
        "life": rng.randint(9, 20),
        "unit_cost": round(price, 3),
        "salvage_value": round(price / 5, 3),
        "retention": round(rng.uniform(0.98, 0.999), 3),
        "operating_growth": round(rng.uniform(0.015, 0.06), 3),
        "operating_cost": round(price * running, 3),
    }


def _old_type(rng: random.Random) -> dict[str, Any]:
    return _type(rng, rng.uniform(0.19, 0.32)) | {"inherited": {START - age: rng.randint(5, 39) for age in range(1, 8)}}


def _new_type(rng: random.Random, shape: Shape) -> dict[str, Any]:
    vehicle = _type(rng, rng.uniform(0.15, 0.23))
    exponent = round(rng.uniform(0.78, 0.93), 3)
    return vehicle | {
        "available": START + rng.randint(0, max(2, shape.periods // 4)),
        "development_cost": round(vehicle["unit_cost"] * rng.uniform(25, 150), 1),
        "learning_exponent": exponent,
        "first_unit_cost": round(vehicle["unit_cost"] * 300 ** (1 - exponent), 3),  # unit_cost is the mean of 300
    }


def _task(rng: random.Random, shape: Shape, old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """A dearer vehicle does more of the work. Each alternative shares the work among up to four types."""
    types = old | new
    first = rng.choice(list(old))
    others = [name for name in types if name != first]
    names = [first, *rng.sample(others, rng.randint(3, min(7, len(others))))]
    work = rng.uniform(50, 160)
    alone = [work / types[name]["unit_cost"] * rng.uniform(0.85, 1.15) for name in names]
    alternatives = [[round(alone[0])] + [0] * (len(names) - 1)]
    while len(alternatives) < shape.alternatives:
        weights = {index: rng.expovariate(1) for index in rng.sample(range(len(names)), rng.randint(1, 4))}
        total = sum(weights.values())
        evenness = 1 - sum((weight / total) ** 2 for weight in weights.values())
        effort = rng.uniform(0.95, 1.05) * (1 - _SYNERGY * evenness) / total
        alternatives.append([round(count * weights.get(index, 0) * effort) for index, count in enumerate(alone)])
    return {"vehicles": names, "alternatives": alternatives}
