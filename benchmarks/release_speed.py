"""Today's bbcav2 beside that of the last release, which is taken from the repository's history."""

import json
from pathlib import Path
from statistics import geometric_mean

from benchmarks.fleets import fleet
from benchmarks.measure import gap_of, generated, heading, process, row
from benchmarks.operators import operator, with_an_outlay_budget, with_five_futures
from benchmarks.other_models import capacity
from benchmarks.release import TODAY, released

_SECONDS = 60


def run(folder: Path, first_seed: int) -> None:
    three = range(first_seed, first_seed + 3)
    shapes = {
        **{shape: [fleet(shape, seed) for seed in three] for shape in ("report", "tableau", "discounted")},
        "operator": [operator("operator", seed) for seed in three],
        "thirty-years": [operator("thirty-years", first_seed)],
        "outlay": [with_an_outlay_budget(operator("operator", seed)) for seed in three],
        "operator, whole": [operator("operator", seed) | {"whole_vehicles": True} for seed in three[1:]],
        "futures": [with_five_futures(operator("operator", three[-1]))],
        "capacity, 10 by 40": [capacity(seed, 10, 40) for seed in three],
        "capacity, 25 by 60": [capacity(seed, 25, 60) for seed in range(first_seed, first_seed + 5)],
        "capacity, 50 by 100": [capacity(first_seed, 50, 100)],
    }
    heading(f"Beside the last release, {_SECONDS} s", "Shape", "Models", "Release s", "Today s", "Times as fast")
    for shape, models in shapes.items():
        pairs = []
        for model in models:
            matrix, _ = generated(model, "x", folder, *(["--hedge"] if shape == "futures" else []))
            pairs.append([_solved_by(commands, matrix) for commands in (released(folder), TODAY)])
        sides = list(zip(*pairs, strict=True))
        then, now = (geometric_mean(each["seconds"] for each in side) for side in sides)
        gaps = ["".join(f" ({gap_of(each)})" for each in side if each["status"] != "optimal") for side in sides]
        row(
            [
                shape,
                len(models),
                f"{then:.2f}{gaps[0]}",
                f"{now:.2f}{gaps[1]}",
                "-" if any(gaps) else f"{then / now:.2f}",
            ]
        )


def _solved_by(commands: Path, matrix: Path) -> dict[str, float]:
    """The middle one of three runs by its solving time, if it is quick."""
    runs: list[dict[str, float]] = []
    while not runs or (len(runs) < 3 and runs[0]["seconds"] < 2):
        process(commands / "bbcav2", matrix, "-q", "--time-limit", _SECONDS)
        runs.append(json.loads(matrix.with_suffix(".sol.json").read_text())["solutions"][0])
    return sorted(runs, key=lambda each: each["seconds"])[len(runs) // 2]
