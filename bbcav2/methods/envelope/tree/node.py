"""A node of the search: a box, and what its LP showed."""

import math
from dataclasses import dataclass, field, replace

from bbcav2.algebra.concave import Lines
from bbcav2.algebra.sparse import NO_ROWS, Rows
from bbcav2.lp.session import Basis
from bbcav2.methods.envelope.cuts.rounding import Rounding
from bbcav2.methods.envelope.cuts.staircase import Cut
from bbcav2.methods.envelope.tree.inequalities import Inequalities
from lcp_common.exchange.matrix import Floats


@dataclass(frozen=True, eq=False)
class Box:
    """Bounds on the columns that the search may split: the concave ones, then the other integer ones."""

    lower: Floats
    upper: Floats

    def with_range(self, index: int, lower: float, upper: float) -> "Box":
        box = Box(self.lower.copy(), self.upper.copy())
        box.lower[index] = lower
        box.upper[index] = upper
        return box


@dataclass(frozen=True, eq=False)
class Envelope:
    """The range of each concave column in a box, and its term's chord there."""

    lower: Floats
    upper: Floats
    chords: Lines

    def contains(self, other: "Envelope") -> bool:
        return bool((self.lower <= other.lower).all() and (other.upper <= self.upper).all())


@dataclass(frozen=True)
class Split:
    """One child has the column at most `below`, and the other at least `above`."""

    index: int
    below: float
    above: float
    kind: int = 0
    size: float = 1.0
    """The error or the fraction that the split removes."""

    def boxes(self, box: Box) -> tuple[Box, Box]:
        at = self.index
        return box.with_range(at, box.lower[at], self.below), box.with_range(at, self.above, box.upper[at])


@dataclass(frozen=True)
class Probed:
    """The best of the splits that were tried on a node's LP, and the geometric mean of what its two sides gained."""

    split: Split
    gain: float


@dataclass(frozen=True, eq=False)
class Start:
    """Where an LP starts from: the binding cuts and the basis of another, at best its parent's."""

    cuts: tuple[Cut, ...] = ()
    basis: Basis | None = None
    roundings: tuple[Rounding, ...] = ()
    """Unlike the other cuts, these hold only within the box that they were made in."""
    envelope: Envelope | None = None
    """That of the LP which it comes from. Without it, none of that LP's binding rows is kept as it was."""
    outdated: Rows = NO_ROWS
    """Rows of larger boxes that still bind, written against that envelope's chords."""

    def with_few_columns(self) -> "Start":
        """For an LP whose costs will change: the columns near its basis would only slow it down."""
        return replace(self, basis=self.basis and replace(self.basis, near=None))


@dataclass(eq=False)
class Node:
    """No plan within `box` costs less than `bound`."""

    box: Box
    bound: float
    depth: int = 0
    start: Start = field(default_factory=Start)
    origin: tuple[Split, int] | None = None
    """The split that made it, and which side it is, until its LP is solved."""
    point: Floats | None = None
    """The LP's values of the box's columns; None until the LP is solved."""
    errors: Floats | None = None
    """By how much the LP understates each term at that point."""
    holes: Box | None = None
    """For each term, an inner range that holds no better plan; empty where lower > upper."""

    probed: Probed | None = None
    known: Inequalities | None = None
    room_before: float = math.inf
    """Its distance from the cutoff before the last round of tightening by LP; infinite if it has been split since."""

    @property
    def memory(self) -> int:
        """Roughly, in bytes. What it shares with other nodes is counted in each."""
        basis = 0 if self.start.basis is None else self.start.basis.memory
        outdated = 24 * len(self.start.outdated.values)
        known = 0 if self.known is None else 16 * self.known.slopes.size
        cuts = sum(500 + 16 * len(cut.values) for cut in self.start.cuts)
        roundings = sum(500 + 16 * (len(cut.values) + len(cut.on_costs)) for cut in self.start.roundings)
        return 1500 + 80 * len(self.box.lower) + basis + outdated + known + cuts + roundings

    def bare(self) -> "Node":
        """With only what the proof needs. Its LP will be solved again."""
        return Node(self.box, self.bound, self.depth)
