"""Exact separation for one 0-1 knapsack: a Fenchel cut on the fractional items, lifted to all the others.

Weights are whole numbers of cells, rounded down. That lets through a few sets that do not truly fit, and never shuts
out one that does, so every cut holds for the true knapsack too.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.propagation import WHOLE
from bbcav2.algebra.sparse import Rows
from bbcav2.lp.session import Ending, LinearProgram, Session
from lcp_common.exchange.matrix import Floats, Indices

_TINY = 1e-6
"""A smaller coefficient is dropped, and the side is raised by this much against rounding error."""


class Cut(NamedTuple):
    """coefficients · items ≤ most"""

    coefficients: Floats
    most: float


def cut_off(point: Floats, weights: Indices, capacity: int, most_items: int, session: Session) -> Cut | None:
    """The cut is deepest on the `most_items` most fractional items. The others are rounded, and then lifted."""
    by_doubt = np.argsort(-np.minimum(point, 1 - point), kind="stable")
    is_open = np.zeros(len(point), bool)
    is_open[by_doubt[:most_items]] = True
    is_open &= np.minimum(point, 1 - point) > WHOLE
    is_taken = ~is_open & (point > 0.5)
    room = capacity - int(weights[is_taken].sum())
    if room < 0 or not is_open.any():
        return None
    fits = is_open & (weights <= room)
    coefficients = np.zeros(len(point))
    coefficients[fits] = _deepest(point[fits], weights[fits], room, session)
    # An open item that does not fit beside those that are taken is a cut by itself.
    if coefficients @ point <= 1 + _TINY and (too_heavy := is_open & ~fits).any():
        coefficients = too_heavy.astype(float)
    best = np.zeros(capacity + 1)
    """For each capacity, the most that the items so far can put on the cut's left side."""
    for item in np.flatnonzero(coefficients):
        _add(best, weights[item], coefficients[item])

    # The taken items are lifted down, and then the others are lifted up.
    most = best[room]
    for item in by_doubt[is_taken[by_doubt]]:
        room += weights[item]
        coefficients[item] = best[room] - most
        most = best[room]
        _add(best, weights[item], coefficients[item])
    rest = np.flatnonzero(~is_taken & (coefficients == 0) & (weights <= capacity))
    for item in rest[np.argsort(-point[rest], kind="stable")]:
        coefficients[item] = most - best[capacity - weights[item]]
        _add(best, weights[item], coefficients[item])
    return Cut(np.where(coefficients > _TINY, coefficients, 0.0), float(best[capacity]) + _TINY)


def _add(best: Floats, weight: int, value: float) -> None:
    """One step of dynamic programming for the knapsack."""
    if value > 0 and weight < len(best):
        np.maximum(best[weight:], best[: len(best) - weight] + value, out=best[weight:])


def _deepest(point: Floats, weights: Indices, room: int, session: Session) -> Floats:
    """The coefficients that put most on the point, while no set that fits gets more than 1."""
    count = len(point)
    if weights.sum() <= room:
        return np.zeros(count)
    sets = _all_sets(count)
    left = room - sets @ weights
    is_full = (left >= 0) & (left < np.where(sets, room + 1, weights).min(axis=1))
    rows, columns = np.nonzero(sets[is_full])
    ones = np.ones(int(is_full.sum()))
    lp = LinearProgram(Rows(rows, columns, np.ones(len(rows)), -np.inf * ones, ones), -point, 0 * point, 1 + 0 * point)
    session.load(lp, np.ones(count, bool), None)
    return session.solution()[0].clip(0) if session.run(np.inf) is Ending.OPTIMAL else np.zeros(count)


@cache
def _all_sets(count: int) -> Indices:
    return np.arange(2**count)[:, None] >> np.arange(count) & 1
