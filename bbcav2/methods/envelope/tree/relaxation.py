"""A node's LP: each concave term becomes its chord, plus an excess column that cuts and links push up."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from bbcav2.algebra.concave import Lines
from bbcav2.algebra.sparse import NO_ROWS, ranks, stack
from bbcav2.job.incumbent import ZERO
from bbcav2.lp.column_generation import ColumnGeneration
from bbcav2.lp.duality import Certificate
from bbcav2.lp.gomory import LEAST_FRACTION, gomory_cuts
from bbcav2.lp.session import Basis, Ending, LinearProgram
from bbcav2.methods.envelope.cuts.rounding import Rounding, Roundings
from bbcav2.methods.envelope.cuts.rows import CutRows
from bbcav2.methods.envelope.cuts.staircase import Cut, Staircases
from bbcav2.methods.envelope.tree.boxes import Boxes
from bbcav2.methods.envelope.tree.node import Box, Envelope, Split, Start
from bbcav2.methods.envelope.tree.row_chords import RowChords
from bbcav2.methods.envelope.tree.warm_start import fitted_start
from bbcav2.problem.scaled import ScaledProblem
from bbcav2.problem.structure import Need
from lcp_common.exchange.matrix import Flags, Floats

# "Room" is what a node still has to gain: its distance from the cutoff, or its LP's total error if that is less.
_PRICING_SLACK = 0.1
"""Pricing stops within this share of the room; a node that will be split anyway needs no exact bound."""
_STALLED = 0.25
"""A round of cuts that gains less than this share of the room is the last."""
_WORTH_A_CUT = 0.2
"""A cut must be violated by this share of its term's part of the room."""
_CUTS_PER_TERM = 5
_LOOK_BACK = 0.5
"""Cuts aim partly at the earlier rounds' points, which stops the LP from swinging between extremes."""
_ROUNDING_STALLED = 0.01
_USUAL_ROUNDING = 3e-3
"""About what whole numbers add to a cost. It stands for the room while there is no good plan."""
_MOST_ROUNDINGS = 50
_MOST_TRIED = 150
_MOST_CELLS = 4e6
"""The cuts that are tried at once, times the LP's entries."""
_LEAST_GAIN = 1e-4
_IDLE = 1e-3


@dataclass(frozen=True)
class Relaxed:
    """What a node's LP showed. Only `bound` is there if the LP was cut off, infeasible or too hard."""

    bound: float
    solved: "Solved | None" = None


@dataclass(frozen=True)
class Solved:
    """The solution of a node's LP, with what branching and tightening need of it."""

    x: Floats
    start: Start
    chords: Lines
    errors: Floats
    reduced: Floats
    """The reduced costs of the box's columns."""
    excess_price: Floats
    """How much of a term's rise above its chord would go straight into the bound, from 0 to 1."""


class Relaxation:
    """Builds and solves the LP of one box at a time."""

    def __init__(self, scaled: ScaledProblem, lp: ColumnGeneration, boxes: Boxes, needs: list[Need]) -> None:
        self.scaled = scaled
        self.lp = lp
        self.boxes = boxes
        self.concave = scaled.concave
        self.staircases = Staircases(needs, lp.gub, self.concave)
        self.rows = CutRows(self.concave, needs, boxes.links, scaled.width)
        self.has_excess = bool(needs)
        self.roundings = Roundings(self.concave.columns, scaled.width, self.rows.unit if needs else np.zeros(0))
        self.cuts: list[Cut | Rounding] = []
        """In the order of their rows, which are the LP's last."""

    def solve(self, box: Box, start: Start, cutoff: float, rounds: int = 0, whole_rounds: int = 0) -> Relaxed:
        """Solve the box's LP. Then add up to `rounds` rounds of staircase cuts, and `whole_rounds` of roundings."""

        def room(x: Floats, bound: float) -> float:
            return min(cutoff - bound, float(self._errors(x).sum()))

        def slack(x: Floats, bound: float) -> float:
            return 0.0 if whole_rounds else _PRICING_SLACK * room(x, bound)

        self._load(box, start)
        answer = self.lp.solve(cutoff, slack)
        centre = answer.x
        for _ in range(rounds if self.has_excess else 0):
            if answer.x is None or centre is None:
                break
            centre = (centre + answer.x) / 2
            if not self._add_cuts(answer.x, centre, room(answer.x, answer.bound)):
                break
            before = answer.bound
            answer = self.lp.solve(cutoff, slack)
            if answer.x is not None and answer.bound - before < _STALLED * room(answer.x, answer.bound):
                break
        for _ in range(whole_rounds):
            if answer.x is None or not self._add_roundings(answer.x):
                break
            before = answer.bound
            answer = self.lp.solve(cutoff, slack)
            if answer.bound - before < _ROUNDING_STALLED * min(cutoff - before, _USUAL_ROUNDING * abs(before)):
                break
        if answer.x is None or answer.certificate is None:
            return Relaxed(answer.bound)
        return Relaxed(answer.bound, self._solved(answer.x, answer.certificate))

    def gains_of(self, split: Split, value: float, room: float) -> list[float]:
        """About how far each side of a split would raise the LP just solved from its `value`. It proves nothing."""
        session = self.lp.session
        column = self.boxes.columns[[split.index]]
        lower = self.lp.lp.lower[column]
        upper = self.lp.lp.upper[column]
        gains = []
        for sides in ((lower, np.full(1, float(split.below))), (np.full(1, float(split.above)), upper)):
            session.change_bounds(column, *sides)
            is_solved = session.run(self.lp.clock.remaining(), value + room) is Ending.OPTIMAL
            gains.append(min(max(session.value - value, _LEAST_GAIN * room), room) if is_solved else room)
        session.change_bounds(column, lower, upper)
        return gains

    def _load(self, box: Box, start: Start) -> None:
        scaled = self.scaled
        count = len(self.concave)
        self.lower = box.lower[:count]
        self.upper = box.upper[:count]
        self.chords = self.concave.chords(self.lower, self.upper)
        cost = scaled.cost.copy()
        cost[self.concave.columns] += self.chords.slope
        constant = scaled.constant + float(self.chords.intercept.sum())
        lp = LinearProgram(scaled.rows, cost, *self.boxes.column_bounds(box), constant)
        if len(scaled.curved):
            self.row_chords = RowChords(scaled, self.lower, self.upper, self.rows.unit if self.has_excess else None)
            lp.rows = stack([lp.rows, self.row_chords.rows])
        self.envelope = Envelope(self.lower, self.upper, self.chords)
        if self.has_excess:
            start = fitted_start(start, self.envelope, self.rows, self.staircases)
            lp.cost = np.append(cost, self.rows.unit)
            lp.lower = np.append(lp.lower, np.zeros(count))
            lp.upper = np.append(lp.upper, np.full(count, np.inf))
            links = self.rows.of_links(self.chords, self.upper) if self.boxes.links else NO_ROWS
            lp.rows = stack([lp.rows, links, start.outdated, self.rows.of_cuts(start.cuts, self.chords)])
        self.outdated = start.outdated
        self.cuts = [*start.cuts, *start.roundings]
        if start.roundings:
            lp.rows = stack([lp.rows, self.roundings.rows(start.roundings, self.chords)])
        self.lp.load(lp, start.basis, self._most_excess() if self.has_excess else None)

    def _most_excess(self) -> Floats:
        """Above its chord, a term stays under its tangent at the top of the box."""
        spread = self.chords.slope - self.concave.least_slope(self.upper)
        finite = np.isfinite(self.upper - self.lower)
        return np.where(
            finite, np.maximum(spread, 0) * np.where(finite, self.upper - self.lower, 0) / self.rows.unit, np.inf
        )

    def _charged(self, x: Floats) -> Floats:
        """What the LP charges for each term."""
        charged = self.chords.at(x[self.concave.columns])
        return charged + self.rows.unit * x[self.scaled.width :] if self.has_excess else charged

    def _errors(self, x: Floats) -> Floats:
        own = x[self.concave.columns]
        own = np.clip(np.where(np.abs(own) < ZERO, 0.0, own), self.lower, self.upper)
        return self.concave.value(own) - self._charged(x)

    def _add_cuts(self, x: Floats, centre: Floats, room: float) -> bool:
        terms = self.staircases.terms
        unit = self.rows.unit
        violation = self.staircases.floors(x, self.lower, self.upper) - self._charged(x)[terms]
        enough = unit[terms] * max(_WORTH_A_CUT * room / unit.sum(), 1e-6)
        needs = np.flatnonzero((violation > enough) & (self.upper[terms] > 0))
        if not len(needs):
            return False
        needs = needs[np.lexsort((-violation[needs], terms[needs]))]
        needs = np.sort(needs[ranks(terms[needs]) < _CUTS_PER_TERM])
        self.lp.keep_rows(self._drop_idle_cuts(x, self.lp.basis(x)))
        cuts = self.staircases.cuts_at(needs, x + _LOOK_BACK * (centre - x), self.lower, self.upper)
        self.cuts += cuts
        self.lp.add_rows(self.rows.of_cuts(cuts, self.chords))
        return True

    def _add_roundings(self, x: Floats) -> bool:
        columns = self.boxes.totals if len(self.boxes.totals) else np.flatnonzero(self.scaled.integer)
        fractions = np.abs(x[columns] - np.round(x[columns]))
        most = min(_MOST_TRIED, _MOST_CELLS // (len(self.lp.lp.rows.values) + 1), (fractions > LEAST_FRACTION).sum())
        furthest = columns[np.argsort(-fractions, kind="stable")[: int(most)]]
        weights = self.lp.session.tableau_weights(furthest) if len(furthest) else []
        if not weights:
            return False
        integer = np.zeros(len(x), bool)
        integer[: self.scaled.width] = self.scaled.integer
        found = gomory_cuts(self.lp.lp, integer, x, np.stack(weights, axis=1), self.lp.upper)
        cuts = self.roundings.deepest(found, _MOST_ROUNDINGS, self.chords)
        if cuts:
            self.lp.keep_rows(self._drop_idle_cuts(x, self.lp.basis(x)))
            self.cuts += cuts
            self.lp.add_rows(self.roundings.rows(cuts, self.chords))
        return bool(cuts)

    def _drop_idle_cuts(self, x: Floats, basis: Basis | None) -> Flags:
        """Forget cuts that x meets with room to spare, and outdated rows that do not bind. Returns what stays."""
        rows = self.lp.lp.rows
        kept = np.ones(len(rows), bool)
        if basis is not None and (self.cuts or len(self.outdated)):
            first = len(rows) - len(self.cuts)
            is_idle = (rows.times(x) - rows.lower > _IDLE)[first:]
            is_closed = np.array([isinstance(cut, Cut) and self.upper[cut.term] == 0 for cut in self.cuts], bool)
            kept[first:] = ~(basis.rows[first:] & (is_idle | is_closed))
            self.cuts = list(compress(self.cuts, kept[first:].tolist()))
            outdated = slice(first - len(self.outdated), first)
            kept[outdated] = ~basis.rows[outdated]
            self.outdated = self.outdated.select(kept[outdated])
        return kept

    def _solved(self, x: Floats, proof: Certificate) -> Solved:
        """Leaves the LP as it is, so that it can be probed or tightened from."""
        basis = self.lp.basis(x)
        kept = self._drop_idle_cuts(x, basis)
        is_rounding = np.array([isinstance(cut, Rounding) for cut in self.cuts], bool)
        if basis:  # the next LP has its roundings last
            rows = basis.rows[kept]
            first = len(rows) - len(self.cuts)
            rows[first:] = rows[first:][np.argsort(is_rounding, kind="stable")]
            basis = self.lp.with_near_columns(replace(basis, rows=rows), proof.prices)
        start = Start(
            cuts=tuple(cut for cut in self.cuts if isinstance(cut, Cut)),
            basis=basis,
            roundings=tuple(cut for cut in self.cuts if isinstance(cut, Rounding)),
            envelope=self.envelope,
            outdated=self.outdated,
        )
        errors = self._errors(x)
        if count := len(self.scaled.curved):
            errors += self.row_chords.errors(x, proof.duals[len(self.scaled.rows) :][:count])
        return Solved(
            x, start, self.chords, errors, proof.reduced[self.boxes.columns], self.excess_prices(proof.reduced)
        )

    def excess_prices(self, reduced: Floats, of_cost: float = 1.0) -> Floats:
        """What a certificate charges for each term's rise above its chord, where it charges `of_cost` for the cost."""
        if not self.has_excess:
            return np.full(len(self.concave), max(of_cost, 0.0))
        return np.maximum(reduced[self.scaled.width :] / self.rows.unit, 0.0)
