"""Reference lists (x.ref and x.rows): a line each with number and name as (I5,4X,A7), then a label.

A label may end in tags, as in `procurement budget by 2030  [size 30]  [limit]`. They are how bbcav2 can serve a
planner without knowing about fleets, and without reading English.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import NamedTuple

from lcp_common.base.errors import bad_input
from lcp_common.base.files import decode

LIMIT = "limit"
"""A row that the planner set, and so may relax."""
DEMAND = "demand"
"""A row whose shares add up to all of a task. The rows with neither tag are bookkeeping."""
THINNED = "thinned"
"""A row from which dominated columns were dropped."""
DECISION = "decision"
"""A column that says whether a type or a process is chosen at all. Its label is `subject: quantity`."""
SIZE = "size"
"""With a number: what a change to this row is measured against, when there is no plan."""
PER = "per"
"""With a column: the planner's limit is so much for each one of it, and is minus its coefficient in this row."""
PERCENT = "percent"
"""That limit is a share."""
PART = "part"
"""With a number: the column is in that one of several problems, which only a few rows tie together."""
BUDGET = "budget"
"""A limit that is money for purchases, and that `--budgets` scales."""
NODE = "node"
"""A row that conserves flow in an acyclic network. An arc is a column with 1 where it starts and −1 where it ends."""
PIN = "pin"
"""A limit that holds some columns at 0. If it must give, the labels of those columns say how."""

_PLAIN_TAGS = "|".join((LIMIT, DEMAND, THINNED, DECISION, PERCENT, BUDGET, NODE, PIN))
_TAG = re.compile(rf"  \[(?:({_PLAIN_TAGS})|({SIZE}|{PER}|{PART}) ([\w.+-]+))\]$")


class Entry(NamedTuple):
    """What a reference list says of a row or a column."""

    label: str
    tags: Mapping[str, str]
    """Each with its argument, if it takes one."""

    @property
    def subject(self) -> str | None:
        return self.label.rpartition(": ")[0] if DECISION in self.tags else None


def tagged(label: str, tag: str, applies: bool = True) -> str:
    return f"{label}  [{tag}]" if applies else label


def reference_text(labels: Mapping[str, str]) -> str:
    return "".join(map("%5d    %-7s  %s\n".__mod__, zip(count(1), labels, labels.values())))


def parse_reference(content: bytes, path: Path) -> dict[str, Entry]:
    """Each name's entry, in the order of the matrix."""
    entries: dict[str, Entry] = {}
    for line_number, line in enumerate(decode(content, path).split("\n"), 1):
        if fields := line.split(None, 2):
            if len(fields) < 2 or fields[0] != str(len(entries) + 1):
                problem = f"expected the number {len(entries) + 1} and a name"
                raise bad_input(f"{path}, line {line_number}", problem, "Run genlcp again.")
            entries[fields[1]] = _entry(fields[2].rstrip() if len(fields) > 2 else fields[1])
    return entries


class LazyReference(Mapping[str, Entry]):
    """A list that is known to be as genlcp wrote it. A city's is long and seldom needed, so it is parsed on demand."""

    def __init__(self, content: bytes, path: Path) -> None:
        self.content = content
        self.path = path

    @cached_property
    def _entries(self) -> dict[str, Entry]:
        return parse_reference(self.content, self.path)

    def __getitem__(self, name: str) -> Entry:
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


def _entry(text: str) -> Entry:
    tags = {}
    while text.endswith("]") and (tag := _TAG.search(text)):
        tags[tag[1] or tag[2]] = tag[3] or ""
        text = text[: tag.start()]
    return Entry(text, tags)
