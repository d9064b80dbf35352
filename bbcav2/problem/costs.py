"""A cost file's terms, set against the matrix that they are for."""

from collections.abc import Iterator
from dataclasses import replace

from bbcav2.algebra.propagation import propagate
from bbcav2.problem.original import Problem
from lcp_common.base.errors import Fault, InputError, quote, suggest
from lcp_common.exchange.cost_file import CostFile
from lcp_common.exchange.terms import Term

_MOST_SHOWN = 20


def with_costs(linear: Problem, costs: CostFile) -> Problem:
    columns = {name: index for index, name in enumerate(linear.matrix.column_names)}
    if unknown := [name for name in costs.terms if name not in columns]:
        faults = [
            costs.document.fault(("terms", name), f"the matrix has no column {quote(name)}", suggest(name, columns))
            for name in unknown[:_MOST_SHOWN]
        ]
        raise InputError(*faults)
    problem = replace(linear, terms={columns[name]: term for name, term in costs.terms.items() if term != Term()})
    if faults := list(_not_concave(problem, costs)):
        raise InputError(*faults)
    return problem


def _not_concave(problem: Problem, costs: CostFile) -> Iterator[Fault]:
    """Terms that are concave by themselves, but not as this matrix uses them."""
    matrix = problem.matrix
    if matrix.maximize and problem.terms:
        remedy = "Negate the objective row and minimise, or solve without the cost file."
        yield costs.document.fault(("terms",), "maximising with concave terms is not supported", remedy)
        return
    lower = matrix.lower
    if any(lower[column] < term.lowest for column, term in problem.terms.items()):
        lower = propagate(problem.rows, matrix.lower, matrix.upper, matrix.integer)[0]
    for column, term in problem.terms.items():
        if lower[column] < term.lowest - 1e-7:
            name = matrix.column_names[column]
            reason = f"this term is concave only from {term.lowest:g} up, and {name} may be {lower[column]:g}"
            yield costs.document.fault(("terms", name), reason, f"Give it a lower bound of {term.lowest:g} or more.")
