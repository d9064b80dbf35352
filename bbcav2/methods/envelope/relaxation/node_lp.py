"""A node's LP: each concave term becomes its chord, plus an excess column that cuts and links push up."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import NO_ROWS, Rows, stack
from bbcav2.control.parameters import Parameters
from bbcav2.job.incumbent import ZERO
from bbcav2.lp.column_generation import Answer, ColumnGeneration
from bbcav2.lp.session import Basis, Ending, LinearProgram
from bbcav2.methods.envelope.cuts.local import LocalCut, LocalCutRows
from bbcav2.methods.envelope.cuts.rows import CutRows
from bbcav2.methods.envelope.cuts.staircase import StaircaseCut, Staircases
from bbcav2.methods.envelope.cuts.surrogate import CoveringRows
from bbcav2.methods.envelope.relaxation.row_chords import RowChords
from bbcav2.methods.envelope.relaxation.warm_start import fitted_start
from bbcav2.methods.envelope.tree.boxes import Boxes
from bbcav2.methods.envelope.tree.node import Box, Envelope, NodeSolution, Split, Start
from bbcav2.problem.scaled import ScaledProblem
from bbcav2.problem.structure import Need
from lcp_common.exchange.matrix import Flags, Floats

PARENT_ROWS = "parent-rows"


class NodeLpParameters(NamedTuple):
    """How exactly a node's LP is solved, and which cuts it keeps."""

    pricing_slack: float = 0.1
    """Pricing stops within this share of what the node has to gain, since a node that will be split anyway needs no
    exact bound."""
    idle: float = 1e-3
    """A cut is dropped once it is slack by this much. One that nearly binds is likely to bind in a child."""
    shrunk: float = 0.9
    """A staircase cut is worked out again once an end of its range has moved by this factor. Less would gain little."""


class Relaxation:
    """What the LPs of all the nodes have in common."""

    def __init__(
        self,
        scaled: ScaledProblem,
        lp: ColumnGeneration,
        boxes: Boxes,
        needs: list[Need],
        covering: CoveringRows | None,
        parameters: Parameters,
    ) -> None:
        self.scaled = scaled
        self.lp = lp
        self.boxes = boxes
        self.tuning = parameters.of(NodeLpParameters)
        self.keeps_parent_rows = parameters.allow(PARENT_ROWS)
        self.staircases = Staircases(needs, lp.gub, scaled.concave)
        self.rows = CutRows(scaled.concave, needs, boxes.links, scaled.width)
        self.covering = covering
        self.has_excess = bool(needs or covering or len(self.rows.larger))
        """Without cuts or links that speak of the terms' costs, the LP needs no excess columns."""
        unit = self.rows.unit if self.has_excess else np.zeros(0)
        self.local_rows = LocalCutRows(scaled.concave.columns, scaled.width, unit)


class _Kept(NamedTuple):
    """What stays of an LP once its idle cuts are dropped."""

    rows: Flags
    cuts: list[StaircaseCut | LocalCut]
    outdated: Rows


class NodeLp:
    """The LP of one box. All of a relaxation's LPs use one solver, so each is good only until the next is made."""

    def __init__(self, relaxation: Relaxation, box: Box, start: Start, cutoff: float) -> None:
        self.relaxation = relaxation
        self.solver = relaxation.lp
        self.scaled = relaxation.scaled
        self.concave = self.scaled.concave
        self.cutoff = cutoff
        self.lower = box.lower[: len(self.concave)]
        self.upper = box.upper[: len(self.concave)]
        self.chords = self.concave.chords(self.lower, self.upper)
        self.envelope = Envelope(self.lower, self.upper, self.chords)
        if relaxation.staircases.needs:
            start = start if relaxation.keeps_parent_rows else replace(start, envelope=None)
            start = fitted_start(start, self.envelope, relaxation.rows, relaxation.staircases, relaxation.tuning.shrunk)
        self.outdated = start.outdated
        self.cuts: list[StaircaseCut | LocalCut] = [*start.cuts, *start.local_cuts]
        """In the order of their rows, which are the LP's last."""
        unit = relaxation.rows.unit if relaxation.has_excess else None
        self._row_chords = RowChords(self.scaled, self.lower, self.upper, unit) if len(self.scaled.curved) else None
        self.solver.load(self._program(box, start), start.basis, self._most_excess() if relaxation.has_excess else None)
        self.answer = Answer(-math.inf)
        self.points: list[Floats] = []
        """Its solution after each round of cuts."""

    @property
    def bound(self) -> float:
        return self.answer.bound

    @property
    def x(self) -> Floats | None:
        """None if the LP was cut off, infeasible or too hard."""
        return self.answer.x

    def solve(self, exactly: bool = False) -> None:
        share = 0.0 if exactly else self.relaxation.tuning.pricing_slack
        self.answer = self.solver.solve(self.cutoff, lambda x, bound: share and share * self.left_to_gain(x, bound))
        if self.answer.x is not None:
            self.points.append(self.answer.x)

    def left_to_gain(self, x: Floats, bound: float) -> float:
        """The distance from a bound to the cutoff; or the LP's total error at x, if that is less."""
        return min(self.cutoff - bound, float(self.errors(x).sum()))

    def charged(self, x: Floats) -> Floats:
        """What the LP charges for each term."""
        charged = self.chords.at(x[self.concave.columns])
        return charged + self.relaxation.rows.unit * x[self.scaled.width :] if self.relaxation.has_excess else charged

    def errors(self, x: Floats) -> Floats:
        """By how much the LP understates each term."""
        own = x[self.concave.columns]
        own = np.clip(np.where(np.abs(own) < ZERO, 0.0, own), self.lower, self.upper)
        return self.concave.value(own) - self.charged(x)

    def add_staircase_cuts(self, cuts: Sequence[StaircaseCut]) -> None:
        self._add(cuts, self.relaxation.rows.of_cuts(cuts, self.chords))

    def add_local_cuts(self, cuts: Sequence[LocalCut]) -> None:
        self._add(cuts, self.relaxation.local_rows.rows(cuts, self.chords))

    def solution(self) -> NodeSolution:
        x = self.answer.x
        proof = self.answer.certificate
        assert x is not None and proof is not None
        errors = self.errors(x)
        if self._row_chords:
            errors += self._row_chords.errors(x, proof.duals[len(self.scaled.rows) :][: len(self.scaled.curved)])
        columns = self.relaxation.boxes.columns
        prices = self.excess_prices(proof.reduced)
        return NodeSolution(self.bound, x[columns], errors, self.chords, proof.reduced[columns], prices)

    def next_start(self) -> Start:
        """For the LPs of the node's children. This LP stays as it is."""
        x = self.answer.x
        proof = self.answer.certificate
        assert x is not None and proof is not None
        basis = self.solver.basis(x)
        kept = self._without_idle_cuts(x, basis)
        if basis:  # the next LP has its local cuts last
            is_local = np.array([isinstance(cut, LocalCut) for cut in kept.cuts], bool)
            rows = basis.rows[kept.rows]
            first = len(rows) - len(kept.cuts)
            rows[first:] = rows[first:][np.argsort(is_local, kind="stable")]
            basis = self.solver.with_near_columns(replace(basis, rows=rows), proof.prices)
        return Start(
            cuts=tuple(cut for cut in kept.cuts if isinstance(cut, StaircaseCut)),
            basis=basis,
            local_cuts=tuple(cut for cut in kept.cuts if isinstance(cut, LocalCut)),
            envelope=self.envelope,
            outdated=kept.outdated,
        )

    def excess_prices(self, reduced: Floats, of_cost: float = 1.0) -> Floats:
        """What a certificate charges for each term's rise above its chord, where it charges `of_cost` for the cost."""
        if not self.relaxation.has_excess:
            return np.full(len(self.concave), max(of_cost, 0.0))
        return np.maximum(reduced[self.scaled.width :] / self.relaxation.rows.unit, 0.0)

    def trial_values(self, split: Split, most: float) -> list[float]:
        """About what the LP would be worth on each side of a split, up to `most`. It proves nothing."""
        session = self.solver.session
        column = self.relaxation.boxes.columns[[split.index]]
        lower = self.solver.lp.lower[column]
        upper = self.solver.lp.upper[column]
        values = []
        for sides in ((lower, np.full(1, float(split.below))), (np.full(1, float(split.above)), upper)):
            session.change_bounds(column, *sides)
            is_solved = session.run(self.solver.clock.remaining(), most) is Ending.OPTIMAL
            values.append(min(session.value, most) if is_solved else most)
        session.change_bounds(column, lower, upper)
        return values

    def _program(self, box: Box, start: Start) -> LinearProgram:
        scaled = self.scaled
        relaxation = self.relaxation
        cost = scaled.cost.copy()
        cost[self.concave.columns] += self.chords.slope
        lower, upper = relaxation.boxes.column_bounds(box)
        blocks = [scaled.rows]
        if self._row_chords:
            blocks.append(self._row_chords.rows)
        if relaxation.has_excess:
            cost = np.append(cost, relaxation.rows.unit)
            lower = np.append(lower, np.zeros(len(self.concave)))
            upper = np.append(upper, np.full(len(self.concave), np.inf))
            blocks.append(relaxation.rows.of_links(self.chords, self.upper) if relaxation.boxes.links else NO_ROWS)
            blocks += start.outdated, relaxation.rows.of_cuts(start.cuts, self.chords)
        if start.local_cuts:
            blocks.append(relaxation.local_rows.rows(start.local_cuts, self.chords))
        return LinearProgram(stack(blocks), cost, lower, upper, scaled.constant + float(self.chords.intercept.sum()))

    def _most_excess(self) -> Floats:
        """Above its chord, a term stays under its tangent at the top of the box."""
        spread = np.maximum(self.chords.slope - self.concave.least_slope(self.upper), 0)
        is_finite = np.isfinite(self.upper - self.lower)
        widths = np.where(is_finite, self.upper - self.lower, 0)
        return np.where(is_finite, spread * widths / self.relaxation.rows.unit, np.inf)

    def _add(self, cuts: Sequence[StaircaseCut | LocalCut], rows: Rows) -> None:
        assert self.x is not None
        kept = self._without_idle_cuts(self.x, self.solver.basis(self.x))
        self.solver.keep_rows(kept.rows)
        self.solver.add_rows(rows)
        self.cuts = [*kept.cuts, *cuts]
        self.outdated = kept.outdated

    def _without_idle_cuts(self, x: Floats, basis: Basis | None) -> _Kept:
        """Without the cuts that x leaves slack or whose term is closed, and the outdated rows that do not bind."""
        rows = self.solver.lp.rows
        kept = np.ones(len(rows), bool)
        if basis is None or not (self.cuts or len(self.outdated)):
            return _Kept(kept, self.cuts, self.outdated)
        first = len(rows) - len(self.cuts)
        is_idle = (rows.times(x) - rows.lower > self.relaxation.tuning.idle)[first:]
        is_closed = np.array([isinstance(cut, StaircaseCut) and self.upper[cut.term] == 0 for cut in self.cuts], bool)
        kept[first:] = ~(basis.rows[first:] & (is_idle | is_closed))
        outdated = slice(first - len(self.outdated), first)
        kept[outdated] = ~basis.rows[outdated]
        return _Kept(kept, list(compress(self.cuts, kept[first:].tolist())), self.outdated.select(kept[outdated]))
