"""Cuts and links as LP rows.

In a node's LP a term costs chord(x) + unit·excess, where the excess is a column of its own, at least 0.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms, Lines
from bbcav2.algebra.sparse import Rows, sum_by
from bbcav2.methods.envelope.cuts.staircase import StaircaseCut
from bbcav2.problem.structure import Link, Need
from lcp_common.exchange.matrix import Floats, Indices


class CutRows:
    """Writes cuts and links against a node's chords."""

    def __init__(self, concave: ConcaveTerms, needs: Sequence[Need], links: Sequence[Link], first_excess: int) -> None:
        self.concave = concave
        self.needs = needs
        self.first_excess = first_excess
        # Excess is counted in units of its own term, since discounting makes some terms very small.
        size = np.abs(concave.value(np.ones(len(concave))))
        self.unit = np.where(size > 0, size, 1.0)
        alike = [link for link in links if link.ratio]
        self.larger = np.array([link.larger for link in alike], np.intp)
        self.smaller = np.array([link.smaller for link in alike], np.intp)
        self.factor = np.array([link.factor for link in alike], float)
        self.ratio = np.array([link.ratio for link in alike], float)

    def of_chords(self, terms: Indices) -> Rows:
        """excess ≥ 0: each term costs at least its chord."""
        count = len(terms)
        return Rows(
            np.arange(count), self.first_excess + terms, np.ones(count), np.zeros(count), np.full(count, np.inf)
        )

    def rebased(self, rows: Rows, old: Lines, new: Lines) -> Rows:
        """The same ≥ rows against other chords, since old excess = new excess + (new chord − old chord) / unit."""
        if not len(rows):
            return rows
        entries = np.flatnonzero(rows.columns >= self.first_excess)
        terms = rows.columns[entries] - self.first_excess
        weights = rows.values[entries] / self.unit[terms]
        on_columns = weights * (new.slope - old.slope)[terms]
        constants = sum_by(rows.rows[entries], weights * (new.intercept - old.intercept)[terms], len(rows))
        moved = rows.with_entries(rows.rows[entries], self.concave.columns[terms], on_columns)
        return replace(moved, lower=rows.lower - constants)

    def of_cuts(self, cuts: Sequence[StaircaseCut], chords: Lines) -> Rows:
        """unit·excess + (chord's slope − cut's slope)·x − values·shares ≥ cut's constant − chord's intercept."""
        terms = np.array([cut.term for cut in cuts], np.intp)
        unit = self.unit[terms]
        heads = np.stack((self.first_excess + terms, self.concave.columns[terms]), axis=1)
        head_values = np.stack((-unit, [cut.slope for cut in cuts] - chords.slope[terms]), axis=1)
        columns = [terms[:0]]
        values = [unit[:0]]
        for cut, head, head_value in zip(cuts, heads, head_values, strict=True):
            columns += head, self.needs[cut.need].columns
            values += head_value, cut.values
        flat = np.concatenate(values)
        kept = np.flatnonzero(flat)
        rows = np.repeat(np.arange(len(cuts)), np.array([len(cut.values) + 2 for cut in cuts], np.intp))[kept]
        sides = ([cut.constant for cut in cuts] - chords.intercept[terms]) / unit
        return Rows(rows, np.concatenate(columns)[kept], flat[kept] / -unit[rows], sides, np.full(len(cuts), np.inf))

    def of_links(self, chords: Lines, upper: Floats) -> Rows:
        """f(x) ≥ ratio·f'(x') + least slope·(x − factor·x'), since x ≥ factor·x' and f is concave."""
        larger = self.larger
        smaller = self.smaller
        ratio = self.ratio
        least = self.concave.least_slope(upper)[larger]
        unit = self.unit[larger]
        entries = (
            (self.first_excess + larger, unit),
            (self.first_excess + smaller, -ratio * self.unit[smaller]),
            (self.concave.columns[larger], chords.slope[larger] - least),
            (self.concave.columns[smaller], least * self.factor - ratio * chords.slope[smaller]),
        )
        return Rows(
            np.repeat(np.arange(len(larger)), len(entries)),
            np.stack([columns for columns, _ in entries], axis=1).ravel(),
            np.stack([values / unit for _, values in entries], axis=1).ravel(),
            (ratio * chords.intercept[smaller] - chords.intercept[larger]) / unit,
            np.full(len(larger), np.inf),
        )
