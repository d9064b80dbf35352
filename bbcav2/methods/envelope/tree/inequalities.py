"""Inequalities among the concave columns alone, which every better plan within a node meets.

They come from the duals of OBBT, and are the Lagrangian variable bounds of Gleixner and others (2017), with the terms'
true costs in place of a linear one.

Each is Σ (weight·f(x) + slope·x) ≤ limit, with no weight below 0. It holds whatever the chords, so each time that the
box shrinks it can shrink it further, for the price of a few array operations.
"""

from dataclasses import dataclass

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms
from lcp_common.exchange.matrix import Floats

_ROUNDING = 1e-10
"""Each inequality is loosened by this share of its parts, which is far more than their rounding error."""
NARROWEST = 1e-4
"""No range is cut to less than this above 0, since its chord would be too steep for the LP."""


@dataclass(frozen=True, eq=False)
class Inequalities:
    """A row for each, and a column for each term."""

    weights: Floats
    slopes: Floats
    limits: Floats

    def after(self, earlier: "Inequalities | None", kept: int) -> "Inequalities":
        """These, with so many of the latest of the earlier ones."""
        if earlier is None:
            return self
        return Inequalities(
            weights=np.vstack((earlier.weights[-kept:], self.weights)),
            slopes=np.vstack((earlier.slopes[-kept:], self.slopes)),
            limits=np.append(earlier.limits[-kept:], self.limits),
        )

    def narrowed(self, lower: Floats, upper: Floats, concave: ConcaveTerms) -> tuple[Floats, Floats] | None:
        """The terms' ranges, without what these rule out; or None, if they rule out all.

        With its chord in place of f, each is linear. A column can move from its cheaper end only as far as the slack
        that is left when all the columns stand at theirs.
        """
        chords = concave.chords(lower, upper)
        slopes = self.weights * chords.slope + self.slopes
        rises = slopes > 0
        falls = slopes < 0
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            least = np.select([rises, falls], [slopes * lower, slopes * upper], 0.0)
            slack = self.limits - self.weights @ chords.intercept - least.sum(axis=1)
            slack += _ROUNDING * (1 + np.abs(self.limits) + np.abs(least).sum(axis=1))
            if (slack < 0).any():
                return None
            reach = slack[:, None] / slopes
            new_upper = np.fmin(upper, lower + np.where(rises, reach, np.inf).min(axis=0))
            new_lower = np.fmax(lower, upper + np.where(falls, reach, -np.inf).max(axis=0))

        # From 0, the true term jumps by its charge. If neither that nor the range's top fits, nothing between does.
        cannot_start = rises & (reach < upper) & (self.weights * concave.jump > slack[:, None])
        is_shut = (lower == 0) & (cannot_start.any(axis=0) | (new_upper <= 0))
        is_tiny = (new_upper > 0) & (new_upper < NARROWEST)
        new_upper = np.select([is_shut, is_tiny], [0.0, np.minimum(upper, NARROWEST)], new_upper)
        new_lower = np.where((new_lower > 0) & (new_lower < NARROWEST), lower, new_lower)
        return new_lower, new_upper
