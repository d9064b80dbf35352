"""The tree as the 1972 report prints it: each node's bounds and slopes, the branching variable, each new best plan."""

import math

import numpy as np

from bbcav2.algebra.concave import JUST_ABOVE_ZERO
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.outcome import Job
from bbcav2.methods.envelope.tree.node import Box, Node, Split
from lcp_common.exchange.matrix import Indices

_MOST_SHOWN = 12


class Trace:
    """Says nothing unless the log asks for nodes."""

    def __init__(self, job: Job, incumbent: Incumbent, columns: Indices) -> None:
        self.log = job.log
        self.incumbent = incumbent
        self.scaled = incumbent.scaled
        self.all_names = job.problem.matrix.column_names
        self.names = [self.all_names[column] for column in columns.tolist()]
        self.units = self.scaled.column_scale[columns]
        self.best = math.inf

    def node(self, number: int, node: Node) -> None:
        if not self.log.traces:
            return
        money = self.scaled.money
        count = len(self.scaled.concave)
        fate = "open" if node.point is not None else "closed"
        result = "no plan" if node.bound == math.inf else f"bound {node.bound * money:,.10g}, {fate}"
        lower = node.box.lower[:count]
        upper = node.box.upper[:count]
        slopes = self.scaled.concave.chords(lower, upper).slope * money / self.units[:count]
        shown = np.flatnonzero(upper != 0 if node.point is None else node.point[:count])[:_MOST_SHOWN]
        terms = []
        for term in shown.tolist():
            unit = self.units[term]
            start = "(0" if lower[term] == JUST_ABOVE_ZERO else f"[{lower[term] * unit:.6g}"
            at = "" if node.point is None else f" at {node.point[term] * unit:.6g}"
            terms.append(f"{self.names[term]} in {start}, {upper[term] * unit:.6g}] slope {slopes[term]:.6g}{at}")
        self.log.line("; ".join([f"node {number}, depth {node.depth}: {result}", *terms]))
        self.plan()

    def split(self, node: Node, split: Split) -> None:
        if self.log.traces:
            self.plan()
            name = self.names[split.index]
            unit = self.units[split.index]
            above = "> 0" if split.above == JUST_ABOVE_ZERO else f">= {split.above * unit:.6g}"
            bound = f"{node.bound * self.scaled.money:,.10g}"
            self.log.line(f"branch on {name} from bound {bound}: <= {split.below * unit:.6g} or {above}")

    def tightened(self, node: Node, box: Box | None) -> None:
        if self.log.traces:
            moved = 0 if box is None else ((box.lower != node.box.lower) | (box.upper != node.box.upper)).sum()
            result = "no better plan is left" if box is None else f"{moved} ranges shrink"
            self.log.line(f"tighten by LP from bound {node.bound * self.scaled.money:,.10g}: {result}")

    def plan(self) -> None:
        """The concave columns of a new best plan; or with the LP's log, all its columns."""
        best = self.incumbent
        if best.x is not None and best.value < self.best:
            self.best = best.value
            x = best.x * self.scaled.column_scale
            columns = np.arange(len(x)) if self.log.lp_echo else np.sort(self.scaled.concave.columns)
            values = ", ".join(f"{self.all_names[column]} = {x[column]:.6g}" for column in columns[x[columns] != 0])
            self.log.line(f"new best plan {best.value * self.scaled.money:,.10g}: {values}")
