"""When to add Gomory cuts, and which. `lp/gomory.py` derives them."""

from typing import NamedTuple

import numpy as np

from bbcav2.lp.gomory import LEAST_FRACTION, GomoryCuts, gomory_cuts
from bbcav2.methods.envelope.cuts.local import GOMORY_CUTS
from bbcav2.methods.envelope.relaxation.context import Context
from bbcav2.methods.envelope.relaxation.node_lp import NodeLp
from bbcav2.methods.envelope.separators.interface import Separator
from bbcav2.methods.envelope.tree.node import Node
from lcp_common.exchange.matrix import Floats


class GomoryParameters(NamedTuple):
    """These cuts are dense, so most of the numbers keep them from slowing the LP."""

    relaxation_gap: float = 2e-3
    """They wait until the continuous relaxation is solved to this gap. Before that, the chords' error is the larger."""
    first_rounds: int = 12
    """For a node that inherits none. Later rounds give ever denser cuts, and gain ever less."""
    later_rounds: int = 1
    """A child inherits its parent's cuts, so one round makes up for the split."""
    stalled: float = 0.01
    """A round that closes less than this share of the node's gap is the last."""
    usual_gap: float = 3e-3
    """About what whole numbers add to a fleet's cost. It stands for the gap while there is no good plan."""
    most_tried: int = 150
    most_cells: float = 4e6
    """The rows of the tableau that are tried at once; and those times the LP's entries, which bounds the memory."""
    most_added: int = 50
    """The deepest third of those tried bring nearly all of the gain."""
    parallel: float = 0.999
    """Of two cuts whose cosine is above this, the shallower adds nothing."""


class GomorySeparator(Separator):
    """Cuts from the tableau rows of the most fractional totals."""

    name = GOMORY_CUTS
    needs_the_exact_optimum = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.tuning = context.job.parameters.of(GomoryParameters)
        scaled = context.scaled
        self.columns = context.boxes.totals if len(context.boxes.totals) else np.flatnonzero(scaled.integer)
        self.applies = bool(len(self.columns)) and not scaled.has_a_big_m  # which would leave no digits for fractions

    def rounds_wanted(self, node: Node, nodes: int) -> int:
        context = self.context
        is_time = context.incumbent.relaxation_is_solved(node.bound, self.tuning.relaxation_gap)
        if not self.applies or (len(context.scaled.concave) and not is_time):
            return 0
        return self.tuning.later_rounds if node.start.has_cuts_from(self.name) else self.tuning.first_rounds

    def separate(self, lp: NodeLp, x: Floats) -> bool:
        tuning = self.tuning
        scaled = self.context.scaled
        program = lp.solver.lp
        fractions = np.abs(x[self.columns] - np.round(x[self.columns]))
        affordable = tuning.most_cells // (len(program.rows.values) + 1)
        most = int(min(tuning.most_tried, affordable, (fractions > LEAST_FRACTION).sum()))
        furthest = self.columns[np.argsort(-fractions, kind="stable")[:most]]
        weights = lp.solver.session.tableau_weights(furthest) if most else []
        if not weights:
            return False
        integer = np.zeros(len(x), bool)
        integer[: scaled.width] = scaled.integer
        found = gomory_cuts(program, integer, x, np.stack(weights, axis=1), lp.solver.upper)
        cuts = []
        for at in self._deepest(found):
            values = np.zeros(len(x))
            values[found.columns] = found.values[:, at]
            cuts.append(lp.relaxation.local_rows.from_a_row(self.name, values, float(found.sides[at]), lp.chords))
        if cuts:
            lp.add_local_cuts(cuts)
        return bool(cuts)

    def has_stalled(self, lp: NodeLp, x: Floats, before: float) -> bool:
        gap = min(lp.cutoff - before, self.tuning.usual_gap * abs(before))
        return lp.bound - before < self.tuning.stalled * gap

    def _deepest(self, cuts: GomoryCuts) -> list[int]:
        """The cuts that lie furthest from the point, leaving out any that is nearly parallel to a deeper one."""
        lengths = np.linalg.norm(cuts.values, axis=0)
        directions = cuts.values / lengths
        is_parallel = directions.T @ directions > self.tuning.parallel
        is_needed = np.ones(len(lengths), bool)
        chosen: list[int] = []
        for cut in np.argsort(-cuts.violations / lengths, kind="stable").tolist():
            if is_needed[cut] and len(chosen) < self.tuning.most_added:
                chosen.append(cut)
                is_needed &= ~is_parallel[cut]
        return chosen
