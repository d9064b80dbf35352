"""Seeded capacity and modular models."""

import random
from typing import Any


def capacity(
    seed: object,
    products: int,
    processes: int,
    density: float = 0.75,
    amounts: tuple[int, int] = (-2, 10),
    fixed: tuple[int, int] = (2, 5),
    scale: tuple[float, float] = (0.5, 2),
    exponent: tuple[float, float] = (0.5, 1),
) -> dict[str, Any]:
    """Sohn and Bricker's generator; the defaults are their Example II's.

    The requirements are what a quarter of the processes give at a capacity of 5, so there is always a plan.
    """
    rng = random.Random(str(seed))
    names = [f"G{number + 1}" for number in range(products)]
    nonzero = [amount for amount in range(amounts[0], amounts[1] + 1) if amount]
    made = {}
    for number in range(processes):
        used = [name for name in names if rng.random() < density] or [rng.choice(names)]
        made[f"P{number + 1}"] = {
            "fixed_cost": rng.randint(*fixed),
            "scale": round(rng.uniform(*scale), 2),
            "exponent": round(rng.uniform(*exponent), 2),
            "outputs": {name: rng.choice(nonzero) for name in used},
        }
    running: list[dict[str, Any]] = rng.sample(list(made.values()), processes // 4)
    requirements = {name: sum(5 * process["outputs"].get(name, 0) for process in running) for name in names}
    return {"kind": "capacity", "requirements": requirements, "processes": made}


def modular(seed: int, parts: int, applications: int) -> dict[str, Any]:
    """Every application needs every part."""
    rng = random.Random(seed)
    costs = {f"P{number + 1}": round(rng.uniform(1, 20), 2) for number in range(parts)}
    uses = {
        f"A{number + 1}": {"demand": rng.randint(1, 100), "needs": {part: rng.randint(1, 50) for part in costs}}
        for number in range(applications)
    }
    return {"kind": "modular", "parts": costs, "applications": uses}
