"""When to add surrogate cuts, and how to find their multipliers. `cuts/surrogate.py` derives them."""

from typing import NamedTuple

import numpy as np

from bbcav2.methods.envelope.cuts.local import SURROGATE_CUTS, LocalCut
from bbcav2.methods.envelope.cuts.surrogate import CoveringRows, Surrogates
from bbcav2.methods.envelope.relaxation.context import Context
from bbcav2.methods.envelope.relaxation.node_lp import NodeLp
from bbcav2.methods.envelope.separators.interface import Separator
from bbcav2.methods.envelope.tree.node import Node
from lcp_common.exchange.matrix import Floats


class SurrogateParameters(NamedTuple):
    """A node's LP is small here, so the numbers mostly weigh a round against the Python that it costs."""

    first_rounds: int = 40
    """For an LP that inherits no cuts. It is only a guard, since the rounds stall long before."""
    later_rounds: int = 2
    """More rounds save nodes, but not time."""
    stalled: float = 0.02
    """A round that gains less than this share of what the node has left to gain is the last."""
    least_violation: float = 0.02
    """A cut's side is 1, and one that is broken by less than this hardly moves the bound."""
    most_added: int = 6
    """The cuts are dense, and those of one round are much alike."""
    blend: float = 0.5
    """The weight of the LP's duals beside a single row."""


class SurrogateSeparator(Separator):
    """Tries each row alone, and each row blended with the LP's duals.

    A cut's left side is nearly concave in the multipliers, so the deepest cuts lie at or near single rows. Gradient
    steps from there save a few nodes, and cost more time than that.
    """

    name = SURROGATE_CUTS

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.tuning = context.job.parameters.of(SurrogateParameters)
        self.covering = context.relaxation.covering

    def rounds_wanted(self, node: Node, nodes: int) -> int:
        if self.covering is None:
            return 0
        return self.tuning.later_rounds if node.start.basis else self.tuning.first_rounds

    def separate(self, lp: NodeLp, x: Floats) -> bool:
        covering = self.covering
        assert covering is not None
        tuning = self.tuning
        count = len(covering.terms)
        lower = np.append(lp.lower[covering.terms], lp.solver.lp.lower[covering.columns[count:]])
        upper = lp.solver.lp.upper[covering.columns]
        surrogates = Surrogates(covering, lp.concave, lower, upper, x[covering.columns], lp.charged(x)[covering.terms])
        multipliers = self._candidates(lp, covering)
        left_sides = surrogates.left_sides(multipliers)
        chosen = np.argsort(left_sides, kind="stable")[: tuning.most_added]
        chosen = chosen[left_sides[chosen] < 1 - tuning.least_violation]
        if not len(chosen):
            return False
        cuts = []
        for on_columns, on_costs, side in zip(*surrogates.cuts(multipliers[chosen]), strict=True):
            own = np.zeros((2, len(lp.concave)))
            own[:, covering.terms] = on_columns[:count], on_costs
            cuts.append(LocalCut(self.name, covering.columns[count:], on_columns[count:], own[0], own[1], float(side)))
        lp.add_local_cuts(cuts)
        return True

    def has_stalled(self, lp: NodeLp, x: Floats, before: float) -> bool:
        return lp.bound - before < self.tuning.stalled * lp.left_to_gain(x, lp.bound)

    def _candidates(self, lp: NodeLp, covering: CoveringRows) -> Floats:
        assert lp.answer.certificate is not None
        singles = np.eye(len(covering.sides))
        duals = np.maximum(lp.answer.certificate.duals[covering.rows] * covering.signs, 0.0)
        if not (duals.any() and self.tuning.blend):
            return singles
        duals /= duals.sum()
        return np.vstack((singles, duals, singles + self.tuning.blend * duals))
