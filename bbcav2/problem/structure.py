"""What the rows say about the concave columns, found once from the matrix alone.

A *need* of a concave column x is an inequality x ≥ base + Σ amount·share, over columns that are shares of GUB
rows. In a fleet: the total bought of a type is at least the number in use in any one period. A *link* is
x ≥ factor·x', between two concave columns. In a discounted fleet: a running total never falls.
"""

from collections.abc import Iterator, Set
from dataclasses import dataclass
from itertools import islice

import numpy as np

from bbcav2.algebra.gub import GubRows
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.matrix import Floats, Indices
from lcp_common.exchange.terms import Term

_PARTNERS = 2
"""A need is paired only with so many of the largest others, since the pairs grow with the square of the periods."""

Weights = dict[int, float]
"""By column."""


@dataclass(frozen=True, eq=False)
class _Inequality:
    """Σ supply·x ≥ side + Σ demand·x, with every coefficient positive, every column nonnegative, and side ≥ 0."""

    supply: dict[int, float]
    side: float
    demand_columns: Indices
    demand: Floats


@dataclass(frozen=True, eq=False)
class Need:
    """Columns are grouped by GUB row, and within it sorted by falling amount."""

    term: int
    base: float
    columns: Indices
    amounts: Floats
    source: _Inequality


@dataclass(frozen=True)
class Link:
    """Terms are counted by their place among the concave terms."""

    larger: int
    smaller: int
    factor: float
    ratio: float
    """The larger column's term at factor·x' is this many times the smaller's at x'; 0 if they differ in shape."""


def find_structure(scaled: ScaledProblem, gub: GubRows) -> tuple[list[Need], list[Link]]:
    """The needs, and the links in an order in which a column's own links come before those above it."""
    terms = {column: term for term, column in enumerate(scaled.concave.columns.tolist())}
    supplied_by: dict[int, list[_Inequality]] = {}
    for inequality in _inequalities(scaled):
        # One supply column is enough to find a row by: a need uses a row only if it covers them all.
        supplied_by.setdefault(next(iter(inequality.supply)), []).append(inequality)
    parts = {column: _parts(column, supplied_by) for column in terms}
    covers = _covers(parts)
    links = [
        _link(scaled, larger=terms[column], smaller=terms[part], factor=float(parts[column][part]))
        for column in covers
        for part in sorted(parts[column].keys() & terms.keys())
    ]

    needs: list[Need] = []
    known: dict[int, list[Need]] = {}
    for column, cover in covers.items():
        term = terms[column]
        # A link row passes a smaller column's cuts up, so its needs are not stated again.
        passed_up = [link.smaller for link in links if link.larger == term and link.ratio and link.factor == 1]
        inherited = [need for smaller in passed_up for need in known[smaller]]
        stated = {need.source for need in inherited}
        own = []
        for inequality in _supplied_from(cover, supplied_by):
            if inequality not in stated and (need := _need(term, column, cover, inequality, gub)):
                own.append(need)
        known[term] = inherited + own
        needs += own
        needs += _pairs(own, known[term], terms.keys(), gub)
    return needs, links


def _supplied_from(cover: Weights, supplied_by: dict[int, list[_Inequality]]) -> Iterator[_Inequality]:
    """The inequalities whose whole supply lies within a cover."""
    for column in cover:
        for inequality in supplied_by.get(column, ()):
            if inequality.supply.keys() <= cover.keys():
                yield inequality


def _pairs(own: list[Need], known: list[Need], concave: Set[int], gub: GubRows) -> Iterator[Need]:
    """Two needs that no column can supply at once add up: in a fleet, periods more than a lifetime apart."""
    plain = [need for need in known if concave.isdisjoint(need.source.supply)]
    plain.sort(key=lambda need: -need.amounts.sum())
    paired = set()
    for need in (need for need in own if need in plain):
        apart = (other for other in plain if other.source.supply.keys().isdisjoint(need.source.supply))
        for other in islice(apart, _PARTNERS):
            if (other, need) not in paired and not np.isin(gub.row[need.columns], gub.row[other.columns]).any():
                paired.add((need, other))
                columns = np.append(need.columns, other.columns)
                amounts = np.append(need.amounts, other.amounts)
                yield Need(need.term, need.base + other.base, columns, amounts, need.source)


def _inequalities(scaled: ScaledProblem) -> Iterator[_Inequality]:
    """Where the supply is a total with no term of its own, such as the number owned, its parts stand for it."""
    rows = scaled.rows
    starts = scaled.rows.starts.tolist()
    concave = set(scaled.concave.columns.tolist())
    plain_totals = {total: parts for total, parts in scaled.totals.items() if total not in concave}
    signed = np.bincount(rows.rows[scaled.lower[rows.columns] < 0], minlength=len(rows)) > 0
    for sign, sides in ((1, rows.lower), (-1, -rows.upper)):
        demanding = np.bincount(rows.rows[sign * rows.values < 0], minlength=len(rows)) > 0
        for row in np.flatnonzero((sides >= 0) & ~signed & demanding).tolist():
            columns = rows.columns[starts[row] : starts[row + 1]]
            values = sign * rows.values[starts[row] : starts[row + 1]]
            if (rising := values > 0).any():
                supply = dict(zip(columns[rising].tolist(), values[rising].tolist(), strict=True))
                demand_columns = columns[~rising]
                parts = plain_totals.get(next(iter(supply))) if len(supply) == 1 else None
                if parts is not None and len(parts) and demand_columns[0] not in parts:
                    supply = dict.fromkeys(parts.tolist(), float(values[rising][0]))
                yield _Inequality(supply, float(sides[row]), demand_columns, -values[~rising])


def _parts(column: int, supplied_by: dict[int, list[_Inequality]]) -> Weights:
    """The weights of x ≥ Σ weight·part, from the longest row that x alone supplies. In a fleet: its purchases."""
    own = [each for each in supplied_by.get(column, ()) if len(each.supply) == 1]
    if not own:
        return {}
    longest = max(own, key=lambda each: len(each.demand))
    weights = longest.demand / longest.supply[column]
    return dict(zip(longest.demand_columns.tolist(), weights, strict=True))


def _covers(parts: dict[int, Weights]) -> dict[int, Weights]:
    """For each concave column, its parts with the concave ones among them written out in turn; and last, itself.

    A column comes after its concave parts. One that is part of itself, by way of others, gets no cover.
    """
    covers: dict[int, Weights] = {}

    def is_ready(column: int) -> bool:
        return column not in covers and all(part in covers for part in parts[column].keys() & parts.keys())

    while ready := list(filter(is_ready, parts)):
        for column in ready:
            cover = dict(parts[column])
            for part in sorted(cover.keys() & parts.keys()):
                factor = float(cover.pop(part))
                written_out = {inner: weight for inner, weight in covers[part].items() if inner != part}
                for inner, weight in (written_out or {part: 1.0}).items():
                    cover[inner] = cover.get(inner, 0.0) + factor * weight
            cover[column] = 1.0
            covers[column] = cover
    return covers


def _link(scaled: ScaledProblem, larger: int, smaller: int, factor: float) -> Link:
    terms = scaled.concave.terms
    return Link(larger, smaller, factor, ratio=_ratio(terms[larger], terms[smaller], factor))


def _ratio(larger: Term, smaller: Term, factor: float) -> float:
    plain = not (larger.quadratic or larger.points or smaller.quadratic or smaller.points)
    if not plain or larger.exponent != smaller.exponent or larger.offset != factor * smaller.offset:
        return 0.0
    scale = larger.scale * factor**larger.exponent
    if smaller.fixed:
        ratio = larger.fixed / smaller.fixed
    elif smaller.scale:
        ratio = scale / smaller.scale
    else:
        return 0.0
    alike = np.allclose([larger.fixed, scale], [ratio * smaller.fixed, ratio * smaller.scale], rtol=1e-12, atol=0)
    return ratio if alike and ratio > 0 else 0.0


def _need(term: int, own: int, cover: Weights, inequality: _Inequality, gub: GubRows) -> Need | None:
    """What an inequality asks of the concave column `own`, whose cover holds all its supply."""
    shared = gub.row[inequality.demand_columns] >= 0
    if not shared.any():
        return None
    # The supply is at most this many times x: so many from x itself, and so many from the columns under it.
    under = [value / cover[column] for column, value in inequality.supply.items() if column != own]
    multiple = inequality.supply.get(own, 0.0) + max(under, default=0.0)
    columns = inequality.demand_columns[shared]
    amounts = inequality.demand[shared] / gub.share[columns] / multiple
    order = np.lexsort((-amounts, gub.row[columns]))
    return Need(term, inequality.side / multiple, columns[order], amounts[order], inequality)
