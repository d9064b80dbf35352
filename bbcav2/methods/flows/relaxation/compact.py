"""The problem with a few activities in place of its many arcs, and with fractions allowed."""

from dataclasses import replace

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms
from bbcav2.lp.session import LinearProgram
from bbcav2.methods.flows.relaxation.flow_pricing import Flows
from bbcav2.problem.scaled import ScaledProblem


def linear_part(scaled: ScaledProblem) -> LinearProgram:
    return LinearProgram(scaled.rows, scaled.cost, scaled.lower, scaled.upper, scaled.constant)


def compact_problem(scaled: ScaledProblem, flows: Flows) -> ScaledProblem:
    """It is a relaxation as it stands. Only the Dantzig–Wolfe solver holds its activities to those of true flows."""
    lp = flows.compact(linear_part(scaled))
    width = len(lp.cost)
    return replace(
        scaled,
        rows=lp.rows,
        cost=lp.cost,
        lower=lp.lower,
        upper=lp.upper,
        integer=np.zeros(width, bool),
        concave=ConcaveTerms(np.searchsorted(flows.others, scaled.concave.columns), scaled.concave.terms),
        totals={},
        row_scale=scaled.row_scale[flows.is_linking],
        column_scale=np.append(scaled.column_scale[flows.others], np.ones(width - len(flows.others))),
    )
