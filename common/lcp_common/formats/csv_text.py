"""CSV that a spreadsheet opens as it was meant."""

import csv
import io
import re
from collections.abc import Iterable

from lcp_common.input.values import Percent

FORMULA_STARTS = ("=", "+", "-", "@")


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    # Excel reads a file with no byte-order mark in the local code page; other programs trip over the mark.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | Percent):
        # A reader elsewhere could take 1.234 for a thousand and more; 1.2340 can mean only one thing.
        return re.sub(r"^(-?[1-9]\d{0,2}\.\d{3})(%?)$", r"\g<1>0\2", str(value))
    # The apostrophe stops a spreadsheet from running a name as a formula.
    return f"'{value}" if isinstance(value, str) and value.lstrip("'").startswith(FORMULA_STARTS) else value
