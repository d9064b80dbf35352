"""Small fleets under tight budgets, beside the last release."""

import json
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean

from benchmarks.measure import heading, process, row
from benchmarks.release import TODAY, released

CASES = Path(__file__).parent.parent / "fixtures" / "cases" / "small"
_SECONDS = 20


def run(folder: Path, first_seed: int) -> None:
    compare(sorted(CASES.glob("*.yaml")), folder)


def compare(models: Sequence[Path], folder: Path) -> None:
    """Each time is that of the whole `bbcav2` process."""
    heading(f"Small fleets, to 0.1% or {_SECONDS} s", "Model", "Release s", "Gap", "Today s", "Gap", "Cheaper by")
    ratios = []
    for model in models:
        cells, seconds, costs = [model.stem], [], []
        for commands in (released(folder), TODAY):
            process(commands / "genlcp", model, "-o", folder / "x.mps", "-q")
            options = ("--gap", 0.001, "--time-limit", _SECONDS, "--always-write", "-q")
            seconds.append(process(commands / "bbcav2", folder / "x.mps", *options).seconds)
            (found,) = json.loads((folder / "x.sol.json").read_text("utf-8"))["solutions"]
            costs.append(found["objective"])
            cells += [f"{seconds[-1]:.1f}", "no plan" if found["gap"] is None else f"{found['gap']:.3%}"]
        ratios.append(seconds[0] / seconds[1])
        row([*cells, f"{1 - costs[1] / costs[0]:.3%}" if all(costs) else "-"])
    print(f"\nThe geometric mean is {geometric_mean(ratios):.1f} times as fast.")
