"""Giving vehicles other ids, wherever a model names them."""

from collections.abc import Mapping
from typing import Any

from genlcp.drafting.export import Export
from genlcp.updating.checks import Checks
from lcp_common.base.errors import bad_input, quote
from lcp_common.fleet.assumed import Subject


def rename(data: dict[str, Any], ids: Mapping[str, str]) -> None:
    def path_of(path: str) -> str:
        table, owner, key = Subject.of(path)
        return f"roster.{ids[owner]}.{key}" if table == "roster" and owner and owner in ids else path

    for row in data["roster"]:
        row.update({key: ids.get(row[key], row[key]) for key in ("id", "swap_with") if key in row})
    for table in ("last_export", "evidence"):
        data[table] = {ids.get(unit, unit): each for unit, each in data.get(table, {}).items()}
    data["assumed"] = {path_of(path): entry for path, entry in data.get("assumed", {}).items()}
    for name, changes in data.get("scenarios", {}).items():
        data["scenarios"][name] = {path_of(path): value for path, value in changes.items()}


def true_ids(export: Export, row_numbers: str, heading: str) -> dict[str, str]:
    """For each row number, the id that stands on its row. A blank or a repeated one cannot take its place."""
    table = export.table
    is_usable = (table[heading] != "") & ~table[heading].duplicated()
    return dict(zip(table[row_numbers][is_usable], table[heading][is_usable], strict=True))


def refuse_unless_the_same_export(checks: Checks, export: str, heading: str) -> None:
    """A row's number says which vehicle it was only in the very export that the model has it from."""
    if checks.have_ids_slid:
        problem = (
            f"the model's ids are row numbers, and {len(checks.other_vehicles):,} of those rows now hold other vehicles"
        )
        remedy = f"First update it from the export that it was last made from, with --column {quote(f'id={heading}')}."
        raise bad_input(export, problem, remedy)
