"""What each technique of the search is worth: the time with it turned off, against the time with everything on."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from benchmarks import cities
from benchmarks.fleets import fleet
from benchmarks.measure import generated, heading, row, solved
from benchmarks.operators import operator, with_an_outlay_budget, with_five_futures
from benchmarks.other_models import capacity
from benchmarks.rosters import COUNTY, county
from benchmarks.small_speed import CASES
from genlcp.examples import example_path

_SECONDS = 20
_MODELS: dict[str, Callable[[int], dict[str, Any]]] = {
    "report": lambda seed: fleet("report", seed),
    "tableau": lambda seed: fleet("tableau", seed),
    "discounted": lambda seed: fleet("long-discounted", seed),
    "operator": lambda seed: operator("operator", seed),
    "outlay": lambda seed: with_an_outlay_budget(operator("operator", seed)),
    "whole": lambda seed: operator("operator", seed + 1) | {"whole_vehicles": True},
    "large whole": lambda seed: operator("six-hundred", seed) | {"whole_vehicles": True},
    "five types": lambda seed: operator("five-types", seed) | {"whole_vehicles": True},
    "wide": lambda seed: fleet("wide", seed),
    "transit": lambda _: yaml.safe_load(example_path("transit").read_text("utf-8")),
    "futures": lambda seed: with_five_futures(operator("operator", seed + 2)),
    "capacity": lambda seed: capacity(seed, 25, 60),
    "large capacity": lambda seed: capacity(seed, 50, 100),
    "large": lambda seed: fleet("large", seed),
    "county": lambda seed: county(COUNTY, seed) | {"whole_vehicles": True},
    "large county": lambda seed: county(4 * COUNTY, seed) | {"whole_vehicles": False},
    "city": lambda seed: cities.city(seed, 1000),
    "twenty": lambda _: yaml.safe_load((CASES / "sample-20.yaml").read_text("utf-8")),
    "town": lambda _: yaml.safe_load((CASES / "town-80.yaml").read_text("utf-8")),
    "departments": lambda seed: cities.with_departments(cities.city(seed, 1000)) | {"gap": "0.1%"},
}
_TRIED_ON = {
    "staircase-cuts": ("report", "tableau", "discounted"),
    "surrogate-cuts": ("capacity",),
    "gomory-cuts": ("whole", "county"),
    "cost-bounds": ("capacity",),
    "reduced-costs": ("tableau", "operator", "wide"),
    "obbt": ("discounted", "operator", "capacity"),
    "successive-lp": ("tableau", "operator", "capacity"),
    "local-search": ("operator", "capacity", "large", "large capacity"),
    "diving": ("whole", "transit"),
    "rens": ("whole", "county"),
    "fix-and-optimize": ("whole", "large whole", "departments"),
    "polishing": ("operator", "outlay"),
    "dantzig-wolfe": ("city",),
    "probing": ("town",),
    "simple-plans": ("twenty", "city"),
    "beam-search": ("twenty", "town", "city", "departments"),
    "knapsack-cuts": ("twenty",),
    "core-search": ("twenty", "departments"),
    "dual-decomposition": ("futures",),
    "pseudo-costs": ("report", "capacity", "large whole"),
    "strong-branching": ("whole", "large whole"),
    "relaxation-first": ("whole", "five types"),
    "pricing": ("report", "discounted", "wide"),
    "crash-basis": ("large county",),
    "parent-rows": ("tableau", "discounted", "operator"),
}
"""Each is tried on the shapes in which it runs."""


def run(folder: Path, first_seed: int) -> None:
    @cache
    def with_everything(shape: str) -> tuple[Path, dict[str, Any]]:
        options = ["--hedge"] if shape == "futures" else []
        matrix, _ = generated(_MODELS[shape](first_seed), shape.replace(" ", "-"), folder, *options)
        return matrix, solved(matrix, "--time-limit", _SECONDS)[0]

    heading(f"What each technique is worth, {_SECONDS} s", "Turned off", "Times as long, and as many nodes")
    for technique, shapes in _TRIED_ON.items():
        cells = []
        for shape in shapes:
            matrix, usual = with_everything(shape)
            without, _ = solved(matrix, "--time-limit", _SECONDS, "--disable", technique)
            cells.append(f"{shape} {_compared(without, usual)}")
        row([f"`{technique}`", "; ".join(cells)])


def _compared(without: dict[str, Any], usual: dict[str, Any]) -> str:
    if usual["status"] != "optimal":
        return f"{_gap_left(without)} against {_gap_left(usual)}"
    times = f"{without['seconds'] / usual['seconds']:.1f}"
    if without["status"] != "optimal":
        return f"over {times} ({_gap_left(without)})"
    dearer = without["objective"] / usual["objective"] - 1
    return f"{times} ({without['nodes'] / usual['nodes']:.1f}{f', {dearer:.4%} dearer' if dearer > 1e-6 else ''})"


def _gap_left(solution: dict[str, Any]) -> str:
    return "no plan" if solution["gap"] is None else f"gap {100 * solution['gap']:.2g}%"
