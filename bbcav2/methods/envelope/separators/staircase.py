"""When to add staircase cuts, and which. `cuts/staircase.py` derives them."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import ranks
from bbcav2.methods.envelope.relaxation.context import STAIRCASE_CUTS, Context
from bbcav2.methods.envelope.relaxation.node_lp import NodeLp
from bbcav2.methods.envelope.separators.interface import Separator
from bbcav2.methods.envelope.tree.node import Node
from lcp_common.exchange.matrix import Floats

_LEAST_VIOLATION = 1e-6
"""In a term's own units. A cut that is broken by less would be lost in the LP's tolerance."""


class StaircaseParameters(NamedTuple):
    """The shares are of what a node has left to gain."""

    first_rounds: int = 30
    """For an LP that inherits no cuts. It is only a guard, since the rounds stall long before."""
    later_rounds: int = 1
    """A child inherits its parent's cuts, and a split gains more than a second round would."""
    few_terms: int = 5
    small_tree: int = 400
    """With so few terms the tree is small, and cuts cost more than they save, unless it proves larger than this."""
    stalled: float = 0.25
    """A round that gains less than this share is the last, since a split would gain as much."""
    worth_a_cut: float = 0.2
    """A cut must be broken by this share of its term's part, or its row would slow the LP for nothing."""
    cuts_per_term: int = 5
    """The cuts on one term all push up the same column, so only the deepest few of a round can bind."""
    look_back: float = 0.5
    """Cuts aim partly at the earlier rounds' points (in-out separation), which stops the LP from swinging."""


class StaircaseSeparator(Separator):
    """Cuts on the needs whose terms the LP understates most."""

    name = STAIRCASE_CUTS

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.tuning = context.job.parameters.of(StaircaseParameters)
        self.staircases = context.relaxation.staircases

    def rounds_wanted(self, node: Node, nodes: int) -> int:
        tuning = self.tuning
        is_small = len(self.context.scaled.concave) <= tuning.few_terms and nodes < tuning.small_tree
        if is_small or not self.staircases.needs:
            return 0
        return tuning.later_rounds if node.start.basis else tuning.first_rounds

    def separate(self, lp: NodeLp, x: Floats) -> bool:
        tuning = self.tuning
        terms = self.staircases.terms
        unit = self.context.relaxation.rows.unit
        violation = self.staircases.floors(x, lp.lower, lp.upper) - lp.charged(x)[terms]
        enough = unit[terms] * max(tuning.worth_a_cut * lp.left_to_gain(x, lp.bound) / unit.sum(), _LEAST_VIOLATION)
        needs = np.flatnonzero((violation > enough) & (lp.upper[terms] > 0))
        if not len(needs):
            return False
        needs = needs[np.lexsort((-violation[needs], terms[needs]))]
        needs = np.sort(needs[ranks(terms[needs]) < tuning.cuts_per_term])
        centre = reduce(lambda earlier, later: (earlier + later) / 2, lp.points)
        lp.add_staircase_cuts(self.staircases.cuts_at(needs, x + tuning.look_back * (centre - x), lp.lower, lp.upper))
        return True

    def has_stalled(self, lp: NodeLp, x: Floats, before: float) -> bool:
        return lp.bound - before < self.tuning.stalled * lp.left_to_gain(x, lp.bound)
