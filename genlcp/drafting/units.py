"""An export's rows as vehicles. Each gap that is filled is reported."""

import re

import pandas as pd

from genlcp.drafting.cells.dates import years_of
from genlcp.drafting.cells.words import plain
from genlcp.drafting.columns import Columns
from genlcp.drafting.earlier import Earlier
from genlcp.drafting.export import Export
from genlcp.drafting.headings import MODEL_YEAR, rank_of, tells_which_vehicle, year_in
from genlcp.drafting.measures import Measures
from genlcp.drafting.rows import LONGEST_WAIT, Rows
from lcp_common.base.errors import a_few, bad_input, quote

NO_TYPE = "Unclassified"
_TOKEN = 0.02
"""A price under this share of its type's usual one was a gift or a transfer."""
_FURTHEST_DUE = 50
_LONGEST_LIFE = 100
_MOST_IN_A_ROW = 100_000
_STALE = 2
"""An export whose newest vehicle is older than so many years was most likely made back then."""


class Units:
    """`table` has a column for every key, with NaN for a number that is not known.

    Its `type` is the export's class, or else its first description. `made` is the model year.
    """

    def __init__(self, export: Export, columns: Columns, this_year: int, earlier: Earlier) -> None:
        self.columns = columns
        self.earlier = earlier
        self.this_year = this_year
        self.rows = Rows(export, columns, this_year)
        self.assumed: dict[tuple[str, str], str] = {}
        """By a row's place and a key: what was put in its gap."""
        self.measures = Measures(self.rows, distance_unit=earlier.distance_unit)
        cells = self.rows.cells
        self.table = pd.DataFrame(
            {"id": self._ids(), "type": self._types(), "group": self._groups(), "fuel": cells("fuel")}
        )
        self.table = self.table.assign(**self.measures.values)
        self.table["year"] = self._years()
        self.table["made"] = self._model_years()
        self.table["due"] = self._dues()
        self.table["count"] = self._counts()
        self._leave_out_absurd_lives()
        for key in ("price", "replacement_cost"):
            self.table[key] = self._prices(key)

    @property
    def notes(self) -> list[str]:
        return self.rows.notes

    @property
    def descriptions(self) -> pd.DataFrame:
        """The columns that say what each vehicle is, with the most telling first."""
        return self.rows.table[[*self.columns.all_for("type")[:1], *self.columns.all_for("description")]]

    @property
    def details(self) -> "pd.Series[str]":
        """Each vehicle's plate, make and model, apart from what its id and its description say already."""
        shown = {self.columns.taken.get(key) for key in ("id", "description")}
        table = self.rows.table
        headings = [each for each in table.columns if each not in shown and tells_which_vehicle(each)]
        return pd.Series([" ".join(filter(None, row)) for row in table[headings].to_numpy().tolist()], table.index)

    @property
    def unusual_statuses(self) -> "pd.Series[str]":
        """Blank for the commonest one, which says nothing."""
        statuses = self.rows.cells("status")
        return statuses.mask(statuses == statuses.mode().iloc[0], "")

    @property
    def year_of_costs(self) -> int:
        """That of the running costs: the year in their heading, or else this one."""
        return min(year_in(self.columns.taken.get("operating_cost", "")) or self.this_year, self.this_year)

    def point_out_if_stale(self, years: int) -> None:
        if (newest := int(self.table["year"].max())) < self.this_year - _STALE:
            problem = (
                f"the export looks stale: its newest vehicle is from {newest}, so much of the fleet may seem overdue"
            )
            option = (
                f'--set "years=[{newest + 1}, {newest + years}]"'  # Windows' Command Prompt knows only these quotes
            )
            remedy = f"Use a newer export if you can. To plan as of this one's own day, add {option}"
            self.rows.say(f"{problem}. {remedy}", is_a_warning=True)

    def assume(self, which: "pd.Series[bool]", key: str, what: str) -> None:
        self.rows.tell(which, what)
        self.assumed |= {(place, key): what for place in which.index[which]}

    def _ids(self) -> "pd.Series[str]":
        ids = self.rows.cells("id")
        places = self.rows.table.index.to_series()
        is_missing = ids == ""
        is_repeated = ids.duplicated() & ~is_missing
        self.assume(is_missing, "id", "there is no id, so the vehicle is named after its place in the export")
        self.assume(is_repeated, "id", "the id is that of an earlier row, but this is taken to be another vehicle")
        return ids.mask(is_missing, places).mask(is_repeated, ids + " (" + places + ")")

    def _types(self) -> "pd.Series[str]":
        written = self.rows.cells("type" if "type" in self.columns.taken else "description")
        return self._in_the_usual_capitals(written.mask(written == "", NO_TYPE), "type")

    def _groups(self) -> "pd.Series[str]":
        """A web page's table may show each operator by its logo."""
        written = self.rows.cells("group").str.replace(r"\.(png|jpe?g|svg|gif)$", "", regex=True)
        return self._in_the_usual_capitals(written, "group")

    def _in_the_usual_capitals(self, written: "pd.Series[str]", key: str) -> "pd.Series[str]":
        """The model's own spelling, or else the commonest, and of those the one with no point after it."""
        counts = written.value_counts()
        rarest_first = sorted(sorted(map(str, counts.index), reverse=True), key=lambda text: counts[text])
        spellings = {_name_of(text): text for text in (*rarest_first, *sorted(self.earlier.spellings(key)))}
        usual: pd.Series[str] = written.map({text: spellings[_name_of(text)] for text in rarest_first})
        if key in self.columns.taken:
            self.rows.tell(
                usual != written, f"the {key} has different capital letters or points, and is given the usual spelling"
            )
        return usual

    def _dates(self, key: str, latest: int) -> "pd.Series[float]":
        """A column's years, with a warning if its dates could be read in another way too."""
        years, doubt = years_of(self.rows.cells(key), latest, self.rows.export.epoch)
        if doubt:
            self.rows.say(f"{doubt}. If that is wrong, export plain years in full", is_a_warning=True)
        return years

    def _years(self) -> "pd.Series[float]":
        rows = self.rows
        latest = self.this_year + LONGEST_WAIT
        years = self._dates("year", latest)
        for other in self.columns.runners_up.get("year", ()):
            instead = rows.years(other, latest)
            self.assume(
                years.isna() & instead.notna(),
                "year",
                f"there is no usable date, so the year is taken from {quote(other)}",
            )
            years = years.fillna(instead)
        from_age = self.this_year - self.table["age"].where(lambda age: age <= _LONGEST_LIFE) // 1
        if (years.isna() & from_age.notna()).any():
            age = quote(self.columns.taken["age"])
            rows.say(f"the year of purchase is taken as {self.this_year} less the age under {age}")
        years = years.fillna(from_age)
        if years.isna().all():
            heading = self.columns.taken.get("year") or self.columns.taken["age"]
            remedy = "Name a column of dates or years with --column year=HEADING."
            raise bad_input(rows.export.source, f"no row has a date of purchase under {quote(heading)}", remedy)
        self.assume(
            years > self.this_year,
            "year",
            f"the vehicle has not been delivered yet, and counts as bought in {self.this_year}",
        )
        years = years.clip(upper=self.this_year)
        self.assume(years.isna(), "year", "there is no usable date, so the median year of its type is used")
        if unread := list(map(quote, rows.cells("year")[years.isna()].loc[lambda cells: cells != ""].unique())):
            rows.say(f"these could not be a date of purchase: {a_few(unread)}. Correct the year in the roster")
        middle = years.groupby(self.table["type"]).transform("median").fillna(years.median())
        return years.fillna(middle // 1)

    def _model_years(self) -> "pd.Series[float]":
        others = self.columns.runners_up.get("year", ())
        heading = next((each for each in others if rank_of(each, "year") == MODEL_YEAR), None)
        return self.rows.years(heading, self.this_year + LONGEST_WAIT)

    def _dues(self) -> "pd.Series[float]":
        cells = self.rows.cells("due")
        dues = self._dates("due", self.this_year + _FURTHEST_DUE)
        dues = dues.where(dues >= self.table["year"])
        if dues.count() and (dues - self.table["year"]).median() < 1 and "due" not in self.columns.chosen:
            self.rows.say(
                f"{quote(self.columns.taken['due'])} is not used, since it is mostly the year of purchase", True
            )
            return dues.where(dues < 0)
        self.rows.tell(dues.isna() & (cells != ""), "the due date is not usable, so the type's life decides")
        return dues

    def _counts(self) -> "pd.Series[float]":
        counts = self.table["count"]
        if re.search(r"(numbers|nos)\W*$", plain(self.columns.taken.get("id", ""))):
            listed = self.rows.cells("id").map(_how_many_numbers).astype(float)
            self.rows.tell(
                counts.isna() & (listed > 1), "a range or a list of numbers is taken to mean several vehicles"
            )
            counts = counts.fillna(listed)
        is_usable = (counts % 1 == 0) & (counts <= _MOST_IN_A_ROW)
        if "count" in self.columns.taken:
            self.rows.tell(~is_usable, "there is no usable count, so it is taken as one vehicle")
            self.rows.tell(
                is_usable & (counts > 1),
                f"{quote(self.columns.taken['count'])} says that the row stands for several vehicles",
            )
        return counts.where(is_usable, 1.0)

    def _leave_out_absurd_lives(self) -> None:
        is_absurd = self.table["life"] > _LONGEST_LIFE
        self.rows.tell(is_absurd, f"the life is over {_LONGEST_LIFE} years, so it counts as blank")
        self.table["life"] = self.table["life"].mask(is_absurd)

    def _prices(self, key: str) -> "pd.Series[float]":
        prices = self.table[key]
        heading = self.columns.taken.get(key, "")
        if prices.count() and (self.table["count"] > 1).any():
            is_for_all = "total" in plain(heading)
            self.rows.say(
                f"{quote(heading)} is taken to be for {'all the vehicles' if is_for_all else 'each vehicle'} of a row"
            )
            prices = prices / self.table["count"] if is_for_all else prices
        if not prices.count():
            return prices
        of_type = prices.groupby(self.table["type"]).transform("median")
        usual = of_type.clip(lower=prices.median() / 10)  # a type's only price may be the token
        is_token = prices < _TOKEN * usual
        self.rows.tell(is_token, "the price is only a token amount, so it counts as blank")
        return prices.mask(is_token)


def _name_of(text: str) -> str:
    return text.casefold().strip(" .,;:'\"") or text


def _how_many_numbers(numbers: str) -> int:
    """`1501-1510, 1520` are eleven fleet numbers."""
    count = 0
    for part in re.split("[,;&]", numbers):
        ends = re.fullmatch(r"\s*\D*(\d{1,9})\s*(?:[-–]|to)\s*\D*(\d{1,9})\s*", part)
        count += max(int(ends[2]) - int(ends[1]) + 1, 1) if ends else 1
    return count
