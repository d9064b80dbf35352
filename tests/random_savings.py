"""The random fleets of positions, with upkeep by distance, grace, a service and swaps added."""

import random

from tests.judges.schedules import is_position, positions_of
from tests.random_positions import START, random_paying, random_positions


def random_savings(seed):
    """A position that no sequence of vehicles can fill is refused, so such a model is drawn again."""
    rng = random.Random(f"savings {seed}")
    while True:
        model = (random_paying if seed % 3 == 2 else random_positions)(rng.randrange(10**6))
        rows = [row for row in model["roster"] if is_position(model, row)]
        _add_upkeep_and_grace(rng, model, rows)
        served = _add_a_service(rng, model, rows) if rng.random() < 0.6 else []
        _add_swaps(rng, model, [row for row in rows if row not in served])
        if all(any(position.schedules()) for position in positions_of(model, *model["years"])):
            return model


def _by_distance(rng, low, high):
    rate = round(rng.uniform(low, high), 6)
    return rng.choice([rate, [rate, 1.5 * rate, 1.2 * rate], {"first": rate, "rise": f"{rng.randint(0, 30)}%"}])


def _add_upkeep_and_grace(rng, model, rows):
    names = {name for row in rows for name in (row["type"], *_successors(model, row))}
    for name in sorted(names):
        vehicle = model["vehicles"][name]
        if rng.random() < 0.75:
            vehicle["distance_cost"] = _by_distance(rng, 5e-5, 2e-4)
            if rng.random() < 0.3 and not any("operating_cost" in row for row in rows):
                del vehicle["operating_cost"]
        if "urgency" in vehicle and rng.random() < 0.5:
            vehicle["urgency_of"] = "running_cost"
        if rng.random() < 0.45:
            vehicle["grace"] = rng.choice([1, 1, 2])


def _successors(model, row):
    return row.get("replace_with", model["vehicles"][row["type"]].get("replace_with"))


def _add_a_service(rng, model, rows):
    service = {
        "owned": False,
        "operating_cost": rng.choice([1, [4, 2]]),
        "distance_cost": _by_distance(rng, 3e-4, 9e-4),
    }
    if rng.random() < 0.5:
        service |= {"per_distance": {"fuel": 0.0001}, "available": rng.randint(START, START + 2)}
    model["vehicles"]["HIRE"] = service
    served = rng.sample(rows, rng.randint(1, 2))
    for row in served:
        row["replace_with"] = [*_successors(model, row), "HIRE"]
    if rng.random() < 0.3:
        rule = {"count": rng.choice(["owned", "bought"]), "of": "HIRE", "at_most": 1}
        model["rules"] = model.get("rules", {}) | {"few hired": rule}
    return served


def _add_swaps(rng, model, rows):
    free = [row for row in rows if row["year"] < START and "retire" not in row and "count" not in row]
    rng.shuffle(free)
    for one, other in zip(free[::2], free[1::2], strict=False):
        one["swap_with"] = other["id"]
        if rng.random() < 0.3:
            other["swap_with"] = one["id"]
        model["swap_cost"] = rng.choice([0, 0.6])
