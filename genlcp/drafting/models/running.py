"""Each type's running costs and each vehicle's own, as the records show them, with the evidence for the reports."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from genlcp.drafting.cells.amounts import HOURS
from genlcp.drafting.history.credibility import USUAL_RISE, Fit
from genlcp.drafting.history.use import MILES_IN_AN_HOUR
from genlcp.drafting.models.sketch import Estimate, assumed, fitted, percent, rounded
from lcp_common.base.errors import counted
from lcp_common.fleet.schema.evidence import ODOMETER_AND_AGE

_FOR_A_MILE = 2.0e-6
"""A new vehicle's upkeep for each mile, as a share of its price: 7 cents for one of $35,000."""
_FOR_A_YEAR = (0.02, 0.05)
"""The upkeep of a year, as a share of the price, in the first and in the last year of a life."""
_LESS_EACH_YEAR = 0.03
"""At eleven years old, Baltimore County's vehicles go 83% as far as their own mean, which is this fall each year."""
_OUR_SOURCE = "scaled by the price from what Baltimore County's light vehicles cost to maintain"
_NEARLY_ALL = 0.95
_ONE_UNIT = {"miles": "mile", "km": "kilometre", HOURS: "hour"}


class RunningCosts:
    """`table` has each vehicle's type, year, price, distance and unit, by its number.

    A type's upkeep goes by distance if most of its vehicles have one, and is otherwise a share of the price. The two
    kinds are fitted apart. Older vehicles are driven less, which hides the rise with age where no distance is known,
    so there the rise is never taken to be less than the usual one.
    """

    def __init__(self, table: pd.DataFrame, spells: pd.DataFrame, mile: float, first_year: int) -> None:
        self.table = table
        by_type = table.groupby("type")
        self.numbers = {str(name): number for number, name in enumerate(by_type.groups)}
        self.is_by_distance = (table["distance"] > 0).groupby(table["type"]).sum() >= by_type.size() / 2
        miles = np.where(by_type["unit"].first() == HOURS, MILES_IN_AN_HOUR, 1 / mile)
        self.usual_rate = _FOR_A_MILE * by_type["price"].median() * miles
        self.distance = table["distance"].fillna(by_type["distance"].transform("median"))
        spells = spells.assign(
            covered=spells["covered"].fillna(spells["years"] * self.distance[spells["vehicle"]].to_numpy())
        )
        spells = self._with_the_usual_cost(spells)
        self.spells = spells[spells.groupby("vehicle")["usual"].transform("sum") > 0]
        self.fits = self._fitted(self.spells)
        first = pd.DataFrame({"vehicle": self.spells["vehicle"].unique(), "years": 1.0})
        first["covered"] = (self.distance * self._share_still_driven(first_year))[first["vehicle"]].to_numpy()
        first["age"] = first_year - table["year"][first["vehicle"]].to_numpy() + 1
        own = self._expected(self.fits, self._with_the_usual_cost(first)).set_axis(first["vehicle"])
        self.own = own.where(own > 0).reindex(table.index)
        """What each vehicle that has records is expected to cost in the plan's first year."""

    def _share_still_driven(self, first_year: int) -> "pd.Series[float]":
        """Lifetime totals alone give a mean over the years, and an old vehicle now goes less far than its mean."""
        by_vehicle = self.spells.groupby("vehicle")
        is_a_lifetime = (by_vehicle.size() == 1) & (by_vehicle["years"].sum() > 1)
        fall = _LESS_EACH_YEAR * by_vehicle["years"].sum()[is_a_lifetime].reindex(self.table.index)
        since = first_year + 0.5 - by_vehicle["end"].max().reindex(self.table.index)
        share = fall / np.expm1(fall) * np.exp(-_LESS_EACH_YEAR * since)
        return pd.Series(share).where(self.table["distance_from"] == ODOMETER_AND_AGE).fillna(1.0)

    def _with_the_usual_cost(self, spells: pd.DataFrame) -> pd.DataFrame:
        own = self.table.loc[spells["vehicle"]].set_axis(spells.index)
        is_by_distance = own["type"].map(self.is_by_distance).astype(bool)
        by_distance = spells["covered"] * own["type"].map(self.usual_rate)
        usual = by_distance.where(is_by_distance, _FOR_A_YEAR[0] * own["price"] * spells["years"])
        return spells.assign(type=own["type"].map(self.numbers), is_by_distance=is_by_distance, usual=usual)

    def _fitted(self, spells: pd.DataFrame) -> dict[bool, Fit]:
        spells = spells.assign(ago=spells.groupby("vehicle")["end"].transform("max") - spells["end"])
        return {
            kind: Fit(spells[spells["is_by_distance"] == kind], len(self.numbers), 0.0 if kind else USUAL_RISE)
            for kind in (True, False)
        }

    @staticmethod
    def _expected(fits: Mapping[bool, Fit], spells: pd.DataFrame) -> "pd.Series[float]":
        return pd.Series(
            np.where(spells["is_by_distance"], *(fits[kind].expected(spells) for kind in (True, False))), spells.index
        )

    @property
    def is_from_records(self) -> bool:
        """Whether most of the fleet has costs of its own."""
        return 2 * self.own.count() > len(self.own)

    @property
    def has_a_large_bill(self) -> "pd.Series[bool]":
        vehicles = [vehicle for fit in self.fits.values() for vehicle in fit.with_large_bills]
        return pd.Series(self.table.index.isin(vehicles))

    def of_type(self, name: str, life: int, weight: float) -> Iterator[Estimate]:
        number = self.numbers[name]
        is_by_distance = bool(self.is_by_distance[name])
        fit = self.fits[is_by_distance]
        level, rise = float(fit.level[number]), float(fit.rise[number])
        if is_by_distance:
            unit = self.table["unit"][self.table["type"] == name].iloc[0]
            key, what = "distance_cost", f"for each {_ONE_UNIT[unit]}"
            value = {"first": rounded(level * self.usual_rate[name], 3), "rise": percent(rise)}
        else:
            first = level * _FOR_A_YEAR[0]
            at_life = first * (1 + rise) ** (life - 1) if len(fit.factor) else _FOR_A_YEAR[1]
            key, what = "operating_cost", "as a share of the price"
            value = {"first": percent(first), "at_life": percent(at_life)}
        own = self.spells[self.spells["type"] == number]
        if own.empty:
            source = "what the rest of your fleet costs to maintain, for its price" if len(fit.factor) else _OUR_SOURCE
            yield assumed(key, value, f"{what}, {source}", weight)
            return
        source = (
            f"{what}, from {own['years'].sum():,.0f} years of records of {counted(own['vehicle'].nunique(), 'vehicle')}"
        )
        if (credibility := fit.credibility_of_level[number]) < _NEARLY_ALL:
            source += f". They count for {credibility:.0%} of the level, and the whole fleet for the rest"
        if fit.credibility_of_rise[number] < 0.5 or (not is_by_distance and np.isclose(rise, USUAL_RISE)):
            source += f". The rise with age rests mostly on the usual {percent(USUAL_RISE)} a year"
        yield fitted(key, value, source)

    def evidence(self) -> dict[str, dict[str, Any]]:
        """By id. The last year is predicted by a fit that has seen only the earlier ones."""
        spells = self.spells.assign(aged=self.spells["age"] * self.spells["years"])
        sums = spells.groupby("vehicle")[["cost", "years", "covered", "aged"]].sum()
        has_a_past = sums["years"].reindex(spells["vehicle"]).to_numpy() >= 2 * spells["years"]
        last = spells[spells["is_last"] & has_a_past]
        predicted = self._expected(self._fitted(spells[~spells["is_last"]]), last) if len(last) else last["cost"]
        table = self.table
        found = pd.DataFrame(
            {
                "distance": table["distance"],
                "distance_from": table["distance_from"].where(table["distance"].notna()),
                "upkeep": sums["cost"].clip(lower=0).map(lambda cost: rounded(cost, 5)),
                "years": sums["years"].round(2),
                "covered": sums["covered"]
                .round()
                .where(table["type"].map(self.is_by_distance) & table["distance"].notna()),
                "age": (sums["aged"] / sums["years"]).round(2),
                "last_upkeep": last["cost"].clip(lower=0).map(rounded).set_axis(last["vehicle"]),
                "predicted": predicted.map(rounded).set_axis(last["vehicle"]),
            }
        )
        rows = zip(table["id"], found.to_dict("records"), strict=True)
        known = {unit: {str(key): each for key, each in row.items() if not pd.isna(each)} for unit, row in rows}
        return {unit: row for unit, row in known.items() if row}
