"""A report's content, apart from how any form lays it out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from lcp_common.exchange.solution_file import Solution
from lcp_common.fleet.categories import OVERDUE
from lcp_common.models.kinds import Model, StoredModel
from repgen.charts import Chart
from repgen.meeting import Meeting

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
    def keys(self) -> list[str]:
        return [heading.key for heading in self.headings]

    @property
    def records(self) -> list[dict[str, Cell]]:
        keys = self.keys
        return [dict(zip(keys, row, strict=True)) for row in self.rows]

    def under(self, keys: list[str]) -> Sequence[Sequence[Cell]]:
        """The rows, with a cell for each of these keys. Those that the table does not have are blank."""
        return self.rows if keys == self.keys else [list(map(record.get, keys)) for record in self.records]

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
        rows = [[owner, *row] for owner, table in own for row in table.under(list(headings))]
        first = own[0][1]
        joined.append(Table(first.name, first.title, [by, *headings.values()], rows, first.note))
    return joined


class FromRecords(NamedTuple):
    """What the fleet's records say of its upkeep."""

    sentences: Sequence[str]
    charts: Sequence[Chart]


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
    from_records: FromRecords | None = None
    brief: Sequence[Table] | None = None
    """The tables as people get them without --full, if that differs."""
    meeting: Meeting | None = None
    """Of one plan for a fleet with a roster."""
    futures: Sequence["Future"] = ()
    """Of a hedged plan. People get each one's own tables, after those that belong to none."""

    @property
    def penalty(self) -> float:
        """The part of the objective that stands for the harm of overdue vehicles, and that nobody pays out."""
        return self.breakdown.get(OVERDUE.key, 0.0)

    @property
    def cash(self) -> float:
        return self.objective - self.penalty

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
    def meeting(self) -> Meeting | None:
        return self.analysis.meeting if self.analysis else None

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
    verdicts: Sequence[str] = ()
    """For each other plan of a fleet, a sentence that sets its cash, penalty and backlog against those of `base`."""
    base: str | None = None
    """The name of the plan from which people's tables measure the changes."""

    @property
    def current(self) -> Plan:
        """The plan that people are shown first."""
        if self.revision:
            return self.plans[1]
        return next((plan for plan in self.plans if plan.name == self.base), self.plans[0])

    @property
    def shown_plans(self) -> list[Plan]:
        return [plan for plan in self.plans if self.is_full or not plan.is_yardstick]

    @property
    def shown_comparison(self) -> Sequence[Table]:
        return self.comparison if self.is_full or self.brief_comparison is None else self.brief_comparison


class Section(NamedTuple):
    """A part of the report on savings."""

    title: str
    sentences: Sequence[str]
    tables: Sequence[Table]


@dataclass(frozen=True)
class Savings:
    """The report on a series of plans, from the rule of thumb to the proposed one."""

    model: Model
    places: int
    """The decimals with which money is shown."""
    sentences: Sequence[str]
    assumed: Sequence[str]
    chart: Chart
    steps: Table
    sections: Sequence[Section]
    from_records: FromRecords | None

    @property
    def unit(self) -> str | None:
        return self.model.unit
