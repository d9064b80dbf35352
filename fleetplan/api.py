"""fleetplan's job, as a function."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bbcav2.api import checked_rules
from bbcav2.settings import Settings
from fleetplan.models import notes_on
from fleetplan.pipeline import Pipeline
from genlcp.api import load_given, log_notes
from lcp_common.base.arguments import path_text
from lcp_common.base.errors import InputError, Refusal
from repgen.api import frames_of, write_report
from repgen.content import Plan, Report

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """What `plan` found.

    `status` is `optimal`, `feasible`, `infeasible`, `unbounded` or `unknown`, as in a solution file. `objective` is
    the plan's total cost, and `gap` is the share of it by which another plan might be cheaper. Both are None if there
    is no plan, and `reasons` then has the changes that would allow one.
    """

    def __init__(self, found: Plan, inputs: Sequence[Path]) -> None:
        self._plan = found
        self._inputs = inputs
        self.status: str = found.solution.status
        self.objective = found.analysis.objective if found.analysis else None
        self.gap = found.solution.gap
        self.reasons = list(found.solution.reasons)

    @cached_property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """By their names, as `repgen.tables` gives them. There are none if there is no plan."""
        return frames_of(self._plan)

    def write(self, path: str | PathLike[str]) -> None:
        """Write the report to an .html, .xlsx, .txt or .json file, or as CSV tables if the name ends in /.

        Raises InputError if it cannot be written, or if it would replace a model.
        """
        write_report(Report([self._plan]), [path_text("path", path)], self._inputs)

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, objective={self.objective!r})"


def plan(
    model: str | PathLike[str] | Mapping[Any, Any],
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    scenario: str | None = None,
    overrides: Iterable[str] = (),
) -> Result:
    """Find the cheapest plan for a model. Nothing is written to any file.

    model: a path, a mapping shaped like the YAML, or a mapping of table names to DataFrames.
    gap: the search stops once no plan can be cheaper by this share. The default is the model's own, or 0.0001.
    time_limit: the seconds after which the search stops with its best plan. By default there is no limit.
    scenario: the name of one of the model's scenarios.
    overrides: changes as --set takes them, such as "budget=500000". They apply after the scenario's.

    Warnings about the model go to the logger `fleetplan`. Raises InputError if the model is wrong. A model that has
    no plan is no error, but a result with the status `infeasible`.
    """
    settings = Settings(stopping=checked_rules(gap, time_limit, None), is_gap_given=gap is not None)
    loaded = load_given(model, None, scenario, overrides)
    log_notes(logging.getLogger("fleetplan"), notes_on(loaded))
    pipeline = Pipeline(loaded, settings)
    try:
        solutions = pipeline.batch.solve_all()
    except Refusal as refusal:
        raise InputError(refusal.at(loaded.document.source)) from None
    return Result(pipeline.plans(solutions)[0], loaded.inputs)
