"""Cities that are planned vehicle by vehicle, from the model to the page."""

from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.cities import city, with_a_depot_and_learning, with_departments, with_electric_successors
from benchmarks.measure import Measured, gap_of, generated, heading, highs, highs_lp, ours, row, scip, solved

_VEHICLES = 4000
_PEER_SECONDS = 30
_COLUMNS = "genlcp s", "bbcav2 s", "Page s", "All s", "Most MB", "Gap"


class _Planned(NamedTuple):
    matrix: Path
    solution: dict[str, Any]
    steps: list[Measured]

    @property
    def seconds(self) -> float:
        return sum(step.seconds for step in self.steps)

    @property
    def megabytes(self) -> float:
        return max(step.megabytes for step in self.steps)

    @property
    def cells(self) -> list[str]:
        times = [*(step.seconds for step in self.steps), self.seconds]
        return [*(f"{each:.1f}" for each in times), f"{self.megabytes:,.0f}", gap_of(self.solution)]


def beside_peers(folder: Path, first_seed: int) -> None:
    heading(f"Cities of {_VEHICLES:,} vehicles", "City", *_COLUMNS, "HiGHS", "SCIP")
    plain = city(first_seed, _VEHICLES)
    electric = with_electric_successors(plain)
    models = {
        "one budget": (plain, 1e-4),
        "electric": (electric, 1e-4),
        "departments": (with_departments(plain), 1e-3),
        "depot and learning": (with_a_depot_and_learning(electric), 1e-3),
    }
    for name, (model, gap) in models.items():
        planned = _planned(model, name.split()[0], folder, gap)
        against = planned.matrix, planned.solution, _PEER_SECONDS
        of_highs = "-" if "programs" in model else gap_of(highs(*against)[0])  # it takes no concave costs
        row([name, *planned.cells, of_highs, gap_of(scip(*against)[0])])
    print(f"\nHiGHS takes {highs_lp(folder / 'one.mps'):.1f} s for the first city's LP alone.")


def _planned(model: dict[str, Any], name: str, folder: Path, gap: float = 1e-4) -> _Planned:
    matrix, generating = generated(model, name, folder)
    solution, solving = solved(matrix, "--gap", gap)
    reporting = ours("repgen", matrix.with_suffix(".sol.json"), "-o", matrix.with_suffix(".html"))
    return _Planned(matrix, solution, [generating, solving, reporting])
