"""Rosters of pools, through all three programs. Nothing is curved, so HiGHS is a peer too."""

from pathlib import Path
from typing import Any

from benchmarks.measure import gap_of, generated, heading, highs, ours, row, scip, solved
from benchmarks.rosters import COUNTY, city, county

_PROGRAMS = "genlcp", "bbcav2", "repgen"
_TIMINGS = (f"{each} s" for each in _PROGRAMS)
_COLUMNS = "Vehicles", "Types", "Whole", *_TIMINGS, "All s", "Most MB", "Gap", "HiGHS s", "SCIP s"


def run(folder: Path, first_seed: int) -> None:
    heading("Rosters", *_COLUMNS)
    growths = []
    for is_whole in (False, True):
        small, large = (_measured(county(size, first_seed), is_whole, folder) for size in (COUNTY, 10 * COUNTY))
        growths.append(f"{large[0] / small[0]:.1f} times the time and {large[1] / small[1]:.1f} times the memory")
    _measured(city(4000, 240, first_seed), True, folder)
    print(f"\nTen times the vehicles take {growths[0]}; or in whole vehicles, {growths[1]}.")


def _measured(model: dict[str, Any], is_whole: bool, folder: Path) -> tuple[float, float]:
    """Prints a row, and gives the seconds of all three programs and the most memory of any."""
    matrix, generating = generated(model | {"whole_vehicles": is_whole}, "county", folder)
    solution, solving = solved(matrix)
    reporting = ours("repgen", matrix.with_suffix(".sol.json"), "-o", matrix.with_suffix(".txt"))
    steps = generating, solving, reporting
    seconds = sum(step.seconds for step in steps)
    megabytes = max(step.megabytes for step in steps)
    peers = (peer(matrix, solution) for peer in (highs, scip))
    row(
        [
            f"{len(model['roster']):,}",
            len(model["vehicles"]),
            "yes" if is_whole else "no",
            *(f"{step.seconds:.1f}" for step in steps),
            f"{seconds:.1f}",
            f"{megabytes:.0f}",
            gap_of(solution),
            *(f"{measured.seconds:.1f} ({gap_of(found)})" for found, measured in peers),
        ]
    )
    return seconds, megabytes
