"""The optimum of a capacity model, by trying every basis."""

from itertools import combinations

import numpy as np


def capacity_optimum(model):
    """None if there is no plan."""
    products, processes = list(model["requirements"]), list(model["processes"].values())
    outputs = np.array([[process["outputs"].get(product, 0) for process in processes] for product in products])
    with_surpluses = np.hstack([outputs, -np.eye(len(products))])
    bases = np.array(list(combinations(range(with_surpluses.shape[1]), len(products))))
    squares = with_surpluses.T[bases].transpose(0, 2, 1)
    regular = np.abs(np.linalg.det(squares)) > 1e-7
    required = np.array(list(model["requirements"].values()), float)
    levels = np.linalg.solve(squares[regular], np.broadcast_to(required[:, None], (regular.sum(), len(products), 1)))[
        ..., 0
    ]
    feasible = (levels > -1e-9).all(axis=1)
    bases, levels = bases[regular][feasible], np.maximum(levels[feasible], 0)
    fixed, scale, exponent = (
        np.array([process[key] for process in processes] + [0] * len(products))[bases]
        for key in ("fixed_cost", "scale", "exponent")
    )
    costs = np.where(levels > 1e-9, fixed + scale * levels**exponent, 0).sum(axis=1)
    return float(costs.min()) if len(costs) else None
