"""Reading input files as people save them."""

import codecs
import gzip
import hashlib
import json
import os
import re
import zlib
from pathlib import Path
from typing import Any

from lcp_common.base.errors import bad_input, quote

MEGABYTE = 1 << 20
LARGEST_FILE = 2048 * MEGABYTE

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = LARGEST_FILE) -> bytes:
    """The file's content, unpacked if it is gzipped."""
    if os.path.exists(mark := unfinished_mark(path)):
        problem = "the program that was writing this file, and those that go with it, did not finish"
        raise bad_input(path, problem, f"Run it again. If you have mended the files yourself, delete {mark}.")
    try:
        with path.open("rb") as file:
            packed = file.peek(2)[:2] == b"\x1f\x8b"
            stream = gzip.GzipFile(fileobj=file) if packed else file
            content = bytearray()
            while len(content) <= limit and (chunk := stream.read(MEGABYTE)):
                content += chunk
    except FileNotFoundError:
        raise bad_input(path, "there is no such file", "Check the name and the folder.") from None
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise bad_input(path, f"the gzip data are damaged ({error})", "Copy or pack it again.") from None
    except OSError as error:
        raise bad_input(path, f"cannot be read ({error.strerror})", "Name a file you may read.") from None
    if len(content) > limit:
        problem = f"the file is over the limit of {limit // MEGABYTE} MB"
        raise bad_input(path, problem, "Check that it is the right file.")
    return bytes(content)


def unfinished_mark(path: Path) -> Path:
    return path.parent / f".{path.name[:200]}.unfinished"


def decode(content: bytes, path: Path) -> str:
    """Text with plain line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    try:
        text = content.decode(_marked_encoding(content))
    except UnicodeDecodeError:
        try:
            text = content.decode("cp1252")
        except UnicodeDecodeError:
            text = "\0"
    if "\0" in text:
        raise bad_input(path, "this is not text in a known encoding", "Save it as UTF-8 text.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def encoding_notes(content: bytes, path: Path) -> tuple[str, ...]:
    """Nothing in a file shows its code page, so where one was assumed, show a word that depends on it."""
    if content.isascii():
        return ()
    try:
        content.decode(_marked_encoding(content))
    except UnicodeDecodeError:
        if word := re.search(r"\w{0,20}[^\x00-\x7f][^\s,;:]{0,20}", decode(content, path)):
            return (f"{path}: read as Windows-1252, as in {quote(word[0])}. If that looks wrong, save it as UTF-8.",)
    return ()


def _marked_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # UTF-16 with no mark shows itself by the zero byte in its first, Latin, character.
    if content[:2].count(0) == 1:
        return "utf-16-le" if content[0] else "utf-16-be"
    return "utf-8"


def read_json(path: Path, writer: str, newest_format: int) -> dict[str, Any]:
    """A JSON file that the program `writer` wrote, in a format that this release knows."""
    remedy = f"Name a file that {writer} wrote, or run {writer} again."
    try:
        data = json.loads(decode(read_bytes(path), path))
    except json.JSONDecodeError as error:
        raise bad_input(f"{path}, line {error.lineno}", f"this is not JSON ({error.msg})", remedy) from None
    except (RecursionError, ValueError):
        data = None
    if not isinstance(data, dict) or type(data.get("format")) is not int:
        raise bad_input(path, "it has no format number", remedy)
    if not 1 <= data["format"] <= newest_format:
        problem = f"format {data['format']} is not one that this release reads"
        raise bad_input(path, problem, f"Upgrade, or run {writer} again.")
    return data


def json_text(data: object) -> str:
    """A value of no JSON type, such as a percentage, is written as its text."""
    return json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False, default=str) + "\n"


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def sidecar(matrix: Path, ending: str) -> Path:
    """The file that goes with a matrix: `x.ref` for `x.mps` or `x.mps.gz`, given the ending `.ref`."""
    name = Path(matrix.stem if matrix.suffix.lower() == ".gz" else matrix.name)
    return matrix.parent / (name.stem + ending)
