"""A city from its workbook to its page and its plan's workbook, beside the last release."""

from collections.abc import Callable, Sequence
from functools import partial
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
    small, large = (folder / f"city-{size}.xlsx" for size in (_VEHICLES, _LARGE))
    for size, path in ((_VEHICLES, small), (_LARGE, large)):
        genlcp.generate(city(first_seed, size) | {"gap": "0.1%"}, path)
    compare(small, folder)
    one, many = (process(TODAY / "fleetplan", path, "-q", cores=2) for path in (small, large))
    print(
        f"\n{_LARGE:,} vehicles take {many.seconds:.0f} s, which is {many.seconds / one.seconds:.1f} times as long as "
        f"{_VEHICLES:,}. The larger process peaks at {many.megabytes:,.0f} MB."
    )


def compare(model: Path, folder: Path) -> None:
    heading(f"{model.name}, on two cores", "Job", "Release s", "Today s", "Times as fast")
    jobs: dict[str, Callable[[Path], float]] = {
        "`fleetplan`": partial(_fleetplan, model, ()),
        "`fleetplan`, five budgets": partial(_fleetplan, model, ("--budgets", _FIVE_BUDGETS)),
        "The three programs in turn": partial(_chain, model, folder),
    }
    for name, job in jobs.items():
        turns = [(job(released(folder)), job(TODAY)) for _ in range(_TURNS)]  # by turns, since the machine drifts
        then, now = map(median, zip(*turns, strict=True))
        row([name, f"{then:.1f}", f"{now:.1f}", f"{then / now:.1f}"])
    turns = [(_fleetplan(model, (), TODAY), _fleetplan(model, ("--savings",), TODAY)) for _ in range(_TURNS)]
    one, savings = map(median, zip(*turns, strict=True))
    print(f"\n`--savings` takes {savings:.1f} s, which is {savings / one:.1f} times as long as one plan.")


def _fleetplan(model: Path, options: Sequence[str], commands: Path) -> float:
    return process(commands / "fleetplan", model, *options, "-q", cores=2).seconds


def _chain(model: Path, folder: Path, commands: Path) -> float:
    steps = (
        ("genlcp", model, "-o", folder / "x.mps"),
        ("bbcav2", folder / "x.mps"),
        ("repgen", folder / "x.sol.json", "-o", folder / "x.html"),
    )
    return sum(process(commands / program, *arguments, "-q", cores=2).seconds for program, *arguments in steps)
