"""What a draft notes of its export, so that next year's update can tell the planner's corrections from old data."""

from collections.abc import Mapping
from typing import Any

from lcp_common.input.python_data import as_text

EXPORTED = (
    "type",
    "year",
    "group",
    "count",
    "price",
    "life",
    "due",
    "label",
    "odometer",
    "distance",
    "operating_cost",
    "low_use",
    "details",
    "status",
)
"""The keys of a roster's row that an export can give. Stored notes keep this order, so a new key goes at the end."""
_IN_THE_FIRST_NOTES = 11
NO_COLUMN = "(none)"
_BETWEEN = "|"


def as_exported(row: Mapping[str, Any]) -> dict[str, str]:
    """A row's values in the form in which they are noted and compared."""
    values = {key: as_text(row.get(key)).replace(_BETWEEN, "/") for key in EXPORTED}
    return values | ({"count": ""} if values["count"] == "1" else {})


def noted(row: Mapping[str, Any]) -> str:
    return _BETWEEN.join(as_exported(row).values())


def read_note(note: str) -> dict[str, str] | None:
    """None if it has been edited out of shape.

    An earlier release's note lacks the keys that were added since, and a later one's has some that are unknown here.
    """
    values = note.split(_BETWEEN)
    if len(values) < _IN_THE_FIRST_NOTES:
        return None
    return dict.fromkeys(EXPORTED, "") | dict(zip(EXPORTED, values, strict=False))
