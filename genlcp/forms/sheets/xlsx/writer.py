"""A model's tables as a workbook. A draft shows only the sheets that a fleet manager edits."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby, zip_longest

from genlcp.forms.sheets.layouts.layout import Written
from genlcp.forms.sheets.remarks import for_correcting, is_hidden_in_a_draft
from genlcp.forms.sheets.tables import GUIDE
from lcp_common.fleet.assumed import still_assumed
from lcp_common.fleet.schema.model import Fleet
from lcp_common.formats.workbook import Page, workbook_bytes
from lcp_common.models.kinds import Model

_HIDDEN_SHEETS = "Some sheets are hidden, and are read all the same. To show one, right-click a tab and choose Unhide."
_ROOM_FOR_MORE = 20
"""A drop-down list reaches so many rows past the last type, for those that the planner adds."""


def model_workbook(model: Model, tables: Mapping[str, Written], preface: Sequence[str]) -> bytes:
    """The `preface` opens the sheet that explains the others."""
    if not (isinstance(model, Fleet) and model.assumed and model.position_rows):
        return workbook_bytes([*(_page(*each) for each in tables.items()), _guide(tables, preface)])
    tables = for_correcting(tables, still_assumed(model).keys())
    guide, choices = _with_lists(_guide(tables, [*preface, _HIDDEN_SHEETS]), model)
    pages = [
        replace(
            _page(name, table),
            is_hidden=is_hidden_in_a_draft(name, bool(table.rows)),
            choices={at: choices[name, text] for at, (text, _) in enumerate(table.headings) if (name, text) in choices},
        )
        for name, table in tables.items()
    ]
    return workbook_bytes([*pages, guide])


def _page(name: str, table: Written) -> Page:
    headings, explanations = zip(*table.headings, strict=True)
    page = Page(name, headings, table.rows, explanations, frozen_columns=table.frozen_columns, shaded=table.marked)
    return replace(page, has_filter=name == "roster")


def _guide(tables: Mapping[str, Written], preface: Sequence[str]) -> Page:
    rows = [["", "", line] for note in preface for line in note.splitlines()]
    for name, table in tables.items():
        for about, columns in groupby(table.headings, key=lambda heading: heading[1]):
            first, *more = (str(text) for text, _ in columns)
            rows.append([name, f"{first}, ..." if more else first, about])
    return Page(GUIDE, ["sheet", "column", "meaning"], rows)


def _with_lists(guide: Page, fleet: Fleet) -> tuple[Page, dict[tuple[str, str], str]]:
    """The guide with hidden columns for the names that no sheet lists, and each drop-down list by sheet and heading."""
    groups = sorted({row.group for row in fleet.roster if row.group}, key=str.casefold)
    owners = [*fleet.funds, *fleet.vehicles, *fleet.resources, *fleet.rules]
    rows = [[*(row or [None] * 3), *names] for row, *names in zip_longest(guide.rows, groups, owners)]
    guide = replace(guide, headings=[*guide.headings, "groups", "names"], rows=rows, hidden_columns=(3, 4))
    types = f"vehicles!$A$2:$A${len(fleet.vehicles) + 1 + _ROOM_FOR_MORE}"
    choices = dict.fromkeys([("roster", "type"), ("roster", "replace_with"), ("vehicles", "replace_with")], types)
    choices |= dict.fromkeys([("rules", "of"), ("rules", "among")], types)
    choices["by_year", "name"] = f"{GUIDE}!$E$2:$E${len(owners) + 1}"
    if groups:
        departments = f"{GUIDE}!$D$2:$D${len(groups) + 1}"
        choices |= dict.fromkeys([("roster", "group"), ("funds", "for"), ("rules", "for")], departments)
    return guide, choices
