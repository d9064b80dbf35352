"""What a propagator is."""

from abc import ABC, abstractmethod
from enum import Enum, auto
from typing import ClassVar, NamedTuple

from bbcav2.methods.envelope.relaxation.context import Context
from bbcav2.methods.envelope.tree.node import Node


class Timing(Enum):
    """The moment in a node's life at which a propagator is asked."""

    BEFORE_THE_LP = auto()
    AFTER_THE_LP = auto()
    INSTEAD_OF_BRANCHING = auto()
    """The node goes back to the open ones, and its LP is solved again."""


class Reduction(NamedTuple):
    """What a propagator makes of a node."""

    node: Node | None
    """With a smaller box, or None if nothing is left of it."""
    discarded: float
    """No plan in the part that was cut away costs less than this. The proof rests on it."""


class Propagator(ABC):
    """It leaves the node that it is given unchanged."""

    name: ClassVar[str]
    """For --disable."""
    timing: ClassVar[Timing]

    def __init__(self, context: Context) -> None:
        self.context = context

    @abstractmethod
    def wants_to_run(self, node: Node, nodes: int) -> bool:
        """At this node, after so many nodes in the search."""

    @abstractmethod
    def propagate(self, node: Node) -> Reduction: ...
