"""A cost file's terms, set against the matrix that they are for."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

import numpy as np

from bbcav2.algebra.propagation import propagate
from bbcav2.problem.original import Problem
from lcp_common.base.errors import Fault, InputError, quote, suggest
from lcp_common.exchange.cost_file import CostFile
from lcp_common.exchange.terms import Term
from lcp_common.input.document import KeyPath

_MOST_SHOWN = 20


def with_costs(linear: Problem, costs: CostFile) -> Problem:
    if not (costs.terms or costs.rows):
        return linear
    columns = {name: index for index, name in enumerate(linear.matrix.column_names)}
    rows = {name: index for index, name in enumerate(linear.matrix.row_names)}
    unknown = [(path, name) for path, name, _ in _placed(costs) if name not in columns]
    faults = [
        costs.document.fault(path, f"the matrix has no column {quote(name)}", suggest(name, columns))
        for path, name in unknown[:_MOST_SHOWN]
    ]
    if faults := [*faults, *islice(_unfit_rows(linear, costs, rows), _MOST_SHOWN)]:
        raise InputError(*faults)

    def by_index(terms: Mapping[str, Term]) -> dict[int, Term]:
        return {columns[name]: term for name, term in terms.items() if term != Term()}

    row_terms = {rows[name]: own for name, terms in costs.rows.items() if (own := by_index(terms))}
    problem = replace(linear, terms=by_index(costs.terms), row_terms=row_terms)
    if faults := list(_not_concave(problem, costs, columns)):
        raise InputError(*faults)
    return problem


def _placed(costs: CostFile) -> Iterator[tuple[KeyPath, str, Term]]:
    """Every term, with its place in the file and its column."""
    yield from ((("terms", name), name, term) for name, term in costs.terms.items())
    for row, terms in costs.rows.items():
        yield from ((("rows", row, name), name, term) for name, term in terms.items())


def _unfit_rows(linear: Problem, costs: CostFile, rows: Mapping[str, int]) -> Iterator[Fault]:
    """A chord relaxes only an upper limit on a concave sum."""
    matrix = linear.matrix
    is_modular = any(term.exp for _, _, term in _placed(costs))
    for name in costs.rows:
        path = "rows", name
        if is_modular:
            yield costs.document.fault(path, "exp terms are not concave, and cannot go with rows", "Remove either.")
        elif name == matrix.objective_name:
            yield costs.document.fault(path, "this is the objective", "List its terms under 'terms:'.")
        elif name not in rows:
            yield costs.document.fault(path, f"the matrix has no row {quote(name)}", suggest(name, rows))
        elif np.isfinite(matrix.row_lower[rows[name]]):
            problem = "a concave term can stand only in a ≤ row, and this one has a lower limit"
            yield costs.document.fault(path, problem, "Make it an L row with no range, or remove its terms.")


def _not_concave(problem: Problem, costs: CostFile, columns: Mapping[str, int]) -> Iterator[Fault]:
    """Terms that are concave by themselves, but not as this matrix uses them."""
    matrix = problem.matrix
    if matrix.maximize and problem.terms:
        remedy = "Negate the objective row and minimise, or solve without the cost file."
        yield costs.document.fault(("terms",), "maximising with concave terms is not supported", remedy)
        return
    lower = matrix.lower
    if any(lower[columns[name]] < term.lowest for _, name, term in _placed(costs)):
        lower = propagate(problem.linear_rows, matrix.lower, matrix.upper, matrix.integer)[0]
    for path, name, term in _placed(costs):
        if lower[columns[name]] < term.lowest - 1e-7:
            reason = f"this term is concave only from {term.lowest:g} up, and {name} may be {lower[columns[name]]:g}"
            yield costs.document.fault(path, reason, f"Give it a lower bound of {term.lowest:g} or more.")
