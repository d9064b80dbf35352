"""An operator's shape, with fractions and in whole vehicles, beside SCIP."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measure import gap_of, generated, heading, row, scip, solved
from benchmarks.operators import operator, with_an_outlay_budget, with_five_futures

_SEEDS = {"operator": 3, "five-types": 1, "six-hundred": 1, "thirty-years": 1}
_SECONDS = 60
_WHOLE_SECONDS = 30
COLUMNS = "Model", "Terms", "bbcav2 s", "Nodes", "bbcav2 gap", "SCIP s", "SCIP gap"


def fractional(folder: Path, first_seed: int) -> None:
    heading(f"Operators, {_SECONDS} s", *COLUMNS)
    for name, model in _models(first_seed):
        compare(name, generated(model, name, folder)[0], _SECONDS)


def whole(folder: Path, first_seed: int) -> None:
    heading(f"Operators in whole vehicles, {_WHOLE_SECONDS} s", *COLUMNS)
    for name, model in _models(first_seed):
        compare(name, generated(model | {"whole_vehicles": True}, name, folder)[0], _WHOLE_SECONDS)


def outlay_and_futures(folder: Path, first_seed: int) -> None:
    heading(f"Operators with an outlay budget, or five futures, {_SECONDS} s", *COLUMNS)
    for kind, changed, options in (("outlay", with_an_outlay_budget, ()), ("futures", with_five_futures, ("--hedge",))):
        for seed in range(first_seed, first_seed + _SEEDS["operator"]):
            name = f"{kind}-{seed}"
            compare(name, generated(changed(operator("operator", seed)), name, folder, *options)[0], _SECONDS)


def _models(first_seed: int) -> Iterator[tuple[str, dict[str, Any]]]:
    for shape, count in _SEEDS.items():
        for seed in range(first_seed, first_seed + count):
            yield f"{shape}-{seed}", operator(shape, seed)


def compare(name: str, matrix: Path, seconds: float) -> None:
    solution, solving = solved(matrix, "--time-limit", seconds)
    found, peer = scip(matrix, solution, seconds)
    terms = matrix.with_suffix(".costs.yaml").read_text().count("}")
    ours = f"{solving.seconds:.1f}", f"{solution['nodes']:,}", gap_of(solution)
    row([name, terms, *ours, f"{peer.seconds:.1f}", gap_of(found)])
