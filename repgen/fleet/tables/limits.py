"""Every budget, limit and rule beside what the plan does."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from repgen.content import LOCAL, Cell, Heading, Table
from repgen.fleet.pricing.standings import REACHED, Standing
from repgen.shortening import first_rows
from repgen.wording import count

_MOST_LISTED = 12
_WORTH = Heading("worth", "Worth of one more", "rate")


class Binding(NamedTuple):
    """One limit, over all the periods in which it binds."""

    title: str
    when: str
    worth: float | None
    """The greatest in any of them."""


def limit_tables(found: Sequence[Standing]) -> list[Table]:
    """None if there is no constraint."""
    headings = [
        Heading("limit", "Budget or limit", "text"),
        Heading("period", "Period", "text"),
        Heading("allowed", "Allowed", "count"),
        Heading("used", "Used", "count"),
        Heading("spare", "Spare", "count"),
        _WORTH,
    ]
    note = "Allowed includes money carried over. Worth is the fall in total cost if a limit rose by one"
    if any(each.constraint.is_rule or each.constraint.is_floor for each in found):
        headings.append(Heading("condition", "Condition", "text"))
        note += ", or an 'at least' fell by one. Shares are turned into numbers of vehicles"
    rows = [_row(standing)[: len(headings)] for standing in found]
    return [Table("limits", "Budgets and limits", headings, rows, f"{note}. {LOCAL}")] if rows else []


def binding_table(found: Sequence[Standing]) -> Table:
    """A row for each period in which a limit binds; or if those are many, for each such limit."""
    title = "Budgets and limits that bind"
    binding = [each for each in found if each.binds]
    if 0 < len(binding) <= _MOST_LISTED:
        return replace(limit_tables(binding)[0], title=title)
    headings = [Heading("limit", "Budget or limit", "text"), _WORTH, Heading("periods", "Binds in", "text")]
    rows: list[Sequence[Cell]] = [[each.title, each.worth, each.when] for each in binding_limits(found)]
    note = f"Worth is the most that the total cost would fall if it gave way by one, in one period. {LOCAL}"
    return first_rows(Table("limits", title, headings, rows, note if rows else ""), _MOST_LISTED)


def binding_limits(found: Sequence[Standing]) -> list[Binding]:
    """Budgets first, then those that bind in the most periods."""
    by_title = defaultdict(list)
    for each in found:
        if each.binds:
            by_title[each.constraint.title].append(each)
    ranked = sorted(by_title.values(), key=lambda own: (not own[0].constraint.unspent, -len(own)))
    return [
        Binding(own[0].constraint.title, _spans(own), max(map(_worth, own), key=lambda x: x or 0)) for own in ranked
    ]


def _worth(standing: Standing) -> float | None:
    is_average = standing.constraint.ratio is not None and standing.constraint.ratio.kind == "average"
    return _as_averages(standing)[-1] if is_average else standing.worth


def _spans(own: Sequence[Standing]) -> str:
    """`2027-2030, 2034`: periods that follow one another are joined."""
    labels = {each.constraint.period: each.when for each in own if each.constraint.period}
    spans = []
    for _, run in groupby(enumerate(sorted(labels)), key=lambda pair: pair[1] - pair[0]):
        years = [year for _, period in run for year in labels[period].split("-")]
        spans.append(years[0] if len(years) == 1 else f"{years[0]}-{years[-1]}")
    return ", ".join(spans)


def _row(standing: Standing) -> list[Cell]:
    constraint = standing.constraint
    figures: list[float | None] = [standing.allowed, standing.used, standing.spare, standing.worth]
    if constraint.ratio and constraint.ratio.kind == "average":
        figures = _as_averages(standing)
    return [constraint.title, standing.when, *figures, _condition(standing)]


def _as_averages(standing: Standing) -> list[float | None]:
    if not standing.base:
        return [standing.constraint.limit, None, None, None]
    worth = None if standing.worth is None else standing.worth * standing.base
    return [standing.constraint.limit, standing.used / standing.base, standing.spare / standing.base, worth]


def _condition(standing: Standing) -> str:
    constraint = standing.constraint
    side = "at least" if constraint.is_floor else "at most"
    if constraint.ratio is None:
        return side
    if constraint.ratio.kind != "share":
        return (
            f"{side}, on average"
            if constraint.ratio.kind == "average"
            else f"{side} {count(constraint.limit)}, or none"
        )
    reached = f"; is {100 * standing.used / standing.base:.3g}%" if standing.base > REACHED else ""
    return f"{side} {100 * constraint.limit:.4g}%{reached}"
