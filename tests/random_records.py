"""A made-up fleet with five years of work orders, drawn from a truth that a draft should recover."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

FIRST_YEAR = 2027
PRICE_RISE = 0.03
TRUTH = {"Sedan": (26000, 0.11, 0.09), "Pickup": (42000, 0.05, 0.04)}
"""Each type's price; and its upkeep for a mile when new, in the money of the plan's first year, and its rise."""


def simulated(count, seed, orders_a_year=4):
    """`expected` is each vehicle's true upkeep in the plan's first year, and `distance` its true yearly miles."""
    random = np.random.default_rng(seed)
    ids = np.array([f"{number:05}" for number in range(101, 101 + count)])
    types = np.array(list(TRUTH))[np.arange(count) % len(TRUTH)]
    price, first, rise = np.array([TRUTH[name] for name in types]).T
    year = random.integers(2013, 2026, count)
    bought = year + 0.5
    distance = random.lognormal(np.log(10000), 0.5, count).round()
    own = random.gamma(8, 1 / 8, count)

    start = np.maximum(bought, FIRST_YEAR - 5)
    vehicle = np.repeat(np.arange(count), random.poisson(orders_a_year * (FIRST_YEAR - start)))
    moment = random.uniform(start[vehicle], FIRST_YEAR)
    age = np.maximum(moment - year[vehicle] + 0.5, 1)
    yearly = (own * first * distance)[vehicle] * (1 + rise[vehicle]) ** (age - 1)
    cost = random.gamma(1.5, yearly / orders_a_year / 1.5)
    reason = random.choice(["NORMAL WEAR", "PM SERVICE", "ROAD CALL"], len(cost))

    crashed = random.choice(len(cost), len(cost) // (5 * orders_a_year), replace=False)
    reason = reason.astype(object)
    fitted_out = np.flatnonzero(bought > FIRST_YEAR - 5)
    vehicle = np.concatenate([vehicle, vehicle[crashed], fitted_out])
    moment = np.concatenate([moment, moment[crashed], bought[fitted_out] + 0.02])
    cost = np.concatenate([cost, random.gamma(2, 2000, len(crashed)), np.full(len(fitted_out), 6000.0)])
    reason = np.concatenate([reason, ["ACCIDENT DAMAGE"] * len(crashed), ["NEW UNIT UPFIT"] * len(fitted_out)])

    reading = (distance[vehicle] * (moment - bought[vehicle])).round()
    reading *= np.where(random.random(len(reading)) < 0.03, random.choice([0.1, 10], len(reading)), 1)
    days = pd.to_datetime(moment.astype(int).astype(str)) + pd.to_timedelta((moment % 1 * 365).astype(int), "D")
    orders = pd.DataFrame(
        {
            "Work Order": np.arange(len(cost)) + 700000,
            "Unit": ids[vehicle],
            "Date Closed": days.strftime("%Y-%m-%d"),
            "Repair Reason": reason,
            "Odometer": reading.round().astype(int),
            "Total Cost": (cost / (1 + PRICE_RISE) ** (FIRST_YEAR - moment)).round(2),
        }
    ).sort_values("Date Closed")
    export = pd.DataFrame(
        {
            "Unit": ids,
            "Class": types,
            "Department": "Parks",
            "In Service": year,
            "Purchase Price": (price / (1 + PRICE_RISE) ** (FIRST_YEAR - year)).round(),
        }
    )
    expected = own * first * distance * (1 + rise) ** (FIRST_YEAR - year)
    return SimpleNamespace(export=export, orders=orders, expected=expected, distance=distance)
