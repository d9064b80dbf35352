"""Recognising a modular design in a matrix: every row says that a part's column plus an application's is enough."""

from dataclasses import dataclass

import numpy as np

from bbcav2.problem.original import Problem
from lcp_common.base.errors import Refusal
from lcp_common.exchange.matrix import Floats, Indices
from lcp_common.exchange.terms import Term

MOST_PAIRS = 25_000_000


@dataclass(frozen=True)
class Pairs:
    """Sizes are logarithms. Nodes are numbered with the parts first; `columns` maps them to the matrix."""

    columns: Indices
    weights: Floats
    needs: Floats
    """A row for each part and a column for each application; −∞ where there is no need."""
    groups: Indices
    """For each node, the connected group that it belongs to."""


def find_pairs(problem: Problem) -> Pairs:
    matrix = problem.matrix
    rows = problem.rows
    terms = [problem.terms.get(column, Term()) for column in range(len(matrix.column_names))]
    if any(term.exp <= 0 or term != Term(exp=term.exp) for term in terms) or matrix.cost.any() or matrix.constant:
        raise _unsuited("every column needs an exp term, and no other cost")
    if np.isfinite(matrix.lower).any() or np.isfinite(matrix.upper).any() or matrix.integer.any():
        raise _unsuited("every column must be free and continuous")
    if (np.diff(rows.starts) != 2).any() or (rows.values != 1).any() or np.isfinite(rows.upper).any():
        raise _unsuited("every row must be a G row with two entries of 1")
    if not (np.abs(rows.lower) < 200).all():
        raise _unsuited("every right-hand side must be the logarithm of a need, from -200 to 200")
    ends = rows.columns.reshape(-1, 2)
    sides, groups = _two_sides(ends, len(terms))
    columns = np.argsort(sides, kind="stable")
    parts = int((sides == 0).sum())
    if parts * (len(terms) - parts) > MOST_PAIRS:
        raise _unsuited(f"parts times applications is over the limit of {MOST_PAIRS:,}")
    nodes = np.sort(np.argsort(columns)[ends], axis=1)
    needs = np.full((parts, len(terms) - parts), -np.inf)
    np.maximum.at(needs, (nodes[:, 0], nodes[:, 1] - parts), rows.lower)
    return Pairs(columns, np.array([term.exp for term in terms])[columns], needs, groups[columns])


def _two_sides(ends: Indices, width: int) -> tuple[Indices, Indices]:
    both_ways = np.concatenate((ends, ends[:, ::-1]))
    both_ways = both_ways[np.argsort(both_ways[:, 0], kind="stable")]
    neighbours = np.split(both_ways[:, 1], np.searchsorted(both_ways[:, 0], np.arange(1, width)))
    if not all(map(len, neighbours)):
        raise _unsuited("every column must be in some row")
    sides = np.full(width, -1)
    groups = np.zeros(width, np.intp)
    for first in range(width):
        reached = [first] if sides[first] < 0 else []
        sides[reached] = 0
        for node in reached:
            new = np.unique(neighbours[node][sides[neighbours[node]] < 0])
            sides[new] = 1 - sides[node]
            groups[node] = first
            reached += new.tolist()
    if (sides[ends[:, 0]] == sides[ends[:, 1]]).any():
        raise _unsuited("the columns must fall into two sets, with each row joining one from each")
    return sides, groups


def _unsuited(reason: str) -> Refusal:
    return Refusal(
        f"this is not a modular design: {reason}", "Use exp terms and --method konig only for kind: modular."
    )
