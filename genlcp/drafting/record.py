"""What a draft notes of its export, so that next year's update can tell the planner's corrections from old data."""

from collections.abc import Mapping
from typing import Any

from lcp_common.input.python_data import as_text

EXPORTED = ("type", "year", "group", "count", "price", "life", "due", "label", "odometer", "distance", "operating_cost")
"""The keys of a roster's row that an export can give."""
NO_COLUMN = "(none)"
_BETWEEN = "|"


def as_exported(row: Mapping[str, Any]) -> dict[str, str]:
    """A row's values in the form in which they are noted and compared."""
    values = {key: as_text(row.get(key)).replace(_BETWEEN, "/") for key in EXPORTED}
    return values | ({"count": ""} if values["count"] == "1" else {})


def noted(row: Mapping[str, Any]) -> str:
    return _BETWEEN.join(as_exported(row).values())


def read_note(note: str) -> dict[str, str] | None:
    """None if it has been edited out of shape."""
    values = note.split(_BETWEEN)
    return dict(zip(EXPORTED, values, strict=True)) if len(values) == len(EXPORTED) else None
