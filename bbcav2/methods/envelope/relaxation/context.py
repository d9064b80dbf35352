"""What every part of one search is given."""

from dataclasses import dataclass

from bbcav2.job.incumbent import Incumbent
from bbcav2.job.outcome import Job
from bbcav2.job.trace import Trace
from bbcav2.lp.column_generation import ColumnGeneration
from bbcav2.lp.session import Session
from bbcav2.methods.envelope.cuts.local import SURROGATE_CUTS
from bbcav2.methods.envelope.cuts.surrogate import covering_rows
from bbcav2.methods.envelope.relaxation.node_lp import Relaxation
from bbcav2.methods.envelope.relaxation.root import root_box
from bbcav2.methods.envelope.tree.boxes import Boxes
from bbcav2.methods.envelope.tree.node import Box
from bbcav2.problem.scaled import ScaledProblem
from bbcav2.problem.structure import find_structure

STAIRCASE_CUTS = "staircase-cuts"


@dataclass(frozen=True, eq=False)
class Context:
    """Any part may offer the incumbent a plan. None is given the tree, which only the search changes."""

    job: Job
    scaled: ScaledProblem
    incumbent: Incumbent
    boxes: Boxes
    root: Box
    relaxation: Relaxation
    trace: Trace


def context_of(job: Job, incumbent: Incumbent, lp: ColumnGeneration | None = None) -> Context | None:
    """None if the problem is infeasible on its face. It may solve LPs, and so raise Stopped or Runaway.

    `lp` takes the place of the usual LP solver.
    """
    scaled = incumbent.scaled
    lp = lp or ColumnGeneration(scaled, Session(job.log.lp_echo), job.clock, job.basis, job.parameters)
    needs, links = find_structure(scaled, lp.gub)
    boxes = Boxes(scaled, links, lp.implied)
    if (root := root_box(scaled, boxes, lp)) is None:
        return None
    allow = job.parameters.allow
    covering = covering_rows(scaled) if allow(SURROGATE_CUTS) else None
    relaxation = Relaxation(scaled, lp, boxes, needs if allow(STAIRCASE_CUTS) else [], covering, job.parameters)
    return Context(job, scaled, incumbent, boxes, root, relaxation, Trace(job, incumbent, boxes.columns))
