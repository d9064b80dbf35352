"""Python's own values as a Document's data, so that they are checked just as a file's are."""

import math
import numbers
from collections.abc import Collection, Mapping
from typing import Any

from lcp_common.base.errors import bad_input, quote
from lcp_common.input.document import KeyPath, dotted
from lcp_common.input.values import cleaned

_DEEPEST = 32


def as_written(value: Any, argument: str, path: KeyPath = ()) -> Any:
    """Dicts, lists and text. A missing value is blank."""
    place = f"{argument}, at {dotted(path)}" if path else argument
    if len(path) > _DEEPEST:
        raise bad_input(argument, f"it is nested over {_DEEPEST} levels deep", "Check that it does not hold itself.")
    if hasattr(value, "columns") and hasattr(value, "to_dict"):  # a DataFrame, as a list of records
        value = _records(value, place)
    if hasattr(value, "items"):
        block = {}
        for key, item in value.items():
            if (text := as_text(key)) in block:
                raise bad_input(place, f"{quote(text)} is given twice", "Keep one.")
            block[text] = as_written(item, argument, (*path, text))
        return block
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, set | frozenset):
        raise bad_input(place, "a set has no order", "Give a list.")
    if isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping):
        return [as_written(item, argument, (*path, at)) for at, item in enumerate(value)]
    return as_text(value)


def _records(frame: Any, place: str) -> Any:
    """An index that has a name is a column like the others, unless it only repeats one."""
    if frame.columns.has_duplicates:
        heading = as_text(frame.columns[frame.columns.duplicated()][0])
        raise bad_input(place, f"the column {quote(heading)} is given twice", "Keep one.")
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return (frame.reset_index(levels) if levels else frame).to_dict("records")


def as_text(value: object) -> str:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, float) and math.isnan(value):
        return ""
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        number = float(value)
        return str(int(number)) if number.is_integer() and abs(number) < 1e15 else repr(number)
    return cleaned(str(value))
