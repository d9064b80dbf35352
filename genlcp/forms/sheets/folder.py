"""A model as a folder of CSV tables. Every file in it is read, refused, or named as not read."""

from dataclasses import replace
from pathlib import Path

from genlcp.forms.sheets.csv_reader import CSV_ENDINGS, read_csv
from genlcp.forms.sheets.tables import KEY_HEADINGS, TABLE_NAMES, document_of
from lcp_common.base.errors import Fault, InputError, a_few, bad_input, quote
from lcp_common.input.document import Document, tidy

_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_PROSE = (".md", ".pdf", ".doc", ".docx", ".png", ".jpg")


def read_folder(folder: Path) -> tuple[Document, list[Path]]:
    """The model, and the files that it was read from."""
    paths = _listing(folder)
    tables = [path for path in paths if _is_table(path)]
    sheets = read_csv(tables, KEY_HEADINGS)
    filled = {tidy(sheet.name) for sheet in sheets if len(sheet.rows) > 1}
    present = {tidy(sheet.name) for sheet in sheets}
    others = [path for path in paths if path not in tables]
    faults = []
    for path in others:
        table = tidy(path.name.partition(".")[0])
        ending = path.suffix.lower()
        is_a_backup = table in present and ending.endswith((".bak", ".orig", "~"))
        if table in TABLE_NAMES - filled and ending not in _PROSE and not is_a_backup:
            problem = f"this looks like the table {quote(table)}, but a folder's tables are read only from CSV files"
            faults.append(Fault(str(path), problem, f"Save it as {table}.csv; or if it is not that, move it away."))
    if faults:
        raise InputError(*faults)
    document = document_of(str(folder), sheets)
    if others:
        note = f"{folder}: not read, since only CSV files are: {a_few([path.name for path in others], 8)}."
        document = replace(document, notes=(*document.notes, note))
    return document, tables


def _listing(folder: Path) -> list[Path]:
    """Without hidden files and lock files."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise bad_input(folder, f"cannot be read ({error.strerror})", "Name a folder you may read.") from None
    return [path for path in paths if path.name[0] not in ".~" and path.name.lower() not in _SYSTEM_FILES]


def _is_table(path: Path) -> bool:
    """A .txt file, as Excel saves tabs, counts if it is named for a table."""
    return path.suffix.lower() in CSV_ENDINGS or (path.suffix.lower() == ".txt" and tidy(path.stem) in TABLE_NAMES)
