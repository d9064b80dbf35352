"""Whole vehicles: the gap left after half a minute, beside SCIP's."""

from pathlib import Path

from benchmarks.fleets import fleet
from benchmarks.measure import generated, heading, row, scip, solved
from genlcp.examples import example_path

_SECONDS = 30


def run(folder: Path, first_seed: int) -> None:
    heading(f"Whole vehicles, {_SECONDS} s", "Model", "bbcav2 gap", "bbcav2 s", "SCIP gap")
    for name, model in (("transit", example_path("transit")), (f"report-{first_seed}", fleet("report", first_seed))):
        matrix, _ = generated(model, "whole", folder, "--set", "whole_vehicles=true")
        solution, _ = solved(matrix, "--time-limit", _SECONDS)
        found, _ = scip(matrix, solution, _SECONDS)
        theirs = f"{1 - found['bound'] / found['objective']:.2%}" if found["objective"] else "no plan"
        row([name, f"{solution['gap']:.2%}", f"{solution['seconds']:.1f}", theirs])
