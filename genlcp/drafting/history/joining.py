"""Tying the lines of a file of records to the export's vehicles, by their ids and never by a row's number."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from genlcp.drafting.columns import counts_the_rows, is_headed_as_a_row_number
from genlcp.drafting.export import Export
from genlcp.drafting.headings import rank_of
from genlcp.drafting.headings.of_records import OF_RECORDS
from genlcp.drafting.units import Units
from lcp_common.base.errors import InputError, a_few, bad_input, quote

NO_VEHICLE = -1
_WITHOUT_A_HEADING = 0.5
"""A column whose heading does not speak of an id is taken for one only if this share of its values are ids."""


class Join(NamedTuple):
    """A file's column of ids, and the export's column that it matches."""

    heading: str
    against: str
    vehicles: "pd.Series[int]"
    """For each line."""
    respelt: dict[str, str]
    """The ids that are written in another way than in the export, each with the export's spelling."""


def loosely(unit: str) -> str:
    """An id without what a spreadsheet or a typist may change: capitals, punctuation and leading zeros."""
    return re.sub(r"[\W_]+", "", unit.casefold().removesuffix(".0")).lstrip("0")


class Ids:
    """Finds a vehicle's number by its id. A loose spelling serves only if it fits one vehicle alone."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = list(ids)
        self._exact = {unit: number for number, unit in reversed(list(enumerate(self.ids))) if unit}
        counts = Counter(map(loosely, self._exact))
        self._loose = {
            key: number for unit, number in self._exact.items() if (key := loosely(unit)) and counts[key] == 1
        }

    def number_of(self, unit: str) -> int:
        return self._exact[unit] if unit in self._exact else self._loose.get(loosely(unit), NO_VEHICLE)


def join(file: Export, units: Units, chosen: str | None) -> Join:
    """The pair of columns that match on the most lines. A fuel card's file may know vehicles by their plates."""
    known = {
        heading: Ids(units.rows.table[heading])
        for heading in units.columns.all_for("id")
        if chosen or not is_headed_as_a_row_number(heading)
    }
    if not known:
        problem = f"the export has no column of ids, so {file.source} cannot be joined to it"
        raise bad_input(units.rows.export.source, problem, "Name each vehicle's own number with --column id=HEADING.")
    shares = {
        (heading, against): float((file.sample(heading).map(ids.number_of) != NO_VEHICLE).mean())
        for heading in ([chosen] if chosen else filter(_may_hold_ids, file.table.columns))
        for against, ids in known.items()
        if len(file.sample(heading))
    }
    for (heading, against), share in sorted(
        shares.items(), key=lambda item: (not _speaks_of_ids(item[0][0]), -item[1])
    ):
        is_enough = share > 0 if chosen or _speaks_of_ids(heading) else share >= _WITHOUT_A_HEADING
        if is_enough and (chosen or not counts_the_rows(file, heading)):
            return _joined(file, heading, against, known[against])
    raise _no_match(file, units, next(iter(known)), chosen)


def _speaks_of_ids(heading: str) -> bool:
    return rank_of(heading, "id") is not None


def _may_hold_ids(heading: str) -> bool:
    """A cost or a reading may equal an id by chance."""
    return _speaks_of_ids(heading) or all(rank_of(heading, key) is None for key in OF_RECORDS)


def _joined(file: Export, heading: str, against: str, ids: Ids) -> Join:
    numbers = {unit: ids.number_of(unit) for unit in file.table[heading].unique()}
    matched = {unit: ids.ids[number] for unit, number in numbers.items() if number != NO_VEHICLE}
    respelt = {unit: spelling for unit, spelling in matched.items() if unit != spelling}
    return Join(heading, against, file.table[heading].map(numbers).astype(int), respelt)


def _no_match(file: Export, units: Units, against: str, chosen: str | None) -> InputError:
    def examples(cells: "pd.Series[str]") -> str:
        return a_few(list(map(quote, cells.unique()[:3])))

    problem = f"no column holds the export's ids, which are like {examples(units.rows.table[against])}"
    likely = [chosen] if chosen else list(filter(_speaks_of_ids, file.table.columns))
    if likely := [heading for heading in likely if len(file.sample(heading))]:
        heading = min(likely, key=lambda each: counts_the_rows(file, each))
        problem += f". Under {quote(heading)} it has {examples(file.sample(heading))}"
        problem += ", which only count the lines" if counts_the_rows(file, heading) else ""
    remedy = (
        "Check that both files are of one fleet. To name the file's column of ids, add --column records_id=HEADING."
    )
    return bad_input(file.source, problem, remedy)
