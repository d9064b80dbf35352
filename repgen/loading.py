"""From solutions to plans. Any file of a solution's set that does not belong with the others is refused."""

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from lcp_common.base.background import side_by_side
from lcp_common.base.errors import Refusal, bad_input, quote
from lcp_common.base.files import read_bytes, sha256, sidecar
from lcp_common.exchange.cost_file import parse_cost_file
from lcp_common.exchange.reference import LazyReference, parse_reference
from lcp_common.exchange.solution_file import AGAIN, Solution, SolutionFile, read_solution_file
from lcp_common.fleet.plan import HoldingColumns
from lcp_common.fleet.scaled_budgets import with_budgets_scaled
from lcp_common.fleet.schema.model import Fleet
from lcp_common.models.kinds import StoredModel, read_model_file
from repgen import capacity
from repgen.content import Analysis, Plan
from repgen.fleet import analysis as fleet
from repgen.fleet import hedge
from repgen.fleet.deck import read_report_deck
from repgen.fleet.pricing.priced import Priced
from repgen.modular import analysis as modular

Analyser = Callable[[Any, Solution], Analysis]

_KINDS: dict[str, Analyser] = {"fleet": fleet.analyse, "capacity": capacity.analyse, "modular": modular.analyse}
_AGREEMENT = 1e-7


def load_plans(path: Path, deck: Path | None) -> tuple[list[Plan], list[Path]]:
    """The file's plans, and the files that they were made from."""
    file = read_solution_file(path)
    matrix = path.resolve().parent / file.matrix if path.is_symlink() else path.parent / file.matrix
    reference_path = sidecar(matrix, ".ref")
    model_path = deck or sidecar(matrix, ".model.json")
    for needed in (model_path, reference_path):
        if not needed.exists():
            remedy = "Keep the files that genlcp writes together. A matrix from elsewhere has no report."
            raise bad_input(path, f"its report needs {needed}, which is missing", remedy)
    if matrix.exists() and sha256(read_bytes(matrix)) != file.matrix_sha256:
        raise bad_input(path, f"the solution is stale: {matrix} has changed since", "Run bbcav2 again.")
    reference = read_bytes(reference_path)
    stored = StoredModel(_deck_model(deck, matrix), {}) if deck else _stored_model(path, file, matrix, reference)
    find = fleet.analyse_from_deck if deck else _KINDS[stored.model.kind]
    known = parse_reference(reference, reference_path) if deck else LazyReference(reference, reference_path)
    try:
        plans = [_with_names_checked(stored, solution, known, find) for solution in file.solutions]
    except Refusal as refusal:
        remedy = f"Check that {deck} has the tables of this matrix, in their order." if deck else refusal.remedy
        raise bad_input(path, refusal.problem, remedy) from None
    return _titled(plans, stored), [path, matrix, model_path, reference_path]


def plans_of(stored: StoredModel, solutions: Sequence[Solution], legend: Sequence[HoldingColumns]) -> list[Plan]:
    """For the solutions of a matrix that is still in memory. They are checked against the model as a file's are."""
    find = partial(fleet.analyse, legend=legend) if legend else _KINDS[stored.model.kind]
    solved = [(_as_solved(stored, solution), solution) for solution in solutions]
    analyses = side_by_side([partial(_analysis, *each, find) for each in solved])
    return _titled([_plan(*each, analysis) for each, analysis in zip(solved, analyses, strict=True)], stored)


def priced_of(stored: StoredModel, solution: Solution, legend: Sequence[HoldingColumns]) -> Priced:
    """The same, for one plan of a fleet whose cost is wanted without its report."""
    assert isinstance(stored.model, Fleet) and solution.objective is not None
    priced = fleet.price(stored.model, solution, legend)
    _check_the_cost(priced.total_cost, priced.turnover, solution.objective)
    return priced


def _titled(plans: list[Plan], stored: StoredModel) -> list[Plan]:
    if stored.scenario:
        plans = [
            plan.renamed(stored.scenario if len(plans) == 1 else f"{stored.scenario}: {plan.name}") for plan in plans
        ]
    if stored.committed_to is not None:
        commitments = f"the commitments of {stored.committed_to or 'another plan'}"
        plans = [plan.renamed(f"{plan.name}, after {commitments}") for plan in plans]
    return plans


def _stored_model(path: Path, file: SolutionFile, matrix: Path, reference: bytes) -> StoredModel:
    model_path = sidecar(matrix, ".model.json")
    stored = read_model_file(model_path)
    if stored.checksums["matrix"] != file.matrix_sha256:
        raise bad_input(path, f"the solution's matrix was not made from {model_path}", AGAIN)
    if stored.checksums["costs"] != file.costs_sha256:
        remedy = f"Run bbcav2 again, with {sidecar(matrix, '.costs.yaml')} as genlcp writes it."
        raise bad_input(path, "the solution was found with other costs than the model's", remedy)
    if stored.checksums["reference"] != sha256(reference):
        raise bad_input(sidecar(matrix, ".ref"), f"this list was not made with {model_path}", "Run genlcp again.")
    return stored


def _deck_model(deck: Path, matrix: Path) -> Fleet:
    costs = sidecar(matrix, ".costs.yaml")
    return read_report_deck(deck, parse_cost_file(read_bytes(costs), costs).terms if costs.exists() else {})


def _with_names_checked(stored: StoredModel, solution: Solution, known: Container[str], find: Analyser) -> Plan:
    """A fleet's own model refuses any column that it cannot have, so a city's long list is read only to say why."""
    if find is not fleet.analyse or stored.futures:
        _check_names(solution, known)
    stored = _as_solved(stored, solution)
    try:
        return _plan(stored, solution, _analysis(stored, solution, find))
    except Refusal:
        _check_names(solution, known)
        raise


def _as_solved(stored: StoredModel, solution: Solution) -> StoredModel:
    """With the budgets that the solution was found for."""
    if solution.budget is None or not isinstance(stored.model, Fleet):
        return stored
    futures = {name: with_budgets_scaled(each, solution.budget) for name, each in stored.futures.items()}
    return replace(stored, model=with_budgets_scaled(stored.model, solution.budget), futures=futures)


def _analysis(stored: StoredModel, solution: Solution, find: Analyser) -> Analysis | None:
    if not solution.has_plan or solution.objective is None:
        return None
    if stored.futures:
        find = partial(hedge.analyse, futures=stored.futures)
    analysis = find(stored.model, solution)
    _check_the_cost(analysis.objective, analysis.turnover, solution.objective)
    return analysis


def _check_the_cost(by_the_model: float, turnover: float, by_the_solver: float) -> None:
    if not abs(by_the_model - by_the_solver) <= _AGREEMENT * turnover:
        problem = f"the plan costs {by_the_model:.10g} by the model, but the solver says {by_the_solver:.10g}"
        raise Refusal(problem, "One of the files has been changed: run genlcp and bbcav2 again.")


def _plan(stored: StoredModel, solution: Solution, analysis: Analysis | None) -> Plan:
    model = stored.model
    return Plan(model.kind, model.name, model.unit, solution, analysis, stored)


def _check_names(solution: Solution, known: Container[str]) -> None:
    for column in solution.columns:
        if column not in known:
            raise Refusal(f"the column {quote(column)} is not in the reference list", "Run bbcav2 again.")
