"""Which column of an export holds what, by its heading and by its values. Whatever is taken is told."""

import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import pandas as pd

from genlcp.drafting.cells.amounts import amounts_of, currency_of, signed_amounts_of, unit_of
from genlcp.drafting.cells.dates import without_marks_for_none, years_of
from genlcp.drafting.cells.status import looks_like_a_status
from genlcp.drafting.cells.words import plain
from genlcp.drafting.classes import Classes, shipped_classes
from genlcp.drafting.export import Export
from genlcp.drafting.headings import PERHAPS, names_a_vehicle, rank_of, tells_which_vehicle, year_in
from genlcp.drafting.headings.of_exports import MEANINGS
from lcp_common.base.errors import Fault, InputError, a_few, quote, suggest
from lcp_common.input.document import tidy

MOST_TYPES = 100
"""More than this are too many for a planner to look through."""
_ANY_YEAR = 2099
_OLDEST = 900
"""The greatest age, which may be in months."""
_LEAST_PRICE = 3000
"""Without a heading to go by, smaller sums of money are more likely to be a year's costs."""
_FUEL = re.compile(
    r"conventional|ice|[bhp]?h?ev|fcev|cng|lng|lpg|e85|gas(oline?|olina)?|petrol|unleaded|diesel|gazole|essence|benzin|flex"
    r"|hybrid[eo]?|ele[ck]?tri(c|que|co|sch)|\dx\d|[24af]wd"
)
_OTHER_MONEY = re.compile(
    r"maint|repair|parts|labou?r|fuel|sale|sold|salvage|resid|book|net|nbv|carrying|written|dep|current|market|insur|lease"
    r"|rent|replac|cent(er|re)|ctr|code|rest|buch|contable|comptable"
)
_MONEY = re.compile(r"cost|price|value|amount|prix|cout|valeur|preis|kosten|wert|precio|valor|preco|custo")
_NOT_OF_PURCHASE = re.compile(
    r"updat|modif|last|next|expir|inspect|renew|warrant|report|print|replac|meter|odo|mot|tuv"
)
_NOT_OF_THE_VEHICLE = re.compile(r"replac|note|comment|remark|driver|user|assign|observ")
_ROW_NUMBER = re.compile(r"_id|:id|o(bject)?_?id|fid|(row|line|record)[ _]?(id|no|num|number|#)?|index")
_A_GROUP = r"\b(?:dept|department|division|campus|secretaria|direction|amt|public works|parks|police|fire)\b"


@dataclass
class Columns:
    """The heading that is taken for each key, and those that could have been."""

    taken: dict[str, str] = field(default_factory=dict)
    runners_up: dict[str, list[str]] = field(default_factory=dict)
    """For `description`, these are read too."""
    by_values: set[str] = field(default_factory=set)
    """The keys whose column was known by its values alone."""
    chosen: set[str] = field(default_factory=set)
    """The keys that the user has settled."""
    notes: list[str] = field(default_factory=list)

    def all_for(self, key: str) -> list[str]:
        return [self.taken[key], *self.runners_up.get(key, ())] if key in self.taken else []


def find_columns(export: Export, chosen: Mapping[str, str], classes: Classes | None = None) -> Columns:
    finder = _Finder(export, classes or shipped_classes())
    finder.take_chosen({key: heading for key, heading in chosen.items() if key in MEANINGS})
    open_keys = [key for key in MEANINGS if key not in chosen]
    for key in open_keys:
        finder.take_by_heading(key)
    for key in open_keys:
        finder.take_by_values(key)
    finder.refuse_if_lacking()
    finder.columns.notes.insert(0, finder.account())
    return finder.columns


def find_by_heading(export: Export, keys: Iterable[str], chosen: Mapping[str, str]) -> Columns:
    """For a file of records, which need not say what its vehicles are."""
    finder = _Finder(export, shipped_classes())
    finder.take_chosen(chosen)
    for key in keys:
        if key not in chosen:
            finder.take_by_heading(key)
    return finder.columns


def money_left_unused(export: Export, columns: Columns) -> list[str]:
    free = (heading for heading in export.table.columns if heading not in columns.taken.values())
    return [heading for heading in free if _is_money(heading, export.sample(heading))]


def are_codes(cells: "pd.Series[str]") -> bool:
    """Such as `5HC2FTUZZZ` or `1322`, which tell a reader nothing."""
    return _mostly(cells.str.fullmatch(r"\S*\d\S*"))


def is_headed_as_a_row_number(heading: str) -> bool:
    return bool(_ROW_NUMBER.fullmatch(plain(heading)))


def counts_the_rows(export: Export, heading: str) -> bool:
    """Whether a column is a portal's or a spreadsheet's row number, which is another vehicle's in the next file.

    A fleet may number its vehicles from 1, so a heading that speaks of the vehicle, as `Unit` does, is believed.
    """
    if is_headed_as_a_row_number(heading):
        return True
    numbers = pd.to_numeric(export.table[heading], errors="coerce")
    counts_up = len(numbers) > 2 and numbers.iloc[0] <= 1 and bool((numbers.diff().iloc[1:] == 1).all())
    return counts_up and not names_a_vehicle(heading)


class _Finder:
    """Each method settles some of the keys. A column that is taken is no longer free for another."""

    def __init__(self, export: Export, classes: Classes) -> None:
        self.export = export
        self.classes = classes
        self.columns = Columns()

    @property
    def free(self) -> list[str]:
        used = {*self.columns.taken.values(), *self.columns.all_for("description")}
        return [each for each in self.export.table.columns if each not in used and len(self.export.sample(each))]

    def take_chosen(self, chosen: Mapping[str, str]) -> None:
        faults = []
        headings = list(self.export.table.columns)
        for key, written in chosen.items():
            self.columns.chosen.add(key)
            if heading := next(
                (each for each in [written, *headings] if each in headings and tidy(each) == tidy(written)), None
            ):
                self.columns.taken[_really(key, heading)] = heading
            elif written:
                problem = f"{self.export.source} has no column headed {quote(written)}"
                faults.append(Fault(f"--column {key}", problem, suggest(written, headings)))
        if faults:
            raise InputError(*faults)

    def take_by_heading(self, key: str) -> None:
        if key in self.columns.taken or (key == "year" and "age" in self.columns.taken):
            return
        ranks = {heading: rank for heading in self.free if (rank := rank_of(heading, key)) is not None}
        latest_first = sorted(ranks, key=lambda heading: -(year_in(heading) or 0))
        fitting = sorted((heading for heading in latest_first if self._fits(heading, key)), key=ranks.__getitem__)
        likely = [heading for heading in fitting if ranks[heading] != PERHAPS]
        if key == "id":
            likely.sort(key=lambda heading: counts_the_rows(self.export, heading))
        if key == "type":
            likely.sort(key=self._unfitness_for_types)
        if likely:
            self.columns.taken[key], *self.columns.runners_up[key] = likely
        elif fitting:
            option = shlex.quote(f"{key}={fitting[0]}")
            problem = f"{quote(fitting[0])} could be the {key} ({MEANINGS[key].about}), and is not used"
            self.columns.notes.append(f"warning: {self.export.source}: {problem}. If it is, add --column {option}.")
        elif key in ("id", "year", "price", "odometer", "distance", "operating_cost", "due", "life"):
            for heading in ranks:
                reason = f"it has values such as {quote(self._odd_value(heading, key))}"
                if key == "id" and self._share_recognised(heading) < 0.5:
                    reason = "most of its values are blank or repeated. Check that each row is a vehicle of its own"
                self.columns.notes.append(
                    f"warning: {self.export.source}: {quote(heading)} is not taken for {key}, since {reason}."
                )

    def _odd_value(self, heading: str, key: str) -> str:
        """One that shows why the column does not fit."""
        cells = self.export.sample(heading)
        values = years_of(cells, _ANY_YEAR).years if key in ("year", "due") else amounts_of(cells).values
        odd = cells[values.isna() | (values > _OLDEST if key == "life" else False)]
        return str((cells if key == "id" or odd.empty else odd).iloc[0])

    def _fits(self, heading: str, key: str) -> bool:
        """Whether most of a column's values could be what its heading suggests."""
        filled = self.export.sample(heading)
        if key in ("id", "type") and 4 * (self.export.table[heading] != "").sum() < len(self.export.table):
            return False
        if key == "id":
            is_a_description = _mostly(filled.str.contains(" ")) and self._share_recognised(heading) >= 0.5
            return 2 * filled.nunique() > len(filled) and not is_a_description
        if key == "type":
            return not self._is_no_class(heading)
        if key in ("description", "group"):
            return not (_mostly(filled.str.fullmatch(r"(19|20)\d\d")) or _mostly(filled.map(unit_of) != ""))
        if key in ("status", "fuel", "records_reason", "records_remark", "records_fluid"):
            return True
        if key == "low_use":
            return not _mostly(filled.str.contains(r"\d\d|\d[.,%]"))
        if key in ("records_cost", "records_part"):
            return _mostly(signed_amounts_of(filled).values.notna())
        if key in ("year", "due", "sold", "records_date"):
            dates = without_marks_for_none(filled)
            return _mostly(years_of(dates, _ANY_YEAR).years.notna()) or (key == "sold" and dates.empty)
        values = amounts_of(filled).values
        if key == "count":
            return _mostly(values % 1 == 0)
        return _mostly(values.notna()) and 0 < values.max() <= (_OLDEST if key in ("age", "life") else float("inf"))

    def _unfitness_for_types(self, heading: str) -> tuple[bool, bool, bool]:
        """The best column names kinds of vehicle, in words, and has few enough of them to be corrected by hand."""
        is_vague = self._share_recognised(heading) < 0.5
        return (
            is_vague,
            is_vague and are_codes(self.export.sample(heading)),
            self.export.table[heading].nunique() > MOST_TYPES,
        )

    def _is_no_class(self, heading: str) -> bool:
        """`Vehicle type` often says how it is driven, and `Asset type` only that it is a vehicle."""
        filled = self.export.sample(heading)
        has_another = any(rank_of(each, "description") is not None for each in self.export.table.columns)
        says_nothing = filled.nunique() == 1 and self.classes.of_text(filled.iloc[0]) is None
        return has_another and (says_nothing or _mostly(filled.map(plain).str.fullmatch(_FUEL)))

    def _share_recognised(self, heading: str) -> float:
        """Of all the rows, the share whose cell under this heading names a class."""
        filled = (self.export.table[heading] != "").mean()
        return float(filled * self.export.sample(heading).map(self.classes.of_text).notna().mean())

    def take_by_values(self, key: str) -> None:
        """For a key whose heading is not known, the first free column that plainly holds such values."""
        taken = self.columns.taken
        if key == "description":
            self._add_descriptions()
        if key in taken or (key == "year" and "age" in taken) or (key == "price" and "replacement_cost" in taken):
            return
        tests: dict[str, Callable[[str, pd.Series[str]], bool]] = {
            "year": _are_dates_of_purchase,
            "price": _are_prices,
            "status": lambda _, cells: looks_like_a_status(cells),
            "group": lambda _, cells: _mostly(cells.map(plain).str.contains(_A_GROUP)),
            "fuel": lambda heading, cells: (
                "replac" not in plain(heading) and _mostly(cells.map(plain).str.fullmatch(_FUEL))
            ),
        }
        for heading in self.free if key in tests else ():
            if tests[key](heading, self.export.sample(heading)):
                taken[key] = heading
                self.columns.by_values.add(key)
                if key == "price":
                    doubt = f"{quote(heading)} is taken for the price, only because it holds large sums of money"
                    self.columns.notes.append(
                        f"warning: {self.export.source}: {doubt}. If it is not, add --column price="
                    )
                return

    def _add_descriptions(self) -> None:
        """Any column that names kinds of vehicle describes them. Those that mostly do are read first."""
        columns = self.columns
        headed = columns.all_for("description")
        others = (
            each for each in self.free if not _NOT_OF_THE_VEHICLE.search(plain(each)) and rank_of(each, "group") is None
        )
        found = [heading for heading in others if self._share_recognised(heading) >= 0.5]
        if telling := [*headed, *found]:
            telling.sort(
                key=lambda heading: (self._share_recognised(heading) < 0.5, not self._share_recognised(heading))
            )
            columns.taken["description"], *columns.runners_up["description"] = telling
            if telling[0] in found:
                columns.by_values.add("description")

    def refuse_if_lacking(self) -> None:
        taken = self.columns.taken
        choices = a_few(list(map(quote, self.export.table.columns)), 30)
        faults = []
        for key, other in (("type", "description"), ("year", "age")):
            if key not in taken and other not in taken:
                problem = f"no column seems to hold the {key} ({MEANINGS[key].about})"
                faults.append(
                    Fault(self.export.source, problem, f"Name it with --column {key}=HEADING, from: {choices}.")
                )
        if faults:
            raise InputError(*faults)

    def account(self) -> str:
        columns = self.columns
        lines = [f"{self.export.source}: the columns are taken as follows. To change one, add --column KEY=HEADING."]
        lines += (
            f"  {key:15}".ljust(len(key) + 3) + "".join(self._taken_for(key))
            for key in MEANINGS
            if key in columns.taken
        )
        main_keys = ("id", "price", "group", "odometer", "distance", "operating_cost", "due", "life")
        if missing := [key for key in main_keys if key not in columns.taken]:
            lines.append(f"  {'no column for':15}{', '.join(missing)}")
        if unused := [each for each in self.free if not tells_which_vehicle(each)]:
            lines.append(f"  {'not used':15}{a_few(list(map(quote, unused)), 12)}")
        return "\n".join(lines)

    def _taken_for(self, key: str) -> Iterator[str]:
        heading, *others = self.columns.all_for(key)
        yield quote(heading)
        if key in self.columns.by_values:
            yield f", judging by values such as {quote(self.export.sample(heading).iloc[0])}"
        if others := [quote(each) for each in others if each not in self.columns.taken.values()]:
            yield f", {'and then' if key == 'description' else 'rather than'} {a_few(others, 3)}"


def _really(key: str, heading: str) -> str:
    """A user may name an age as the year, or a replacement cost as the price."""
    other = {"year": "age", "price": "replacement_cost"}.get(key)
    return other if other and rank_of(heading, other) is not None else key


def _mostly(holds: "pd.Series[bool]") -> bool:
    return bool(len(holds) and 2 * holds.sum() >= len(holds))


def _are_dates_of_purchase(heading: str, cells: "pd.Series[str]") -> bool:
    """A bare number could be anything, unless it is a whole year."""
    looks_dated = cells.str.fullmatch(r"(19[5-9]|20[0-4])\d|.*\d\D+\d.*") & years_of(cells, _ANY_YEAR).years.notna()
    return not _NOT_OF_PURCHASE.search(plain(heading)) and bool(looks_dated.mean() >= 0.8)


def _is_money(heading: str, cells: "pd.Series[str]") -> bool:
    amounts = amounts_of(cells)
    has_a_currency = _mostly(amounts.units.map(currency_of) != "")
    return _mostly(amounts.values.notna()) and (has_a_currency or bool(_MONEY.search(plain(heading))))


def _are_prices(heading: str, cells: "pd.Series[str]") -> bool:
    is_large = amounts_of(cells).values.median() >= _LEAST_PRICE if _is_money(heading, cells) else False
    is_another = _OTHER_MONEY.search(plain(heading)) or rank_of(heading, "operating_cost") is not None
    return bool(is_large and not is_another)
