"""A node of the search: a box, and what its LP showed."""

import math
from dataclasses import dataclass, field, replace

from bbcav2.algebra.concave import Lines
from bbcav2.algebra.sparse import NO_ROWS, Rows
from bbcav2.lp.session import Basis
from bbcav2.methods.envelope.cuts.local import LocalCut
from bbcav2.methods.envelope.cuts.staircase import StaircaseCut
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
class StrongSplit:
    """The best split that strong branching tried on a node's LP, and the geometric mean of its two gains."""

    split: Split
    gain: float


@dataclass(frozen=True, eq=False)
class Start:
    """Where an LP starts from: the binding cuts and the basis of another, at best its parent's."""

    cuts: tuple[StaircaseCut, ...] = ()
    basis: Basis | None = None
    local_cuts: tuple[LocalCut, ...] = ()
    envelope: Envelope | None = None
    """That of the LP which it comes from. Without it, none of that LP's binding rows is kept as it was."""
    outdated: Rows = NO_ROWS
    """Rows of larger boxes that still bind, written against that envelope's chords."""

    def has_cuts_from(self, source: str) -> bool:
        return any(cut.source == source for cut in self.local_cuts)

    def with_few_columns(self) -> "Start":
        """For an LP whose costs will change: the columns near its basis would only slow it down."""
        return replace(self, basis=self.basis and replace(self.basis, near=None))


@dataclass(frozen=True, eq=False)
class NodeSolution:
    """What propagators and the branching rule need of a node's LP, once it is solved."""

    bound: float
    """That which its own duals prove. The node may have a higher one from its parent."""
    point: Floats
    """The values of the box's columns."""
    errors: Floats
    """By how much the LP understates each term at that point."""
    chords: Lines
    reduced: Floats
    """The reduced costs of the box's columns."""
    excess_price: Floats
    """How much of a term's rise above its chord would go straight into the bound, from 0 to 1."""


@dataclass(frozen=True, eq=False)
class Node:
    """No plan within `box` costs less than `bound`."""

    box: Box
    bound: float
    depth: int = 0
    start: Start = field(default_factory=Start)
    origin: tuple[Split, int] | None = None
    """The split that made it, and which side it is, until its LP is solved."""
    solution: NodeSolution | None = None
    """None until its LP is solved, and again if its box shrinks past that solution."""
    holes: Box | None = None
    """For each term, an inner range that holds no better plan; empty where lower > upper."""
    strong_split: StrongSplit | None = None
    inequalities: Inequalities | None = None
    gap_before_obbt: float = math.inf
    """Its distance from the cutoff before the last round of OBBT; infinite if it has been split since."""

    def children(self, split: Split) -> list["Node"]:
        return [
            Node(box, self.bound, self.depth + 1, self.start, (split, side), inequalities=self.inequalities)
            for side, box in enumerate(split.boxes(self.box))
        ]

    @property
    def memory(self) -> int:
        """Roughly, in bytes. What it shares with other nodes is counted in each."""
        start = self.start
        basis = 0 if start.basis is None else start.basis.memory
        outdated = 24 * len(start.outdated.values)
        inequalities = 0 if self.inequalities is None else 16 * self.inequalities.slopes.size
        cuts = sum(500 + 16 * len(cut.values) for cut in start.cuts)
        local_cuts = sum(500 + 16 * (len(cut.values) + len(cut.on_costs)) for cut in start.local_cuts)
        return 1500 + 96 * len(self.box.lower) + basis + outdated + inequalities + cuts + local_cuts

    def bare(self) -> "Node":
        """With only what the proof needs. Its LP will be solved again."""
        return Node(self.box, self.bound, self.depth)
