"""The optimum of a tiny fleet of positions under one budget, from every combination of their schedules."""

import numpy as np

from tests.judges.schedules import positions_of


def enumerated_optimum(model):
    """Infinite if there is no plan. The model may have no inflation, grants, loans, lead times or fuel."""
    first, last = model["years"]
    totals = np.zeros((1, last - first + 2))  # the spending of each year, and then the cost
    for position in positions_of(model, first, last):
        own = np.array([_totals_of(position, schedule) for schedule in position.schedules()])
        for _ in range(position.count):
            totals = (totals[:, None] + own).reshape(-1, own.shape[1])
            left = model["budget"] - totals[:, :-1]
            totals = totals[((left.cumsum(axis=1) if model["budget_carryover"] else left) >= -1e-9).all(axis=1)]
    return totals[:, -1].min(initial=np.inf)


def _totals_of(position, schedule):
    totals = np.zeros(position.last_year - position.first_year + 2)
    for stay in schedule:
        totals[-1] += position.cost_of_keeping(stay)
        if (year := stay.vehicle.born) >= position.first_year:
            totals[year - position.first_year] += stay.vehicle.price
            totals[-1] += stay.vehicle.price * position.money.worth(year)
    return totals
