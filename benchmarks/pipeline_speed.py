"""A city from its workbook to its page and its plan's workbook, beside the last release."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import starmap
from pathlib import Path
from statistics import median

import genlcp
from benchmarks.cities import city
from benchmarks.measure import heading, process, row
from benchmarks.release import TODAY, released

_VEHICLES = 4000
_LARGE = 100_000
_TURNS = 3
_FIVE_BUDGETS = "80%,90%,100%,110%,120%"


def run(folder: Path, first_seed: int) -> None:
    source, large = folder / f"city-{_VEHICLES}.yaml", folder / "large.xlsx"
    for size, path in ((_VEHICLES, source), (_LARGE, large)):
        genlcp.generate(city(first_seed, size) | {"gap": "0.1%"}, path)
    one = compare(source, (), folder)
    many = process(TODAY / "fleetplan", large, "-q", cores=2)
    print(
        f"\n{_LARGE:,} vehicles take {many.seconds:.0f} s, which is {many.seconds / one:.1f} times as long as "
        f"{_VEHICLES:,}. The larger process peaks at {many.megabytes:,.0f} MB."
    )


def compare(source: Path, overrides: Sequence[str], folder: Path) -> float:
    """Gives today's time for one plan. Each version writes its own workbook, and drafts it if the source is CSV."""
    versions = {released(folder): folder / "then.xlsx", TODAY: folder / "now.xlsx"}
    arguments = [*(["--draft"] if source.suffix == ".csv" else []), source, *(f"--set={each}" for each in overrides)]
    for commands, model in versions.items():
        process(commands / "genlcp", *arguments, "-o", model, "-q")
    heading(f"{source.name}, on two cores", "Job", "Release s", "Today s", "Times as fast")
    jobs: dict[str, Callable[[Path, Path], float]] = {
        "`fleetplan`": partial(_fleetplan, ()),
        "`fleetplan`, five budgets": partial(_fleetplan, ("--budgets", _FIVE_BUDGETS)),
        "The three programs in turn": partial(_chain, folder),
    }
    for name, job in jobs.items():
        turns = [list(starmap(job, versions.items())) for _ in range(_TURNS)]  # by turns, since the machine drifts
        then, now = map(median, zip(*turns, strict=True))
        row([name, f"{then:.1f}", f"{now:.1f}", f"{then / now:.1f}"])
    turns = [[_fleetplan(options, TODAY, versions[TODAY]) for options in ((), ("--savings",))] for _ in range(_TURNS)]
    one, savings = map(median, zip(*turns, strict=True))
    print(f"\n`--savings` takes {savings:.1f} s, which is {savings / one:.1f} times as long as one plan.")
    return float(one)


def _fleetplan(options: Sequence[str], commands: Path, model: Path) -> float:
    return process(commands / "fleetplan", model, *options, "-q", cores=2).seconds


def _chain(folder: Path, commands: Path, model: Path) -> float:
    steps = (
        ("genlcp", model, "-o", folder / "x.mps"),
        ("bbcav2", folder / "x.mps"),
        ("repgen", folder / "x.sol.json", "-o", folder / "x.html"),
    )
    return sum(process(commands / program, *arguments, "-q", cores=2).seconds for program, *arguments in steps)
