"""What one run of fleetplan is to plan, and the names of the files that it writes."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from fleetplan.budgets import Budget


class Case(NamedTuple):
    """A model, or one of its scenarios, with the matrix that is made of it."""

    model: Path
    scenario: str | None
    matrix: Path
    budget: float | None = None
    """An amount that takes the place of the model's own."""

    @property
    def title(self) -> str:
        if self.budget is not None:
            return f"{self.model}, with a budget of {self.budget:,.10g}"
        return str(self.model) if self.scenario is None else f"{self.model}, scenario '{self.scenario}'"

    @property
    def solution(self) -> Path:
        return self.matrix.with_suffix(".sol.json")


@dataclass(frozen=True)
class Job:
    """A model, with at most one thing to compare it with."""

    model: Path
    budgets: tuple[Budget, ...]
    scenarios: tuple[str, ...]
    since: Path | None
    savings: bool = False

    @property
    def purpose(self) -> str:
        """The word that ends the reports' names."""
        if self.savings:
            return "savings"
        if self.budgets:
            return "budgets"
        if self.scenarios:
            return "scenarios"
        return "changes" if self.since else "plan"

    @property
    def reports(self) -> list[Path]:
        return [self._beside_the_model(f"{self.purpose}{ending}") for ending in (".html", ".xlsx")]

    @property
    def proposed(self) -> Path:
        """The model with the proposals of --savings. It is a folder, a workbook or YAML, as the user's own is."""
        ending = self.model.suffix.lower()
        ending = "" if self.model.is_dir() else ending if ending in (".xlsx", ".yml") else ".yaml"
        return self._beside_the_model(f"proposed{ending}")

    @property
    def folder(self) -> Path:
        """Each purpose has working files of its own, so that a comparison leaves the plan's proof as it is."""
        return self._beside_the_model("files") / self.purpose

    @property
    def own_case(self) -> Case:
        return Case(self.model, None, self.folder / ("now.mps" if self.since else "model.mps"))

    @property
    def cases(self) -> list[Case]:
        """In the order of the report, which measures every difference from the first."""
        if self.since:
            return [Case(self.since, None, self.folder / "before.mps"), self.own_case]
        scenarios = enumerate(dict.fromkeys(self.scenarios), 1)
        others = [Case(self.model, name, self.folder / f"scenario-{number}.mps") for number, name in scenarios]
        amounts = enumerate((each.figure for each in self.budgets if each.is_an_amount), 1)
        others += [Case(self.model, None, self.folder / f"amount-{number}.mps", amount) for number, amount in amounts]
        return [self.own_case, *others]

    @property
    def lock(self) -> Path:
        """Runs that would write the same files take turns at it."""
        return self.reports[0].with_name(f".{self.reports[0].stem}.lock")

    def _beside_the_model(self, ending: str) -> Path:
        model = self.model if self.model.name not in ("", "..") else Path(os.path.abspath(self.model))
        name = model.name if model.is_dir() else model.stem
        return model.parent / f"{name}-{ending}"
