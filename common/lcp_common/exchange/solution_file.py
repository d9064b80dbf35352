"""x.sol.json: what bbcav2 found and proved."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, get_args

from lcp_common.base.errors import bad_input
from lcp_common.base.files import json_text, read_json

FORMAT = 1
AGAIN = "Run genlcp and bbcav2 again."
"""The remedy for a solution that does not belong with its model."""

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
Stop = Literal["gap", "time_limit", "node_limit", "interrupt", "stall"]
Purpose = Literal["run", "without", "with", "alternative"]


@dataclass(frozen=True)
class Solution:
    """One solution of a matrix. `status` says what is proven, and `stopped_by` why the search ended."""

    name: str
    status: Status
    stopped_by: Stop
    objective: float | None
    bound: float | None
    gap: float | None
    nodes: int
    seconds: float
    columns: Mapping[str, float]
    """The nonzero values, by column name. Straight from a search they are `Values`, which also know the numbers."""
    details: Mapping[str, float] = field(default_factory=dict)
    """Counts and values that belong to one method."""
    reasons: Sequence[str] = ()
    """If there is no plan: the changes that together would allow one, or the columns that run away."""
    duals: Mapping[str, float] | None = None
    """By row name: the rise in the objective for a unit rise in the row's limit, near this plan. Zeros are left out."""
    purpose: Purpose = "run"
    """Anything but a run follows from the file's first solution: a decision reversed, or a next best plan."""
    subject: str | None = None
    """The type or process whose decision is reversed."""
    budget: float | None = None
    """Under --budgets, what the purchase budgets and the funds' income were multiplied by."""

    def named(self) -> "Solution":
        """With its columns as a plain dict, as files and callers of the public functions get them."""
        return replace(self, columns=dict(self.columns))

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def verdict(self) -> str:
        """What is proven, in words."""
        stop = "an interrupt" if self.stopped_by == "interrupt" else "the " + self.stopped_by.replace("_", " ")
        stop = {"gap": "the limits of numerical accuracy", "stall": "a lack of progress"}.get(self.stopped_by, stop)
        if self.status == "optimal":
            if not self.gap or self.gap <= 1e-9:
                return "proven optimal"
            return f"proven optimal to within {max(100 * self.gap, 1e-4):.2g}%"  # any less would need an exponent
        if self.status == "feasible":
            reach = "no bound is known" if self.gap is None else f"the optimum is within {100 * self.gap:.3g}% of it"
            return f"NOT proven optimal: stopped by {stop}; {reach}"
        return f"stopped by {stop} before any plan was found" if self.status == "unknown" else self.status

    @property
    def why_no_plan(self) -> list[str]:
        """A sentence, then any reasons."""
        lead = f"{self.verdict}."
        if self.status == "unbounded":
            lead = "unbounded: the objective improves without end. A bound or a row is missing:"
        elif self.status == "infeasible":
            lead = "infeasible: no plan meets every limit."
            if self.reasons:
                lead += " These changes, together, would allow one:"
        return [lead, *self.reasons]


@dataclass(frozen=True)
class SolutionFile:
    """The solutions of one matrix, and the checksums of the files that they were found from."""

    matrix: str
    """The matrix's path, relative to the solution file, so that a folder can be moved."""
    matrix_sha256: str
    costs_sha256: str | None
    solutions: tuple[Solution, ...]


def solution_file_text(file: SolutionFile) -> str:
    return json_text({"format": FORMAT, **vars(file), "solutions": [vars(each.named()) for each in file.solutions]})


def read_solution_file(path: Path) -> SolutionFile:
    data = read_json(path, "bbcav2", FORMAT)

    def take(record: Any, key: str) -> Any:
        value = record.get(key, _DEFAULTS.get(key)) if isinstance(record, dict) else None
        if not _CHECKS[key](value) or (key == "objective" and value is None and _has_plan(record)):
            raise bad_input(path, f"'{key}' is missing or wrong", "Name a file that bbcav2 wrote, or run it again.")
        return value

    solutions = tuple(
        Solution(**{key: take(record, key) for key in Solution.__dataclass_fields__})
        for record in take(data, "solutions")
    )
    return SolutionFile(take(data, "matrix"), take(data, "matrix_sha256"), take(data, "costs_sha256"), solutions)


def _has_plan(record: dict[str, Any]) -> bool:
    return record["status"] in ("optimal", "feasible")


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300 and not math.isnan(value)


def _is_numbers(value: Any) -> bool:
    return isinstance(value, dict) and all(map(_is_number, value.values()))


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and not re.search("[\0-\x1f\ud800-\udfff]", value)


_DEFAULTS: dict[str, Any] = {"details": {}, "reasons": [], "purpose": "run"}
_CHECKS: dict[str, Callable[[Any], bool]] = {
    **dict.fromkeys(("matrix", "matrix_sha256", "name"), _is_text),
    **dict.fromkeys(("objective", "bound", "gap"), lambda value: value is None or _is_number(value)),
    **dict.fromkeys(("nodes", "seconds"), _is_number),
    "duals": lambda value: value is None or _is_numbers(value),
    "reasons": lambda value: isinstance(value, list) and all(map(_is_text, value)),
    **dict.fromkeys(("costs_sha256", "subject"), lambda value: value is None or _is_text(value)),
    "budget": lambda value: value is None or (_is_number(value) and value >= 0),
    "purpose": lambda value: value in get_args(Purpose),
    "solutions": lambda value: isinstance(value, list) and bool(value),
    "status": lambda value: value in get_args(Status),
    "stopped_by": lambda value: value in get_args(Stop),
    **dict.fromkeys(("columns", "details"), _is_numbers),
}
