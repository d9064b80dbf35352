"""A drafted model's tables as a planner corrects them: with remarks on the values, and with what matters first."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any

from genlcp.forms.sheets.layouts.layout import Written
from lcp_common.fleet.assumed import PRICE_RISE, Subject, in_words
from lcp_common.fleet.schema.roster import PINS
from lcp_common.input.document import ASSUMED, PROPOSED, KeyPath

_WORTH_TEN_MINUTES = 12
"""So many of the assumed values are shaded for correcting first."""
_FIRST_SHEETS = ("assumed", "settings", "vehicles", "roster", "funds", "rules", "by_year", "scenarios")
"""A fleet manager's work is on these, so their tabs are the ones in sight."""
_SHOWN_IF_FILLED = "resources"
_LAST_SHEETS = ("fitted", "evidence", "export_columns", "last_export")
"""Only genlcp reads and writes these."""
_OFTEN_ADDED = (*PINS, "lead_time", "loan", "grant", "max_life")
"""A draft leaves these columns empty, and a fleet manager is the most likely to fill them."""


def for_correcting(tables: Mapping[str, Written], unchanged: Collection[str]) -> dict[str, Written]:
    """The tables and columns that a first plan needs come first. `unchanged` has the paths of the guesses."""
    assumed = tables["assumed"]
    path = [heading for heading, _ in assumed.headings].index("path")
    guesses = [number for number, row in enumerate(assumed.rows) if row[path] in unchanged]
    rows = [
        row if row[path] in unchanged or row[path] == PRICE_RISE else [_settled(row[path], tables), *row[1:]]
        for row in assumed.rows
    ]
    first = assumed._replace(rows=rows, marked=frozenset((number, 1) for number in guesses[:_WORTH_TEN_MINUTES]))
    others = [name for name in tables if name not in _FIRST_SHEETS]
    others.sort(key=lambda name: (name in _LAST_SHEETS, not tables[name].rows))
    return {name: _filled_first(name, tables[name]) for name in (*_FIRST_SHEETS, *others)} | {"assumed": first}


def is_hidden_in_a_draft(name: str, has_rows: bool) -> bool:
    return name not in _FIRST_SHEETS and not (has_rows and name == _SHOWN_IF_FILLED)


def _settled(path: str, tables: Mapping[str, Written]) -> str:
    """A correction is written on its own sheet. To show the old guess again would suggest that it had been lost."""
    subject = Subject.of(path)
    table = tables.get(subject.table or "")
    if subject.table is None:
        sheet = "the sheet 'settings'"
    elif table and any(heading == subject.key for heading, _ in table.headings):
        sheet = f"the sheet '{subject.table}'"
    else:
        sheet = "its own sheet"
    return f"You have corrected {in_words(subject)}. It is now on {sheet}."


def _filled_first(name: str, table: Written) -> Written:
    if name not in ("vehicles", "roster"):
        return table

    def rank(at: int) -> int:
        heading = table.headings[at][0]
        if heading in _OFTEN_ADDED:
            return 1
        if all(row[at] is None for row in table.rows):
            return 3
        return (
            2 if heading in ("label", "details", "status", "notes") else 0
        )  # these are wide, and would push the others out of sight

    order = sorted(range(len(table.headings)), key=rank)
    return table._replace(
        headings=[table.headings[at] for at in order],
        rows=[[row[at] for at in order] for row in table.rows],
        marked=frozenset((number, order.index(column)) for number, column in table.marked),
    )


def with_remarks(name: str, table: Written, remarks: Mapping[KeyPath, str]) -> Written:
    """The table with a column of notes, if it needs one, and with its assumed and proposed values marked."""
    headings = [heading for heading, _ in table.headings]
    rows = []
    marked = set()
    for number, row in enumerate(table.rows):
        keys_of_remark = defaultdict(list)
        for column, heading in enumerate(headings):
            path = _path(name, number, row, heading)
            if path in remarks:
                keys_of_remark[remarks[path]].append(path[-1])
                if remarks[path].startswith((ASSUMED, PROPOSED)):
                    marked.add((number, column))
        note = ". ".join(f"{keys[0]}: {remark}" for remark, keys in keys_of_remark.items())
        rows.append([*row, *[None] * (len(headings) - len(row)), note or None])
    if not any(row[-1] for row in rows):
        return table
    notes = "notes", "not read: where each value comes from. Those that are assumed or proposed are shaded"
    return table._replace(headings=[*table.headings, notes], rows=rows, marked=frozenset(marked))


def _path(table: str, number: int, row: list[Any], heading: Any) -> KeyPath:
    """Of the value that a cell holds. It is empty for any other cell."""
    if table == "settings":
        return (row[0],) if heading == "value" else ()
    if table == "by_age":
        return ("vehicles", row[1], row[0]) if isinstance(heading, int) else ()
    if table == "scenarios":
        return (table, row[0]) if heading == "scenario" else ()
    return table, number if table == "roster" else row[0], heading
