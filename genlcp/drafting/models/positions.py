"""A draft of positions: a page of types, and a roster that carries each vehicle's own figures."""

import math
from collections.abc import Collection, Iterator, Mapping

import numpy as np
import pandas as pd

from genlcp.drafting import Drafting
from genlcp.drafting.cells.amounts import HOURS
from genlcp.drafting.classes import Classes, Figures
from genlcp.drafting.history.calendar import Calendar
from genlcp.drafting.history.earlier import known_before
from genlcp.drafting.history.records import Records
from genlcp.drafting.history.upkeep import Upkeep
from genlcp.drafting.history.use import Use
from genlcp.drafting.models.budget import level_budget
from genlcp.drafting.models.electric import Electrification
from genlcp.drafting.models.fuel import Fuel
from genlcp.drafting.models.lives import Lives
from genlcp.drafting.models.prices import Prices
from genlcp.drafting.models.running import RunningCosts
from genlcp.drafting.models.sketch import USUAL_PRACTICE, Estimate, Sketch, assumed, percent, rounded
from genlcp.drafting.models.sorting import Sorting
from lcp_common.fleet.assumed import PRICE_RISE
from lcp_common.fleet.schema.roster import says_replaced

_FIRST_RESALE = 0.7
"""Of the price that was paid, after one year."""
_URGENCY = 0.1
"""Any urgency above 0 replaces on time when there is money. Its size sets only how a short budget is spread."""
_URGENCY_FROM_RECORDS = 0.25
"""Where each vehicle's upkeep is known, the urgency is a share of that, so the costliest go first. Upkeep is about a
third of the yearly cost, so this weighs about as much as the other."""
_WEIGHTS = {"price": 2, "life": 1, "life_distance": 0.3, "operating_cost": 0.3, "resale": 0.2, "urgency": 0.05}
"""How far a wrong value moves a plan's spending, against a wrong life. A guessed price is often out by the most."""
_WITHOUT_PINS = "without pins"
_RELIC_YEARS = 30
_RELIC_LIVES = 3
"""A vehicle that is older than both is more likely to be kept for parades or for training than for its old job."""


class PositionDraft:
    """`table` has a row for each vehicle, with the figures that the plan will use."""

    def __init__(
        self, sketch: Sketch, classes: Classes, price_rise: float, drafting: Drafting, chosen: Mapping[str, str]
    ) -> None:
        self.sketch = sketch
        self.is_electric = drafting.electric
        self.units = units = sketch.units
        self.first_year, self.last_year = sketch.data["years"]
        self.sorting = Sorting(units, classes, drafting.electric)
        self.lives = Lives(self.sorting)
        self.prices = Prices(self.sorting, classes, price_rise)
        table = units.table.assign(type=self.sorting.types, year=self.lives.year, price=self.prices.of_each)
        table["life"] = self.lives.of_each
        spending = table["count"] * table["price"] / table["life"]
        table["share"] = spending / spending.sum()
        units.rows.stakes = table["count"] * table["price"]

        table = table.reset_index(drop=True)
        self.records = Records(units, Calendar(units, table["year"].to_numpy()), drafting.records, chosen)
        before = known_before(units.earlier.model, units)
        is_a_machine = table["type"].map(lambda name: self.sorting.figures[name].by_hours).astype(bool)
        use = Use(self.records, table["type"], is_a_machine, before)
        self.mile = use.mile
        table = table.assign(**use.table, **use.fuel(), low_use=self.records.given["low_use"] > 0)
        spells = Upkeep(self.records, use, table["price"], price_rise, before).spells
        self.running = RunningCosts(table, spells, self.mile, self.first_year)
        self.table = table.assign(operating_cost=self.running.own).set_axis(units.table.index)

    def fill_in(self, settled: Collection[str]) -> str:
        """Fill the sketch in, and say what to do with it."""
        sketch = self.sketch
        if unit := self.units.measures.currency or ("" if self.prices.own.count() else "$"):
            sketch.data["unit"] = unit
        sketch.data["budget_carryover"] = False
        # With a lead time that the planner adds later, an overdue vehicle could not be replaced at once.
        usual_practice = {"vehicles.*.urgency": "", "vehicles.*.min_age": "1000", "vehicles.*.lead_time": ""}
        usual_practice |= {"budget": "", "funds": ""}
        sketch.data["scenarios"] = {"least cost": {}, USUAL_PRACTICE: usual_practice}
        sketch.data["scenarios"][_WITHOUT_PINS] = {"roster.*.keep_until": "", "roster.*.sell_by": ""}
        sketch.remarks["scenarios", _WITHOUT_PINS] = "the plan is free to choose the dates that you have pinned"
        by_type = self.table.groupby("type")
        for name in by_type["share"].sum().sort_values(ascending=False, kind="stable").index:
            sketch.enter(("vehicles", name), self._of_type(name, by_type.get_group(name)))
        self._add_roster()
        self._point_out_relics(settled)
        self._point_out_those_replaced(settled)
        self.units.rows.tell(
            self.running.has_a_large_bill.set_axis(self.table.index),
            "the upkeep of one year is far above the usual, as after a major repair, so it counts only in part",
        )
        dearest = self.table["price"]
        fuel = Fuel(sketch, self.table, self.sorting, self.mile, self.prices.level)
        if self.is_electric:
            electrification = Electrification(fuel)
            electrification.add()
            dearest = electrification.dearest_prices
        else:
            fuel.add_where_there_is_a_distance()
        sketch.data["evidence"] = self.running.evidence()
        self._add_budget(dearest)
        if self.prices.is_raised:
            why = (
                "the prices that were paid are raised by this much a year. To change it, draft again with --price-rise"
            )
            sketch.record(PRICE_RISE, Estimate("price", percent(self.prices.rise), why))
        return "Next, correct the budget and the other guesses at the top of the list 'assumed'."

    def _point_out_relics(self, settled: Collection[str]) -> None:
        age = self.first_year - self.table["year"]
        self.units.rows.tell(
            (age > _RELIC_YEARS) & (age > _RELIC_LIVES * self.table["life"]) & ~self.table["id"].isin(list(settled)),
            f"the vehicle is over {_RELIC_YEARS} years old, and far past its life. The plan will soon replace it. "
            "If it is an antique, or will not be replaced, delete its row or give it a year under retire",
            is_a_warning=True,
        )

    def _point_out_those_replaced(self, settled: Collection[str]) -> None:
        self.units.rows.tell(
            self.units.unusual_statuses.map(says_replaced).astype(bool) & ~self.table["id"].isin(list(settled)),
            "the status says that a successor has come already. The plan will buy another, unless you give the "
            "vehicle a year under retire",
            is_a_warning=True,
        )

    def _of_type(self, name: str, own: pd.DataFrame) -> Iterator[Estimate]:
        figures = self.sorting.figures[name]
        share = float(own["share"].sum())
        life = self.lives.of_types[name]
        yield life._replace(weight=_WEIGHTS["life"] * float(own["share"][self.lives.own[own.index].isna()].sum()))
        unpriced = own["share"][self.prices.own.fillna(self.prices.alike)[own.index].isna()]
        yield self.prices.unit_cost(name, _WEIGHTS["price"] * float(unpriced.sum()))
        yield Estimate("replace_with", [name])
        yield from self.running.of_type(name, life.value, _WEIGHTS["operating_cost"] * share)
        yield self._resale(figures, life.value, _WEIGHTS["resale"] * share)
        yield from self._urgency(figures, _WEIGHTS["urgency"] * share)
        yield assumed("min_age", life.value // 2, "no vehicle is sold in the first half of its life")
        yield Estimate("end_credit", "economic")
        if own["distance"].count():
            yield Estimate(
                "distance", rounded(own["distance"].median(), 3), "the export's median, for a row that has none"
            )
            yield Estimate("distance_unit", unit := own["unit"].iloc[0])
            if figures.life_miles and life.is_assumed and unit != HOURS:
                why = f"in {unit}; {figures.source_of('life_miles')}"
                yield assumed(
                    "life_distance", rounded(figures.life_miles * self.mile, 2), why, _WEIGHTS["life_distance"] * share
                )

    def _urgency(self, figures: Figures, weight: float) -> Iterator[Estimate]:
        is_from_records = self.running.is_from_records
        usual, basis = (_URGENCY_FROM_RECORDS, "own running") if is_from_records else (_URGENCY, "yearly")
        why = f"how much each year of being overdue adds to a vehicle's {basis} cost"
        if figures.criticality != 1:
            why += f"; {figures.criticality:g} times the usual, for how much a breakdown matters"
        yield assumed("urgency", percent(usual * figures.criticality), why, weight)
        if is_from_records:
            yield Estimate("urgency_of", "running_cost")

    def _resale(self, figures: Figures, life: int, weight: float) -> Estimate:
        """The usual shares are of the price that was paid. The model's are of today's price, which has risen since."""
        rise = 1 + self.prices.rise
        resale = {"first": percent(_FIRST_RESALE / rise), "at_life": percent(figures.resale / rise**life)}
        why = (
            f"after one year, and at the end of its life, when it fetches {percent(figures.resale)} of what was paid "
            f"for it; {figures.source_of('resale')}"
        )
        return assumed("resale", resale, why, weight)

    def _add_roster(self) -> None:
        table = self.table
        rows = table[["id", "type", "year", "group", "count", "odometer", "distance", "low_use"]].assign(
            price=self.prices.own.map(rounded, na_action="ignore"),
            life=self.lives.own,
            label=self._labels(),
            details=self.units.details,
            status=self.units.unusual_statuses,
            due=self.lives.due,
            operating_cost=table["operating_cost"].map(rounded, na_action="ignore"),
        )
        self.sketch.add_roster(rows.to_dict("records"))
        for at in np.flatnonzero(self.prices.alike.notna()).tolist():
            weight = _WEIGHTS["price"] * table["share"].iloc[at]
            why = "the median of the vehicles that are described like it"
            self.sketch.enter(("roster", at), [assumed("price", rounded(self.prices.alike.iloc[at]), why, weight)])

    def _labels(self) -> "pd.Series[str]":
        """The export's own words for each vehicle, by which its class can be checked."""
        labels = self.units.rows.cells("description")
        return labels.where(labels != self.table["type"], "")

    def _add_budget(self, prices: "pd.Series[float]") -> None:
        """The lives are those of the plan, so hard use shortens them here too."""
        table = self.table
        of_types = self.sketch.data["vehicles"]
        distance = table["distance"].fillna(table["type"].map(lambda name: of_types[name].get("distance", 0)))
        distance = distance.where(distance > 0)
        life_distance = table["type"].map(lambda name: of_types[name].get("life_distance", math.nan)).astype(float)
        life = np.fmin(table["life"], np.ceil(life_distance / distance))
        by_odometer = self.first_year + np.ceil((life_distance - table["odometer"]) / distance)
        needed = np.fmin(table["year"] + table["life"], by_odometer.fillna(table["year"] + life))
        needed = (self.lives.due + 1).fillna(needed) - self.first_year
        budget = level_budget(
            price=np.asarray(prices, np.float64),
            life=np.asarray(life, np.intp),
            first_needed=np.asarray(needed, np.intp),
            count=np.asarray(table["count"], np.intp),
            years=self.last_year - self.first_year + 1,
        )
        why = "about what it takes each year to catch up with the overdue vehicles"
        self.sketch.enter((), [assumed("budget", rounded(budget, 3), why, weight=math.inf)])
