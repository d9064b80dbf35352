"""Choosing prices for the non-anticipativity constraints. No proof rests on this, since any prices give a bound.

Near each plan that a part has chosen, its costs are close to their tangents, so it can be linearised there. The master
LP lets each part blend its linearisations, and may break a linking row at the present price plus or minus a step. Its
duals are the best prices within that step, as far as the linearisations can tell.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import Rows, stack
from bbcav2.control.parameters import Parameters
from bbcav2.control.stopping import Clock
from bbcav2.lp.session import Ending, LinearProgram, Session
from bbcav2.methods.envelope.decomposition.parts import Parts
from bbcav2.methods.envelope.heuristics.tangents import TangentLp
from lcp_common.exchange.matrix import Floats, Indices

_CENTRAL = {"solver": "ipm", "run_crossover": "off", "ipm_optimality_tolerance": 1e-6}
"""Of the many duals that are equally good for the linearisations, those in the middle suit the true costs best."""


class MasterParameters(NamedTuple):
    """Each linearisation is a whole copy of its part's LP, so few are kept."""

    kept: int = 5
    """For each part. Older ones were made at prices that have since been left behind."""
    alike: float = 3e-3
    """One whose costs are all within this share of a new one's tells nothing more, and is dropped."""


@dataclass(frozen=True, eq=False)
class _Linearisation:
    """A part's LP, with a last column for its weight in the blend. Every side is 0, as that column carries it."""

    cost: Floats
    upper: Floats
    rows: Rows


class Proposal(NamedTuple):
    """Prices to try, and the bound that they would give if the linearisations told all."""

    prices: Floats
    promise: float


class Master:
    """Works in the scaled problem's units."""

    def __init__(self, parts: Parts, tangents: TangentLp, parameters: Parameters) -> None:
        self.parts = parts
        self.tangents = tangents
        self.scaled = tangents.scaled
        self.tuning = parameters.of(MasterParameters)
        self.linking = self.scaled.rows.select(parts.linking)
        self.linearisations: list[list[_Linearisation]] = [[] for _ in parts.each]

    def linearise_at(self, x: Floats) -> None:
        scaled = self.scaled
        lp = self.tangents.at(x)
        intercepts = (scaled.cost - lp.cost) * x
        intercepts[scaled.concave.columns] += scaled.concave.value(x[scaled.concave.columns])
        number_of_row = np.append(np.arange(len(scaled.rows)), scaled.curved.numbers)
        for part, own in zip(self.parts.each, self.linearisations, strict=True):
            cost = np.append(lp.cost[part.columns], intercepts[part.columns].sum())
            upper = np.append(np.where(lp.upper[part.columns] == 0, 0.0, np.inf), np.inf)
            rows = _weighted(lp.rows.select(np.isin(number_of_row, part.rows)), part.columns)
            others = [each for each in own if not np.allclose(each.cost[:-1], cost[:-1], rtol=self.tuning.alike)]
            own[:] = [*others[1 - self.tuning.kept :], _Linearisation(cost, upper, rows)]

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
        linking = self.linking
        count = len(linking)
        each = np.arange(count)
        linking_entries = [(each, each, np.ones(count)), (each, count + each, -np.ones(count))]
        costs = [centre + step, step - centre]
        lowers = [np.zeros(2 * count)]
        uppers = [np.full(2 * count, np.inf)]
        blocks = []
        first = 2 * count
        for part, linearisations in zip(self.parts.each, self.linearisations, strict=True):
            own = np.isin(linking.columns, part.columns)
            weights = []
            for linearisation in linearisations:
                places = first + np.searchsorted(part.columns, linking.columns[own])
                linking_entries.append((linking.rows[own], places, linking.values[own]))
                blocks.append(replace(linearisation.rows, columns=first + linearisation.rows.columns))
                costs.append(linearisation.cost)
                lowers.append(np.append(np.where(self.scaled.lower[part.columns] < 0, -np.inf, 0.0), 0.0))
                uppers.append(linearisation.upper)
                first += len(linearisation.cost)
                weights.append(first - 1)
            blocks.append(Rows.of([(dict.fromkeys(weights, 1.0), 1.0, 1.0)]))
        empty = Rows(each[:0], each[:0], np.zeros(0), linking.lower, linking.upper)
        rows = stack([empty.with_entries(*map(np.concatenate, zip(*linking_entries, strict=True))), *blocks])
        return LinearProgram(
            rows, np.concatenate(costs), np.concatenate(lowers), np.concatenate(uppers), self.scaled.constant
        )


def _weighted(rows: Rows, columns: Indices) -> Rows:
    """The rows over these columns alone, with their sides moved into a further one."""
    sides = np.where(np.isfinite(rows.lower), rows.lower, rows.upper)
    moved = Rows(rows.rows, np.searchsorted(columns, rows.columns), rows.values, rows.lower - sides, rows.upper - sides)
    return moved.with_entries(np.arange(len(rows)), np.full(len(rows), len(columns)), -sides)
