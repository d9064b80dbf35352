"""The exact optimum of a small problem, by trying every whole point and every vertex in rational numbers.

No tolerance is used anywhere, so a big M of 1e15 or costs that cancel are no harder than anything else. Only a power
term, whose value is irrational, is rounded, and then in its own last digit.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product


def exact_optimum(problem):
    """A Fraction, or None if there is no plan. The problem must be bounded, and so must its whole columns."""
    bounds = dict(enumerate(zip(problem["lower"], problem["upper"], strict=True)))
    choices = {column: [Fraction(low)] for column, (low, high) in bounds.items() if low == high}
    choices |= {at: range(math.ceil(bounds[at][0]), math.floor(bounds[at][1]) + 1) for at in problem["integers"]}
    others = [column for column in bounds if column not in choices]
    vertices = cache(_vertices)
    costs = []
    for values in product(*choices.values()):
        fixed = dict(zip(choices, values, strict=True))
        for vertex in vertices(_half_spaces(problem, fixed, others), len(others)):
            costs.append(exact_cost(problem, fixed | dict(zip(others, vertex, strict=True))))
    return min(costs, default=None)


def exact_cost(problem, x):
    linear = sum(Fraction(cost) * x[column] for column, cost in enumerate(problem["cost"]))
    return linear + sum(_term(x[column], **term) for column, term in problem["terms"].items())


def _term(x, fixed=0, scale=0, exponent=1, quadratic=0, points=()):
    total = Fraction(quadratic) * x * x
    if x:
        total += Fraction(fixed) + Fraction(scale * float(x) ** exponent)
    corners = [(Fraction(at), Fraction(height)) for at, height in points]
    return total + min((y0 + (x - x0) * (y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(corners)), default=0)


def _half_spaces(problem, fixed, others):
    """The rows and bounds as normal·x ≤ side over the other columns. Of parallel ones, only the tightest is kept."""
    limits = [
        ([int(at == each) for at in others], problem["lower"][each], problem["upper"][each], 0) for each in others
    ]
    for row, floor, ceiling in zip(problem["rows"], problem["row_lower"], problem["row_upper"], strict=True):
        taken = sum(Fraction(row[column]) * value for column, value in fixed.items())
        limits.append(([row[column] for column in others], floor, ceiling, taken))
    tightest = {}
    for row, floor, ceiling, taken in limits:
        size = Fraction(max(map(abs, row), default=0) or 1)
        for sign, limit in ((1, ceiling), (-1, floor)):
            if math.isfinite(limit):
                normal = tuple(sign * Fraction(entry) / size for entry in row)
                side = sign * (Fraction(limit) - taken) / size
                tightest[normal] = min(tightest.get(normal, side), side)
    return tuple(tightest.items())


def _vertices(half_spaces, width):
    sides = dict(half_spaces)
    opposites = ((side, sides.get(tuple(-entry for entry in normal))) for normal, side in half_spaces)
    if any(other is not None and side + other < 0 for side, other in opposites):
        return []
    points = {_intersection(planes) for planes in combinations(half_spaces, width)} - {None}
    return [x for x in points if all(sum(map(Fraction.__mul__, normal, x)) <= side for normal, side in half_spaces)]


def _intersection(planes):
    """By Gauss–Jordan elimination. None if the planes do not meet in one point."""
    rows = [[*normal, side] for normal, side in planes]
    for at in range(len(rows)):
        pivot = next((row for row in rows[at:] if row[at]), None)
        if pivot is None:
            return None
        rows.pop(rows.index(pivot, at))
        pivot = [entry / pivot[at] for entry in pivot]
        rows = [[a - row[at] * b for a, b in zip(row, pivot, strict=True)] if row[at] else row for row in rows]
        rows.insert(at, pivot)
    return tuple(row[-1] for row in rows)
