"""A type's price, life and running costs: from its vehicles where they tell, and otherwise assumed."""

import math
from collections.abc import Iterator, Sized
from typing import Any, NamedTuple

import pandas as pd

from lcp_common.base.errors import counted
from lcp_common.input.document import ASSUMED

_PRICE = 40_000
_LIFE = 12
_RUNNING = "5%"
_GROWTH = 0.1
_STEEPEST_GROWTH = 0.3
_OVERDUE = "8%"
_RESALE = (70, 58, 48, 40, 33, 27, 22, 18, 15, 12, 10, 8, 6, 5)
"""Per cent of the price, by age."""
_RECENT = 3
"""Prices are taken from so many of a type's latest years."""
_STALE = 5
_GRACE = 4
"""The years that even the oldest vehicle may stay, so that a budget can spread the backlog."""
_TELLING = 0.02
"""The standard error up to which the data's own rise of cost with age is believed."""


class Estimate(NamedTuple):
    """A value for a key, and where it comes from."""

    key: str
    value: Any
    remark: str


def assumed(key: str, value: Any, why: str) -> Estimate:
    return Estimate(key, value, f"{ASSUMED}: {why}")


class Estimator:
    """Knows what the whole fleet shows, for the types that show too little themselves."""

    def __init__(self, units: pd.DataFrame, first_year: int) -> None:
        self.first_year = first_year
        self.newest = int(units["year"].max())
        """The export's costs are taken to be of this year."""
        self.usual_price = float(units["price"].median())
        self.growth = self._growth(units)
        self.usual_running = self._first_years_cost(units)

    def of_type(self, own: pd.DataFrame) -> Iterator[Estimate]:
        life = self._life(own)
        yield life
        yield self._price(own)
        yield self._running(own)
        yield self.growth
        yield assumed("resale", [f"{share}%" for share in _RESALE], "a usual fall in value with age")
        yield assumed("end_credit", _worth_in_service(life.value), "its price, written off evenly over its life")
        yield assumed("overdue_cost", _OVERDUE, "of the price, for breakdowns in each year past its life")
        oldest = self.first_year - int(own["year"].min())
        longest = (own["due"] - own["year"] + 1).fillna(0).max()
        limit = max(math.ceil(1.5 * life.value), oldest + _GRACE, int(longest))
        yield assumed("max_life", limit, f"half as long again as its life, or {_GRACE} more years for the oldest")

    def _life(self, own: pd.DataFrame) -> Estimate:
        lives = own["life"].fillna(own["due"] - own["year"] + 1).dropna()
        if lives.empty:
            return assumed("life", _LIFE, "the years after which you would usually replace it")
        return Estimate("life", min(max(round(lives.median()), 1), 100), f"the median of {_vehicles(lives)}")

    def _price(self, own: pd.DataFrame) -> Estimate:
        priced = own[own["price"].notna()]
        if priced.empty and math.isnan(self.usual_price):
            return assumed("unit_cost", _PRICE, "the export has no prices")
        if priced.empty:
            return assumed("unit_cost", _tidy(self.usual_price), "the whole fleet's median, as this type has no price")
        latest = int(priced["year"].max())
        recent = priced.loc[priced["year"] > latest - _RECENT, "price"]
        source = f"the median of {_vehicles(recent)} bought up to {latest}"
        if latest < self.first_year - _STALE:
            return assumed("unit_cost", _tidy(recent.median()), f"that it still costs {source}")
        return Estimate("unit_cost", _tidy(recent.median()), source)

    def _running(self, own: pd.DataFrame) -> Estimate:
        if not math.isnan(cost := self._first_years_cost(own)):
            source = f"the mean of {_vehicles(own['operating_cost'].dropna())}, taken back to age 1"
            return Estimate("operating_cost", _tidy(cost), source)
        if math.isnan(self.usual_running):
            return assumed("operating_cost", _RUNNING, "of the price, as the export has no running costs")
        return assumed("operating_cost", _tidy(self.usual_running), "the whole fleet's mean, as this type has none")

    def _first_years_cost(self, units: pd.DataFrame) -> float:
        return float((units["operating_cost"] / (1 + self.growth.value * (self.newest - units["year"]))).mean())

    def _growth(self, units: pd.DataFrame) -> Estimate:
        """A straight line of cost against age, each measured from its own type's mean."""
        known = units[units["operating_cost"] > 0]
        by_type = known.groupby("type")
        older = by_type["year"].transform("mean") - known["year"]
        dearer = known["operating_cost"] / by_type["operating_cost"].transform("mean") - 1
        spread = float((older**2).sum())
        freedom = len(known) - by_type.ngroups - 1
        if spread and freedom > 5:
            slope = float((older * dearer).sum()) / spread
            if math.sqrt(((dearer - slope * older) ** 2).sum() / freedom / spread) <= _TELLING:
                new_against_mean = 1 - slope * (self.newest - known["year"].mean())
                growth = min(max(slope, 0.0) / max(new_against_mean, 1e-9), _STEEPEST_GROWTH)
                return Estimate("operating_growth", round(float(growth), 3), f"fitted to {_vehicles(known)}")
        return assumed("operating_growth", _GROWTH, "the share of the first year's cost that each year of age adds")


def _worth_in_service(life: int) -> list[str]:
    """Credited with its resale alone, a vehicle bought late would seem dear, and the plan would end with a backlog."""
    left = _RESALE[-1]
    return [f"{round(left + (100 - left) * (1 - age / life))}%" for age in range(1, life + 1)]


def _vehicles(rows: Sized) -> str:
    return f"{counted(len(rows), 'vehicle')} of the export"


def _tidy(amount: float) -> float:
    return round(float(amount), 2) if amount >= 1 else float(f"{amount:.3g}")
