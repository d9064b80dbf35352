"""A first model from an export: each class goes on doing its present work, and is replaced like for like."""

import math
import re
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Any

from genlcp.drafting.columns import find_columns
from genlcp.drafting.estimates import Estimate, Estimator, assumed
from genlcp.drafting.export import read_export
from genlcp.drafting.headings import chosen_headings
from genlcp.drafting.units import Units
from lcp_common.input.document import ASSUMED, Document, KeyPath

_YEARS = 15
_SCENARIOS = {
    "least cost": {},
    "replace at end of life": {
        "vehicles.*.overdue_cost": "",
        "vehicles.*.max_life": "",
        "vehicles.*.min_age": "1000",
        "budget": "",
    },
}
_USUAL_PRACTICE = "the usual practice: none is sold before its life ends or kept after, whatever the budget"


def draft(path: Path, column_options: Iterable[str], settings: Iterable[str] = ()) -> Document:
    """The plan starts next year, unless one of the `settings`, which the caller applies, gives it other years."""
    starts = [int(found[1]) for each in settings if (found := re.match(r"\s*years\s*=\D*(\d{4})", each, re.IGNORECASE))]
    this_year = starts[-1] - 1 if starts else date.today().year
    chosen = chosen_headings(column_options)
    export = read_export(path, set(chosen.values()))
    columns = find_columns(export, chosen)
    units = Units(export, columns, this_year)
    model = _Draft(" ".join(filter(str.isprintable, path.stem.split())) or "FLEET", units)
    places: dict[KeyPath, str] = {("roster", at): f"{path}, {place}" for at, place in enumerate(units.table.index)}
    notes = (*export.notes, *columns.notes, *units.notes, f"{path}: {model.summary}")
    return Document(str(path), model.data, places, notes=notes, remarks=model.remarks)


class _Draft:
    """The model's data, and a remark on each value that is not simply the export's."""

    def __init__(self, name: str, units: Units) -> None:
        self.data: dict[str, Any] = {"name": name, "vehicles": {}, "tasks": {}, "scenarios": _SCENARIOS}
        self.remarks: dict[KeyPath, str] = {("scenarios", "replace at end of life"): _USUAL_PRACTICE}
        first_year = units.this_year + 1
        settings = [
            assumed("years", [first_year, first_year + _YEARS - 1], f"{_YEARS} years from next year"),
            assumed("discount_rate", "4%", "what money is worth to you, above inflation"),
            assumed("gap", "0.1%", "the search stops once no plan can be cheaper by this share"),
        ]
        self.data |= self._entered((), settings)
        estimator = Estimator(units.table, first_year)
        for type_name, own in units.table.groupby("type"):
            key = str(type_name)
            self.data["vehicles"][key] = self._entered(("vehicles", key), estimator.of_type(own))
            task = [assumed("demand", len(own), "as many are needed as are owned today")]
            if own["distance"].count():
                task.append(Estimate("distance", round(own["distance"].mean()), "the export's mean for a year"))
            self.data["tasks"][key] = {"any_of": [key], **self._entered(("tasks", key), task)}
        self._add_roster(units)

    def _entered(self, path: KeyPath, estimates: Iterable[Estimate]) -> dict[str, Any]:
        values = {}
        for key, value, remark in estimates:
            values[key] = value
            self.remarks[*path, key] = remark
        return values

    def _add_roster(self, units: Units) -> None:
        rows = units.table[["id", "type", "year", "odometer", "group", "due"]].to_dict("records")
        self.data["roster"] = [{key: value for key, value in row.items() if _is_known(value)} for row in rows]
        positions = {place: at for at, place in enumerate(units.table.index)}
        for (place, key), what in units.assumed.items():
            self.remarks["roster", positions[place], key] = f"{ASSUMED}: a row {what}"

    @property
    def summary(self) -> str:
        return (
            f"{len(self.data['roster']):,} vehicles of {len(self.data['vehicles']):,} types. Correct the values marked "
            f"'{ASSUMED}', and add your budget: the draft has none."
        )


def _is_known(value: object) -> bool:
    return value != "" and not (isinstance(value, float) and math.isnan(value))
