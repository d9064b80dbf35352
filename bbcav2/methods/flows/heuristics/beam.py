"""One beam search through the years, over the moves of a core.

Each state of the beam is a whole plan, in which every component follows its shortest path from where it stands. Such a
plan costs the Lagrangian bound, plus its detours, plus the price of whatever it leaves unused of each limit. A step
offers each state one move of one component, and the best states are kept. Within a year, this is dynamic programming
for that year's knapsack.

A state is judged by its detours, and by what it will cost to bring each limit into balance. That is estimated as a
quadratic penalty, which stiffens as the moves that could still help are used up.
"""

from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import run_starts
from bbcav2.control.stopping import Clock
from bbcav2.methods.flows.heuristics.moves import NONE, Moves
from lcp_common.exchange.matrix import Flags, Floats, Indices

_MET = 1e-9
"""A limit that is passed by less counts as kept."""
_ALIKE = 1e-12
"""States whose scores differ by less are nearly always mirror images, with like components exchanged."""
_UNLIKELY = 1e-6
"""Every move counts as at least so likely, so that a limit stays open for as long as any move can change it."""
_CLOSED = 1e-8
"""A limit that no move can change any more gets this share of its first variance, which keeps the scores finite."""
_STEPS_BETWEEN_LOOKS = 200
"""Between two looks at the clock, for about 20 ms."""


class Limits(NamedTuple):
    """Rows of the form  use ≤ most, with their prices."""

    of_arcs: Floats
    """A row for each arc of the moves, with what it uses of each limit."""
    most: Floats
    prices: Floats


class Found(NamedTuple):
    """The best state at the end. It is a plan if no limit `is_broken`."""

    flow: Floats
    """On each arc of the moves."""
    is_broken: Flags


class _Step(NamedTuple):
    """One choice for one unit of a component's supply."""

    unit: int
    year: int
    is_of_timing: bool
    instead: Indices


class Beam:
    """`temperature` is the size of a detour that a good plan is fairly likely to take."""

    def __init__(self, moves: Moves, supply: Floats, limits: Limits, detours: Floats, temperature: float) -> None:
        self._moves = moves
        self._limits = limits
        self._units = np.repeat(np.arange(len(supply)), supply.astype(np.intp))
        """The component of each."""
        self._use = moves.summed_along(limits.of_arcs)
        self._start = supply @ self._use[moves.first] - limits.most
        self.steps, variances = self._in_order(supply.astype(np.intp), detours, temperature)
        floor = _CLOSED * (variances.sum(axis=0) + _CLOSED)
        later = np.zeros_like(variances)
        np.cumsum(variances[:0:-1], axis=0, out=later[-2::-1])
        self._stiffness = np.divide(temperature, np.maximum(later, floor, out=later), out=later)
        """After each step: for each limit when it is passed, and then for each when it is not reached."""

        # A plan in which every unit waits for as long as it may is a way out, for each limit that it keeps at first.
        # No state may close that way, or the whole beam could run into a year that it cannot pay for.
        waiting = moves.summed_along(limits.of_arcs, moves.longest)
        start = supply @ waiting[moves.first] - limits.most
        is_kept = start <= _MET
        self._start_if_waiting = start[is_kept]
        self._if_waiting = waiting[:, is_kept]
        self._of_ending = (limits.of_arcs + waiting[moves.following] - waiting)[:, is_kept]

    def _in_order(self, supply: Indices, detours: Floats, temperature: float) -> tuple[list[_Step], Floats]:
        """The steps, by year and with the largest components first, and the variance that each adds to each limit.

        Moves down and moves up are counted apart. A move is as likely as its detour makes it at the temperature.
        """
        moves = self._moves
        size = np.zeros(len(supply))
        np.maximum.at(size, moves.component, np.abs(self._limits.of_arcs[:-1]) @ self._limits.prices)
        first_unit = np.cumsum(supply) - supply
        weight = np.exp(-detours / temperature)
        listed = []
        for year in range(moves.years):
            is_current = (moves.start[:-1] < max(year, 1)) & (year <= moves.end[:-1])
            chance = weight / (np.bincount(moves.component, weight * is_current, len(supply)) + _MET)[moves.component]
            for place, instead in enumerate(moves.in_year(year)):
                old = np.flatnonzero(instead != NONE)
                old = old[np.argsort(moves.component[old], kind="stable")]
                new = instead[old]
                odds_against = np.exp(((moves.through[new] - moves.through[old]) / temperature).clip(max=50))
                likelihood = (chance[old] / (1 + odds_against)).clip(_UNLIKELY, 1)
                change = self._use[new] - self._use[old]
                squares = likelihood[:, None] * np.hstack((change.clip(max=0), change.clip(min=0))) ** 2
                firsts = np.flatnonzero(run_starts(moves.component[old]))
                variances = np.add.reduceat(squares, firsts) if len(old) else squares
                for component, variance in zip(moves.component[old[firsts]].tolist(), variances, strict=True):
                    listed += [
                        ((year, -size[component], unit, place), _Step(unit, year, not place, instead), variance)
                        for unit in range(first_unit[component], first_unit[component] + supply[component])
                    ]
        listed.sort(key=lambda each: each[0])
        variances = np.array([variance for *_, variance in listed]).reshape(len(listed), 2 * len(self._start))
        return [step for _, step, _ in listed], variances

    def search(self, width: int, caution: Floats, clock: Clock) -> Found:
        """`caution` multiplies the penalty for passing each limit. May raise Stopped."""
        moves, prices = self._moves, self._limits.prices
        units, columns = np.unique(np.array([step.unit for step in self.steps], np.intp), return_inverse=True)
        current = moves.first[self._units[units]][None, :].astype(np.int32)
        excess, if_waiting, detours = self._start[None, :], self._start_if_waiting[None, :].copy(), np.zeros(1)
        history = []
        for number, (step, column, stiffness) in enumerate(zip(self.steps, columns, self._stiffness, strict=True)):
            if not number % _STEPS_BETWEEN_LOOKS:
                clock.remaining()
            arcs = current[:, column]
            while len(over := np.flatnonzero(moves.end[arcs] < step.year + (not step.is_of_timing))):
                arcs[over] = moves.following[arcs[over]]
            moving = np.flatnonzero(step.instead[arcs] != NONE)
            if not len(moving):
                continue
            old, new = arcs[moving], step.instead[arcs[moving]]
            parents = np.concatenate((np.arange(len(arcs)), moving))
            arcs = np.concatenate((arcs, new))
            excess = np.concatenate((excess, excess[moving] + self._use[new] - self._use[old]))
            detours = np.concatenate((detours, detours[moving] + moves.through[new] - moves.through[old]))
            if_waiting = if_waiting[parents]
            if step.is_of_timing:
                if_waiting += self._of_ending[arcs] * (moves.end[arcs] == step.year)[:, None]
            else:
                if_waiting[-len(new) :] += self._if_waiting[new] - self._if_waiting[old]

            scores = detours + _imbalance(excess, stiffness, caution, prices)
            kept = _best(scores, if_waiting.max(axis=1, initial=0.0) <= _MET, width)
            history.append((step.unit, parents[kept], np.where(kept < len(current), NONE, arcs[kept])))
            current = current[parents[kept]]
            current[:, column] = arcs[kept]
            excess, if_waiting, detours = excess[kept], if_waiting[kept], detours[kept]
        best = np.lexsort((detours - excess @ prices, (excess - _MET).clip(0).sum(axis=1)))[0]
        return Found(self._flow(history, int(best)), excess[best] > _MET)

    def _flow(self, history: list[tuple[int, Indices, Indices]], state: int) -> Floats:
        """Of a state at the end. Of the moves that a unit made at one node, its last one counts."""
        moves = self._moves
        chosen = np.full((len(self._units), moves.years + 1), NONE)
        for unit, parents, moved_to in reversed(history):
            if (arc := moved_to[state]) != NONE and chosen[unit, moves.start[arc]] == NONE:
                chosen[unit, moves.start[arc]] = arc
            state = parents[state]
        flow = np.zeros(moves.sink + 1)
        arcs = moves.first[self._units]
        while (arcs != moves.sink).any():
            own = chosen[np.arange(len(arcs)), moves.start[arcs]]
            arcs = np.where(own == NONE, arcs, own)
            flow += np.bincount(arcs, minlength=len(flow))
            arcs = moves.following[arcs]
        return flow[:-1]


def _imbalance(excess: Floats, stiffness: Floats, caution: Floats, prices: Floats) -> Floats:
    """What is left unused of a limit never costs more than its price, so on that side this is a Huber loss."""
    when_passed, when_short = stiffness[: len(prices)], stiffness[len(prices) :]
    passed = np.maximum(excess - _MET, 0.0)
    short = np.minimum(excess, 0.0)
    to_fill = np.maximum(short, -prices / when_short)
    costs: Floats = passed**2 @ (caution * when_passed / 2) + to_fill**2 @ (when_short / 2) + (to_fill - short) @ prices
    return costs


def _best(scores: Floats, is_safe: Flags, width: int) -> Indices:
    order = np.argsort(scores, kind="stable")
    if is_safe.any():
        order = order[is_safe[order]]
    in_order = scores[order]
    is_new = np.ones(len(order), bool)
    is_new[1:] = in_order[1:] - in_order[:-1] > _ALIKE
    return order[is_new][:width]
