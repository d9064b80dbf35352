"""Staircase cuts: the convex envelope of a concave cost over the shares that make up one of its needs.

A chord from 0 to a distant bound lets the LP buy a little of every type at the price of a huge order. But if x is
at least N = Σ amount·share, and s is the least slope of f, then f(x) ≥ s·x + g(N), where g(N) = f(N) − s·N is
concave and rising. So g(N) is at least its average over any lottery that picks each column with its share as the
chance. The least such average comes from the lottery in which all GUB rows pick large amounts together. Climb
from N = base by one step at a time, each raising one row's amount to the next larger, the likeliest steps first:
the rises of g give a linear bound on g(N). It holds for any order of steps, and is exact at the shares that set
the order. This is the Lovász extension of a submodular function, on a product of chains.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms
from bbcav2.algebra.gub import GubRows
from bbcav2.algebra.sparse import run_starts, running_sums, sum_by
from bbcav2.problem.structure import Need
from lcp_common.exchange.matrix import Floats, Indices


@dataclass(frozen=True, eq=False)
class Cut:
    """f(x) ≥ slope·x + constant + values·(the need's columns), for x from `lower` to `upper`."""

    need: int
    term: int
    order: Indices
    """The need's steps in the order of the climb. It is all that is needed to fit the cut to a smaller box."""
    lower: float
    upper: float
    slope: float
    constant: float
    values: Floats


class Staircases:
    def __init__(self, needs: Sequence[Need], gub: GubRows, concave: ConcaveTerms) -> None:
        self.needs = needs
        self.concave = concave
        self.terms = np.array([need.term for need in needs], np.intp)
        self.bases = np.array([need.base for need in needs], float)
        self.sizes = np.array([len(need.columns) for need in needs], np.intp)
        self.starts = np.cumsum(self.sizes) - self.sizes
        # All needs, end to end. A chain is one need's columns in one GUB row.
        self.need = np.repeat(np.arange(len(needs)), self.sizes)
        self.columns = np.concatenate([np.zeros(0, np.intp), *(need.columns for need in needs)])
        self.amounts = np.concatenate([np.zeros(0), *(need.amounts for need in needs)])
        self.share = gub.share[self.columns]
        self.chain = np.cumsum(run_starts(self.need) | run_starts(gub.row[self.columns]), dtype=np.intp)

    def floors(self, x: Floats, lower: Floats, upper: Floats) -> Floats:
        """For each need, the highest that a cut can put its term's cost at the point x."""
        entries = np.flatnonzero(x[self.columns] > 1e-9)
        chance, order = self._climb(entries, x)
        slope = self.concave.least_slope(upper)
        rises, start = self._rises(entries, order, self.need[entries], np.arange(len(self.needs)), lower, upper, slope)
        own = x[self.concave.columns[self.terms]]
        return slope[self.terms] * own + start + sum_by(self.need[entries], chance * rises, len(self.needs))

    def cuts_at(self, needs: Indices, x: Floats, lower: Floats, upper: Floats) -> list[Cut]:
        """The cuts, on these needs (in rising order), that are exact at x."""
        _, order = self._climb(self._entries(needs), x)
        return self._cuts(needs, order, lower, upper)

    def fitted(self, cuts: Sequence[Cut], lower: Floats, upper: Floats) -> list[Cut]:
        """The same climbs, with the coefficients for this box. The smaller the box, the stronger they are."""
        if not cuts:
            return []
        needs = np.array([cut.need for cut in cuts])
        sizes = self.sizes[needs]
        order = np.concatenate([cut.order for cut in cuts]) + np.repeat(np.cumsum(sizes) - sizes, sizes)
        return self._cuts(needs, order, lower, upper)

    def _cuts(self, needs: Indices, order: Indices, lower: Floats, upper: Floats) -> list[Cut]:
        sizes = self.sizes[needs]
        entries = self._entries(needs)
        terms = self.terms[needs]
        firsts = np.cumsum(sizes) - sizes
        owner = np.repeat(np.arange(len(needs)), sizes)
        slope = self.concave.least_slope(upper)
        rises, start = self._rises(entries, order, owner, needs, lower, upper, slope)
        # A column pays for its own step and for all the smaller ones of its chain, which follow it.
        lowest = (run_starts(self.chain[entries][::-1])) | run_starts(owner[::-1])
        values = running_sums(rises[::-1], lowest)[::-1] * self.share[entries]
        values[values < 1e-10 * np.maximum.reduceat(values, firsts)[owner]] = 0.0  # rounding error, in place of 0
        parts = needs, terms, firsts, firsts + sizes, lower[terms], upper[terms], slope[terms], start
        return [
            Cut(need, term, order[first:end] - first, low, high, least, constant, values[first:end].copy())
            for need, term, first, end, low, high, least, constant in zip(
                *(part.tolist() for part in parts), strict=True
            )
        ]

    def _entries(self, needs: Indices) -> Indices:
        sizes = self.sizes[needs]
        shifts: Indices = np.repeat(self.starts[needs] - (np.cumsum(sizes) - sizes), sizes)
        return shifts + np.arange(len(shifts))

    def _climb(self, entries: Indices, x: Floats) -> tuple[Floats, Indices]:
        """The chance that each step is taken, and the order of the climb. Ties take the lower step first."""
        shares = np.maximum(x[self.columns[entries]] * self.share[entries], 0.0)
        chance = running_sums(shares, run_starts(self.chain[entries]))
        key = self.need[entries] * 2**32 - np.round(np.minimum(chance, 1.0) * 2**30).astype(np.int64)
        return chance, len(entries) - 1 - np.argsort(key[::-1], kind="stable")

    def _rises(
        self,
        entries: Indices,
        order: Indices,
        owner: Indices,
        needs: Indices,
        lower: Floats,
        upper: Floats,
        slope: Floats,
    ) -> tuple[Floats, Floats]:
        """How much g rises at each step, and g at the foot of each climb. `owner` indexes `needs`."""
        amounts = self.amounts[entries]
        same_chain = ~(run_starts(self.chain[entries]) | run_starts(owner))[1:]
        steps = amounts.copy()
        steps[:-1] -= np.where(same_chain, amounts[1:], 0.0)
        first = run_starts(owner)
        terms = self.terms[needs]
        bases = self.bases[needs]
        heights = self._g(bases[owner] + running_sums(steps[order], first), terms[owner], lower, upper, slope)
        start = self._g(bases, terms, lower, upper, slope)
        rises = np.empty(len(entries))
        rises[order] = heights - np.where(first, start[owner], np.roll(heights, 1))
        return rises, start

    def _g(self, amount: Floats, terms: Indices, lower: Floats, upper: Floats, slope: Floats) -> Floats:
        """f less its least slope. Outside the box f may be any concave extension; its tangents are the highest."""
        inside = np.clip(amount, lower[terms], upper[terms])
        below = (self.concave.slope(lower) - slope)[terms] * np.minimum(amount - inside, 0.0)
        return self.concave.value(inside, terms) - slope[terms] * inside + below
