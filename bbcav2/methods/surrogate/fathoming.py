"""The surrogate test (the paper's Theorem 2).

Let c_j be the capacity of process j that a budget V buys. If prices u on the products make the requirements worth
something, and worth at least any one process's output at its capacity,

    u·b > 0,    u·b ≥ c_j·u·A_j for every j,

then every plan costs V or more. Prices are at least 0, except on rows held at equality.
"""

import math

import numpy as np

from bbcav2.methods.surrogate.node_lp import NodeLP
from bbcav2.methods.surrogate.plant import Plant
from lcp_common.exchange.matrix import Flags, Floats

_MARGIN = 1e-9
_AIM = 1e-2


def by_relaxation(
    plant: Plant, capacities: Floats, tight: Flags, prices: Floats, reflection: float, iterations: int
) -> tuple[bool, Floats]:
    """Agmon and Motzkin: step over the most violated inequality, again and again. It may miss prices that exist."""
    endless = np.isinf(capacities)
    normals = np.outer(~endless, plant.required) - plant.outputs.T * np.where(endless, 1.0, capacities)[:, None]
    normals = np.vstack((normals[(capacities > 0) & normals.any(axis=1)], plant.required))
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    floor = np.where(tight, -np.inf, 0.0)
    for _ in range(iterations):
        heights = normals @ prices
        worst = int(heights.argmin())
        if heights[worst] >= 0:
            if heights[-1] > _MARGIN:
                return True, prices
            worst = len(heights) - 1
        # Aiming a little inside keeps the prices away from 0, which meets every inequality and proves nothing.
        moved = np.maximum(prices + reflection * (_AIM - heights[worst]) * normals[worst], floor)
        if not moved.any():
            break
        prices = moved / math.sqrt(moved @ moved)
    return False, prices


def by_lp(lp: NodeLP, capacities: Floats, tight: Flags) -> tuple[float, Floats | None]:
    """The phase-one LP of the inequalities, solved as its dual: the least Σ x_j / c_j of any plan.

    The test passes exactly when that value is at least 1, and the LP's duals are then the prices.
    """
    usable = capacities > 0
    answer = lp.solve(1 / np.where(usable, capacities, np.inf), usable, tight)
    return answer.bound, None if answer.certificate is None else answer.certificate.duals * lp.sign
