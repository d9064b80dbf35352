"""A report's content, apart from how any form lays it out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from lcp_common.exchange.solution_file import Solution
from lcp_common.models.kinds import StoredModel
from repgen.charts import Chart

AGAIN = "Run genlcp and bbcav2 again."
LOCAL = "This holds only locally: for small changes, at this plan's marginal prices."

Cell = str | float | None
Kind = Literal["text", "money", "count", "share", "rate", "year"]
Place = Literal["lead", "main", "detail"]
"""For people: before the charts; after them; or folded away on a page, and left out of a long text."""


@dataclass(frozen=True)
class Heading:
    """One column of a table."""

    key: str
    """The column's name in JSON and CSV."""
    title: str
    kind: Kind


@dataclass(frozen=True)
class Table:
    """Every form shows the same tables."""

    name: str
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    footer: Sequence[Sequence[Cell]] = ()
    """For people: the sums, which a program would count twice. It is shown in place of the last `replaces` rows."""
    replaces: int = 0
    place: Place = "main"
    most_in_text: int | None = None
    """A page has room for all the rows of a long list, and a terminal for only so many."""

    @property
    def is_blank(self) -> bool:
        """No rows; or nothing but counts, all of them 0."""
        counts_only = all(heading.kind == "count" for heading in self.headings[1:])
        return not self.rows or (counts_only and not any(cell for row in self.rows for cell in row[1:]))

    @property
    def records(self) -> list[dict[str, Cell]]:
        return [{heading.key: cell for heading, cell in zip(self.headings, row, strict=True)} for row in self.rows]

    @property
    def body(self) -> Sequence[Sequence[Cell]]:
        return self.rows[: len(self.rows) - self.replaces]


def stacked(by: Heading, owners: Iterable[tuple[str, Sequence[Table]]]) -> list[Table]:
    """Several owners' tables, with those of one name made into one. A first column tells the owners apart."""
    by_name: dict[str, list[tuple[str, Table]]] = {}
    for owner, tables in owners:
        for table in tables:
            by_name.setdefault(table.name, []).append((owner, table))
    joined = []
    for own in by_name.values():
        headings = {heading.key: heading for _, table in own for heading in table.headings}
        rows = [[owner, *map(record.get, headings)] for owner, table in own for record in table.records]
        first = own[0][1]
        joined.append(Table(first.name, first.title, [by, *headings.values()], rows, first.note))
    return joined


@dataclass(frozen=True)
class Analysis:
    """What a kind of model makes of a solution's columns."""

    objective: float
    """Worked out from the decoded plan, never copied from the solver."""
    turnover: float
    """The sum of the sizes of the objective's parts: the scale of its rounding error."""
    highlights: Sequence[str]
    tables: Sequence[Table]
    breakdown: Mapping[str, float]
    """The objective by category, for comparing plans."""
    quantities: Mapping[str, float]
    """How much of each type, process or part the plan has, for the same."""
    charts: Sequence[Chart]
    warnings: Sequence[str] = ()
    assumed: Sequence[str] = ()
    """Sentences on what the model takes from a draft's guesses. Every report has them in its first lines."""
    brief: Sequence[Table] | None = None
    """The tables as people get them without --full, if that differs."""

    futures: Sequence["Future"] = ()
    """Of a hedged plan. People get each one's own tables, after those that belong to none."""

    def shown(self, is_full: bool) -> Sequence[Table]:
        return self.tables if self.brief is None or (is_full and not self.futures) else self.brief


@dataclass(frozen=True)
class Future:
    """How a hedged plan goes on in one future."""

    name: str
    chance: float
    analysis: Analysis


@dataclass(frozen=True)
class Plan:
    """One solution, and what it means."""

    kind: str
    model_name: str
    unit: str | None
    solution: Solution
    analysis: Analysis | None
    """None for a solution that has no plan."""
    source: StoredModel
    is_yardstick: bool = False
    """It was solved only to be set against a hedged plan, whose report says what it showed."""

    @property
    def name(self) -> str:
        return self.solution.name

    def renamed(self, name: str) -> "Plan":
        return replace(self, solution=replace(self.solution, name=name))

    @property
    def warnings(self) -> Sequence[str]:
        return self.analysis.warnings if self.analysis else ()

    @property
    def tables(self) -> Sequence[Table]:
        return self.analysis.tables if self.analysis else ()


@dataclass(frozen=True)
class Report:
    """All that repgen says of one or more solution files."""

    plans: Sequence[Plan]
    comparison: Sequence[Table] = ()
    """The plans side by side. Money is in the first plan's unit."""
    charts: Sequence[Chart] = ()
    is_full: bool = False
    """Whether text and HTML have every row of every table, as the other forms always do."""
    brief_comparison: Sequence[Table] | None = None
    revision: Sequence[str] = ()
    """If the second of two plans takes the place of the first, the sentences on what has changed. They come first."""

    @property
    def shown_plans(self) -> list[Plan]:
        return [plan for plan in self.plans if self.is_full or not plan.is_yardstick]

    @property
    def shown_comparison(self) -> Sequence[Table]:
        return self.comparison if self.is_full or self.brief_comparison is None else self.brief_comparison
