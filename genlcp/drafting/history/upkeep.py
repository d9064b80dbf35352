"""Each vehicle's upkeep in each spell of time that is on record, in the money of the plan's first year."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from genlcp.drafting.history.records import Records
from genlcp.drafting.history.totals import Totals
from genlcp.drafting.history.use import Use
from lcp_common.base.errors import a_few, counted

_COLUMNS = ["vehicle", "start", "end", "years", "cost", "covered"]
_SHORTEST = 0.02
"""Years. A week says nothing."""
_A_QUARTER = 0.25
_BELIEVABLE = (0.001, 0.75)
"""A fleet's yearly upkeep as a share of its price, which is about 5%. Beyond these it is in cents or in thousands."""
_ENOUGH_TO_JUDGE = 5


class Upkeep:
    """`spells` has a row for a vehicle and a span of time, with its `cost`, the distance `covered` and its `age`.

    `is_last` marks each vehicle's latest spell, if that is a whole year. A spell that sums up the last model's
    evidence has the `rise` that was fitted to it, since a sum no longer shows that.
    """

    def __init__(
        self, records: Records, use: Use, prices: "pd.Series[float]", price_rise: float, before: pd.DataFrame
    ) -> None:
        self.records = records
        self.calendar = records.calendar
        self.use = use
        self.prices = prices.to_numpy()
        self.ids = records.units.table["id"].to_numpy()
        self.rise = 1 + price_rise
        spells = self._from_lines()
        for totals in records.totals:
            spells = _the_better(spells, self._believed(self._from_totals(totals), totals.source))
        spells = pd.concat([spells, self._from_the_last_model(before, spells)], ignore_index=True)
        vehicles = spells["vehicle"].to_numpy()
        spells["age"] = self.calendar.age_at((spells["start"] + spells["end"]).to_numpy() / 2, vehicles)
        is_latest = spells["end"] == spells.groupby("vehicle")["end"].transform("max")
        spells["is_last"] = is_latest & spells["years"].between(0.9, 1.01)
        self.spells = spells

    def _spells(
        self, vehicle: object, start: object, end: object, cost: object, covered: object = math.nan
    ) -> pd.DataFrame:
        """A distance that is not given is worked out."""
        spells = pd.DataFrame({"vehicle": vehicle, "start": start, "end": end, "cost": cost, "covered": covered})
        spells["years"] = spells["end"] - spells["start"]
        spells = spells[spells["cost"].notna() & (spells["years"] > _SHORTEST)].reset_index(drop=True)
        usual = self.use.covered(*(spells[key].to_numpy() for key in ("vehicle", "start", "end")))
        return spells.assign(covered=spells["covered"].fillna(pd.Series(usual)))[_COLUMNS]

    def _raised(self, cost: "pd.Series[float]", moment: "pd.Series[float]") -> "pd.Series[float]":
        """The model pays a year's running costs as that year starts."""
        return cost * self.rise ** (self.calendar.first_year - moment)

    def _from_lines(self) -> pd.DataFrame:
        """The time that the files cover is cut into years, counted back from its end. A year with no bill cost 0."""
        events = self.records.events
        bills = self._without_slips(events[events["upkeep"].notna()])
        files = [self.records.lines[number] for number in bills["file"].unique()]
        found = [self._spells(np.empty(0, int), 0.0, 0.0, 0.0)]
        for first, last in _merged([(each.start, each.end) for each in files]):
            own = bills[bills["moment"].between(first, last)]
            back = (last - own["moment"]).astype(int).rename("back")
            every = pd.MultiIndex.from_product(
                [np.unique(bills["vehicle"]), range(math.ceil(last - first))], names=["vehicle", "back"]
            )
            by_year = own.assign(upkeep=self._raised(own["upkeep"], own["moment"])).groupby([own["vehicle"], back])
            sums = by_year[["upkeep"]].sum().reindex(every, fill_value=0.0).reset_index()
            end = last - sums["back"]
            start = np.maximum(np.maximum(end - 1, first), self.calendar.bought[sums["vehicle"]])
            found.append(self._spells(sums["vehicle"], start, end, sums["upkeep"]))
        return self._believed(pd.concat(found, ignore_index=True), a_few([each.export.source for each in files]))

    def _without_slips(self, bills: pd.DataFrame) -> pd.DataFrame:
        is_too_large = bills["upkeep"].abs() > self.prices[bills["vehicle"]]
        for number, own in bills[is_too_large].groupby("file"):
            source = self.records.lines[int(str(number))].export.source
            amounts = [
                f"{cost:,.0f} for {self.ids[at]}" for at, cost in zip(own["vehicle"], own["upkeep"], strict=True)
            ]
            what = f"in {counted(len(own), 'line')}, the amount is more than a new vehicle costs, so it is left out"
            self.records.notes.append(f"warning: {source}: {what} ({a_few(amounts)}).")
        return bills[~is_too_large]

    def _from_totals(self, totals: Totals) -> pd.DataFrame:
        """A year's cost, those of any earlier years, and what they leave of the lifetime's cost."""
        calendar = self.calendar
        vehicles = totals.values.index
        bought = pd.Series(calendar.bought)
        year = totals.year_of_costs
        end = calendar.exported if year is None else min(year + 1, calendar.exported)
        latest = totals.values["operating_cost"]
        # A vehicle that has a cost in a year was there for some of it, whatever its date says.
        start = bought.clip(end - 1, end - _A_QUARTER).where((bought < end) | (latest > 0))
        found = [self._spells(vehicles, start, end, latest, self.use.as_given)]
        for earlier, costs in totals.earlier_costs.items():
            back = (year or 0) - earlier
            found.append(self._spells(vehicles, bought.clip(lower=end - back - 1), end - back, costs))
        years = pd.concat([latest, *totals.earlier_costs.values()], axis="columns")
        rest = totals.values["lifetime_cost"] - years.sum(axis="columns")
        is_whole = years.isna().all(axis="columns")
        until = pd.Series(calendar.exported, vehicles).where(is_whole, end - years.count(axis="columns"))
        since = pd.Series(np.minimum(calendar.bought, calendar.first_run)).where(calendar.is_new, bought)
        recent = self.use.as_given.fillna(self.use.table["distance"]).fillna(0) * years.count(axis="columns")
        covered = (self.use.odometer - recent).where(lambda each: (each > 0) & calendar.is_new)
        found.append(self._spells(vehicles, since, until, rest.where(rest > 0), covered))
        spells = pd.concat(found, ignore_index=True)
        spells["cost"] = self._raised(spells["cost"], (spells["start"] + spells["end"]) / 2)
        is_too_large = spells["cost"] / spells["years"].clip(lower=1) > self.prices[spells["vehicle"]]
        if is_too_large.any():
            named = a_few(list(dict.fromkeys(self.ids[spells["vehicle"][is_too_large]])))
            what = "a year's upkeep of these vehicles is more than a new one costs, so it counts as blank"
            self.records.notes.append(f"warning: {totals.source}: {what}: {named}.")
        return spells[~is_too_large]

    def _believed(self, spells: pd.DataFrame, source: str) -> pd.DataFrame:
        share = spells["cost"].sum() / max((spells["years"] * self.prices[spells["vehicle"]]).sum(), 1e-9)
        if share > 0 and (spells["vehicle"].nunique() < _ENOUGH_TO_JUDGE or _BELIEVABLE[0] < share < _BELIEVABLE[1]):
            return spells
        if len(spells):
            problem = f"its upkeep comes to {100 * share:.2g}% of the vehicles' price a year, where about 5% is usual"
            remedy = "Check that the column holds all of the cost, and in the same money as the prices"
            self.records.notes.append(f"warning: {source}: {problem}, so it is not used. {remedy}.")
        return spells[:0]

    def _from_the_last_model(self, before: pd.DataFrame, spells: pd.DataFrame) -> pd.DataFrame:
        """As much of its evidence as is older than what has now been read."""
        since = spells.groupby("vehicle")["years"].sum().reindex(before.index, fill_value=0.0)
        kept = ((before["years"] + before["moved"] - since) / before["years"]).clip(0, 1)
        start = before["moment"] - before["years"] / 2
        cost = kept * before["upkeep"] * self.rise ** before["moved"]
        is_alike = (before["unit"] == self.use.table["unit"]) | (before["unit"] == "")
        spells = self._spells(
            before.index, start, start + kept * before["years"], cost, (kept * before["covered"]).where(is_alike)
        )
        return spells.assign(rise=before["rise"].to_numpy()[spells["vehicle"]])[spells["years"] > 0.5]


def _merged(spans: list[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """Files that are less than a month apart cover one unbroken time."""
    spans = sorted(spans)
    while spans:
        first, last = spans.pop(0)
        while spans and spans[0][0] < last + 1 / 12:
            last = max(last, spans.pop(0)[1])
        yield first, last


def _the_better(preferred: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """Each vehicle's spells from one source alone, since two would count the same bills twice.

    Dated lines are preferred, because their accidents are left out, unless they cover less than a year.
    """
    years, other_years = (each.groupby("vehicle")["years"].sum() for each in (preferred, other))
    served = years.index[~(years < other_years.reindex(years.index).clip(upper=0.9))]
    return pd.concat(
        [preferred[preferred["vehicle"].isin(served)], other[~other["vehicle"].isin(served)]], ignore_index=True
    )
