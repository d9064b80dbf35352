"""Two jobs against one: on one long search, and on a batch of runs."""

from pathlib import Path

import yaml

from benchmarks.fleets import fleet
from benchmarks.measure import generated, heading, row, solved

_LONG_ENOUGH = 30


def run(folder: Path, first_seed: int) -> None:
    heading("Two jobs against one", "Work", "1 job s", "2 jobs s", "Ratio")
    for seed in range(first_seed, first_seed + 6):  # the first that takes long enough
        matrix, _ = generated(fleet("wide", seed), f"wide-{seed}", folder)
        solution, alone = solved(matrix)
        if alone.seconds >= _LONG_ENOUGH and solution["status"] == "optimal":
            break
    _compare(f"one search, wide-{seed}", alone.seconds, solved(matrix, "--jobs", 2, cores=2)[1].seconds)

    matrix, _ = generated(model := fleet("long-discounted", first_seed), "batch", folder)
    runs = folder / "runs.yaml"
    runs.write_text(
        yaml.safe_dump({"runs": [{"name": name, "forbid": [name]} for name in list(model["vehicles"])[-8:]]})
    )
    times = (solved(matrix, "--runs", runs, "--jobs", jobs, cores=jobs)[1].seconds for jobs in (1, 2))
    _compare(f"eight runs, long-discounted-{first_seed}", *times)


def _compare(work: str, alone: float, together: float) -> None:
    row([work, f"{alone:.1f}", f"{together:.1f}", f"{alone / together:.2f}"])
