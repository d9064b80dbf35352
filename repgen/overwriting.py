"""A report never replaces a model, though `fleet.xlsx` or `fleet/` is the natural name for both."""

import contextlib
import os
import re
import zipfile
from pathlib import Path

from lcp_common.base.errors import bad_input
from lcp_common.input.document import tidy

_ONLY_IN_MODELS = {"vehicles", "requirements", "parts"}


def refuse_a_model(output: Path) -> None:
    if _ONLY_IN_MODELS & {tidy(name) for name in tables_in(output)}:
        raise bad_input(output, "this holds a model, which the report would replace", "Give the report another name.")


def tables_in(path: Path) -> list[str]:
    """The names of a workbook's sheets, or of a folder's files. Anything else has none."""
    with contextlib.suppress(OSError, KeyError, zipfile.BadZipFile):
        if path.is_dir():
            return [Path(name).stem for name in os.listdir(path)]
        if path.is_file():
            with zipfile.ZipFile(path) as book:
                return re.findall(r'sheet [^>]*?name="([^"]*)"', book.read("xl/workbook.xml").decode(errors="replace"))
    return []
