"""A draft of pools: each type goes on doing its present work, at a price, a life and costs that its vehicles show."""

import math
from collections.abc import Iterator

import pandas as pd

from genlcp.drafting.models.sketch import USUAL_PRACTICE, Estimate, Sketch, assumed, vehicles_of_the_export
from genlcp.drafting.units import NO_TYPE
from lcp_common.base.errors import quote
from lcp_common.input.document import ASSUMED

_PRICE = 40_000
_LIFE = 12
_RUNNING = "5%"
_OVERDUE = "8%"
_RESALE = (70, 58, 48, 40, 33, 27, 22, 18, 15, 12, 10, 8, 6, 5)
"""Per cent of the price, by age."""
_GROWTH = 0.1
"""The share of the first year's cost that each year of age adds, where the export does not show it."""
_STEEPEST_GROWTH = 0.3
"""Steeper than this is more likely a few large repairs than a trend."""
_TELLING = 0.02
"""The standard error up to which the data's own rise of cost with age is believed."""
_FEWEST = 6
"""The degrees of freedom below which the standard error itself says little."""
_RECENT = 3
"""Prices are taken from so many of a type's latest years."""
_STALE = 5
_GRACE = 4
"""The years that even the oldest vehicle may stay, so that a budget can spread the backlog."""
_SCENARIOS = {
    "least cost": {},
    USUAL_PRACTICE: {
        "vehicles.*.overdue_cost": "",
        "vehicles.*.max_life": "",
        "vehicles.*.min_age": "1000",
        "budget": "",
    },
}


def draft_pools(sketch: Sketch) -> str:
    """Fill the sketch in, and say what it then holds."""
    units = sketch.units
    table = units.table.assign(price=units.table["price"].fillna(units.table["replacement_cost"]))
    units.rows.tell(table["type"] == NO_TYPE, f"there is no type, so the vehicle is put under {NO_TYPE}")
    is_in_hours = table["hours"].notna() & table["odometer"].isna()
    units.rows.tell(is_in_hours, "the meter is in hours, so it counts as blank")
    if table["due"].count():
        reading = "is taken as the last year in service, so the successor comes as the next year starts"
        units.rows.say(f"{quote(units.columns.taken['due'])} {reading}")
    sketch.data |= {"tasks": {}, "scenarios": _SCENARIOS}
    estimator = _Estimator(table, units.this_year + 1, units.year_of_costs)
    for type_name, own in table.groupby("type"):
        name = str(type_name)
        sketch.enter(("vehicles", name), estimator.of_type(own))
        task = [
            Estimate("any_of", [name]),
            assumed("demand", int(own["count"].sum()), "as many are needed as are owned today"),
        ]
        if own["distance"].count():
            task.append(Estimate("distance", round(own["distance"].mean()), "the export's mean for a year"))
        sketch.enter(("tasks", name), task)
    sketch.add_roster(table[["id", "type", "year", "odometer", "group", "due", "count"]].to_dict("records"))
    return (
        f"Correct the values marked '{ASSUMED}', and add your budget: the draft has none. To plan each vehicle with "
        "its own price, life and mileage, use --draft in place of --roster."
    )


class _Estimator:
    """Knows what the whole fleet shows, for the types that show too little themselves."""

    def __init__(self, units: pd.DataFrame, first_year: int, year_of_costs: int) -> None:
        self.first_year = first_year
        self.year_of_costs = year_of_costs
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
        return Estimate(
            "life", min(max(round(lives.median()), 1), 100), f"the median of {vehicles_of_the_export(lives)}"
        )

    def _price(self, own: pd.DataFrame) -> Estimate:
        priced = own[own["price"].notna()]
        if priced.empty and math.isnan(self.usual_price):
            return assumed("unit_cost", _PRICE, "the export has no prices")
        if priced.empty:
            return assumed("unit_cost", _tidy(self.usual_price), "the whole fleet's median, as this type has no price")
        latest = int(priced["year"].max())
        recent = priced.loc[priced["year"] > latest - _RECENT, "price"]
        source = f"the median of {vehicles_of_the_export(recent)} bought up to {latest}"
        if latest < self.first_year - _STALE:
            return assumed("unit_cost", _tidy(recent.median()), f"that it still costs {source}")
        return Estimate("unit_cost", _tidy(recent.median()), source)

    def _running(self, own: pd.DataFrame) -> Estimate:
        if not math.isnan(cost := self._first_years_cost(own)):
            source = f"the mean of {vehicles_of_the_export(own['operating_cost'].dropna())}, taken back to age 1"
            return Estimate("operating_cost", _tidy(cost), source)
        if math.isnan(self.usual_running):
            return assumed("operating_cost", _RUNNING, "of the price, as the export has no running costs")
        return assumed("operating_cost", _tidy(self.usual_running), "the whole fleet's mean, as this type has none")

    def _first_years_cost(self, units: pd.DataFrame) -> float:
        years_old = (self.year_of_costs - units["year"]).clip(lower=0)
        return float((units["operating_cost"] / (1 + self.growth.value * years_old)).mean())

    def _growth(self, units: pd.DataFrame) -> Estimate:
        known = units[units["operating_cost"] > 0]
        growth = _fitted_growth(known["operating_cost"], self.year_of_costs - known["year"], known["type"])
        if growth is None:
            return assumed("operating_growth", _GROWTH, "the share of the first year's cost that each year of age adds")
        return Estimate("operating_growth", round(growth, 3), f"fitted to {vehicles_of_the_export(known)}")


def _fitted_growth(costs: "pd.Series[float]", years_old: "pd.Series[float]", types: "pd.Series[str]") -> float | None:
    """From a straight line of cost against age, each measured from its type's mean. None if the data are too few."""
    older = years_old - years_old.groupby(types).transform("mean")
    dearer = costs / costs.groupby(types).transform("mean") - 1
    spread = float((older**2).sum())
    freedom = len(costs) - types.nunique() - 1
    if not spread or freedom < _FEWEST:
        return None
    slope = float((older * dearer).sum()) / spread
    if math.sqrt(((dearer - slope * older) ** 2).sum() / freedom / spread) > _TELLING:
        return None
    new_against_mean = 1 - slope * float(years_old.mean())
    return min(max(slope, 0.0) / max(new_against_mean, 1e-9), _STEEPEST_GROWTH)


def _worth_in_service(life: int) -> list[str]:
    """Credited with its resale alone, a vehicle bought late would seem dear, and the plan would end with a backlog."""
    left = _RESALE[-1]
    return [f"{round(left + (100 - left) * (1 - age / life))}%" for age in range(1, life + 1)]


def _tidy(amount: float) -> float:
    return round(float(amount), 2) if amount >= 1 else float(f"{amount:.3g}")
