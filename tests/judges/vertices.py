"""The optimum of a small concave problem, by trying every vertex: a concave cost is least at one of them."""

import math
from itertools import combinations, pairwise, product

import numpy as np

FAR = 1e4
"""Stands in for an infinite bound. If the optimum changes when it grows, the problem is unbounded."""


def term_value(x, fixed=0, scale=0, exponent=1, offset=0, quadratic=0, points=()):
    total = quadratic * x * x
    if x != 0 and (fixed or scale):
        total += fixed + scale * ((x + offset) ** exponent - (offset**exponent if offset else 0))
    if points:
        total += min(y0 + (x - x0) * (y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(points))
    return total


def optimum(problem):
    """A number, "infeasible" or "unbounded"."""
    near = _least(problem, FAR)
    if near == math.inf:
        return "infeasible"
    if all(map(math.isfinite, (*problem["lower"], *problem["upper"]))):
        return near
    return "unbounded" if _least(problem, 1000 * FAR) < near - 1e-4 * (1 + abs(near)) else near


def _least(problem, far):
    lower, upper = np.maximum(problem["lower"], -far), np.minimum(problem["upper"], far)
    best, whole = math.inf, problem["integers"]
    for values in product(*(range(math.ceil(lower[j]), math.floor(upper[j]) + 1) for j in whole)):
        low, high = lower.copy(), upper.copy()
        low[whole] = high[whole] = values
        for x in _vertices(problem, low, high):
            terms = sum(term_value(x[column], **term) for column, term in problem["terms"].items())
            best = min(best, float(np.dot(problem["cost"], x)) + terms)
    return best


def _vertices(problem, lower, upper):
    width = len(lower)
    normals = np.vstack([np.reshape(problem["rows"], (-1, width)), np.eye(width)])
    floors, ceilings = np.append(problem["row_lower"], lower), np.append(problem["row_upper"], upper)
    sides_of = [[side for side in set(both) if math.isfinite(side)] for both in zip(floors, ceilings, strict=True)]
    picks = np.array(list(combinations(range(len(normals)), width)))
    regular = picks[np.abs(np.linalg.det(normals[picks])) > 1e-9].tolist()
    corners = [(rows, sides) for rows in regular for sides in product(*(sides_of[row] for row in rows))]
    rows, sides = map(np.array, zip(*corners, strict=True))
    points = np.linalg.solve(normals[rows], sides[..., None])[..., 0]
    heights, slack = points @ normals.T, 1e-9 + 1e-14 * np.abs(points).sum(axis=1, keepdims=True)
    points = points[((heights >= floors - slack) & (heights <= ceilings + slack)).all(axis=1)]
    return np.clip(np.where(np.abs(points) < 1e-8, 0.0, points), lower, upper).tolist()
