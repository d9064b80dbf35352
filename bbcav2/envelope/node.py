"""A node of the search: a box, and what its LP showed."""

from dataclasses import dataclass, field

from bbcav2.envelope.staircase import Cut
from bbcav2.lp import Basis
from common.matrix import Floats


@dataclass(frozen=True, eq=False)
class Box:
    """Bounds on the columns that the search may split: the concave ones, then the other integer ones."""

    lower: Floats
    upper: Floats

    def with_range(self, index: int, lower: float, upper: float) -> "Box":
        box = Box(self.lower.copy(), self.upper.copy())
        box.lower[index], box.upper[index] = lower, upper
        return box


@dataclass(frozen=True, eq=False)
class Start:
    """Where a child's LP starts from: its parent's binding cuts and basis."""

    cuts: tuple[Cut, ...] = ()
    basis: Basis | None = None


@dataclass(eq=False)
class Node:
    box: Box
    bound: float
    depth: int = 0
    start: Start = field(default_factory=Start)
    point: Floats | None = None
    """The LP's values of the box's columns; None until the LP is solved."""
    errors: Floats | None = None
    """By how much the LP understates each term at that point."""
    holes: Box | None = None
    """For each term, an inner range that holds no better plan; empty where lower ≥ upper."""
