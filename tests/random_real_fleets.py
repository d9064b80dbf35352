"""Small seeded fleets that mix the keys of real fleets with each other, and with programs and long periods.

No vehicle earns more than 45% of its least price, so an idle one never pays for itself, and no bound on purchases
may matter.
"""

import copy
import random

START = 2030


def real_fleet(seed):
    rng = random.Random(seed)
    model = {"discount_rate": rng.choice([0, 0.04, 0.1]), **_horizon(rng)}
    vehicles = {f"V{number}": _vehicle(rng, number) for number in range(rng.randint(2, 3))}
    tasks = {f"T{number}": _task(rng, list(vehicles)) for number in range(rng.randint(1, 2))}
    model |= {"vehicles": vehicles, "tasks": tasks, "resources": _resources(rng)}
    vehicles["V0"].setdefault("per_distance", {})["fuel"] = 0.002
    options = {
        "inflation": rng.choice([-0.01, model["discount_rate"] / 2, model["discount_rate"]]),
        "past_periods": [[2023, 2025], [2027, 2028]],
        "attrition_from": "purchase",
        "budget": rng.choice([rng.randint(80, 300), {2029: rng.randint(100, 400), 2032: 90, "growth": "5%"}]),
        "budget_carryover": False,
        "operating_budget": {rng.randint(2030, 2033): rng.randint(60, 150)},
        "limits": {"co2": {2031: rng.randint(30, 90), 2033: rng.randint(15, 60)}},
        "roster": _roster(rng, list(vehicles)),
        "whole_vehicles": rng.random() < 0.3,
        "programs": {"SHARED": _program(rng, list(vehicles))},
    }
    return model | _some(rng, options, 0.35)


def _some(rng, options, chance):
    return {key: value for key, value in options.items() if rng.random() < chance}


def _horizon(rng):
    if rng.random() < 0.5:
        return {"years": [START, START + rng.randint(0, 4)]}
    periods, year = [], START
    for _ in range(rng.randint(2, 4)):
        length = rng.choice([1, 2, 3])
        own = {"tasks": {"T0": rng.randint(0, 6)}, "scale": 1.25, "operating_budget": 120 * length}
        periods.append({"first_year": year, "last_year": year + length - 1, **_some(rng, own, 0.25)})
        year += length
    return {"periods": periods}


def _by_year(rng, low, high):
    def one():
        return round(rng.uniform(low, high), 3)

    dated = {year: one() for year in rng.sample(range(2026, 2037), rng.randint(1, 3))}
    return rng.choice([one(), dated, dated | {"growth": "-1%"}])


def _money(rng, price, low, high):
    share = round(rng.uniform(low, high), 2)
    return rng.choice([round(share * price, 2), f"{100 * share:.0f}%"])


def _vehicle(rng, number):
    price = rng.randint(10, 20)
    vehicle = {"life": rng.randint(2, 7), **_prices(rng, price, number), **_running(rng, price), **_credits(rng, price)}
    options = {
        "mothball_saving": _by_year(rng, 0, 1),
        "retention": rng.choice([0.97, [1, 0.98, 0.9], [0.9, 1]]),
        "inherited": {year: rng.randint(0, 4) for year in rng.sample(range(2022, START), 3)},
        "overdue_cost": _money(rng, price, 0, 0.2),
        "max_life": vehicle["life"] + rng.randint(0, 3),
        "min_age": rng.randint(2, 6),
        "grant": rng.choice([2, "15%", {2030: "20%", 2033: 1}]),
        "uses": {"power": _by_year(rng, 0, 3)},
        "per_distance": {rng.choice(["fuel", "power"]): _by_year(rng, 0, 0.002)},
    }
    if number:  # V0 is always on sale, so every task can be done
        options |= {"available": rng.randint(2029, 2033), "max_buy": {2031: rng.randint(1, 6), 2033: 8}}
    return vehicle | _some(rng, options, 0.35)


def _prices(rng, price, number):
    kinds = [
        {"unit_cost": price},
        {"unit_cost": _by_year(rng, price, 1.4 * price)},
        {"unit_cost": price, "price_points": [[3, 4 * price], [8, 9 * price], [12, 12.5 * price]]},
        {"unit_cost": price, "first_unit_cost": 1.5 * price, "learning_rate": "3%"},
    ]
    options = {
        "development_cost": rng.randint(1, 30),
        "order_cost": _by_year(rng, 2, 15),
        "order_discounts": rng.choice([{2: "5%", 5: "15%"}, {0: "5%", 3: "5%", 4: 0.1}]),
    }
    return rng.choice(kinds[: 4 if number else 2]) | _some(rng, options, 0.25)


def _running(rng, price):
    if rng.random() < 0.5:
        return {"operating_cost": [_money(rng, price, 0.05, 0.4) for _ in range(rng.randint(1, 5))]}
    return {"operating_cost": _money(rng, price, 0.05, 0.3), "operating_growth": round(rng.uniform(0, 0.3), 2)}


def _credits(rng, price):
    def by_age():
        return [_money(rng, price, -0.05, 0.45) for _ in range(rng.randint(1, 5))]

    formula = {"salvage_value": _money(rng, price, 0, 0.45), "salvage_decay": 0.8}
    return rng.choice([{"resale": by_age()}, formula]) | _some(rng, {"end_credit": by_age()}, 0.3)


def _task(rng, vehicles):
    task = {"demand": _by_year(rng, 1, 6), "distance": rng.randint(0, 3000)}
    if rng.random() < 0.5:
        return task | {"any_of": rng.choice([vehicles, {name: rng.choice([1, 1.3, 0.5]) for name in vehicles}])}
    rows = [[rng.choice([0, 0.5, 1, 2]) for _ in vehicles] + [rng.choice([0.3, 1])] for _ in range(rng.randint(2, 5))]
    only_first = [1] + [0] * len(vehicles)
    return task | {"vehicles": vehicles, "resources": ["hire"], "alternatives": [only_first, *rows]}


def _resources(rng):
    return {
        "fuel": {"price": _by_year(rng, 0.2, 1), "emits": {"co2": _by_year(rng, 1, 2)}},
        "power": _some(rng, {"price": 0.2, "emits": {"co2": {2030: 0.5, 2035: 0}}, "unit": "MWh"}, 0.7),
        "hire": {"price": _by_year(rng, 8, 25)},
        "co2": _some(rng, {"price": {2031: 0, 2034: 0.3}}, 0.5),
    }


def _roster(rng, vehicles):
    rows = []
    for number in range(rng.randint(1, 9)):
        year = rng.randint(2022, START - 1)
        options = {"due": year + rng.randint(0, 11), "odometer": rng.randint(0, 99_999), "group": rng.choice("AB")}
        rows.append({"id": f"{number:03}", "type": rng.choice(vehicles), "year": year, **_some(rng, options, 0.5)})
    return rows


def _program(rng, vehicles):
    curves = [{}, {"first_unit_cost": 2, "learning_exponent": 0.8}, {"price_points": [[4, 10], [9, 12]]}]
    return {"vehicles": rng.sample(vehicles, 2), "development_cost": rng.randint(0, 9), **rng.choice(curves)}


def ruled_fleet(seed):
    """The same, with rules, minimum orders, rebuilds and equipment."""
    model, rng = real_fleet(seed), random.Random(-seed)
    vehicles = model["vehicles"]
    for vehicle in vehicles.values():
        vehicle |= _some(rng, {"min_order": rng.choice([2.5, 4, 30])}, 0.15)
    for name in ("REBUILT", "AGAIN"):
        if rng.random() < 0.3:
            source = rng.choice(list(vehicles))
            ages = _some(rng, {"made_from_ages": [rng.randint(1, 4), rng.randint(4, 9)]}, 0.7)
            vehicles[name] = {
                "life": 3,
                "unit_cost": rng.randint(1, 6),
                "operating_cost": 2,
                "made_from": source,
                **ages,
            }
            model["tasks"]["LIGHT"] = {"demand": rng.choice([0, 2]), "distance": 0, "any_of": ["V0", name]}
    if rng.random() < 0.3:
        vehicles["CHARGER"] = {"life": 2, "unit_cost": 2, "operating_cost": 0.1, "equipment": True, "order_cost": 1}
    model["groups"] = {"SOME": rng.sample(list(vehicles), 2)}
    model["rules"] = {f"rule {number}": random_rule(rng, list(vehicles)) for number in range(rng.randint(1, 3))}
    return model


def random_rule(rng, vehicles):
    counts = ["bought", "sold", "owned", "used", "stored", "overdue"]

    def types():
        return rng.choice([rng.choice(vehicles), "SOME", ["SOME", "V0"]])

    rule = {"count": rng.choice([*counts, "age"]), **_some(rng, {"of": types()}, 0.7)}
    is_floor = rng.random() < 0.5
    if rule["count"] == "age":
        limit = round(rng.uniform(1, 2.5) if is_floor else rng.uniform(1.5, 5), 2)
    elif rng.random() < 0.6:
        rule |= {"share_of": rng.choice(counts), **_some(rng, {"among": types()}, 0.4)}
        limit = rng.choice(["15%", "40%", "100%", 0.7, 0 if rng.random() < 0.5 else "150%"])
    else:
        limit = rng.choice([1, 3, 40] if is_floor else [0, 2, 8])
    rule["at_least" if is_floor else "at_most"] = rng.choice([limit, {rng.randint(2030, 2033): limit}])
    return rule | _some(rng, {"from": rng.randint(2030, 2032), "until": rng.randint(2031, 2036)}, 0.4)


def outlay_fleet(seed):
    """A budget on the real outlay, that often binds."""
    model, rng = real_fleet(seed), random.Random(-seed)
    model |= {"budget": rng.randint(25, 90), "budget_counts": "outlay"}
    if "inflation" in model or "budget_carryover" in model:  # neither goes with a curve
        model.pop("programs", None)
        for vehicle in model["vehicles"].values():
            for key in ("development_cost", "price_points", "first_unit_cost", "learning_rate"):
                vehicle.pop(key, None)
    return model


def fleet_with_futures(seed):
    """The model, and each future's chance with its own model."""
    model, rng = (outlay_fleet if seed % 4 == 0 else real_fleet)(seed), random.Random(-seed)
    changes = [
        {"tasks.T0.demand": {2030: 3, 2032: rng.randint(0, 25)}},
        {"vehicles.V1.operating_cost": rng.choice([0.2, 9]), "vehicles.V1.operating_growth": 0},
        {"vehicles.V1.available": 2032, "resources.fuel.price": 3},
        {"vehicles.V0.order_cost": 30},
    ]
    scenarios = {"usual": {}, **{f"other {at}": each for at, each in enumerate(rng.sample(changes, 2))}}
    chances = dict(zip(scenarios, (0.5, 0.3, 0.2), strict=True))
    futures = []
    for name, changed in scenarios.items():
        futures.append((chances[name], own := copy.deepcopy(model)))
        for path, value in changed.items():
            table, member, key = path.split(".")
            own[table][member][key] = value
    return model | {"scenarios": scenarios, "futures": chances, "known_from": rng.randint(2031, 2034)}, futures
