"""Checks of what a Python caller passes. Each refusal names the argument."""

import math
import numbers
import os
from pathlib import Path

from lcp_common.base.errors import InputError, bad_input


def wrong_kind(name: str, value: object, expected: str) -> InputError:
    return bad_input(name, f"found {type(value).__name__} where {expected} belongs", f"Give {expected}.")


def path_text(name: str, value: object) -> str:
    """As it was written, since a closing / may matter."""
    if not isinstance(value, str | os.PathLike):
        raise wrong_kind(name, value, "a path")
    text = os.fsdecode(value)
    if not text or "\0" in text:
        raise bad_input(name, f"{text!r} is not the name of a file", "Give a path.")
    return text


def optional_path(name: str, value: object) -> Path | None:
    return None if value is None else Path(path_text(name, value))


def optional_amount(name: str, value: object, below: float | None = None) -> float | None:
    """A number from 0, or None."""
    if value is None:
        return None
    if not isinstance(value, numbers.Real):
        raise wrong_kind(name, value, "a number")
    number = float(value)
    if math.isnan(number) or number < 0 or (below is not None and number >= below):
        remedy = "Give 0 or more." if below is None else f"Give from 0 to below {below:g}."
        raise bad_input(name, f"{number:g} is out of range", remedy)
    return number
