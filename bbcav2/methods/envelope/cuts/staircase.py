"""Staircase cuts: the convex envelope of a concave cost over the shares that make up one of its needs.

A chord from 0 to a distant bound lets the LP buy a little of every type at the price of a huge order. But if x is
at least N = Σ amount·share, and s is the least slope of f, then f(x) ≥ s·x + g(N), where g(N) = f(N) − s·N is
concave and rising. So g(N) is at least its average over any lottery that picks each column with its share as the
chance. The least such average comes from the lottery in which all GUB rows pick large amounts together. Climb
from N = base by one step at a time, each raising one row's amount to the next larger, the likeliest steps first:
the rises of g give a linear bound on g(N). It holds for any order of steps, and is exact at the shares that set
the order. This is the Lovász extension of a submodular function, on a product of chains, so the cuts
are a form of Edmonds's polymatroid inequalities.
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
class StaircaseCut:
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
    """The cuts of all needs, worked out together. An *entry* is one column of one need, and one step of its climb."""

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

    def cuts_at(self, needs: Indices, x: Floats, lower: Floats, upper: Floats) -> list[StaircaseCut]:
        """The cuts, on these needs (in rising order), that are exact at x."""
        _, order = self._climb(self._entries(needs), x)
        return self._cuts(needs, order, lower, upper)

    def fitted(self, cuts: Sequence[StaircaseCut], lower: Floats, upper: Floats) -> list[StaircaseCut]:
        """The same climbs, with the coefficients for this box. The smaller the box, the stronger they are."""
        if not cuts:
            return []
        needs = np.array([cut.need for cut in cuts])
        sizes = self.sizes[needs]
        order = np.concatenate([cut.order for cut in cuts]) + np.repeat(np.cumsum(sizes) - sizes, sizes)
        return self._cuts(needs, order, lower, upper)

    def _cuts(self, needs: Indices, order: Indices, lower: Floats, upper: Floats) -> list[StaircaseCut]:
        """A cut for each of `needs`. `order` holds their climbs, end to end."""
        sizes = self.sizes[needs]
        entries = self._entries(needs)
        firsts = np.cumsum(sizes) - sizes
        owner = np.repeat(np.arange(len(needs)), sizes)
        slope = self.concave.least_slope(upper)
        rises, feet = self._rises(entries, order, owner, needs, lower, upper, slope)
        values = self._with_lower_steps(rises, entries, owner) * self.share[entries]
        largest = np.maximum.reduceat(values, firsts)
        values[values < 1e-10 * largest[owner]] = 0.0  # rounding error, in place of 0

        cuts = []
        for need, first, foot in zip(needs.tolist(), firsts.tolist(), feet.tolist(), strict=True):
            term = self.needs[need].term
            own = slice(first, first + len(self.needs[need].columns))
            cut = StaircaseCut(
                need=need,
                term=term,
                order=order[own] - first,
                lower=float(lower[term]),
                upper=float(upper[term]),
                slope=float(slope[term]),
                constant=foot,
                values=values[own].copy(),
            )
            cuts.append(cut)
        return cuts

    def _with_lower_steps(self, rises: Floats, entries: Indices, owner: Indices) -> Floats:
        """A column pays for its own step and for all the lower ones of its chain, which follow it."""
        chain_bottoms = run_starts(self.chain[entries][::-1]) | run_starts(owner[::-1])
        return running_sums(rises[::-1], chain_bottoms)[::-1]

    def _entries(self, needs: Indices) -> Indices:
        """The entries of these needs, end to end."""
        sizes = self.sizes[needs]
        firsts = np.cumsum(sizes) - sizes
        shifts: Indices = np.repeat(self.starts[needs] - firsts, sizes)
        return shifts + np.arange(len(shifts))

    def _climb(self, entries: Indices, x: Floats) -> tuple[Floats, Indices]:
        """The chance that each step is taken, and the order of the climb: need by need, the likeliest step first."""
        shares = np.maximum(x[self.columns[entries]] * self.share[entries], 0.0)
        # A step is taken if its own column is picked, or any with a larger amount: those come before it.
        chance = running_sums(shares, run_starts(self.chain[entries]))
        # One whole number holds both sort keys. Rounding lets chances that differ by noise tie.
        rounded_chance = np.round(np.minimum(chance, 1.0) * 2**30).astype(np.int64)
        key = self.need[entries] * 2**32 - rounded_chance
        # Of steps that tie, the lower must be climbed first. It stands later, so the stable sort runs backwards.
        backwards = np.argsort(key[::-1], kind="stable")
        return chance, len(entries) - 1 - backwards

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
        is_first = run_starts(owner)
        has_lower_step = ~(run_starts(self.chain[entries]) | is_first)[1:]
        steps = amounts.copy()
        steps[:-1] -= np.where(has_lower_step, amounts[1:], 0.0)

        terms = self.terms[needs]
        bases = self.bases[needs]
        climbed = bases[owner] + running_sums(steps[order], is_first)
        feet = self._g(bases, terms, lower, upper, slope)
        after = self._g(climbed, terms[owner], lower, upper, slope)
        before = np.where(is_first, feet[owner], np.roll(after, 1))
        rises = np.empty(len(entries))
        rises[order] = after - before
        return rises, feet

    def _g(self, amount: Floats, terms: Indices, lower: Floats, upper: Floats, slope: Floats) -> Floats:
        """f less its least slope. Outside the box f may be any concave extension; its tangents are the highest."""
        inside = np.clip(amount, lower[terms], upper[terms])
        below = (self.concave.slope(lower) - slope)[terms] * np.minimum(amount - inside, 0.0)
        return self.concave.value(inside, terms) - slope[terms] * inside + below
