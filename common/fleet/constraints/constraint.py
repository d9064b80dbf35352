"""One constraint, as data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from common.fleet.counts import Quantity


@dataclass(frozen=True)
class Constraint:
    """Σ coefficient × quantity ≤ limit. It is one row of the matrix, and one line of the report."""

    row: str
    title: str
    """What the planner calls it, in all its periods."""
    when: str
    """The words that follow the title, such as `in 2030`; none if it spans the plan."""
    period: int | None
    terms: Mapping[Quantity, float]
    limit: float
    unspent: Literal["lapses", "carries over"] | None = None
    """For a fund, what becomes of the money left. A fund's row is an equation, with a column for that money."""

    @property
    def label(self) -> str:
        return f"{self.title} {self.when}".rstrip()
