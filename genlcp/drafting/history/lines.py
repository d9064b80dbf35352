"""A file with a line for each event: a work order, a fuel ticket or a reading of the meter."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from genlcp.drafting.cells import amounts
from genlcp.drafting.cells.amounts import HOURS, KILOMETRES, MILES, amounts_of, signed_amounts_of
from genlcp.drafting.cells.dates import moments_of
from genlcp.drafting.cells.status import is_yes
from genlcp.drafting.cells.words import plain, words_of
from genlcp.drafting.columns import Columns
from genlcp.drafting.export import Export
from genlcp.drafting.headings import rank_of
from genlcp.drafting.history.calendar import Calendar, in_words
from genlcp.drafting.measures import KM_IN_A_MILE, LITRES_IN_A_GALLON, Measures, units_of_rows
from genlcp.drafting.table import Table
from lcp_common.base.errors import a_few, counted, quote

NO_EVENTS = pd.DataFrame(
    columns=["vehicle", "moment", "upkeep", "reading", "covered", "unit", "gallons", "fuel_cost"], dtype=float
).astype({"vehicle": int, "unit": object})
_NOT = r"(?<!\bno )(?<!\bnon )(?<!\bnot )"
_ACCIDENT = r"accident|collision|crash|vandal|unfall|sinistr|siniestr"
_FITTING_OUT = (
    r"up ?fit|out ?fit|fit(ting)? ?(out|up)|make ?ready|new (vehicle|unit) (prep|set ?up)|(sale|auction) prep"
)
_NO_WEAR_BY_ITS_REASON = re.compile(
    rf"{_NOT}\b({_ACCIDENT}|{_FITTING_OUT}|damage|abuse|misuse|user caused|theft|acc\b|pis\b|capital"
    r"|(put |placed? )?in ?(to )?service|prep for|(de)?commission|modification|disposal|set ?up|amenagement|umbau)"
)
_NO_WEAR_BY_ITS_REMARK = re.compile(rf"{_NOT}\b({_ACCIDENT}|{_FITTING_OUT})")
"""Free text is searched for fewer words, since `replace damaged hose` is wear."""
_FUEL = re.compile(
    r"(fuel|diesel|gasoline|petrol|unleaded|carburant|kraftstoff|combusti[bv]le?)( (purchase|card|issue))?"
)
_NO_FUEL = re.compile(r"\b(oil|def|adblue|urea|coolant|antifreeze|atf|wash\w*|kwh|elec\w*|cng)\b")
_CANCELLED = re.compile(r"\b(cancel+ed|void(ed)?|deleted|rejected|annule|storniert)\b")
_STRAY = 0.002
"""The share of the dates, at each end, that may be mistyped without stretching the time that a file covers."""
_LONGEST_SILENCE = 10
"""Beyond those, a date belongs to the file if it is within so many of the usual gaps between its dates."""
_MOST_SHORT_TOTALS = 0.2
"""A few totals lag behind their parts while an order is open. A fifth of them is damage to the file."""
_RISING = 0.7
"""A column headed `Miles` is a meter if this share of its steps go up. Half of those between trips would."""


class Lines(Table):
    """`events` has a row for each line that is used, with NaN for whatever the line does not give.

    Its columns are those of NO_EVENTS. Distances are in the export's unit, unless `unit` says hours.
    """

    row_word = "line"

    def __init__(
        self, file: Export, columns: Columns, vehicles: "pd.Series[int]", calendar: Calendar, like: Measures
    ) -> None:
        super().__init__(file, columns)
        self.like = like
        moments = self._moments(calendar)
        self.start, self.end = _span(moments.dropna().to_numpy(), calendar.first_year)
        is_fuel = self._is_fuel()
        cost = self._costs()
        self.events = pd.DataFrame({"vehicle": vehicles, "moment": moments, "upkeep": cost.mask(is_fuel)})
        self.events = self.events.assign(**self._distances(), **self._fuel(cost, is_fuel))
        self._leave_out(vehicles < 0, "")
        self._leave_out(moments.isna(), "there is no date that can be read")
        self._leave_out(
            moments >= calendar.first_year, f"the date is after the start of the plan, in {calendar.first_year}"
        )
        self._leave_out(~moments.between(self.start, self.end), "the date is far from all the others")
        is_too_early = moments < calendar.earliest[vehicles.to_numpy()]
        self._leave_out(is_too_early, "the date is before the vehicle was bought, as when an id is used again")
        self._leave_out(self._any_says(["status"], _CANCELLED.search), "the order was cancelled")
        self._leave_out(self._are_copies(), "every value is the same as in an earlier line")
        self._leave_out_what_is_no_wear()
        self._tell_what_is_taken()

    def _leave_out(self, which: "pd.Series[bool]", why: str) -> None:
        if which.any():
            which = which[self.events.index] if len(which) > len(self.events) else which
            if why:
                self.tell(which, f"{why}, so the line is left out")
            self.events = self.events[~which]

    def _moments(self, calendar: Calendar) -> "pd.Series[float]":
        """An order that is still open has only the date on which it was opened."""
        moments = pd.Series(np.nan, self.table.index)
        for heading in self.columns.all_for("records_date"):
            if moments.isna().any():
                read = moments_of(self.table[heading], calendar.latest, calendar.is_day_first, self.export.epoch)
                moments = moments.fillna(read.years)
        return moments

    def _any_says(self, keys: list[str], says: Callable[[str], object]) -> "pd.Series[bool]":
        found = pd.Series(False, self.table.index)
        for heading in (each for key in keys for each in self.columns.all_for(key)):
            cells = self.table[heading]
            found |= cells.isin([text for text in cells.unique().tolist() if says(" ".join(words_of(text)))])
        return found

    def _is_fuel(self) -> "pd.Series[bool]":
        """A whole file may be of fuel tickets, or a ledger may have some among its repairs."""
        taken = self.columns.taken
        speaks_of_fuel = "fuel" in plain(f"{Path(self.export.source).name} {taken.get('records_cost')}")
        has_quantities = "records_quantity" in taken and (
            rank_of(taken["records_quantity"], "records_quantity") == 0 or "records_fluid" in taken or speaks_of_fuel
        )
        by_its_reason = self._any_says(["records_reason"], _FUEL.fullmatch)
        if "records_reason" in taken or "records_part" in taken:
            return by_its_reason | (has_quantities & (amounts_of(self.cells("records_quantity"), True).values > 0))
        return by_its_reason | has_quantities | speaks_of_fuel

    def _money(self, heading: str) -> "pd.Series[float]":
        multiple = amounts.multiple_in(heading)
        cells = self.table[heading]
        read = signed_amounts_of(cells, has_fractions=multiple > 1)
        self.tell(read.values.isna() & (cells != ""), f"the amount under {quote(heading)} cannot be read")
        currencies = {*read.units.unique(), amounts.currency_in(heading)} - {""}
        if others := [each for each in sorted(currencies) if self.like.is_another_currency(each)]:
            is_other = read.units.isin(others) | ((read.units == "") & (amounts.currency_in(heading) in others))
            self.tell(is_other, f"the amount is in {others[0]}, unlike the export's, so it counts as blank", True)
            return multiple * read.values.mask(is_other)
        return multiple * read.values

    def _costs(self) -> "pd.Series[float]":
        """All NaN if they cannot be right."""
        nothing = pd.Series(np.nan, self.table.index)
        by_part = [self._money(heading) for heading in self.columns.all_for("records_part")]
        parts = pd.concat(by_part, axis="columns").sum(axis="columns", min_count=1) if by_part else nothing
        heading = self.columns.taken.get("records_cost")
        cost = self._money(heading).fillna(parts) if heading else parts
        signs = []
        if 2 * (cost == 0).sum() > cost.count():
            signs.append(f"{(cost == 0).sum():,} of the {cost.count():,} amounts are 0")
        is_short = (cost >= 0) & (cost < 0.98 * parts - 1)  # beyond any rounding
        if is_short.sum() > _MOST_SHORT_TOTALS * (parts > 0).sum():
            signs.append(
                f"in {counted(int(is_short.sum()), 'line')}, such as {is_short.idxmax()}, the total is less than "
                "the sum of its parts"
            )
        if signs:
            self.say(f"its costs cannot be right, and are not used: {', and '.join(signs)}. Export it again", True)
        return nothing if signs else cost

    def _distances(self) -> "dict[str, pd.Series[float] | pd.Series[str]]":
        found: dict[str, pd.Series[float] | pd.Series[str]] = {}
        of_rows = units_of_rows(self, amounts.unit_of_a_meter)
        units = of_rows
        other, factor = (KILOMETRES, 1 / KM_IN_A_MILE) if self.like.distance_unit == MILES else (MILES, KM_IN_A_MILE)
        taken = self.columns.taken
        if "records_meter" in taken and "records_distance" not in taken and not self._meter_rises():
            taken["records_distance"] = taken.pop("records_meter")
        for name, key in (("covered", "records_distance"), ("reading", "records_meter")):
            found[name] = pd.Series(np.nan, self.table.index)
            if key in taken:
                read = amounts_of(self.cells(key))
                units = read.units.mask(read.units == "", of_rows)
                units = units.mask(units == "", amounts.unit_in(taken[key], (KILOMETRES, MILES, HOURS)))
                self.tell((units == other) & read.values.notna(), f"the distance is in {other}, and is converted")
                found[name] = read.values.mask(units == other, factor * read.values)
        return found | {"unit": units}

    def _meter_rises(self) -> bool:
        if rank_of(self.columns.taken["records_meter"], "records_meter") == 0 or "records_meter" in self.columns.chosen:
            return True
        lines = self.events.assign(reading=amounts_of(self.cells("records_meter")).values).sort_values("moment")
        steps = lines[lines["reading"] > 0].groupby("vehicle")["reading"].diff().dropna()
        return bool(steps.empty or (steps > 0).sum() >= _RISING * (steps != 0).sum())

    def _fuel(self, cost: "pd.Series[float]", is_fuel: "pd.Series[bool]") -> "dict[str, pd.Series[float]]":
        heading = plain(self.columns.taken.get("records_quantity", ""))
        gallons = pd.Series(np.nan, self.table.index)
        if heading and is_fuel.any():
            is_in_litres = "lit" in heading or ("gal" not in heading and self.like.distance_unit == KILOMETRES)
            quantity = amounts_of(self.cells("records_quantity"), has_fractions=True).values
            gallons = quantity / (LITRES_IN_A_GALLON if is_in_litres else 1)
            gallons = gallons.where(is_fuel & ~self._any_says(["records_fluid"], _NO_FUEL.search))
        return {"gallons": gallons, "fuel_cost": cost.where(gallons > 0)}

    def _are_copies(self) -> "pd.Series[bool]":
        alike = self.events.index[self.events.duplicated(keep=False)]
        return pd.Series(self.events.index.isin(alike[self.table.loc[alike].duplicated()]), self.events.index)

    def _leave_out_what_is_no_wear(self) -> None:
        """Such a line's reading of the meter is still good."""
        if not self.events["upkeep"].count():
            return
        is_no_wear = self._any_says(["records_reason"], _NO_WEAR_BY_ITS_REASON.search)
        is_no_wear |= self._any_says(["records_remark"], _NO_WEAR_BY_ITS_REMARK.search)
        for heading in filter(lambda each: re.search(f"{_ACCIDENT}|damage", plain(each)), self.table.columns):
            is_no_wear |= self.table[heading].isin(list(filter(is_yes, self.table[heading].unique())))
        is_no_wear = is_no_wear[self.events.index] & self.events["upkeep"].notna()
        if is_no_wear.any():
            lines = self.table.loc[is_no_wear.index[is_no_wear], self.columns.all_for("records_reason")]
            said = pd.Series(lines.to_numpy().ravel()).value_counts().index
            reasons = [quote(each) for each in said if _NO_WEAR_BY_ITS_REASON.search(" ".join(words_of(each)))]
            amount = f"{self.events['upkeep'][is_no_wear].sum():,.0f} in {counted(int(is_no_wear.sum()), 'line')}"
            examples = f". Their reasons are {a_few(reasons, 6)}" if reasons else ""
            self.say(f"accidents, damage and fitting out are not wear, so {amount} is left out{examples}")
            self.events["upkeep"] = self.events["upkeep"].mask(is_no_wear, 0.0)
        elif not self.columns.all_for("records_reason") and not self.columns.all_for("records_remark"):
            problem = "no column says why the work was done, so any accidents and fitting out count as wear"
            self.say(f"{problem}. If one does, add --column records_reason=HEADING", is_a_warning=True)

    def _tell_what_is_taken(self) -> None:
        events = self.events
        if events.empty:
            self.say("none of its lines can be used", is_a_warning=True)
            return
        taken = f"{counted(len(events), 'line')} about {counted(events['vehicle'].nunique(), 'vehicle')}"
        sums = []
        if events["upkeep"].count():
            credits = events["upkeep"].clip(upper=0).sum()
            sums.append(
                f"{events['upkeep'].sum():,.0f} of upkeep" + (f" after {-credits:,.0f} of credits" if credits else "")
            )
        if events["gallons"].count():
            sums.append(counted(int(events["gallons"].count()), "fuel ticket"))
        if events["reading"].count():
            sums.append(counted(int(events["reading"].count()), "reading"))
        period = f"from {in_words(self.start)} to {in_words(self.end - 1e-3)}"
        self.say(f"{taken} are taken, {period}" + (f". They hold {', and '.join(sums)}" if sums else ""))


def _span(moments: np.ndarray, first_year: int) -> tuple[float, float]:
    """The time that a file covers. It reaches half a gap beyond its dates, so twelve monthly lines cover a year."""
    days = np.unique(moments[moments < first_year])
    if not len(days):
        return first_year, first_year
    gaps = np.diff(days)
    gap = float(np.median(gaps)) if len(gaps) else 1.0 if days[0] % 1 == 0.5 else 1 / 12
    strays = max(int(_STRAY * len(moments)), 1 if len(days) > 20 else 0)
    ordered = np.sort(moments[moments < first_year])
    inner = np.searchsorted(
        days, [ordered[min(strays, len(ordered) // 2)], ordered[max(-strays - 1, -len(ordered) // 2)]]
    )
    breaks = np.flatnonzero(gaps > max(_LONGEST_SILENCE * gap, 0.5))
    first = max((at + 1 for at in breaks if at < inner[0]), default=0)
    last = min((at for at in breaks if at >= inner[1]), default=len(days) - 1)
    return float(days[first] - gap / 2), min(float(days[last] + gap / 2), first_year)
