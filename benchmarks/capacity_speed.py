"""Capacity models: the solving times of both methods against SCIP's."""

from pathlib import Path
from statistics import geometric_mean

from benchmarks.measure import generated, heading, row, scip, solved
from benchmarks.other_models import capacity

_SURROGATE_SECONDS = 10


def run(folder: Path, first_seed: int) -> None:
    heading("Capacity, 10 products by 40 processes", "Seed", "auto s", "surrogate s", "SCIP s", "SCIP / auto")
    ratios = []
    for seed in range(first_seed, first_seed + 5):
        matrix, _ = generated(capacity(seed, 10, 40), f"capacity-{seed}", folder)
        surrogate, _ = solved(matrix, "--method", "surrogate", "--time-limit", _SURROGATE_SECONDS)
        solution, _ = solved(matrix)
        _, peer = scip(matrix, solution)
        ratios.append(peer.seconds / solution["seconds"])
        other = f"{surrogate['seconds']:.1f}" if surrogate["status"] == "optimal" else f"over {_SURROGATE_SECONDS}"
        row([seed, f"{solution['seconds']:.2f}", other, f"{peer.seconds:.1f}", f"{ratios[-1]:.1f}"])
    print(f"\nGeometric mean of the ratios: {geometric_mean(ratios):.1f}. Least: {min(ratios):.1f}.")
