"""Choosing prices for the ties. Nothing here bears on the proof, since any prices give a bound.

Near each plan that a part has chosen, its costs are close to their tangents, and it is an LP: a *mode*. The master LP
lets each part blend its modes, and may break a tie at the present price plus or minus a step. Its duals are the best
prices within that step, as far as the modes can tell.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import Rows, stack
from bbcav2.control.stopping import Clock
from bbcav2.lp.session import Ending, LinearProgram, Session
from bbcav2.methods.envelope.decomposition.parts import Parts
from bbcav2.methods.envelope.heuristics.descent import Heuristics
from lcp_common.exchange.matrix import Floats, Indices

_MOST_MODES = 5
_ALIKE = 3e-3
_CENTRAL = {"solver": "ipm", "run_crossover": "off", "ipm_optimality_tolerance": 1e-6}
"""Of the many duals that are equally good for the modes, those in the middle suit the true costs best."""


@dataclass(frozen=True, eq=False)
class _Mode:
    """A part's LP, with a last column for its weight in the blend. Every side is 0, as that column carries it."""

    cost: Floats
    upper: Floats
    rows: Rows


class Proposal(NamedTuple):
    """Prices to try, and the bound that they would give if the modes told all."""

    prices: Floats
    promise: float


class Master:
    """Works in the scaled problem's units."""

    def __init__(self, parts: Parts, heuristics: Heuristics) -> None:
        self.parts = parts
        self.heuristics = heuristics
        self.scaled = heuristics.scaled
        self.ties = self.scaled.rows.select(parts.ties)
        self.modes: list[list[_Mode]] = [[] for _ in parts.each]

    def add_modes(self, x: Floats) -> None:
        scaled = self.scaled
        lp = self.heuristics.at_marginal_prices(x)
        intercepts = (scaled.cost - lp.cost) * x
        intercepts[scaled.concave.columns] += scaled.concave.value(x[scaled.concave.columns])
        number_of_row = np.append(np.arange(len(scaled.rows)), scaled.curved.numbers)
        for part, modes in zip(self.parts.each, self.modes, strict=True):
            cost = np.append(lp.cost[part.columns], intercepts[part.columns].sum())
            upper = np.append(np.where(lp.upper[part.columns] == 0, 0.0, np.inf), np.inf)
            rows = _weighted(lp.rows.select(np.isin(number_of_row, part.rows)), part.columns)
            modes[:] = [mode for mode in modes if not np.allclose(mode.cost[:-1], cost[:-1], rtol=_ALIKE)]
            modes[:] = [*modes[1 - _MOST_MODES :], _Mode(cost, upper, rows)]

    def best_prices(self, centre: Floats, step: Floats, clock: Clock) -> Proposal | None:
        lp = self._lp(centre, step)
        session = Session()
        session.set(**_CENTRAL)
        session.load(lp, np.ones(len(lp.cost), bool), None)
        if session.run(clock.remaining()) is not Ending.OPTIMAL:
            return None
        _, duals = session.solution()
        return Proposal(duals[: len(centre)], session.value)

    def _lp(self, centre: Floats, step: Floats) -> LinearProgram:
        ties = self.ties
        count = len(ties)
        each = np.arange(count)
        tie_entries = [(each, each, np.ones(count)), (each, count + each, -np.ones(count))]
        costs = [centre + step, step - centre]
        lowers = [np.zeros(2 * count)]
        uppers = [np.full(2 * count, np.inf)]
        blocks = []
        first = 2 * count
        for part, modes in zip(self.parts.each, self.modes, strict=True):
            own = np.isin(ties.columns, part.columns)
            weights = []
            for mode in modes:
                places = first + np.searchsorted(part.columns, ties.columns[own])
                tie_entries.append((ties.rows[own], places, ties.values[own]))
                blocks.append(replace(mode.rows, columns=first + mode.rows.columns))
                costs.append(mode.cost)
                lowers.append(np.append(np.where(self.scaled.lower[part.columns] < 0, -np.inf, 0.0), 0.0))
                uppers.append(mode.upper)
                first += len(mode.cost)
                weights.append(first - 1)
            blocks.append(Rows.of([(dict.fromkeys(weights, 1.0), 1.0, 1.0)]))
        empty = Rows(each[:0], each[:0], np.zeros(0), ties.lower, ties.upper)
        rows = stack([empty.with_entries(*map(np.concatenate, zip(*tie_entries, strict=True))), *blocks])
        return LinearProgram(
            rows, np.concatenate(costs), np.concatenate(lowers), np.concatenate(uppers), self.scaled.constant
        )


def _weighted(rows: Rows, columns: Indices) -> Rows:
    """The rows over these columns alone, with their sides moved into a further one."""
    sides = np.where(np.isfinite(rows.lower), rows.lower, rows.upper)
    moved = Rows(rows.rows, np.searchsorted(columns, rows.columns), rows.values, rows.lower - sides, rows.upper - sides)
    return moved.with_entries(np.arange(len(rows)), np.full(len(rows), len(columns)), -sides)
