"""No other output replaces a model, though `fleet.xlsx` or `fleet/` is the natural name for both."""

import contextlib
import os
import re
import zipfile
from pathlib import Path

from lcp_common.base.errors import bad_input
from lcp_common.input.document import tidy

_ONLY_IN_MODELS = {"vehicles", "requirements", "parts"}
_IN_JSON = re.compile(rb'"(vehicles|requirements|parts)"\s*:\s*{')
_IN_YAML_OR_A_DECK = re.compile(rb"^((vehicles|requirements|parts) *:|ENDTABLE *\r?$)", re.MULTILINE)
_ENOUGH = 1_000_000
"""Bytes. A model's types come before its long lists."""


def refuse_a_model(output: Path, what: str = "report") -> None:
    if _ONLY_IN_MODELS & {tidy(name) for name in tables_in(output)} or _is_a_model_in_text(output):
        raise bad_input(output, f"this holds a model, which the {what} would replace", f"Give the {what} another name.")


def _is_a_model_in_text(path: Path) -> bool:
    """YAML, JSON or a deck, whatever its name ends in."""
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                start = file.read(_ENOUGH)
            is_json = start.lstrip().startswith(b"{") and not re.search(rb'"(plans|solutions)"\s*:', start)
            return bool((_IN_JSON if is_json else _IN_YAML_OR_A_DECK).search(start))
    return False


def tables_in(path: Path) -> list[str]:
    """The names of a workbook's sheets, or of a folder's files. Anything else has none."""
    with contextlib.suppress(OSError, KeyError, zipfile.BadZipFile):
        if path.is_dir():
            return [Path(name).stem for name in os.listdir(path)]
        if path.is_file():
            with zipfile.ZipFile(path) as book:
                return re.findall(r'sheet [^>]*?name="([^"]*)"', book.read("xl/workbook.xml").decode(errors="replace"))
    return []
