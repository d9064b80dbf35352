"""Reference lists (x.ref and x.rows): a line each with number and name as (I5,4X,A7), then a label.

A label may end in tags, as in `procurement budget by 2030  [size 30]  [limit]`. They are how bbcav2 can serve a
planner without knowing about fleets, and without reading English.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import NamedTuple

from lcp_common.base.errors import bad_input
from lcp_common.base.files import decode
from lcp_common.exchange.texts import slices_of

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


def entry_of(text: str) -> Entry:
    """From a label with its tags."""
    tags = {}
    while text.endswith("]") and (tag := _TAG.match(text, text.rfind("  ["))):
        tags[tag[1] or tag[2]] = tag[3] or ""
        text = text[: tag.start()]
    return Entry(text, tags)


class Reference:
    """The labels of a matrix's rows, or of its columns, by their numbers. It is empty if there is no such list."""

    def __init__(self, labels: Sequence[str] = (), tags: Mapping[str, Sequence[int]] | None = None) -> None:
        """`tags` has the numbers that carry each tag. If it is not given, the labels are read to find them."""
        self.labels = labels
        self._tags = tags

    def __bool__(self) -> bool:
        return len(self.labels) > 0

    def get(self, number: int) -> Entry | None:
        label = self.labels[number] if number < len(self.labels) else ""
        return entry_of(label) if label else None

    def entries(self) -> Iterator[tuple[int, Entry]]:
        return ((number, entry_of(label)) for number, label in enumerate(self.labels) if label)

    def tagged(self, tag: str) -> Sequence[int]:
        if self._tags is None:
            numbers = defaultdict(list)
            for number, entry in self.entries():
                for each in entry.tags:
                    numbers[each].append(number)
            self._tags = numbers
        return self._tags.get(tag, ())

    def without_labels(self, *tags: str) -> "Reference":
        """It keeps only these tags."""
        return Reference((), {tag: self.tagged(tag) for tag in tags})


def reference_text(names: Sequence[str], labels: Sequence[str]) -> Iterator[str]:
    """In pieces."""
    for part in slices_of(len(names)):
        lines = zip(count(part.start + 1), names[part], labels[part])
        yield "".join(map("%5d    %-7s  %s\n".__mod__, lines))


def parse_reference(content: bytes, path: Path) -> dict[str, str]:
    """Each name's label with its tags, in the order of the matrix."""
    labels: dict[str, str] = {}
    for line_number, line in enumerate(decode(content, path).split("\n"), 1):
        if fields := line.split(None, 2):
            if len(fields) < 2 or fields[0] != str(len(labels) + 1):
                problem = f"expected the number {len(labels) + 1} and a name"
                raise bad_input(f"{path}, line {line_number}", problem, "Run genlcp again.")
            labels[fields[1]] = fields[2].rstrip() if len(fields) > 2 else fields[1]
    return labels


class LazyReference(Mapping[str, str]):
    """A list that is known to be as genlcp wrote it. A city's is long and seldom needed, so it is parsed on demand."""

    def __init__(self, content: bytes, path: Path) -> None:
        self.content = content
        self.path = path

    @cached_property
    def _labels(self) -> dict[str, str]:
        return parse_reference(self.content, self.path)

    def __getitem__(self, name: str) -> str:
        return self._labels[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._labels)

    def __bool__(self) -> bool:
        return bool(self.content)
