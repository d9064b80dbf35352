"""Sohn and Bricker's experiment (their Section 7), repeated on a sample."""

from itertools import product
from pathlib import Path
from statistics import mean, median
from typing import Any

import yaml

import genlcp
from bbcav2.api import solve_file
from bbcav2.control.log import Log
from bbcav2.control.stopping import StoppingRules
from bbcav2.job.surrogate_options import SurrogateOptions
from bbcav2.settings import Settings
from benchmarks.measure import heading, row
from benchmarks.other_models import capacity
from lcp_common.exchange.solution_file import Solution

# By density: the mean nodes and mean gap of Table 6, and the median nodes of Table 7, each averaged over its settings.
_PAPER = {
    1: (2149, 23.1, 109),
    25: (10725, 36.2, 3119),
    50: (10337, 39.1, 2413),
    75: (4180, 32.1, 383),
    100: (1847, 23.1, 77),
}
_SETTINGS = list(product([(0, 5), (5, 10)], [(0, 5), (1, 10)], [(0.1, 0.5), (0.5, 1)]))
_EACH = 3


def run(folder: Path, first_seed: int) -> None:
    heading("Surrogate against Lagrangian dual, 50 by 100", "(S - L) / S", "Least", "Mean", "Most")
    duals = [_solve(capacity(first_seed + number, 50, 100), folder, 200).details for number in range(20)]
    gaps = [100 * (1 - each["lagrangian_dual"] / each["surrogate_dual"]) for each in duals]
    row(["20 problems", *(f"{figure(gaps):.1f}%" for figure in (min, mean, max))])
    row(["Table 5", "0.4%", "21.9%", "50.0%"])

    columns = "Density", "Mean nodes", "Table 6", "Median nodes", "Table 7", "Surrogate gap", "Table 6", "By surrogate"
    heading("The surrogate search, 5 by 20", *columns)
    for density, (paper_mean, paper_gap, paper_median) in _PAPER.items():
        found = [
            _solve(capacity((first_seed + number, density, setting), 5, 20, density / 100, (-5, 10), *setting), folder)
            for setting in _SETTINGS
            for number in range(_EACH)
        ]
        nodes = [each.nodes for each in found]
        gap = mean(1 - each.details["surrogate_dual"] / each.objective for each in found if each.objective)
        share = sum(each.details["fathomed_by_surrogate"] for each in found) / sum(nodes)
        counts = (f"{count:,.0f}" for count in (mean(nodes), paper_mean, median(nodes), paper_median))
        row([f"{density}%", *counts, f"{gap:.1%}", f"{paper_gap}%", f"{share:.0%}"])


def _solve(model: dict[str, Any], folder: Path, nodes: float = float("inf")) -> Solution:
    (folder / "x.yaml").write_text(yaml.safe_dump(model, sort_keys=False))
    genlcp.generate(folder / "x.yaml", folder / "x.mps")
    settings = Settings("surrogate", stopping=StoppingRules(nodes=nodes), surrogate=SurrogateOptions(duals=True))
    return solve_file(folder / "x.mps", None, settings, Log())[0]
