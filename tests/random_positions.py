"""Small seeded fleets of positions, that mix their keys with those of pools, budgets, rules and curves.

Every position has a schedule, so a model with no plan is one whose limits cannot be met. An idle vehicle of a pool
never pays for itself, so no bound on purchases may matter.
"""

import random

from tests.judges.futures import futures_of
from tests.judges.schedules import is_position, positions_of
from tests.judges.values import by_year
from tests.judges.vehicle import has_curve

START = 2030
GROUPS = ("Police", "Parks", "Roads")
POOLED = ("BUS", "COACH")


def random_positions(seed):
    """Positions and the costs that follow the life, without lead times, loans or funds."""
    return _first_sound(lambda rng: _fleet(rng, paying=False), f"positions {seed}")


def random_paying(seed):
    """The same, with at least one of lead times, loans and funds."""
    return _first_sound(lambda rng: _fleet(rng, paying=True), f"paying {seed}")


def random_hedged(seed, paying=False):
    """The model, and each future's chance with its own model."""
    model = _first_sound(lambda rng: _with_futures(rng, _fleet(rng, paying, small=True)), f"hedged {seed} {paying}")
    return model, futures_of(model)


def _first_sound(draw, seed):
    """A position that no sequence of vehicles can fill is refused, so such a model is drawn again."""
    rng = random.Random(seed)
    while True:
        model = draw(rng)
        models = [model, *(own for _, own in futures_of(model))] if "futures" in model else [model]
        if all(any(position.schedules()) for each in models for position in positions_of(each, *each["years"])):
            return model


def _some(rng, options, chance):
    return {key: value for key, value in options.items() if rng.random() < chance}


def _by_year(rng, low, high):
    return {year: round(rng.uniform(low, high), 4) for year in sorted(rng.sample(range(2026, 2038), 2))}


def _money(rng, price, low, high):
    share = round(rng.uniform(low, high), 2)
    return rng.choice([round(share * price, 2), f"{100 * share:.0f}%"])


def _fleet(rng, paying, small=False):
    last = START + (4 if small or rng.random() < 0.7 else 5)
    model = {"years": [START, last], "discount_rate": rng.choice([0, 0.04, 0.04, 0.1]), "resources": _resources(rng)}
    model |= _some(rng, {"past_periods": [[2023, 2025], [2027, 2028]]}, 0.15)
    model |= _some(rng, {"inflation": rng.choice([-0.01, model["discount_rate"] / 2, model["discount_rate"]])}, 0.4)
    _add_positions(rng, model, rng.randint(3, 4 if small else 5))
    if rng.random() < 0.4:
        _add_pool(rng, model)
    if rng.random() < 0.15:
        curves = [{}, {"first_unit_cost": 2, "learning_exponent": 0.8}, {"price_points": [[2, 5], [6, 8]]}]
        members = rng.sample(list(model["vehicles"]), 2)
        model["programs"] = {"SHARED": {"vehicles": members, "development_cost": rng.randint(1, 9)}}
        if not any("learning_rate" in vehicle for vehicle in model["vehicles"].values()):  # two are slow to judge
            model["programs"]["SHARED"] |= rng.choice(curves)
    _add_rules(rng, model)
    _add_limits(rng, model)
    if paying:
        _add_paying(rng, model)
    return model


def _resources(rng):
    return {
        "fuel": {"price": _by_year(rng, 0.3, 1.2), "emits": {"co2": rng.choice([1, _by_year(rng, 0.8, 1.2)])}},
        "power": {"price": 0.2, **_some(rng, {"emits": {"co2": {2030: 0.2, 2035: 0}}}, 0.4)},
        "co2": _some(rng, {"price": {2031: 0, 2034: 0.3}}, 0.3),
    }


def _type(rng, fuel, pooled=False):
    price, life = rng.randint(14, 24), rng.choice([1, 2, 3, 3, 4, 4, 5, 6, 7])
    vehicle = {"life": life, **_running(rng, price), **_credits(rng, price), **_overdue(rng, price, life)}
    # In a pool, a credit that is near the price would let idle vehicles pay, if their price could change.
    is_steady = pooled and vehicle.get("end_credit") == "economic"
    vehicle |= {"unit_cost": price} if is_steady else _prices(rng, price)
    vehicle["per_distance"] = {fuel: rng.choice([0.0002, _by_year(rng, 0.0001, 0.0003)])}
    options = {
        "uses": {rng.choice(["fuel", "power"]): rng.choice([0.5, _by_year(rng, 0, 1)])},
        "min_age": rng.randint(2, 5),
        "grant": rng.choice([2, "15%", {2030: "30%", 2033: 1}, 3 if pooled else round(0.65 * price, 2)]),
    }
    rare = {
        "development_cost": rng.randint(1, 15),
        "order_cost": rng.choice([3, _by_year(rng, 1, 8)]),
        "min_order": rng.choice([2, 2, 3]),
        "max_buy": rng.choice([3, {2031: rng.randint(1, 2), 2033: 4}]),
        "max_total": rng.randint(5, 12),
    }
    return vehicle | _some(rng, options, 0.3) | _some(rng, rare, 0.1)


def _prices(rng, price):
    kinds = [
        {"unit_cost": price},
        {"unit_cost": _by_year(rng, price, 1.4 * price)},
        {"unit_cost": price, "price_points": [[2, 2.5 * price], [5, 5.5 * price], [8, 8.25 * price]]},
        {"unit_cost": price, "first_unit_cost": 1.5 * price, "learning_rate": "3%"},
        {"unit_cost": price, "order_discounts": rng.choice([{1: "10%"}, {1: "5%", 3: "15%"}])},
    ]
    return rng.choices(kinds, weights=[8, 7, 1, 1, 1])[0]


def _running(rng, price):
    """Where money and a share are mixed, they are far enough apart to keep their order at any size."""
    curve = rng.choice(
        [
            {"first": "4%", "at_life": f"{rng.randint(4, 25)}%"},
            {"first": 1, "at_life": rng.randint(1, 4)},
            {"first": round(0.02 * price, 2), "at_life": "20%"},
            {"first": "3%", "at_life": round(0.2 * price, 2)},
        ]
    )
    kinds = [
        {"operating_cost": curve},
        {"operating_cost": [_money(rng, price, 0.05, 0.25) for _ in range(rng.randint(1, 5))]},
        {"operating_cost": _money(rng, price, 0.05, 0.15), "operating_growth": round(rng.uniform(0, 0.3), 2)},
    ]
    return rng.choices(kinds, weights=[2, 1, 1])[0]


def _credits(rng, price):
    def by_age():
        return [_money(rng, price, -0.05, 0.45) for _ in range(rng.randint(1, 5))]

    curve = rng.choice(
        [
            {"first": "45%", "at_life": f"{rng.randint(5, 45)}%"},
            {"first": round(0.45 * price, 2), "at_life": rng.randint(1, 4)},
            {"first": "45%", "at_life": round(0.05 * price, 2)},
            {"first": round(0.4 * price, 2), "at_life": "8%"},
        ]
    )
    formula = {"salvage_value": _money(rng, price, 0, 0.45), "salvage_decay": 0.8}
    sale = rng.choices([{"resale": curve}, {"resale": by_age()}, formula], weights=[2, 1, 1])[0]
    return sale | rng.choices([{"end_credit": "economic"}, {"end_credit": by_age()}, {}], weights=[4, 1, 3])[0]


def _overdue(rng, price, life):
    kinds = [{"urgency": rng.choice([0, "5%", "20%", 0.5])}, {"overdue_cost": _money(rng, price, 0, 0.3)}, {}]
    return rng.choices(kinds, weights=[5, 2, 2])[0] | _some(rng, {"max_life": life + rng.randint(0, 4)}, 0.25)


def _add_positions(rng, model, rows):
    """The first rows keep their types' own successors, so that every type can stand in some position."""
    vehicles = model["vehicles"] = {"CAR": _type(rng, "fuel"), "EV": _type(rng, "power")}
    vehicles["CAR"]["replace_with"] = rng.choice([["CAR", "EV"], ["CAR", "EV"], ["EV", "CAR"], ["EV"]])
    vehicles["EV"] |= _some(rng, {"available": rng.randint(2029, 2033), "replace_with": ["EV"]}, 0.4)
    vehicles["CAR"] |= _some(rng, {"last_available": rng.randint(2030, 2033)}, 0.15)
    if rng.random() < 0.5:
        vehicles["VAN"] = _type(rng, "fuel") | {"replace_with": rng.choice([["VAN"], ["VAN", "EV"]])}
    for vehicle in vehicles.values():
        vehicle |= _some(rng, {"distance": 1000 * rng.randint(4, 15)}, 0.6)
        vehicle |= _some(rng, {"life_distance": 10_000 * rng.randint(3, 6)}, 0.45)
    first = [name for name in vehicles if name != "EV"]
    names = first + rng.choices(list(vehicles), k=rows - len(first))
    model["roster"] = [_row(rng, model, name, f"{at:03}", at >= len(first)) for at, name in enumerate(names)]


def _row(rng, model, name, identifier, is_free):
    vehicles, last = model["vehicles"], model["years"][1]
    row = {"id": identifier, "type": name, "year": rng.randint(2023, START - 1)}
    if is_free and ("replace_with" not in vehicles[name] or rng.random() < 0.25):
        row["replace_with"] = rng.sample(list(vehicles), rng.randint(1, 2))
    if not is_free or rng.random() < 0.8:
        row["group"] = rng.choice(GROUPS)
    options = {
        "price": round(by_year(vehicles[name]["unit_cost"], START) * rng.uniform(0.5, 1.6), 1),
        "distance": 1000 * rng.choice([0, 5, 10, 12, 15, 22]),
        "life": rng.randint(1, 7),
        "count": rng.randint(2, 3),
    }
    row |= _some(rng, options, 0.3)
    if is_free and rng.random() < 0.2:
        year = rng.randint(START, last)
        return row | {"year": year} | _some(rng, {"ordered": year}, 0.3)
    row |= _some(rng, {"due": row["year"] + rng.randint(0, 11), "operating_cost": rng.randint(1, 7)}, 0.2)
    row |= _some(rng, {"odometer": 2500 * rng.randint(0, 30)}, 0.45)
    early, late = sorted(rng.randint(START - 1, last + 1) for _ in range(2))
    pins = [
        {"keep_until": late},
        {"sell_by": early},
        {"keep_until": early, "sell_by": late},
        {"ordered": rng.choice([START, START + 1, rng.randint(START, last)])},
        {"retire": rng.choice([early, late])} if is_free else {},
    ]
    return row | (rng.choice(pins) if rng.random() < 0.4 else {})


def _add_pool(rng, model):
    names = list(POOLED[: rng.randint(1, 2)])
    for name, fuel in zip(names, ("fuel", "power"), strict=False):
        options = {
            "mothball_saving": rng.choice([0, 0.5]),
            "retention": rng.choice([0.97, [1, 0.98, 0.9]]),
            "inherited": {year: rng.randint(1, 2) for year in rng.sample(range(2024, START), 2)},
        }
        model["vehicles"][name] = _type(rng, fuel, pooled=True) | _some(rng, options, 0.35)
        if has_curve(model["vehicles"][name]):  # SCIP is slow on a curve that runs on to the judge's large bound
            model["vehicles"][name].setdefault("max_total", 20)
    if "COACH" in names:
        model["vehicles"]["COACH"] |= _some(rng, {"available": rng.randint(2030, 2033)}, 0.3)
    demand = rng.choice([2, {START: rng.randint(1, 3), START + 3: rng.randint(0, 3)}])
    model["tasks"] = {"ROUTES": {"demand": demand, "distance": 1000 * rng.randint(0, 9), "any_of": names}}
    if rng.random() < 0.6:
        year = rng.randint(2024, START - 1)
        options = {"count": rng.randint(2, 3), "due": year + rng.randint(0, 10), "group": rng.choice(GROUPS)}
        model["roster"].append({"id": "pooled", "type": "BUS", "year": year, **_some(rng, options, 0.6)})


def _positions(model):
    return [row for row in model["roster"] if is_position(model, row)]


def _groups(model):
    return sorted({row["group"] for row in _positions(model) if "group" in row})


def _add_rules(rng, model):
    rules = {f"rule {number}": _rule(rng, model) for number in range(rng.choice([0, 0, 1, 1, 2]))}
    if rng.random() < 0.2:
        charger = {"life": 3, "unit_cost": 2, "operating_cost": 0.1, "mothball_saving": 0, "equipment": True}
        model["vehicles"]["CHARGER"] = charger | _some(rng, {"order_cost": 1, "urgency": "20%"}, 0.3)
        rules["chargers"] = {"count": "owned", "of": "CHARGER", "at_least": "50%", "share_of": "owned", "among": "EV"}
    if rules:
        model |= {"groups": {"LIGHT": ["CAR", "EV"]}, "rules": rules}


def _rule(rng, model):
    later = rng.randint(START + 1, START + 4)
    rule = rng.choice(
        [
            {"count": rng.choice(["owned", "used"]), "of": "EV", "share_of": "owned", "at_least": {later: "30%"}},
            {"count": "bought", "of": "EV", "share_of": "bought", "among": "LIGHT", "at_least": "50%"},
            {"count": "owned", "of": rng.choice(["CAR", "EV"]), "at_most": {later: rng.randint(1, 2)}},
            {"count": rng.choice(["bought", "sold"]), "at_most": rng.randint(2, 4)},
            {"count": "sold", "of": "LIGHT", "share_of": "owned", "at_most": "60%"},
            {"count": rng.choice(["bought", "sold"]), "at_least": 1, "from": later, "until": later},
            {"count": "overdue", "at_most": rng.choice([1, {later: 0}])},
            {"count": "overdue", "share_of": "used", "at_most": "35%"},
            {"count": "age", "at_most": {later: round(rng.uniform(2, 4.5), 1)}},
            {"count": "age", "of": "LIGHT", "at_least": round(rng.uniform(1.2, 2), 1), "from": later},
            {"count": "stored", "at_most": 1},
        ]
    )
    groups = _groups(model)
    return rule | _some(rng, {"for": rng.sample(groups, rng.randint(1, min(2, len(groups))))}, 0.45)


def _add_limits(rng, model):
    many = sum(row.get("count", 1) for row in _positions(model)) + 3 * ("tasks" in model)
    if rng.random() < 0.55:
        yearly = round(many * rng.uniform(7, 15))
        model["budget"] = rng.choice([yearly, {START: 2 * yearly, START + 1: yearly, "growth": "3%"}])
        model |= _some(rng, {"budget_carryover": False, "budget_counts": "outlay"}, 0.4)
    if "budget_counts" in model and ("inflation" in model or "budget_carryover" in model):  # neither goes with a curve
        model.pop("programs", None)
        for vehicle in model["vehicles"].values():
            for key in ("development_cost", "price_points", "first_unit_cost", "learning_rate"):
                vehicle.pop(key, None)
    options = {
        "operating_budget": {rng.randint(2031, 2033): round(many * rng.uniform(3.5, 6), 1)},
        "limits": {"co2": {rng.randint(2031, 2034): round(many * rng.uniform(0.8, 2), 1)}},
    }
    model |= _some(rng, options, 0.2)


def _add_paying(rng, model):
    is_used = False
    for name, vehicle in model["vehicles"].items():
        if has_curve(vehicle):
            continue
        # A loan that is cheaper than the discount rate could let a pool's idle vehicles pay.
        rate = rng.choice(["10%", 0.12] if name in POOLED else [0, "3%", "7%", 0.12])
        terms = _some(
            rng, {"lead_time": rng.choice([1, 1, 2]), "loan": {"years": rng.randint(1, 5), "rate": rate}}, 0.35
        )
        if name == "BUS" and "lead_time" in terms:  # some must do the work until the first can arrive
            vehicle |= {"inherited": {START - 1: 4}, "max_life": max(vehicle["life"], 3)}
        vehicle |= terms
        is_used = is_used or bool(terms)
    if not is_used or rng.random() < 0.45:
        _add_funds(rng, model)


def _add_funds(rng, model):
    groups = _groups(model)
    rng.shuffle(groups)
    owners = rng.choice([[[]], [groups[:1]], [groups[:2]], [groups[:1], []], [groups[:1], groups[1:]]])
    named, model["funds"] = [group for own in owners for group in own], {}
    for at, own in enumerate(owners):
        rows = [row for row in _positions(model) if (row.get("group") in own if own else row.get("group") not in named)]
        if not (many := sum(row.get("count", 1) for row in rows)):
            continue
        yearly = round(many * rng.uniform(4, 10))
        options = {"interest": rng.choice(["3%", 0.1]), "reserve": rng.randint(1, 5), "keeps_resale": False}
        fund = _some(rng, {"balance": round(many * rng.uniform(4, 16))}, 0.8) | _some(rng, options, 0.35)
        if rng.random() < 0.25:
            fund["carryover"], yearly = False, yearly + rng.randint(8, 20)
        fund["income"] = rng.choice([yearly, {START: yearly, "growth": "4%"}, {START - 1: yearly + 5, 2032: yearly}])
        model["funds"][f"fund {at}"] = ({"for": own} if own else {}) | fund


def _with_futures(rng, model):
    vehicles, known_from = model["vehicles"], rng.randint(START + 1, START + 4)
    aged = rng.choice([name for name in vehicles if name != "CHARGER"])
    lives = [life for life in range(1, vehicles[aged].get("max_life", 7) + 1) if life != vehicles[aged]["life"]]
    changes = [
        {"resources.fuel.price": {known_from - 1: 0.5, known_from: rng.choice([3, 6])}},
        {"resources.power.price": {known_from - 1: 0.2, known_from: 5}},
        {"vehicles.EV.available": rng.randint(2031, 2034)},
        {"vehicles.CAR.order_cost": 15},
        {"vehicles.EV.grant": {known_from - 1: 0, known_from: "50%"}},
    ]
    is_pooled_with_a_due = "replace_with" not in vehicles[aged] and any(
        row["type"] == aged and "due" in row for row in model["roster"]
    )
    if lives and not is_pooled_with_a_due:  # its life would change the inherited vehicles, on which futures must agree
        changes += [{f"vehicles.{aged}.life": life} for life in rng.choices(lives, k=2)]
    if "budget" in model:
        yearly = by_year(model["budget"], START)
        changes.append({"budget": {START: yearly, known_from: round(yearly * rng.uniform(0.3, 0.7))}})
    if "tasks" in model:
        changes.append({"tasks.ROUTES.demand": {known_from - 1: 2, known_from: rng.choice([0, 4])}})
    for name, fund in model.get("funds", {}).items():
        yearly = by_year(fund["income"], START)
        changes.append({f"funds.{name}.income": {START: yearly, known_from: round(yearly / 2)}})
    chances = rng.choice([(0.6, 0.4), (0.5, 0.3, 0.2)])
    scenarios = {"usual": {}} | {f"other {at}": each for at, each in enumerate(rng.sample(changes, len(chances) - 1))}
    futures = dict(zip(scenarios, chances, strict=True))
    return model | {"scenarios": scenarios, "futures": futures, "known_from": known_from}
