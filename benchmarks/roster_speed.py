"""A county's roster, and ten times that: how time and memory grow, through all three programs."""

from pathlib import Path

from benchmarks.measure import generated, heading, ours, row, scip, solved
from benchmarks.rosters import COUNTY, county


def run(folder: Path, first_seed: int) -> None:
    programs = "genlcp", "bbcav2", "repgen"
    heading("Rosters", "Vehicles", "Columns", *(f"{each} s" for each in programs), "All s", "Most MB", "SCIP s")
    totals = []
    for size in (COUNTY, 10 * COUNTY):
        matrix, generating = generated(county(size, first_seed), "county", folder, "--set", "whole_vehicles=false")
        solution, solving = solved(matrix)
        reporting = ours("repgen", matrix.with_suffix(".sol.json"), "-o", matrix.with_suffix(".txt"))
        _, peer = scip(matrix, solution)
        steps = generating, solving, reporting
        seconds = sum(step.seconds for step in steps)
        megabytes = max(step.megabytes for step in steps)
        totals.append((seconds, megabytes))
        columns = len(matrix.with_suffix(".ref").read_text().splitlines())
        times = [f"{step.seconds:.1f}" for step in steps]
        row([f"{size:,}", f"{columns:,}", *times, f"{seconds:.1f}", f"{megabytes:.0f}", f"{peer.seconds:.1f}"])
    time_growth, memory_growth = (large / small for small, large in zip(*totals, strict=True))
    print(f"\nTen times the vehicles take {time_growth:.1f} times the time, and {memory_growth:.1f} times the memory.")
