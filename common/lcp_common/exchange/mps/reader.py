"""A strict MPS reader: whatever it cannot read in exactly one way it refuses, with the line.

The readers that come with solvers drop unknown rows and repeated entries in silence, and a proof about the wrong
matrix is worse than none.
"""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from operator import methodcaller
from pathlib import Path

from lcp_common.base.errors import Refusal, bad_input, quote, suggest
from lcp_common.base.files import decode
from lcp_common.exchange.matrix import Matrix
from lcp_common.exchange.mps.assembly import Assembly
from lcp_common.exchange.mps.bulk import NotPlain, read_columns
from lcp_common.exchange.mps.fields import (
    BOUND_SET,
    COST_FILE_MARK,
    GAP_MARK,
    START_MARK,
    Splitter,
    coefficient,
    limit,
    split_fixed,
    split_free,
)

_UNSUPPORTED = {
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic sections"),
    **dict.fromkeys(("CSECTION", "INDICATORS", "GENCONS", "PWLOBJ", "LAZYCONS", "USERCUTS"), "such sections"),
}
_SENSES = {"MIN": False, "MINIMIZE": False, "MINIMISE": False, "MAX": True, "MAXIMIZE": True, "MAXIMISE": True}
_SENSE_COMMENT = re.compile(rf"[*$]\W*(?:obj(?:ective)?[ _]?)?(?:sense|direction)\W*({'|'.join(_SENSES)})\W*", re.I)
_OF_A_START = re.compile(r" ([1-9]\d{0,9})=(\d{1,9})\b", re.ASCII)
_MAXIMISING = re.compile(r"\bmaximi[sz]|(sense|objective)\W*max\b", re.IGNORECASE)
_NO_UPPER_BOUND = f" PL {BOUND_SET} "
_UNINDENTED = re.compile(r"\n([^ ])")
_BOUNDS_WITH_VALUE = ("UP", "LO", "FX", "LI", "UI")
_BOUNDS_WITHOUT = ("FR", "MI", "PL", "BV")


def parse_mps(content: bytes, path: Path) -> Matrix:
    """Read it as free MPS, or failing that as fixed MPS. The reading that gets further names the fault."""
    text = decode(content, path)
    with suppress(NotPlain, Refusal):
        return _in_bulk(text)
    lines = text.split("\n")
    failures = []
    for split in (split_free, split_fixed):
        reader = _Reader(split)
        try:
            return reader.read(lines)
        except Refusal as refusal:
            failures.append((reader.line_number, refusal))
    line_number, worst = max(failures, key=lambda failure: failure[0])
    raise bad_input(f"{path}, line {line_number}", worst.problem, worst.remedy)


def _in_bulk(text: str) -> Matrix:
    """Read the COLUMNS section, and the long runs of PL bounds that whole columns need, many lines at a time."""
    start = text.find("\nCOLUMNS\n") + len("\nCOLUMNS\n")
    next_section = _UNINDENTED.search(text, start - 1)
    if start < len("\nCOLUMNS\n") or next_section is None or not next_section[1].isalpha():
        raise NotPlain
    end = next_section.start() + 1
    reader = _Reader(split_free)
    head = text[:start].split("\n")[:-1]
    if reader.take(head):
        raise NotPlain
    reader.assembly.take_in_bulk(read_columns(text, start, end, reader.assembly.rows))
    reader.lines_before = len(head) + text.count("\n", start, end)
    return reader.read(text[end:].split("\n"), in_bulk=True)


class _Reader:
    """One attempt at the file, with one way of splitting its lines. Each section has a method."""

    def __init__(self, split: Splitter) -> None:
        self.split = split
        self.assembly = Assembly()
        self.line = ""
        self.line_number = 1
        self.lines_before = 0
        """Those of the file that come before the lines that it is given next."""
        self.handle: Callable[[list[str]], None] = self.stray
        self.sections: dict[str, Callable[[list[str]], None]] = {
            "NAME": self.stray,
            "OBJSENSE": self.sense,
            "OBJNAME": self.objective_name,
            "ROWS": self.row,
            "COLUMNS": self.entries,
            "RHS": self.right_hand_sides,
            "RANGES": self.ranges,
            "BOUNDS": self.bound,
        }
        self.seen: list[str] = []
        self.vectors: dict[str, str] = {}
        self.column_name: str | None = None
        self.column: dict[int, float] = {}
        self.among_integers = False
        self.has_cost_file = False
        self.gap: float | None = None
        self.start: dict[int, float] = {}
        self.speaks_of_maximising = 0
        """The line of a comment that does."""
        self.numbers: dict[str, float] = {}  # matrices repeat their values, and a look-up is quicker than a check

    def read(self, lines: list[str], in_bulk: bool = False) -> Matrix:
        first = self.lines_before
        runs = groupby(lines, methodcaller("startswith", _NO_UPPER_BOUND)) if in_bulk else [(False, iter(lines))]
        for lifts_bounds, own in runs:
            run = list(own)
            if lifts_bounds and self.lift_bounds(run):
                self.lines_before += len(run)
            elif self.take(run):
                return self.finish(lines[self.line_number - first :])
        raise Refusal("the file ends with no ENDATA", "If it was cut short, copy it again; if not, add ENDATA.")

    def lift_bounds(self, lines: list[str]) -> bool:
        """Take a run of PL bounds at once, if there is nothing unusual about any of them."""
        if self.seen[-1] != "BOUNDS" or self.vectors.setdefault("BOUNDS", BOUND_SET) != BOUND_SET:
            return False
        return self.assembly.lift_upper_bounds(list(map(methodcaller("removeprefix", _NO_UPPER_BOUND), lines)))

    def take(self, lines: list[str]) -> bool:
        """Whether they reach ENDATA."""
        split = self.split
        is_name = self.assembly.has_name
        for number, line in enumerate(lines, self.lines_before + 1):
            if not line or line.isspace():
                continue
            if line[0] in "*$":
                self.comment(line, number)
                continue
            self.line_number = number
            self.line = line
            if line[0] in " \t":
                if fields := split(line, is_name):
                    self.handle(fields)
            elif line.split()[0].upper() == "ENDATA":
                return True
            else:
                self.handle = self.header(line)
        self.lines_before += len(lines)
        return False

    def finish(self, after_the_end: list[str]) -> Matrix:
        if "COLUMNS" not in self.seen:
            raise Refusal("there is no COLUMNS section", "Check that this is a whole MPS file.")
        for number, line in enumerate(after_the_end, self.line_number + 1):
            if line.strip() and line.strip()[0] not in "*$":
                self.line_number = number
                raise Refusal("there is more after ENDATA", "Keep one problem in a file, with ENDATA last.")
            self.comment(line, number)
        return replace(
            self.assembly.matrix(),
            has_cost_file=self.has_cost_file,
            gap=self.gap,
            start=self.start,
            notes=[*self.notes(), *self.assembly.notes()],
        )

    def comment(self, line: str, number: int) -> None:
        """Some programs, PuLP among them, give the sense only in a comment."""
        self.has_cost_file |= line.startswith(COST_FILE_MARK)
        if line.startswith(GAP_MARK):
            self.line_number = number
            self.gap = coefficient(line.removeprefix(GAP_MARK).strip())
            if not 0 <= self.gap < 1:
                raise Refusal(f"a gap of {self.gap:g} is out of range", "Give a fraction from 0 to below 1.")
        if line.startswith(START_MARK):  # it is only a hint, so whatever cannot be read is passed over
            self.start |= {int(column) - 1: float(value) for column, value in _OF_A_START.findall(line)}
        if _MAXIMISING.search(line):
            self.speaks_of_maximising = self.speaks_of_maximising or number
        if stated := _SENSE_COMMENT.fullmatch(line):
            self.speaks_of_maximising = number if _SENSES[stated[1].upper()] else 0
            if "OBJSENSE" not in self.seen:
                self.assembly.maximize = _SENSES[stated[1].upper()]

    def notes(self) -> Iterator[str]:
        line = self.speaks_of_maximising
        if line and not self.assembly.maximize:
            yield f"the comment on line {line} speaks of maximising, but this is minimised. OBJSENSE MAX changes that."
        elif line and "OBJSENSE" not in self.seen:
            yield f"maximised, as the comment on line {line} says. Other solvers may minimise it."

    def header(self, line: str) -> Callable[[list[str]], None]:
        word, *rest = line[:72].split() if self.split is split_fixed and line[:72].strip() else line.split()
        word = word.upper()
        if word in _SENSES and self.seen[-1:] == ["OBJSENSE"]:
            self.sense([word])
            return self.stray
        if word in _UNSUPPORTED:
            remedy = "Remove the section. Concave costs of single columns go in the cost file."
            raise Refusal(f"{word}: {_UNSUPPORTED[word]} are not supported", remedy)
        if word not in self.sections:
            remedy = "Start a data line with a space. " + suggest(word, [*self.sections, "ENDATA"])
            raise Refusal(f"{quote(word)} is not a section of an MPS file", remedy)
        self.enter(word)
        if word == "NAME":
            self.assembly.name = " ".join(rest).removesuffix(" FREE")
        elif rest and word in ("OBJSENSE", "OBJNAME"):
            self.sections[word](rest[:1])
        return self.sections[word]

    def enter(self, section: str) -> None:
        if section in self.seen:
            raise Refusal(f"this is a second {section} section", "Join the two.")
        needed = {"COLUMNS": "ROWS", "RHS": "COLUMNS", "RANGES": "COLUMNS", "BOUNDS": "COLUMNS"}.get(section)
        if needed and needed not in self.seen:
            raise Refusal(f"{section} comes with no {needed} section before it", f"Put {needed} first.")
        if section == "OBJNAME" and "COLUMNS" in self.seen:
            raise Refusal("OBJNAME comes after COLUMNS", "Put it before ROWS.")
        if section == "COLUMNS":
            self.assembly.choose_objective()
        self.seen.append(section)

    def stray(self, fields: list[str]) -> None:
        raise Refusal(f"{quote(fields[0])} stands outside any section", "Start section names in column 1.")

    def sense(self, fields: list[str]) -> None:
        if len(fields) != 1 or fields[0].upper() not in _SENSES:
            raise Refusal(f"{quote(' '.join(fields))} is not a sense", "Write MIN or MAX.")
        self.assembly.maximize = _SENSES[fields[0].upper()]

    def objective_name(self, fields: list[str]) -> None:
        self.assembly.objective_name = " ".join(fields)

    def row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "E", "L", "G"):
            raise Refusal("this is not a row", "Write its type (N, E, L or G), then its name.")
        self.assembly.add_row(fields[0].upper(), fields[1])

    def entries(self, fields: list[str]) -> None:
        if "'MARKER'" in fields:
            self.marker(fields)
            return
        first = len(fields) % 2
        # With no name, the line continues the last column, but only if the name's field really is blank.
        continues = self.column_name is not None and self.line[:12].isspace()
        if len(fields) not in (3, 5) and not (continues and len(fields) in (2, 4)):
            raise Refusal(
                "this line has too few or too many fields", "Write a column, then one or two rows with values."
            )
        if first and fields[0] != self.column_name:
            self.column_name = fields[0]
            self.column = self.assembly.column(fields[0], self.among_integers)
        for at in range(first, len(fields), 2):
            row = self.assembly.row(fields[at])
            text = fields[at + 1]
            if row in self.column:
                problem = f"duplicate entry: column {quote(self.column_name)} is in row {quote(fields[at])} twice"
                raise Refusal(problem, "Keep one, or add them up: solvers differ on which is meant.")
            if (value := self.numbers.get(text)) is None:
                value = self.numbers[text] = coefficient(text)
            self.column[row] = value

    def marker(self, fields: list[str]) -> None:
        if fields[-1] not in ("'INTORG'", "'INTEND'"):
            remedy = "Only 'INTORG' and 'INTEND' are; special ordered sets (SOS) are not."
            raise Refusal(f"the marker {quote(fields[-1])} is not supported", remedy)
        self.among_integers = fields[-1] == "'INTORG'"

    def right_hand_sides(self, fields: list[str]) -> None:
        for row, value in self.pairs(fields):
            self.assembly.set_side(row, value)

    def ranges(self, fields: list[str]) -> None:
        for row, value in self.pairs(fields):
            self.assembly.set_range(row, value)

    def pairs(self, fields: list[str]) -> Iterator[tuple[str, float]]:
        if not 2 <= len(fields) <= 5:
            raise Refusal("this line has too few or too many fields", "Write a name, then one or two rows with values.")
        first = len(fields) % 2
        if first:
            self.one_vector(fields[0])
        for at in range(first, len(fields), 2):
            self.assembly.row(fields[at])
            yield fields[at], limit(fields[at + 1])

    def bound(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        names = fields[1:]
        value = math.nan
        if kind in ("SC", "SI"):
            raise Refusal("semi-continuous bounds are not supported", "Model it with a binary column.")
        if kind not in _BOUNDS_WITH_VALUE + _BOUNDS_WITHOUT:
            raise Refusal(f"{quote(kind)} is not a bound type", suggest(kind, _BOUNDS_WITH_VALUE + _BOUNDS_WITHOUT))
        if len(names) == 3 or (kind in _BOUNDS_WITH_VALUE and len(names) == 2):
            value = limit(names.pop())
        elif kind in _BOUNDS_WITH_VALUE or len(names) not in (1, 2):
            raise Refusal(
                "this line has too few or too many fields", "Write the type, a name, the column and the value."
            )
        if len(names) == 2:
            self.one_vector(names[0])
        self.assembly.set_bound(kind, names[-1], value)

    def one_vector(self, name: str) -> None:
        section = self.seen[-1]
        if self.vectors.setdefault(section, name) != name:
            problem = f"{section} has a second set, {quote(name)}, after {quote(self.vectors[section])}"
            raise Refusal(problem, "Keep the set you mean, or give both one name.")
