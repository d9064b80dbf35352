"""A starting basis for an LP that is mostly GUB rows, as when each of thousands of vehicles is a task.

The simplex method would spend a pivot on each such row, and its pivots slow down as the rows grow. So each row is
folded away: its *key* column takes the whole share, and one bounded column moves share from the key to a *rival*.
What is left has few rows. Its duals name better rivals, until there are none. Nothing here bears on the proof.
"""

from typing import NamedTuple

import numpy as np

from bbcav2.algebra.gub import GubRows
from bbcav2.algebra.sparse import Rows, run_starts, sum_by
from bbcav2.control.parameters import Parameters
from bbcav2.control.stopping import Clock
from bbcav2.lp.session import Basis, Ending, LinearProgram, Session
from lcp_common.exchange.matrix import Flags, Floats, Indices

CRASH_BASIS = "crash-basis"
_PENALTY = 1e3
"""Breaking a row costs this many times the dearest column, so that poor first rivals still give useful duals."""
_BETTER = 1e-9
"""A rival must be cheaper by more than rounding error, or the rounds could cycle."""


class CrashParameters(NamedTuple):
    """When to fold, and for how long."""

    least_rows: int = 2000
    """So many GUB rows, if they are most of the rows, are worth folding. The simplex method is quick on fewer."""
    most_rounds: int = 20
    """A guard against slow convergence. The simplex method finishes from whatever basis has been reached."""


def crash_basis(lp: LinearProgram, gub: GubRows, clock: Clock, parameters: Parameters) -> Basis | None:
    """None if the LP is not of that shape, or if its folded form cannot be solved."""
    tuning = parameters.of(CrashParameters)
    if len(lp.rows) < tuning.least_rows or not parameters.allow(CRASH_BASIS):
        return None
    folding = _Folding(lp, gub, tuning.least_rows)
    if len(folding.rows) < max(tuning.least_rows, len(lp.rows) / 2):
        return None
    basis = None
    for _ in range(tuning.most_rounds):
        folded = _FoldedLP(folding)
        session = Session()
        session.load(folded.lp, np.ones(len(folded.lp.cost), bool), folded.refolded(basis) if basis else None)
        if session.run(clock.remaining()) is not Ending.OPTIMAL:
            break
        x, duals = session.solution()
        basis = folded.unfolded(session.basis(x, folded.lp), x)
        if basis is None or not folding.improve(folded.prices(duals), basis):
            break
    return basis


class _Folding:
    """The rows that are folded, with the key and the rival of each. A row with one column is its own rival."""

    def __init__(self, lp: LinearProgram, gub: GubRows, least_rows: int) -> None:
        self.lp = lp
        self.share = np.ones(len(lp.cost))
        self.share[: len(gub.row)] = gub.share
        self.row_of = np.full(len(lp.cost), -1)
        self.row_of[: len(gub.row)] = gub.row
        in_choice = self.row_of >= 0
        is_folded = np.zeros(len(lp.rows), bool)
        is_folded[self.row_of[in_choice & (lp.upper > 0)]] = True
        is_folded &= lp.rows.lower == lp.rows.upper
        is_free = (lp.lower == 0) & ((lp.upper == 0) | np.isinf(lp.upper))
        is_folded[self.row_of[in_choice & ~is_free]] = False
        is_wide = is_folded & (np.bincount(self.row_of[in_choice], minlength=len(lp.rows)) > 2)
        if is_wide.sum() < least_rows:  # pairs alone need only one round
            is_folded &= ~is_wide
        self.rows: Indices = np.flatnonzero(is_folded)
        self.keys = self._cheapest(lp.cost)
        others = lp.cost.copy()
        others[self.keys] = np.inf
        self.rivals = self._cheapest(others)

    @property
    def is_folded(self) -> Flags:
        """By column."""
        return np.isin(self.row_of, self.rows)

    def improve(self, prices: Floats, basis: Basis) -> bool:
        """Take better rivals, while every basic column stays. False if there are none."""
        best = self._cheapest(prices)
        held = np.minimum(prices[self.keys] / self.share[self.keys], prices[self.rivals] / self.share[self.rivals])
        is_better = prices[best] / self.share[best] < held - _BETTER * (1 + np.abs(held))
        has_key = np.isin(self.keys, basis.columns)
        has_rival = np.isin(self.rivals, basis.columns)
        stays_folded = ~(is_better & has_key & has_rival)  # the others need three columns at once
        self.rows = self.rows[stays_folded]
        self.keys = np.where(is_better & has_rival, self.rivals, self.keys)[stays_folded]
        self.rivals = np.where(is_better, best, self.rivals)[stays_folded]
        return bool(is_better.any())

    def _cheapest(self, prices: Floats) -> Indices:
        """For each folded row, the open column whose whole share costs least."""
        columns = np.flatnonzero(self.is_folded & (self.lp.upper > 0))
        columns = columns[np.lexsort((prices[columns] / self.share[columns], self.row_of[columns]))]
        cheapest: Indices = columns[run_starts(self.row_of[columns])]
        return cheapest


class _FoldedLP:
    """Its columns are those in no folded row; then a move for each folded row; then two breaches of each other row."""

    def __init__(self, folding: _Folding) -> None:
        whole = folding.lp
        self.whole = whole
        self.keys = folding.keys
        self.rivals = folding.rivals
        self.is_kept = np.ones(len(whole.rows), bool)
        self.is_kept[folding.rows] = False
        self.kept_rows = whole.rows.select(self.is_kept)
        self.plain = np.flatnonzero(~folding.is_folded)
        self.moves = len(self.plain) + np.arange(len(folding.rows))
        self.first_breach = len(self.plain) + len(self.moves)

        # Each column of the whole LP adds `weight` times itself to the column at `position`.
        position = np.zeros(len(whole.cost), np.intp)
        position[self.plain] = np.arange(len(self.plain))
        position[self.keys] = position[self.rivals] = self.moves
        weight = np.zeros(len(whole.cost))
        weight[self.plain] = 1.0
        weight[self.rivals] += 1 / folding.share[self.rivals]
        weight[self.keys] -= 1 / folding.share[self.keys]
        all_on_keys = np.zeros(len(whole.cost))
        all_on_keys[self.keys] = 1 / folding.share[self.keys]

        breaches = 2 * len(self.kept_rows)
        cost = sum_by(position, weight * whole.cost, self.first_breach)
        self.lp = LinearProgram(
            rows=self._rows(position, weight, self.kept_rows.times(all_on_keys)),
            cost=np.append(cost, np.full(breaches, _PENALTY * max(np.abs(cost).max(), 1.0))),
            lower=np.concatenate((whole.lower[self.plain], np.zeros(len(self.moves) + breaches))),
            upper=np.concatenate((whole.upper[self.plain], np.ones(len(self.moves)), np.full(breaches, np.inf))),
        )

    def _rows(self, position: Indices, weight: Floats, taken: Floats) -> Rows:
        kept = self.kept_rows
        twice = np.repeat(np.arange(len(kept)), 2)
        width = self.first_breach + len(twice)
        rows = np.append(kept.rows, twice)
        columns = np.append(position[kept.columns], np.arange(self.first_breach, width))
        values = np.append(kept.values * weight[kept.columns], np.tile([1.0, -1.0], len(kept)))
        cells, cell_of = np.unique(rows * width + columns, return_inverse=True)
        sums = sum_by(cell_of, values, len(cells))
        cells = cells[sums != 0]
        return Rows(cells // width, cells % width, sums[sums != 0], kept.lower - taken, kept.upper - taken)

    def prices(self, duals: Floats) -> Floats:
        """The reduced costs of the whole LP's columns, before their own GUB rows are counted."""
        return self.whole.cost - self.kept_rows.weighted(duals, len(self.whole.cost))

    def unfolded(self, basis: Basis | None, x: Floats) -> Basis | None:
        """A folded row has one basic column, or two if its move is basic. A basic breach stands for its row's slack."""
        if basis is None:
            return None
        is_basic = np.zeros(len(x), bool)
        is_basic[basis.columns] = True
        is_moved = x[self.moves] > 0.5
        columns = (
            self.plain[is_basic[: len(self.plain)]],
            self.keys[is_basic[self.moves] | ~is_moved],
            self.rivals[is_basic[self.moves] | is_moved],
        )
        rows = np.zeros(len(self.whole.rows), bool)
        rows[self.is_kept] = basis.rows | is_basic[self.first_breach :].reshape(-1, 2).any(axis=1)
        return Basis(np.concatenate(columns), self.plain[basis.at_upper[basis.at_upper < len(self.plain)]], rows)

    def refolded(self, basis: Basis) -> Basis:
        """The inverse of `unfolded`."""
        has_key = np.isin(self.keys, basis.columns) & (self.keys != self.rivals)
        has_rival = np.isin(self.rivals, basis.columns)
        columns = np.flatnonzero(np.isin(self.plain, basis.columns)), self.moves[has_key & has_rival]
        at_upper = np.flatnonzero(np.isin(self.plain, basis.at_upper)), self.moves[has_rival & ~has_key]
        return Basis(np.concatenate(columns), np.concatenate(at_upper), basis.rows[self.is_kept])
