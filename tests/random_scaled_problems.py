"""Small seeded problems that are badly scaled: big Ms up to 1e15 on whole columns, and costs that cancel.

Every number in a row is exact in binary, so the problem on paper is the problem in the file.
"""

import math
import random

INF = math.inf


def badly_scaled_problem(seed):
    rng = random.Random(seed)
    problem = {key: [] for key in ("cost", "rows", "row_lower", "row_upper", "lower", "upper", "integers")}
    problem["terms"] = {}
    unit = 2.0 ** rng.choice([0, 0, 0, -7, 10])
    amounts = [_amount(problem, rng, unit) for _ in range(rng.randint(1, 3))]
    for _ in range(rng.randint(1, 2)):
        problem["integers"].append(_column(problem, rng.randint(-1, 30), 0, rng.choice([1, 2, 3, 10])))
    for _ in range(rng.randint(0, 2)):
        entries = {column: rng.choice([0, 1, 2, 3, -1]) for column in amounts}
        _row(problem, entries, *rng.choice([(unit * rng.randint(1, 9), INF), (-INF, unit * rng.randint(1, 20))]))
    for _ in range(rng.randint(1, 3)):
        rng.choice([_opening, _opening, _either_or])(problem, rng, amounts, unit)
    if rng.random() < 0.4:
        rng.choice([_fixed_pair, _fixed_by_rows, _bought_and_sold])(problem, rng, amounts, unit)
    elif rng.random() < 0.2:
        rng.choice([_pair_at_their_bounds, _equal_to_a_multiple])(problem, rng, amounts, unit)
    return problem


def _column(problem, cost, lower, upper):
    for key, value in (("cost", cost), ("lower", float(lower)), ("upper", float(upper))):
        problem[key].append(value)
    for row in problem["rows"]:
        row.append(0)
    return len(problem["cost"]) - 1


def _row(problem, entries, floor, ceiling):
    problem["rows"].append([entries.get(column, 0) for column in range(len(problem["cost"]))])
    problem["row_lower"].append(floor)
    problem["row_upper"].append(ceiling)


def _amount(problem, rng, unit):
    """A continuous column. One that gains has a bound or a row to stop it, and the others often have neither."""
    cost = rng.choice([rng.randint(-100, -1), rng.randint(0, 20)]) / unit
    most = unit * rng.choice([1, 4, 7.5, 12])
    limit = rng.choice(["bound", "bound", "row"] if cost < 0 else ["bound", "row", "none", "none", "loose"])
    column = _column(problem, cost, 0, {"bound": most, "loose": 1e12}.get(limit, INF))
    if limit == "row":
        _row(problem, {column: 2}, -INF, 2 * most)
    terms = [
        {},
        {},
        {"fixed": rng.randint(1, 40)},
        {"scale": rng.randint(1, 9) / math.sqrt(unit), "exponent": 0.5},
        {"fixed": rng.randint(1, 9), "scale": rng.randint(1, 9) / unit**0.8, "exponent": 0.8},
        {"points": [[0, 0], [1.5 * unit, 13.5], [4.5 * unit, 25.5], [6 * unit, 27]]},
        *([{"quadratic": -0.5 / unit**2}] if limit in ("bound", "row") else []),
    ]
    if term := rng.choice(terms):
        problem["terms"][column] = term
    return column


def _big_m(rng):
    return 10 ** rng.randint(4, 15)


def _opening(problem, rng, amounts, unit):
    """Some amounts can pass a low limit only if a whole column is at least 1."""
    entries = {column: rng.randint(1, 3) for column in rng.sample(amounts, rng.randint(1, len(amounts)))}
    for column in rng.sample(problem["integers"], rng.randint(1, len(problem["integers"]))):
        entries[column] = -_big_m(rng)
    limit = unit * rng.choice([0, 0, 0, 1])
    if rng.random() < 0.5:
        _row(problem, entries, -INF, limit)
    else:
        _row(problem, {column: -entry for column, entry in entries.items()}, -limit, INF)


def _either_or(problem, rng, amounts, unit):
    """A limit that holds only while a whole column is at its upper bound, so that the big M is in the side too."""
    whole = rng.choice(problem["integers"])
    big = min(_big_m(rng), 2.0**52 * min(unit, 1) // 16)  # the side must still be exact
    side = big * problem["upper"][whole]
    if rng.random() < 0.5:
        _row(problem, {rng.choice(amounts): 1, whole: big}, -INF, side + unit * rng.randint(0, 3))
    else:
        _row(problem, {rng.choice(amounts): 1, whole: -big}, unit * rng.randint(1, 5) - side, INF)


def _fixed_pair(problem, rng, amounts, unit):
    cost = _big_m(rng)
    for sign in (1, -1):
        _column(problem, sign * cost, 1, 1)


def _fixed_by_rows(problem, rng, amounts, unit):
    cost = _big_m(rng)
    _row(problem, {_column(problem, cost, 0, INF): 2}, 6, 6)
    _column(problem, -3 * cost, 1, 1)


def _bought_and_sold(problem, rng, amounts, unit):
    """One amount is very dear, and all of it is sold again for the same price."""
    column = rng.choice(amounts)
    price = 10 ** rng.randint(4, 9) / unit
    problem["cost"][column] += price
    _row(problem, {column: 1, _column(problem, -price, 0, INF): -1}, 0, 0)


def _pair_at_their_bounds(problem, rng, amounts, unit):
    cost = _big_m(rng)
    _column(problem, cost, 1, 2)
    _column(problem, -cost, 0, 1)


def _equal_to_a_multiple(problem, rng, amounts, unit):
    """The big M stands in an equation, which a small amount can meet only at 0."""
    column = _column(problem, -5 / unit, 0, unit)
    _row(problem, {column: 1, rng.choice(problem["integers"]): -_big_m(rng)}, 0, 0)
