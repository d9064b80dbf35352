"""Reading each file of records, and finding out whether it has a line for each event or a row for each vehicle."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, reduce
from pathlib import Path

import pandas as pd

from genlcp.drafting import Frame
from genlcp.drafting.columns import Columns, find_by_heading
from genlcp.drafting.export import Export
from genlcp.drafting.headings import rank_of
from genlcp.drafting.headings.of_records import OF_RECORDS
from genlcp.drafting.history import totals
from genlcp.drafting.history.calendar import Calendar
from genlcp.drafting.history.joining import NO_VEHICLE, Join, join
from genlcp.drafting.history.lines import NO_EVENTS, Lines
from genlcp.drafting.history.reading import read_records
from genlcp.drafting.history.totals import Totals
from genlcp.drafting.measures import Measures
from genlcp.drafting.table import Table
from genlcp.drafting.units import Units
from lcp_common.base.errors import InputError, a_few, bad_input, counted, quote, suggest
from lcp_common.base.progress import step
from lcp_common.input.document import tidy

_OF_LINES = (
    *("records_meter", "records_distance", "records_quantity", "records_cost", "records_part", "records_date"),
    *("status", "records_fluid", "records_reason", "records_remark"),
)
"""In the order in which they choose their columns."""
_FIGURES = ("records_cost", "records_part", "records_meter", "records_distance", "records_quantity")
_TOTALS = ("operating_cost", "lifetime_cost", "distance")
_FEW_REPEATS = 0.1
"""A table of vehicles may list this share of them twice."""


class Records:
    """All that the export and the files of records hold. The export's own totals come last."""

    def __init__(
        self, units: Units, calendar: Calendar, files: Sequence[Path | Frame], chosen: Mapping[str, str]
    ) -> None:
        self.units = units
        self.calendar = calendar
        self.chosen = {key: heading for key, heading in chosen.items() if key in OF_RECORDS}
        self.totals: list[Totals] = []
        self.lines: list[Lines] = []
        self.notes: list[str] = []
        self._headings: list[str] = []
        for file in dict.fromkeys(files):
            with step(f"Reading {file.source if isinstance(file, Frame) else file}"):
                self._add(read_records(file, set(self.chosen.values())))
        own = pd.Series(range(len(units.table)), units.table.index)
        self.totals.append(Totals(units.measures, own, len(own)))

    @cached_property
    def given(self) -> pd.DataFrame:
        """The totals of all the tables in one. A file of records wins over the export."""
        return reduce(pd.DataFrame.fillna, (each.values for each in self.totals))

    @cached_property
    def events(self) -> pd.DataFrame:
        """The lines of all the files, each with the number of its `file`. Two files may overlap in time."""
        every = [each.events.assign(file=number) for number, each in enumerate(self.lines)]
        events = pd.concat(every or [NO_EVENTS.assign(file=0)], ignore_index=True)
        if len(every) < 2:
            return events
        first_file = events.groupby(list(NO_EVENTS.columns), dropna=False)["file"].transform("min")
        for number, count in events["file"][events["file"] > first_file].value_counts().items():
            source = self.lines[int(str(number))].export.source
            self.notes.append(f"{source}: {count:,} of its lines are in an earlier file too, and are counted once.")
        return events[events["file"] == first_file]

    def refuse_unknown_headings(self, chosen: Mapping[str, str]) -> None:
        """A choice holds for those files that have its column, so it is wrong only if none has."""
        for key, heading in chosen.items():
            if key in OF_RECORDS and heading and tidy(heading) not in map(tidy, self._headings):
                remedy = suggest(heading, self._headings) if self._headings else "Name the file with --records."
                raise bad_input(f"--column {key}", f"no file of records has a column headed {quote(heading)}", remedy)

    def _add(self, file: Export) -> None:
        self._headings += list(file.table.columns)
        headings = {"": ""} | {tidy(heading): heading for heading in file.table.columns}
        chosen = {key: headings[tidy(each)] for key, each in self.chosen.items() if tidy(each) in headings}
        joined = join(file, self.units, chosen.get("records_id"))
        chosen["records_id"] = joined.heading
        columns = find_by_heading(file, _OF_LINES, chosen)
        table: Table
        if _has_events(file, columns, joined):
            table = Lines(file, columns, joined.vehicles, self.calendar, self.units.measures)
            self.lines.append(table)
        else:
            table = Table(file, _columns_of_totals(file, columns, joined))
            self.totals.append(Totals(Measures(table, self.units.measures), joined.vehicles, len(self.units.table)))
        self.notes += [*file.notes, _account(table, joined), *self._unmatched(file, joined), *table.notes]

    def _unmatched(self, file: Export, joined: Join) -> Iterator[str]:
        if joined.respelt:
            named = a_few([f"{unit} as {known}" for unit, known in joined.respelt.items()])
            yield f"{file.source}: some ids are written in another way than in the export, and are taken so: {named}."
        strangers = file.table[joined.heading][joined.vehicles == NO_VEHICLE]
        if len(strangers):
            named = a_few([unit or "a blank" for unit in strangers.unique()])
            start = "warning: " if 2 * len(strangers) > len(file.table) else ""
            what = f"{len(strangers):,} of its {counted(len(file.table), 'line')} are left out"
            yield f"{start}{file.source}: {what}, since their ids are not those of vehicles in the export ({named})."
        ids = self.units.table["id"]
        if absent := ids[~pd.RangeIndex(len(ids)).isin(joined.vehicles)].tolist():
            yield f"{file.source}: it has no line about {len(absent):,} of the export's vehicles ({a_few(absent)})."


def _has_events(file: Export, columns: Columns, joined: Join) -> bool:
    ids = file.table[joined.heading][joined.vehicles != NO_VEHICLE]
    repeats = ids.duplicated().mean() > _FEW_REPEATS
    date = columns.taken.get("records_date")
    has_figures = bool(columns.taken.keys() & _FIGURES)
    if repeats and has_figures and not date:
        problem = "it has several lines for a vehicle, but no column seems to hold their dates"
        raise bad_input(file.source, problem, f"Name it with --column records_date=HEADING, from: {_choices(file)}.")
    if not (date and has_figures):
        return False
    # A short file may have only one bill for each vehicle.
    has_totals = any(rank_of(each, key) == 0 for each in file.table.columns for key in _TOTALS)
    has_bills = bool(columns.taken.keys() & {"records_cost", "records_part", "records_quantity"})
    has_days = not file.sample(date).str.fullmatch(r"\D*\d{4}").all()
    return bool(repeats or (has_bills and has_days and not has_totals))


def _columns_of_totals(file: Export, of_lines: Columns, joined: Join) -> Columns:
    """A bare cost is taken to be a year's upkeep."""
    chosen = {"id": joined.heading}
    for key, of_a_line in (
        ("operating_cost", "records_cost"),
        ("odometer", "records_meter"),
        ("distance", "records_distance"),
    ):
        if of_a_line in of_lines.chosen:
            chosen[key] = of_lines.taken.get(of_a_line, "")
    columns = find_by_heading(file, totals.KEYS, chosen)
    cost = of_lines.taken.get("records_cost")
    if cost and cost not in columns.taken.values() and not columns.taken.keys() & {"operating_cost", "lifetime_cost"}:
        columns.taken["operating_cost"] = cost
    if len(columns.taken) == 1:
        raise _nothing_to_take(file)
    return columns


def _nothing_to_take(file: Export) -> InputError:
    problem = "no column seems to hold a cost, a distance, a meter's reading, fuel or a mark of low use"
    remedy = (
        f"Name one with --column records_cost=HEADING, records_distance= or records_meter=, from: {_choices(file)}."
    )
    return bad_input(file.source, problem, remedy)


def _choices(file: Export) -> str:
    return a_few(list(map(quote, file.table.columns)), 30)


def _account(table: Table, joined: Join) -> str:
    columns = table.columns
    kind = "a line for each event" if isinstance(table, Lines) else "a row for each vehicle"
    lines = [f"{table.export.source}: it has {kind}, and its columns are taken as follows."]
    lines.append(f"  {'records_id':18}{quote(joined.heading)}, which matches the export's {quote(joined.against)}")
    for key in (*_OF_LINES, *totals.KEYS):
        headings = columns.all_for(key)[: None if key in ("records_part", "records_reason", "records_remark") else 1]
        if headings:
            lines.append(f"  {key:18}{' and '.join(map(quote, headings))}")
    return "\n".join(lines)
