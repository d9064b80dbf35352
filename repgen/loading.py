"""From a solution file to plans, refusing any file of the set that does not belong with the others."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from common.errors import InputError, Refusal, bad_input, quote
from common.files import read_bytes, sha256, sidecar
from common.models import Model, StoredModel, read_model_file
from common.reference import parse_reference
from common.solution_file import Solution, SolutionFile, read_solution_file
from repgen import capacity
from repgen.fleet import findings as fleet
from repgen.modular import findings as modular
from repgen.tables import AGAIN, Findings, Plan

_KINDS: dict[str, Callable[[Any, Solution], Findings]] = {
    "fleet": fleet.findings,
    "capacity": capacity.findings,
    "modular": modular.findings,
}
_AGREEMENT = 1e-7


def load_plans(path: Path) -> tuple[list[Plan], list[Path]]:
    """The file's plans, and the files that they were made from."""
    file = read_solution_file(path)
    matrix = path.resolve().parent / file.matrix if path.is_symlink() else path.parent / file.matrix
    model_path, reference_path = sidecar(matrix, ".model.json"), sidecar(matrix, ".ref")
    for needed in (model_path, reference_path):
        if not needed.exists():
            remedy = "Keep the files that genlcp writes together. A matrix from elsewhere has no report."
            raise bad_input(path, f"its report needs {needed}, which is missing", remedy)
    stored, reference = read_model_file(model_path), read_bytes(reference_path)
    _check_current(path, file, matrix, stored)
    if sha256(reference) != stored.checksums["reference"]:
        raise bad_input(reference_path, f"this list was not made with {model_path}", "Run genlcp again.")
    known = parse_reference(reference, reference_path)
    try:
        plans = [_plan(stored.model, solution, known) for solution in file.solutions]
    except Refusal as refusal:
        raise InputError(refusal.at(path)) from None
    return plans, [path, matrix, model_path, reference_path]


def _check_current(path: Path, file: SolutionFile, matrix: Path, stored: StoredModel) -> None:
    if matrix.exists() and sha256(read_bytes(matrix)) != file.matrix_sha256:
        raise bad_input(path, f"the solution is stale: {matrix} has changed since", "Run bbcav2 again.")
    if stored.checksums["matrix"] != file.matrix_sha256:
        problem = f"the solution's matrix was not made from {sidecar(matrix, '.model.json')}"
        raise bad_input(path, problem, AGAIN)
    if stored.checksums["costs"] != file.costs_sha256:
        problem = "the solution was found with other costs than the model's"
        raise bad_input(path, problem, f"Run bbcav2 again, with {sidecar(matrix, '.costs.yaml')} as genlcp writes it.")


def _plan(model: Model, solution: Solution, known: Mapping[str, str]) -> Plan:
    if not solution.has_plan or solution.objective is None:
        return Plan(model.name, model.unit, solution, None)
    for column in solution.columns:
        if column not in known:
            raise Refusal(f"the column {quote(column)} is not in the reference list", "Run bbcav2 again.")
    findings = _KINDS[model.kind](model, solution)
    if not abs(findings.objective - solution.objective) <= _AGREEMENT * findings.turnover:
        problem = (
            f"the plan costs {findings.objective:.10g} by the model, but the solver says {solution.objective:.10g}"
        )
        raise Refusal(problem, "One of the files has been changed: run genlcp and bbcav2 again.")
    return Plan(model.name, model.unit, solution, findings)
