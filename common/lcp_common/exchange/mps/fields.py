"""Splitting one MPS data line into fields, in free or in fixed format."""

import math
import re
from collections.abc import Callable

from lcp_common.base.errors import Refusal, quote

INFINITY = 1e20
"""A bound or right-hand side of this size or more means none."""

BOUND_SET = "BND1"
"""The name under which bounds are written."""
COST_FILE_MARK = "* NEEDS COST FILE"
"""Starts a comment line in a matrix that has nonlinear terms too."""
GAP_MARK = "* GAP FOR BBCAV2"
"""Starts a comment line that gives the model's own gap."""
START_MARK = "* START FOR BBCAV2"
"""Starts a comment line that gives some columns of a first plan, each as its number from 1 and its value: 12=1."""

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|[-+]?inf(inity)?", re.ASCII | re.IGNORECASE)
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_FIXED_GAPS = ((3, 4), (12, 14), (22, 24), (36, 39), (47, 49), (61, 72))

Splitter = Callable[[str, Callable[[str], bool]], list[str]]
"""Takes the line, and a test for the names read so far. Gives the fields that are not blank."""


def split_free(line: str, is_name: Callable[[str], bool]) -> list[str]:
    """Fields are separated by blanks. A later field that starts with $ or *, and is no name, starts a comment."""
    fields = line.split()
    if "$" in line or "*" in line:
        if fields[0][0] in "$*" and not any(map(is_name, fields[1:2])):
            return []
        for at in range(2, len(fields)):
            if fields[at][0] in "$*" and not is_name(fields[at]):
                return fields[:at]
    return fields


def split_fixed(line: str, is_name: Callable[[str], bool]) -> list[str]:
    """Fields stand in set columns, so names may have spaces. Columns 73 to 80 hold a card's serial number."""
    for start, end in (_FIXED_FIELDS[2], _FIXED_FIELDS[4]):
        if line[start : start + 1] == "$" and not is_name(line[start:end].strip()):
            line = line[:start]
    if "\t" in line or any(line[start:end].strip() for start, end in _FIXED_GAPS):
        remedy = "Start the fields in columns 2, 5, 15, 25, 40 and 50, or use names without spaces."
        raise Refusal("the line does not keep to the columns of fixed MPS", remedy)
    return [field for start, end in _FIXED_FIELDS if (field := line[start:end].strip())]


def limit(text: str) -> float:
    """A number that may be infinite."""
    value = _number(text)
    return value if abs(value) < INFINITY else math.copysign(math.inf, value)


def coefficient(text: str) -> float:
    value = _number(text)
    if abs(value) >= INFINITY:
        raise Refusal(f"the coefficient {quote(text)} counts as infinite", f"Keep it below {INFINITY:g}.")
    return value


def _number(text: str) -> float:
    if not _NUMBER.fullmatch(text):
        raise Refusal(f"{quote(text)} is not a number", "Write it with a point and no commas, as in 1200.5.")
    return float(text.lower().replace("d", "e"))
