"""What a separator is, and the cutting-plane loop that calls them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from bbcav2.methods.envelope.relaxation.context import Context
from bbcav2.methods.envelope.relaxation.node_lp import NodeLp
from bbcav2.methods.envelope.tree.node import Node, Start
from lcp_common.exchange.matrix import Floats


class Separator(ABC):
    """The proof rests on its cuts: each must hold for every plan in the node's box."""

    name: ClassVar[str]
    """For --disable."""
    needs_the_exact_optimum: ClassVar[bool] = False
    """If not, pricing may stop a little short of it."""

    def __init__(self, context: Context) -> None:
        self.context = context

    @abstractmethod
    def rounds_wanted(self, node: Node, nodes: int) -> int:
        """The most rounds of cuts for this node, after so many nodes in the search. It is 0 to sit the node out."""

    @abstractmethod
    def separate(self, lp: NodeLp, x: Floats) -> bool:
        """Add cuts that the LP's solution x breaks, and say whether there were any."""

    @abstractmethod
    def has_stalled(self, lp: NodeLp, x: Floats, before: float) -> bool:
        """Whether the last round, which began at the bound `before`, gained too little for another."""


def solve_with_cuts(context: Context, separators: Sequence[Separator], node: Node, nodes: int) -> NodeLp:
    """Solve the node's LP, and give each separator its rounds in turn."""
    wanted = {each: rounds for each in separators if (rounds := each.rounds_wanted(node, nodes))}
    exactly = any(each.needs_the_exact_optimum for each in wanted)
    lp = NodeLp(context.relaxation, node.box, node.start, context.incumbent.cutoff)
    lp.solve(exactly)
    for separator, rounds in wanted.items():
        for _ in range(rounds):
            before = lp.bound
            if lp.x is None or not separator.separate(lp, lp.x):
                break
            lp.solve(exactly)
            if lp.x is None or separator.has_stalled(lp, lp.x, before):
                break
    if lp.bound == -math.inf and lp.cuts:  # the cuts may be what made it too hard for HiGHS
        lp = NodeLp(context.relaxation, node.box, Start(), context.incumbent.cutoff)
        lp.solve()
    return lp
