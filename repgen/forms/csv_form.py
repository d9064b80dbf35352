"""The report as a folder of CSV tables. Each has the rows of all the plans, told apart by a `plan` column."""

from collections.abc import Sequence
from typing import Any

from common.csv_text import csv_bytes
from repgen.forms.json_form import as_data
from repgen.tables import Plan


def render(plans: Sequence[Plan]) -> dict[str, bytes]:
    tables: dict[str, list[dict[str, Any]]] = {"plans": []}
    keys: dict[str, dict[str, None]] = {}
    for plan, data in zip(plans, as_data(plans)["plans"], strict=True):
        for table, rows in zip(plan.tables, data.pop("tables").values(), strict=True):
            tables.setdefault(table.name, []).extend({"plan": data["name"], **row} for row in rows)
            keys.setdefault(table.name, {"plan": None}).update({heading.key: None for heading in table.headings})
        tables["plans"].append(
            {key: " ".join(value) if isinstance(value, list) else value for key, value in data.items()}
        )
        keys["plans"] = dict.fromkeys(data)
    return {
        f"{name}.csv": csv_bytes([keys[name], *([_tidy(row.get(key)) for key in keys[name]] for row in rows)])
        for name, rows in tables.items()
    }


def _tidy(value: Any) -> Any:
    """Twelve digits hide the rounding error in 7.999999999999999."""
    if not isinstance(value, float):
        return value
    rounded = float(f"{value:.12g}")
    return int(rounded) if rounded.is_integer() else rounded
