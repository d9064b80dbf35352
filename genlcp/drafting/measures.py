"""An export's columns of numbers, each brought to one unit. Whatever is converted, or left out, is told."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping

import pandas as pd

from genlcp.drafting.cells import amounts
from genlcp.drafting.cells.amounts import HOURS, KILOMETRES, MILES, MONTHS, YEARS, Amounts, amounts_of
from genlcp.drafting.cells.words import plain
from genlcp.drafting.headings import is_foreign, year_in
from genlcp.drafting.table import Table
from lcp_common.base.errors import quote

KM_IN_A_MILE = 1.609344
LITRES_IN_A_GALLON = 3.785
MONEY = ("price", "replacement_cost", "operating_cost", "lifetime_cost")
IN_HOURS = {"odometer": "hours", "distance": "yearly_hours"}
"""Each key of a distance, and the key that holds the same for a meter of hours."""
_YEARLY = ("distance", "operating_cost", "yearly_hours")
_LONGEST_IN_YEARS = 50
"""A column of longer lives or ages is in months."""
_BY_THE_MILE = ("", "$", "USD", "GBP")
"""The currencies of countries that drive by the mile. An export that names none is taken to be from one of them."""
_DOLLARS = ("USD", "CAD", "AUD", "NZD", "MXN", "SGD", "HKD", "CLP", "ARS", "COP")
"""A bare $ beside one of these is taken to be the same currency."""
_OTHER_DOLLAR = 8
"""It is not, if their prices are so many times apart, as those in pesos and in US dollars are."""
_A_COLUMN_OF_UNITS = re.compile(
    r"uom|unit(s|e|ad|ade)?\b|measure|meter.*type|einheit|currenc|devise|wahrung|mo(n?)eda|ccy|crcy"
)


def units_of_rows(rows: Table, named_by: Callable[[str], str]) -> "pd.Series[str]":
    """Each row's unit, from a column that holds nothing else; or none."""
    table = rows.table
    for heading in table.columns:
        if _A_COLUMN_OF_UNITS.search(plain(heading).replace("_", " ")) and heading not in rows.columns.taken.values():
            named = table[heading].map({text: named_by(text) for text in table[heading].unique()})
            if (named != "").any() and ((named != "") == (table[heading] != "")).all():
                return named
    return pd.Series("", table.index, dtype=object)


def are_different_currencies(one: str, other: str) -> bool:
    both = {one, other}
    return len(both) > 1 and not ("$" in both and bool(both & set(_DOLLARS)))


def _are_months(lives: "pd.Series[float]") -> bool:
    """A whole fleet seldom lasts 24, 36 or 48 years, and lives in months are nearly all whole or half years."""
    return bool(lives.median() >= 24 and (lives % 6 == 0).mean() >= 0.8 and (lives % 12 == 0).mean() >= 0.5)


class Measures:
    """`values` has a column for each key. Its money is in `currency`, and its distances are in `distance_unit`."""

    def __init__(self, rows: Table, like: "Measures | None" = None, distance_unit: str | None = None) -> None:
        """A file of records is brought to the units of its export, which is `like`. An update names a unit."""
        self.rows = rows
        self.like = like
        self._wanted: str | None = like.distance_unit if like else distance_unit
        self.taken = rows.columns.taken
        read = {key: self._read(key) for key in (*MONEY, *IN_HOURS, *IN_HOURS.values(), "life", "age", "count", "mpg")}
        self.values = {key: each.values for key, each in read.items()}
        self.currency = self._to_one_currency({key: read[key].units for key in MONEY})
        self.distance_unit: str = self._to_one_distance({key: read[key].units for key in IN_HOURS})
        for key in ("life", "age"):
            self._to_years(key, read[key].units)

    def is_another_currency(self, code: str) -> bool:
        return bool(self.currency) and are_different_currencies(code, self.currency)

    def earlier_costs(self) -> "dict[int, pd.Series[float]]":
        """By year, if there are columns such as `Repairs 2023` beside `Repairs 2024`."""
        latest, *others = self.rows.columns.all_for("operating_cost") or [""]
        by_year = {year: each for each in reversed(others) if (year := year_in(each))}
        return {
            year: amounts.multiple_in(heading) * amounts_of(self.rows.table[heading]).values
            for year, heading in by_year.items()
            if year < (year_in(latest) or 0)
        }

    def _read(self, key: str) -> Amounts:
        cells = self.rows.cells(key)
        if (heading := self.taken.get(key)) is None:
            return Amounts(pd.Series(math.nan, cells.index), cells, None)
        multiple = amounts.multiple_in(heading)
        found = amounts_of(cells, has_fractions=multiple > 1 or key in ("life", "age", "mpg"))
        is_unread = found.values.isna() & (cells != "")
        if is_unread.any():
            self.rows.tell(
                is_unread,
                f"the {key} cannot be read, and counts as blank. An example is {quote(cells[is_unread].iloc[0])}",
            )
        if found.grouped_by_points:
            self.rows.say(
                f"under {quote(heading)}, the point in {quote(found.grouped_by_points)} is taken to group thousands"
            )
        if multiple > 1:
            self.rows.say(f"{quote(heading)} is taken to be in {'thousands' if multiple == 1e3 else 'millions'}")
        if key in _YEARLY and (years := amounts.years_in(heading)) != 1:
            self.rows.say(f"{quote(heading)} is taken to cover {years:g} years, and is divided by that")
            multiple /= years
        is_a_gap = (found.values == 0) & (key in ("price", "replacement_cost", "life", "mpg"))
        return found._replace(values=multiple * found.values.mask(is_a_gap, math.nan))

    def _named(self, key: str, own: "pd.Series[str]", of_rows: "pd.Series[str]", of_heading: str) -> "pd.Series[str]":
        """A cell's own unit wins over its row's, and that over its heading's. A gap has none."""
        if key not in self.taken:
            return own
        named = own.mask(own == "", of_rows)
        return named.mask(named == "", of_heading).where(self.values[key].notna(), "")

    def _to_one_currency(self, in_cells: Mapping[str, "pd.Series[str]"]) -> str:
        """No rate of exchange is known, so a sum in any but the commonest currency is a gap."""
        of_rows = units_of_rows(self.rows, amounts.currency_of)
        named = {
            key: self._named(key, own.map(amounts.currency_of), of_rows, amounts.currency_in(self.taken.get(key, "")))
            for key, own in in_cells.items()
        }
        counts = Counter(each for own in named.values() for each in own if each)
        dollars = [code for code, _ in counts.most_common() if code in _DOLLARS]
        are_one = bool(dollars) and self._are_of_a_size(named, "$", dollars[0])
        if are_one:
            counts[dollars[0]] += counts.pop("$", 0)
        if not counts:
            return ""
        ((usual, _),) = counts.most_common(1)
        if self.like and self.like.is_another_currency(usual):
            usual = self.like.currency
        for key, own in named.items():
            is_other = ~own.isin(["", usual, *(["$"] if usual in _DOLLARS and are_one else [])])
            if is_other.any():
                what = f"the {key} is not in {usual}, but in another currency such as {own[is_other].iloc[0]}"
                self.rows.tell(is_other, f"{what}. It counts as blank, so convert it in the export", is_a_warning=True)
                self.values[key] = self.values[key].mask(is_other)
        return usual

    def _are_of_a_size(self, named: Mapping[str, "pd.Series[str]"], one: str, other: str) -> bool:
        """Whether the prices in two currencies could be in the same one."""
        for key in ("price", "replacement_cost"):
            medians = [self.values[key][named[key] == each].median() for each in (one, other)]
            if medians[0] > _OTHER_DOLLAR * medians[1] or medians[1] > _OTHER_DOLLAR * medians[0]:
                return False
        return True

    def _to_one_distance(self, in_cells: Mapping[str, "pd.Series[str]"]) -> str:
        of_rows = units_of_rows(self.rows, amounts.unit_of_a_meter)
        named = {
            key: self._named(key, own, of_rows, amounts.unit_in(self.taken.get(key, ""), (KILOMETRES, MILES, HOURS)))
            for key, own in in_cells.items()
        }
        counts = Counter(each for own in named.values() for each in own if each in (MILES, KILOMETRES))
        is_abroad = self.currency not in _BY_THE_MILE or any(is_foreign(each, key) for key, each in self.taken.items())
        usual = counts.most_common(1)[0][0] if counts else KILOMETRES if is_abroad else MILES
        self.names_its_distance = bool(counts)
        self.has_own_unit = (of_rows != "") | (in_cells["odometer"] != "") | (in_cells["distance"] != "")
        if self._wanted:
            usual = self._wanted
        elif not counts and any(self.values[key].count() for key in named):
            self.rows.say(f"distances are taken to be in {usual}. If they are not, name the unit in their heading")
        other, factor = (KILOMETRES, 1 / KM_IN_A_MILE) if usual == MILES else (MILES, KM_IN_A_MILE)
        for key in (key for key in named if key in self.taken):
            own = named[key]
            self.rows.tell(own == other, f"the {key} is in {other}, and is converted to {usual}")
            is_no_distance = ~own.isin(["", MILES, KILOMETRES])
            self.rows.tell(
                is_no_distance & (own != HOURS), f"the {key} is in no unit of distance, so it counts as blank"
            )
            self.values[IN_HOURS[key]] = self.values[IN_HOURS[key]].fillna(self.values[key].where(own == HOURS))
            self.values[key] = (
                self.values[key].mask(own == other, (factor * self.values[key]).round()).mask(is_no_distance)
            )
        return usual

    def _to_years(self, key: str, in_cells: "pd.Series[str]") -> None:
        if (heading := self.taken.get(key)) is None:
            return
        values = self.values[key]
        bare = values[in_cells == ""].dropna()
        usual = amounts.unit_in(heading, (MONTHS, YEARS))
        if not usual and len(bare) and (bare.median() > _LONGEST_IN_YEARS or (key == "life" and _are_months(bare))):
            usual = MONTHS
        units = in_cells.mask(in_cells == "", usual or YEARS)
        if usual == MONTHS and len(bare):
            self.rows.say(f"{quote(heading)} is taken to be in months")
        is_no_time = ~units.isin([MONTHS, YEARS])
        self.rows.tell(is_no_time, f"the {key} is in neither years nor months, so it counts as blank")
        self.values[key] = values.mask(units == MONTHS, values / 12).mask(is_no_time)
