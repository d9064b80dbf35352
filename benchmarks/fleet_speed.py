"""Fleet models: bbcav2 as a whole process against SCIP's solving time."""

from collections.abc import Mapping
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from benchmarks.fleets import fleet
from benchmarks.measure import SECONDS, generated, heading, ours, row, scip, solved

_SEEDS = {"report": 3, "tableau": 3, "discounted": 2, "long-discounted": 1, "wide": 1, "large": 1}


def run(folder: Path, first_seed: int) -> None:
    seeds = {shape: range(first_seed, first_seed + count) for shape, count in _SEEDS.items()}
    compare({f"{shape}-{seed}": fleet(shape, seed) for shape in seeds for seed in seeds[shape]}, folder)


def compare(models: Mapping[str, dict[str, Any] | Path], folder: Path) -> None:
    heading("Fleets", "Model", "Columns", "genlcp s", "repgen s", "bbcav2 s", "SCIP s", "Ratio", "bbcav2 MB", "SCIP MB")
    ratios = []
    for name, model in models.items():
        matrix, generating = generated(model, name, folder)
        solution, solving = solved(matrix)
        reporting = ours("repgen", matrix.with_suffix(".sol.json"), "-o", matrix.with_suffix(".txt"))
        found, peer = scip(matrix, solution)
        times_faster = peer.seconds / solving.seconds
        our_time = f"{solving.seconds:.2f}" + (
            "" if solution["status"] == "optimal" else f" (gap {solution['gap']:.1%})"
        )
        peer_time = f"{peer.seconds:.1f}"
        ratio = f"{times_faster:.1f}"
        if peer.seconds >= SECONDS:
            left = f"gap {1 - found['bound'] / found['objective']:.1%}" if found["objective"] else "no plan"
            peer_time = f"stopped ({left})"
            ratio = f"over {ratio}" if solution["status"] == "optimal" else "-"
        else:
            ratios.append(times_faster)
        columns = len(matrix.with_suffix(".ref").read_text().splitlines())
        times = f"{generating.seconds:.2f}", f"{reporting.seconds:.2f}", our_time, peer_time, ratio
        row([name, f"{columns:,}", *times, f"{solving.megabytes:.0f}", f"{peer.megabytes:.0f}"])
    if ratios:
        print(f"\nRatios where SCIP finishes: geometric mean {geometric_mean(ratios):.1f}, least {min(ratios):.1f}.")
