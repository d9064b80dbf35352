"""Reference lists (x.ref and x.rows): a line each with number and name as (I5,4X,A7), then a label.

A label may end in tags, as in `procurement budget by 2030  [limit]`. They are how bbcav2 can serve a planner
without knowing about fleets.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from common.errors import bad_input
from common.files import decode

LIMIT = "limit"
"""A row that the planner set, and so may relax; the others are bookkeeping."""
THINNED = "thinned"
"""A row from which dominated columns were dropped."""
DECISION = "decision"
"""A column that says whether a type or a process is chosen at all. Its label is `subject: quantity`."""

_TAG = re.compile(rf"  \[({LIMIT}|{THINNED}|{DECISION})\]$")


class Entry(NamedTuple):
    label: str
    tags: tuple[str, ...] = ()

    @property
    def subject(self) -> str | None:
        return self.label.rpartition(": ")[0] if DECISION in self.tags else None


def tagged(label: str, tag: str, applies: bool = True) -> str:
    return f"{label}  [{tag}]" if applies else label


def reference_text(labels: Mapping[str, str]) -> str:
    return "".join(f"{number:5}    {name:7}  {label}\n" for number, (name, label) in enumerate(labels.items(), 1))


def parse_reference(content: bytes, path: Path) -> dict[str, Entry]:
    """Each name's entry, in the order of the matrix."""
    entries: dict[str, Entry] = {}
    for line_number, line in enumerate(decode(content, path).split("\n"), 1):
        if fields := line.split(None, 2):
            if len(fields) < 2 or fields[0] != str(len(entries) + 1):
                problem = f"expected the number {len(entries) + 1} and a name"
                raise bad_input(f"{path}, line {line_number}", problem, "Run genlcp again.")
            label = fields[2].rstrip() if len(fields) > 2 else fields[1]
            tag = _TAG.search(label) if label.endswith("]") else None
            entries[fields[1]] = Entry(label[: tag.start()], (tag[1],)) if tag else Entry(label)
    return entries
