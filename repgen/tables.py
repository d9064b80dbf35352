"""A report's content, apart from how any form lays it out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from common.solution_file import Solution

AGAIN = "Run genlcp and bbcav2 again."
LOCAL = "This holds only locally: for small changes, at this plan's marginal prices."

Cell = str | float | None
Kind = Literal["text", "money", "count", "share", "rate"]


@dataclass(frozen=True)
class Heading:
    key: str
    """The column's name in JSON and CSV."""
    title: str
    kind: Kind


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    footer: Sequence[Sequence[Cell]] = ()
    """For people: the sums, which a program would count twice. It is shown in place of the last `replaces` rows."""
    replaces: int = 0

    @property
    def body(self) -> Sequence[Sequence[Cell]]:
        return self.rows[: len(self.rows) - self.replaces]


@dataclass(frozen=True)
class Findings:
    """What a kind of model makes of a solution's columns."""

    objective: float
    """Worked out from the decoded plan, never copied from the solver."""
    turnover: float
    """The sum of the sizes of the objective's parts: the scale of its rounding error."""
    highlights: Sequence[str]
    tables: Sequence[Table]
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Plan:
    model_name: str
    unit: str | None
    solution: Solution
    findings: Findings | None
    """None for a solution that has no plan."""

    @property
    def tables(self) -> Sequence[Table]:
        return self.findings.tables if self.findings else ()
