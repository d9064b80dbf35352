"""A tree of boxes as the 1972 report prints it (its pages 4-26 to 4-33), in the user's own units."""

import heapq
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.concave import JUST_ABOVE_ZERO
from bbcav2.job.incumbent import ZERO, Incumbent
from bbcav2.job.outcome import Job
from lcp_common.exchange.matrix import Floats, Indices

_MOST_TERMS = 12
"""So many fill a long line."""
_MOST_NODES = 25
"""As many as the original's list could hold."""


class Listed(NamedTuple):
    """An open node, with the place in the box and the value at which it will be split, if those are chosen yet."""

    bound: float
    split: tuple[int, float] | None = None


class Trace:
    """Says nothing unless the log asks for nodes. `columns` are those of a box: first, the concave ones."""

    def __init__(self, job: Job, incumbent: Incumbent, columns: Indices) -> None:
        self.log = job.log
        self.incumbent = incumbent
        self.scaled = incumbent.scaled
        self.all_names = job.problem.matrix.column_names
        self.names = [self.all_names[column] for column in columns.tolist()]
        self.units = self.scaled.column_scale[columns]
        self.best = math.inf

    def node(self, number: int, depth: int, bound: float, lower: Floats, upper: Floats, x: Floats | None) -> None:
        """`x` is the solution of its LP, if the node stays open."""
        if not self.log.traces:
            return
        concave = self.scaled.concave
        lower = lower[: len(concave)]
        upper = upper[: len(concave)]
        chords = concave.chords(lower, upper)
        point = None if x is None else np.clip(np.where(np.abs(x) < ZERO, 0.0, x)[concave.columns], lower, upper)
        shown = np.flatnonzero(upper != 0 if point is None else point)[:_MOST_TERMS].tolist()
        terms = []
        for term in shown:
            unit = self.units[term]
            start = "(0" if lower[term] == JUST_ABOVE_ZERO else f"[{lower[term] * unit:.6g}"
            slope = chords.slope[term] * self.scaled.money / unit
            at = "" if point is None else f" at {point[term] * unit:.6g}"
            terms.append(f"{self.names[term]} in {start}, {upper[term] * unit:.6g}] slope {slope:.6g}{at}")
        result = "no plan" if bound == math.inf else f"bound {self._money(bound)}, {'closed' if x is None else 'open'}"
        self.log.line("; ".join([f"node {number}, depth {depth}: {result}", *terms]))
        if point is not None and shown:
            self._distances(shown, concave.value(point), chords.at(point))
        self.plan()

    def _distances(self, terms: list[int], costs: Floats, envelopes: Floats) -> None:
        costs = costs * self.scaled.money
        envelopes = envelopes * self.scaled.money
        sums = (
            f"{self.names[term]} {costs[term]:.6g} - {envelopes[term]:.6g} = {costs[term] - envelopes[term]:.6g}"
            for term in terms
        )
        self.log.line(f"  distance from the envelope: {'; '.join(sums)}")

    def solution(self, x: Floats) -> None:
        """Of a node's LP: its true cost, and each column that is not 0, by its number in the reference list."""
        if self.log.lists_columns:
            x = np.where(np.abs(x) < ZERO, 0.0, x)[: self.scaled.width]
            self.log.line(f"  the LP's solution, whose true cost is {self._money(self.scaled.objective(x))}:")
            for column in np.flatnonzero(x).tolist():
                value = x[column] * self.scaled.column_scale[column]
                self.log.line(f"  {column + 1:7}  {self.all_names[column]:8} {value:14.6f}")

    def open_nodes(self, count: int, nodes: Iterable[Listed]) -> None:
        if self.log.traces:
            least = heapq.nsmallest(_MOST_NODES, nodes, key=lambda each: each.bound)
            more = [f"and {count - len(least):,} more"] if count > len(least) else []
            self.log.line(f"open nodes, by bound: {'; '.join([*map(self._listed, least), *more])}")

    def _listed(self, node: Listed) -> str:
        if node.split is None:
            return self._money(node.bound)
        place, value = node.split
        return f"{self._money(node.bound)} ({self.names[place]} at {value * self.units[place]:.6g})"

    def split(self, bound: float, place: int, below: float, above: float) -> None:
        if self.log.traces:
            self.plan()
            unit = self.units[place]
            upper_half = "> 0" if above == JUST_ABOVE_ZERO else f">= {above * unit:.6g}"
            halves = f"<= {below * unit:.6g} or {upper_half}"
            self.log.line(f"branch on {self.names[place]} from bound {self._money(bound)}: {halves}")

    def tightened(self, bound: float, moved: int | None) -> None:
        """`moved` counts the ranges that shrank; None if nothing is left of the box."""
        if self.log.traces:
            result = "no better plan is left" if moved is None else f"{moved} ranges shrink"
            self.log.line(f"OBBT from bound {self._money(bound)}: {result}")

    def plan(self) -> None:
        """The concave columns of a new best plan; or with the LP's log, all its columns."""
        best = self.incumbent
        if self.log.traces and best.x is not None and best.value < self.best:
            self.best = best.value
            x = best.x * self.scaled.column_scale
            columns = np.arange(len(x)) if self.log.lp_echo else np.sort(self.scaled.concave.columns)
            values = ", ".join(f"{self.all_names[column]} = {x[column]:.6g}" for column in columns[x[columns] != 0])
            self.log.line(f"new best plan {self._money(best.value)}: {values}")

    def _money(self, value: float) -> str:
        return f"{value * self.scaled.money:,.10g}"
