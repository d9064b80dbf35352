"""A fleet plan's tables as people get them: no empty rows, only the limits that bind, and the largest few types."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lcp_common.fleet.schema.model import Fleet
from repgen.content import Cell, Heading, Table
from repgen.fleet.meeting.ranking import BOUGHT
from repgen.fleet.pricing.standings import Standing
from repgen.fleet.tables.limits import binding_table
from repgen.shortening import first_rows, largest_few, with_columns, without_empty_columns, without_empty_rows
from repgen.wording import count

_BY_TYPE = ("first_period", "purchased", "rebuilt", "stored", "used", "disposed", "on_hand")
_BY_GROUP = ("group_spending", "group_costs")
_OF_TASKS = ("stored", "on_hand", "mix", "marginal_costs")
"""These say nothing of a fleet that has only positions."""
_LONGEST_LIST = 100
_MOST_COST_COLUMNS = 7
_CLOSE_CALLS = 30
_TOO_WIDE = ("label", "remark", "replaced_in", "odometer", "distance", "repairs", "details")
UNITS_IN_TEXT = 20


def brief(fleet: Fleet, tables: Sequence[Table], standings: Sequence[Standing]) -> Iterator[Table]:
    in_tasks = {name for task in fleet.tasks.values() for name in task.types}
    never_in_use = {name for name, vehicle in fleet.vehicles.items() if vehicle.equipment and name not in in_tasks}
    for table in tables:
        if table.name in _OF_TASKS and fleet.position_rows and not fleet.tasks:
            continue
        if table.name == "group_spending" and fleet.position_rows:
            continue
        table = _in_plain_words(table)
        if table.name == "stored":  # a charger counts as stored only because no task uses it
            table = replace(table, rows=[row for row in table.rows if row[0] not in never_in_use])
        if table.name in _BY_TYPE:
            yield largest_few(without_empty_rows(table), "types")
        elif table.name in _BY_GROUP:
            yield largest_few(without_empty_rows(table), "groups")
        elif table.name == "capital_plan" and fleet.position_rows:
            yield largest_few(without_empty_rows(without_needless_columns(table)), "groups")
        elif table.name == "capital_plan" or (table.name == "lives" and not fleet.roster):
            continue  # group_spending says the same; and without a roster, nobody asks when to replace
        elif table.name == "charges":
            yield from _charges_across(table)
        elif table.name == "limits":
            yield binding_table(standings)
        elif table.name == "replacements":
            yield from _year_by_year(without_needless_columns(table))
        elif table.name == "purchases":
            yield first_rows(without_needless_columns(table), _LONGEST_LIST)
        elif table.name == "cost":
            yield without_empty_columns(table) if len(table.headings) > _MOST_COST_COLUMNS else table
        elif table.name == "resources":
            yield without_empty_columns(without_empty_rows(table))
        elif table.name == "assumed":
            yield replace(_only(table, ("what", "value", "at_stake", "why")), most_in_text=UNITS_IN_TEXT)
        elif table.name == "ranking":
            yield _around_the_cut_off(without_needless_columns(table))
        elif table.name in ("mix", "marginal_costs"):
            yield first_rows(without_empty_rows(table), _LONGEST_LIST)
        else:
            yield table


def _in_plain_words(table: Table) -> Table:
    """The workbook keeps the released title of the column of sums at unit cost, which reads like the price of one."""
    title = "Their cost" if table.name == "first_period" else "At list prices"
    headings = [replace(each, title=title) if each.key == "at_unit_cost" else each for each in table.headings]
    return replace(table, headings=headings)


def _only(table: Table, keys: Sequence[str]) -> Table:
    return with_columns(table, list(map(table.keys.index, keys)))


def _around_the_cut_off(table: Table) -> Table:
    """The close calls are the ones that are asked about."""
    if len(table.rows) <= _CLOSE_CALLS:
        return replace(table, most_in_text=UNITS_IN_TEXT)
    bought = sum(str(row[-1]).startswith(BOUGHT) for row in table.rows)
    first = min(max(bought - _CLOSE_CALLS // 2, 0), len(table.rows) - _CLOSE_CALLS)
    note = f"{table.note} These are numbers {first + 1:,} to {first + _CLOSE_CALLS:,} of {len(table.rows):,}."
    rows = table.rows[first : first + _CLOSE_CALLS]
    return replace(table, rows=rows, note=f"{note} A workbook has them all.", most_in_text=_CLOSE_CALLS)


def without_needless_columns(table: Table) -> Table:
    """Without a count that is always 1, a year of order that is always that of arrival, or an empty column.

    The descriptions, the remarks and the readings are too wide for a terminal, and are left to the full report and
    the workbook.
    """
    needed = []
    for at, heading in enumerate(table.headings):
        needless = 1 if heading.key == "count" else None
        if heading.key == "ordered":
            if any(record["ordered"] != record["year"] for record in table.records):
                needed.append(at)
        elif heading.key not in _TOO_WIDE and any(row[at] != needless for row in table.rows):
            needed.append(at)
    return with_columns(table, needed) if table.rows else table


def _charges_across(table: Table) -> Iterator[Table]:
    """A table for the charges and one for the reserves, with the years across the top."""
    years = [Heading(str(year), str(year), "money") for year in dict.fromkeys(row[1] for row in table.rows)]
    for key, title in (("charge", "Yearly charge to each group"), ("reserve_needed", "Reserve needed for each group")):
        by_group: dict[Cell, list[Cell]] = defaultdict(list)
        for record in table.records:
            by_group[record["group"]].append(record[key])
        rows = [[group, *own] for group, own in by_group.items()]
        totals = [sum(float(each or 0) for each in column) for column in zip(*by_group.values(), strict=True)]
        across = replace(
            table, title=title, headings=[table.headings[0], *years], rows=rows, footer=[["All groups", *totals]]
        )
        yield largest_few(without_empty_rows(across), "groups")


def _year_by_year(table: Table) -> Iterator[Table]:
    """A short list stays whole. A long one has a part for each year, of which only the first is open."""
    if len(table.rows) <= UNITS_IN_TEXT:
        yield table
        return
    parts: dict[str, list[Sequence[Cell]]] = defaultdict(list)
    vehicles: dict[str, float] = defaultdict(float)
    for row, record in zip(table.rows, table.records, strict=True):
        fate = "to keep to the end" if record["action"] == "keep" else f"to go after {record['year']}"
        parts[fate].append(row)
        vehicles[fate] += float(record.get("count") or 1)
    for at, (fate, rows) in enumerate(parts.items()):
        yield replace(
            table,
            title=f"Vehicles {fate}: {count(vehicles[fate])}",
            rows=rows,
            note="" if at else table.note,
            place="detail" if at else "main",
            most_in_text=UNITS_IN_TEXT,
        )
