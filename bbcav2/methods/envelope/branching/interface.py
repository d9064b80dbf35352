"""What a branching rule is."""

from abc import ABC, abstractmethod

from bbcav2.methods.envelope.relaxation.context import Context
from bbcav2.methods.envelope.relaxation.node_lp import NodeLp
from bbcav2.methods.envelope.tree.node import Node, Split, StrongSplit
from lcp_common.exchange.matrix import Floats


class BranchingRule(ABC):
    """A poor choice costs only time. The two sides of a split must together hold every better plan of the node."""

    history: Floats
    """What it has learnt, as sums. Workers add to it what they learn."""

    def __init__(self, context: Context) -> None:
        self.context = context

    @abstractmethod
    def look_ahead(self, node: Node, lp: NodeLp) -> StrongSplit | None:
        """Asked while the node's LP is still loaded, so that splits can be tried on it."""

    @abstractmethod
    def choose(self, node: Node) -> Split | None:
        """For a node whose LP is solved. None if no split could raise its bound."""

    @abstractmethod
    def learn(self, split: Split, side: int, gain: float) -> None:
        """Told by how much a side of a split raised the bound."""
