"""The search of 1972 beside today's, on the same matrices and with the same LP solver."""

from pathlib import Path

from benchmarks.fleets import fleet
from benchmarks.measure import gap_of, generated, heading, row, solved
from benchmarks.operators import operator

_SECONDS = 30


def run(folder: Path, first_seed: int) -> None:
    columns = (f"{method} {what}" for method in ("falk-soland", "auto") for what in ("s", "nodes", "gap"))
    heading(f"The search of 1972, {_SECONDS} s", "Model", *columns)
    models = {shape: fleet(shape, first_seed) for shape in ("report", "tableau", "discounted")}
    for shape, model in (models | {"operator": operator("operator", first_seed)}).items():
        matrix, _ = generated(model, shape, folder)
        cells = []
        for method in ("falk-soland", "auto"):
            solution, solving = solved(matrix, "--method", method, "--time-limit", _SECONDS)
            cells += f"{solving.seconds:.1f}", f"{solution['nodes']:,}", gap_of(solution)
        row([f"{shape}-{first_seed}", *cells])
