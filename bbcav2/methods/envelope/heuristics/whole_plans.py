"""Finding whole plans, by diving and by small integer searches near a known point. Nothing here bears on the proof.

A first plan is sought near the best fractional one: each total within a step of its value there, and in a large
problem only those of the columns at 0 that are nearly worth using. Better ones are sought near the best whole plan,
with most of its totals held, and a window of them set free.
"""

import math
import random
from dataclasses import replace

import numpy as np

from bbcav2.algebra.propagation import WHOLE
from bbcav2.lp.integer_search import IntegerSearch
from bbcav2.lp.session import LinearProgram
from bbcav2.methods.envelope.heuristics.descent import Heuristics
from bbcav2.methods.envelope.heuristics.diving import dive
from lcp_common.exchange.matrix import Flags, Floats

_LARGE = 10_000
"""Columns."""
_CORE = 0.03
"""The share of a large problem's columns that a search may use, beside those in use already."""
_OVERHEAD = 6
"""An iteration of HiGHS's integer search costs about this many of a plain LP."""
_NODES = 30
_FIRST_WINDOW = 40
_LEAST_WINDOW = 10
_STEPS = 3
_QUICK = {"mip_detect_symmetry": False, "mip_allow_restart": False, "mip_pscost_minreliable": 0}


class WholePlans:
    """Keeps count of its work, so that the schedule can hold it to a share."""

    def __init__(self, heuristics: Heuristics) -> None:
        self.heuristics = heuristics
        self.scaled = scaled = heuristics.scaled
        self.best = heuristics.incumbent
        self.clock = heuristics.lp.clock
        self.is_large = scaled.width > _LARGE
        plain = np.setdiff1d(list(scaled.totals), scaled.concave.columns).astype(np.intp)
        # A total that stands in no row but its own only follows the others.
        self.totals = plain[np.bincount(scaled.rows.columns, minlength=scaled.width)[plain] > 1]
        of_totals = [
            total for total in plain.tolist() if any(part in scaled.totals for part in scaled.totals[total][:1])
        ]
        first = np.union1d(self.totals, of_totals).astype(np.intp)
        self.diving_order = np.append(first, np.setdiff1d(np.flatnonzero(scaled.integer), first))
        self.random = random.Random(0)
        self.window = _FIRST_WINDOW
        self.search_work = 0
        self.failures = 0
        """Windows in a row that gave no better plan."""
        self.reduced = np.zeros(scaled.width)

    def by_diving(self, guide: Floats) -> None:
        if self.is_large:
            return
        if (x := dive(self.heuristics.at_marginal_prices(guide), self.diving_order, self.clock)) is not None:
            self.best.offer(x)

    def near(self, guide: Floats, nodes: int, gap: float) -> None:
        """Each search is wider than the last, until there is a plan."""
        lp = self.heuristics.at_marginal_prices(guide)
        concave = self.scaled.concave.columns
        same_types = lp.upper.copy()
        same_types[concave[(guide[concave] == 0) & (lp.lower[concave] == 0)]] = 0.0
        close = self._around(replace(lp, upper=same_types), guide, steps=np.where(guide[self.totals] > WHOLE, 1, 0))
        everything = np.ones(self.scaled.width, bool)
        attempts = [(close, everything), (lp, everything)]
        if self.is_large:
            self._price(lp)
            attempts[:0] = [(close, self._core(guide, _CORE)), (lp, self._core(guide, 4 * _CORE))]
        for within, chosen in attempts:
            self._search(within, chosen, nodes, gap)
            if self.best.x is not None:
                return

    def in_a_window(self, x: Floats, guide: Floats) -> None:
        """The window widens while searches end by themselves, and narrows when they are cut short."""
        live = np.flatnonzero((x[self.totals] != 0) | (guide[self.totals] != 0))
        steps = np.zeros(len(self.totals))
        if len(live):
            middle = self.random.randrange(len(live))
            span = live[max(middle - self.window // 2, 0) : middle + self.window // 2]
            steps[span[0] : span[-1] + 1] = _STEPS
        lp = self._around(self.heuristics.at_marginal_prices(x), x, steps)
        chosen = self._core(np.abs(x) + np.abs(guide), _CORE) if self.is_large else np.ones(len(x), bool)
        before = self.best.value
        has_ended = self._search(lp, chosen, _NODES, self.best.gap / 10, start=x)
        self.failures = 0 if self.best.value < before else self.failures + 1
        wanted = round(self.window * (1.15 if has_ended else 0.85))
        self.window = max(min(wanted, 2 * len(live)), _LEAST_WINDOW)

    def _around(self, lp: LinearProgram, x: Floats, steps: Floats) -> LinearProgram:
        totals = self.totals
        lower = lp.lower.copy()
        upper = lp.upper.copy()
        lower[totals] = np.maximum(lower[totals], np.floor(x[totals] + WHOLE) - steps)
        upper[totals] = np.minimum(upper[totals], np.ceil(x[totals] - WHOLE) + steps)
        return replace(lp, lower=lower, upper=upper)

    def _price(self, lp: LinearProgram) -> None:
        self.heuristics.lp.load(lp, None if len(self.scaled.curved) else self.heuristics.basis)
        if proof := self.heuristics.lp.solve().certificate:
            self.reduced = proof.reduced

    def _core(self, x: Floats, share: float) -> Flags:
        """The columns in use, the totals and the slacks, and those of the rest that have the least reduced costs."""
        is_slack = ~self.scaled.integer & (self.heuristics.lp.gub.row < 0)
        chosen: Flags = (x != 0) | (self.scaled.lower != 0) | is_slack
        chosen[list(self.scaled.totals)] = chosen[self.scaled.concave.columns] = True
        by_promise = np.argsort(np.where(chosen, math.inf, np.abs(self.reduced)), kind="stable")
        chosen[by_promise[: round(share * len(x))]] = True
        return chosen

    def _search(self, lp: LinearProgram, chosen: Flags, nodes: int, gap: float, start: Floats | None = None) -> bool:
        """Whether it ran to its end."""
        search = IntegerSearch(lp, self.scaled.integer, chosen)
        search.session.set(**_QUICK)
        if start is not None:
            search.start_from(start)
        end = search.run(self.clock, nodes, gap, take=self.best.offer)
        self.search_work += _OVERHEAD * search.session.work
        return end.nodes < nodes
