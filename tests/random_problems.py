"""Small seeded concave problems with every kind of term, row and bound, and a plain writer for their files."""

import math
import random
from itertools import product

import numpy as np
import yaml

from tests.judges.vertices import term_value

INF = math.inf


def random_problem(seed):
    rng = random.Random(seed)
    width = rng.randint(1, 5)
    columns = [_column(rng) for _ in range(width)]
    inside = [rng.randint(int(max(low, -4)), int(min(high, max(low, 0) + 5))) for low, high, _ in columns]
    rows, floors, ceilings = [], [], []
    for _ in range(rng.randint(0, 4)):
        rows.append([rng.choice([0, rng.randint(-4, 6), rng.randint(1, 6)]) for _ in range(width)])
        side = sum(a * x for a, x in zip(rows[-1], inside, strict=True)) + rng.choice([0] * 8 + [-9, 9])
        floor, ceiling = rng.choice([(-INF, 3), (-INF, 0), (-2, INF), (0, INF), (0, 0), (-1, 4)])
        floors.append(side + floor)
        ceilings.append(side + ceiling)
    finite = [j for j, (low, high, _) in enumerate(columns) if high - low < 13]
    return {
        "cost": [rng.choice([0, rng.randint(-6, 8)]) for _ in range(width)],
        "rows": rows,
        "row_lower": floors,
        "row_upper": ceilings,
        "lower": [float(low) for low, _, _ in columns],
        "upper": [float(high) for _, high, _ in columns],
        "integers": [j for j in finite if rng.random() < 0.25][:2],
        "terms": {j: term for j, (_, _, term) in enumerate(columns) if term},
    }


def random_choice_problem(seed):
    """Two concave columns that must cover what shares of two choice rows ask of them: the shape that gets cuts."""
    rng = random.Random(seed)
    rows = [[0, 0, 1, 1, 0, 0], [0, 0, 0, 0, 1, 1]]
    rows += [
        [rng.randint(1, 2) * (j == k) for k in range(2)] + [-rng.choice([0, rng.randint(1, 6)]) for _ in range(4)]
        for j in (0, 1, rng.randint(0, 1))
    ]
    rows.append([1, -rng.randint(1, 2) * (rng.random() < 0.5), 0, 0, 0, 0])
    terms = {j: _term(rng, signed=False) for j in range(2)}
    if rng.random() < 0.5:
        terms[1] = terms[0]
    return {
        "cost": [rng.randint(0, 3) for _ in range(2)] + [rng.randint(-5, 9) for _ in range(4)],
        "rows": rows,
        "row_lower": [1, rng.choice([-INF, 1]), *(rng.choice([0, 0, 1]) for _ in range(3)), 0],
        "row_upper": [1, 1, INF, INF, INF, INF],
        "lower": [0.0] * 6,
        "upper": [rng.choice([9.0, 40.0]), 30.0] + [INF] * 4,
        "integers": [],
        "terms": {j: term for j, term in terms.items() if term},
    }


def random_curved_problem(seed):
    """Bounded columns, and concave terms in ≤ rows that some point nearly meets."""
    rng = random.Random(-seed)
    problem = random_problem(seed)
    width = len(problem["cost"])
    problem["lower"] = [max(low, -6.0) for low in problem["lower"]]
    problem["upper"] = [min(high, 20.0) for high in problem["upper"]]
    problem["row_terms"] = {}
    for _ in range(rng.randint(1, 2)):
        inside = [rng.uniform(low, min(high, 6)) for low, high in zip(problem["lower"], problem["upper"], strict=True)]
        own = {j: _term(rng, signed=problem["lower"][j] < 0) for j in range(width)}
        own = {j: problem["terms"].get(j, term) if rng.random() < 0.3 else term for j, term in own.items()}
        row = [rng.choice([0, rng.randint(-3, 5)]) for _ in range(width)]
        height = sum(a * x + term_value(x, **own[j]) for j, (a, x) in enumerate(zip(row, inside, strict=True)))
        problem["row_terms"][len(problem["rows"])] = {j: term for j, term in own.items() if term}
        problem["rows"].append(row)
        problem["row_lower"].append(-INF)
        problem["row_upper"].append(round(height + rng.choice([0.3, 0.3, -4]), 3))
    return problem


def random_whole_problem(seed):
    """Four whole columns with concave costs, which must cover two rows and stay under a third."""
    rng = random.Random(seed)
    rows = [[rng.randint(1, 9) for _ in range(4)] for _ in range(3)]
    return {
        "cost": [rng.randint(-1, 3) for _ in range(4)],
        "rows": rows,
        "row_lower": [rng.randint(20, 45), rng.randint(20, 45), -INF],
        "row_upper": [INF, INF, rng.randint(35, 70)],
        "lower": [0.0] * 4,
        "upper": [5.0] * 4,
        "integers": [0, 1, 2, 3],
        "terms": {j: {"fixed": rng.choice([0, 3]), "scale": rng.randint(3, 9), "exponent": 0.7} for j in range(4)},
    }


def whole_plans(problem):
    """Every plan of a problem whose columns are all whole, with its cost."""
    points = np.array(list(product(*map(np.arange, problem["lower"], np.add(problem["upper"], 1)))))
    heights = points @ np.transpose(problem["rows"])
    plans = points[((heights >= problem["row_lower"]) & (heights <= problem["row_upper"])).all(axis=1)]
    terms = problem["terms"].items()
    return [(x, x @ problem["cost"] + sum(term_value(x[j], **term) for j, term in terms)) for x in plans]


def _column(rng):
    if rng.random() < 0.3:
        low, high = rng.choice([(-5, 4), (-6, -1), (-INF, 3), (-INF, INF), (-3, INF)])
        return low, high, _term(rng, signed=True)
    return rng.choice([0, 0, 0, 1]), rng.choice([3, 7, 12, 500, INF]), _term(rng, signed=False)


def _term(rng, signed):
    slopes = sorted((rng.randint(-3, 8) for _ in range(3)), reverse=True)
    points = [[rng.choice([-2, 0]), rng.choice([0, 0, 1])]]
    for slope in slopes:
        step = rng.randint(1, 3)
        points.append([points[-1][0] + step, points[-1][1] + slope * step])
    parts = [{"quadratic": -rng.choice([0.1, 0.5, 2])}, {"points": points}]
    if not signed:
        power = {
            "scale": rng.randint(1, 9),
            "exponent": rng.choice([0, 0.3, 0.5, 0.85, 1]),
            "offset": rng.choice([0, 0, 2]),
        }
        falling = {"scale": -0.3, "exponent": 1.5}
        parts += [{"fixed": rng.randint(1, 20)}, power, power, power | {"fixed": rng.randint(1, 9)}, falling]
    chosen = rng.sample(parts, rng.choice([0, 1, 1, 1, 2]))
    return {
        key: value
        for part in reversed(chosen)
        for key, value in (({"offset": 0} if part.get("scale") else {}) | part).items()
    }


def write_problem(problem, folder):
    floors, ceilings = problem["row_lower"], problem["row_upper"]
    lines = [
        "NAME",
        "ROWS",
        " N obj",
        *(f" {'L' if floor == -INF else 'G'} r{i}" for i, floor in enumerate(floors)),
        "COLUMNS",
    ]
    for j, cost in enumerate(problem["cost"]):
        entries = [f" x{j} obj {cost}", *(f" x{j} r{i} {row[j]}" for i, row in enumerate(problem["rows"]) if row[j])]
        lines += [" M 'MARKER' 'INTORG'", *entries, " M 'MARKER' 'INTEND'"] if j in problem["integers"] else entries
    limits = list(enumerate(zip(floors, ceilings, strict=True)))
    lines += ["RHS", *(f" B r{i} {high if low == -INF else low}" for i, (low, high) in limits)]
    lines += ["RANGES", *(f" R r{i} {high - low}" for i, (low, high) in limits if high - low < INF), "BOUNDS"]
    for j, (low, high) in enumerate(zip(problem["lower"], problem["upper"], strict=True)):
        lines += [
            f" LO B x{j} {low}" if low > -INF else f" MI B x{j}",
            f" UP B x{j} {high}" if high < INF else f" PL B x{j}",
        ]
    (folder / "p.mps").write_text("\n".join([*lines, "ENDATA", ""]))
    terms = {f"x{j}": term for j, term in problem["terms"].items()}
    rows = {f"r{i}": {f"x{j}": term for j, term in own.items()} for i, own in problem.get("row_terms", {}).items()}
    (folder / "p.costs.yaml").write_text(
        yaml.safe_dump({"format": 1, "terms": terms} | ({"rows": rows} if rows else {}))
    )
    return folder / "p.mps"
