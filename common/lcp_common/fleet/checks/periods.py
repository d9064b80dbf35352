"""The checks of the periods, past and planned, and of their budgets."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from lcp_common.base.errors import nearest, quote, suggest
from lcp_common.fleet.checks.parts import Parts, centuries, given_keys, rivals
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.period import Period, allowance
from lcp_common.input.schema import Flaw, keys_of, part_of


def problems(parts: Parts) -> Iterator[Flaw]:
    if parts.settings:
        yield from _past_periods(parts.settings.past_periods, parts.start)
        yield from centuries((), parts.settings, parts.start)
    yield from _years_or_periods(parts.data)
    yield from _each_period(parts)
    yield from _sequence(parts.dated)
    yield from _budgets(parts)


def _years_or_periods(data: dict[str, Any]) -> Iterator[Flaw]:
    yield from rivals((), data, "years", ["periods"])
    misspelt = {nearest(key, keys_of(Fleet)) for key in data.keys() - keys_of(Fleet).keys()}
    if not {"years", "periods"} & (given_keys(data) | misspelt):
        remedy = "Add the first and the last, as in years: [2027, 2046]; or list the periods."
        yield Flaw(("years",), "the plan has no years", remedy)


def _past_periods(spans: tuple[tuple[int, int], ...], start: int | None) -> Iterator[Flaw]:
    taken: set[int] = set()
    for index, (first, last) in enumerate(spans):
        path = ("past_periods", index)
        if last < first:
            yield Flaw(path, f"it ends in {last}, before it starts in {first}", "Swap the years.")
        elif start is not None and last >= start:
            yield Flaw(path, f"{last} is not before the plan, which starts in {start}", "End it earlier.")
        elif not taken.isdisjoint(range(first, last + 1)):
            yield Flaw(path, "it overlaps another past period", "Put each year in at most one.")
        else:
            taken.update(range(first, last + 1))


def _each_period(parts: Parts) -> Iterator[Flaw]:
    tasks = parts.named("tasks")
    for index, raw in enumerate(part_of(parts.data, "periods", list)):
        if (period := parts.periods.get(index)) and not period.years:
            problem = f"{period.last_year} is before first_year, {period.first_year}"
            yield Flaw(("periods", index, "last_year"), problem, "Correct one of the two years.")
        for name in part_of(raw, "tasks", dict):
            if name not in tasks:
                yield Flaw(("periods", index, "tasks", name), f"unknown task {quote(name)}", suggest(name, tasks))


def _sequence(periods: list[Period | None]) -> Iterator[Flaw]:
    for index, (before, after) in enumerate(pairwise(periods), 1):
        if before and after and after.first_year != before.last_year + 1:
            kind = "a gap" if after.first_year > before.last_year else "an overlap"
            yield Flaw(
                ("periods", index, "first_year"),
                f"{kind}: this period starts in {after.first_year}, and the one before is {before.label}",
                f"Start it in {before.last_year + 1}, or change last_year above. List the periods in order.",
            )


def _budgets(parts: Parts) -> Iterator[Flaw]:
    if "budget" in given_keys(parts.data):
        yield from _budget_by_year(parts)
        return
    raw_periods = enumerate(part_of(parts.data, "periods", list))
    given = {index: given_keys(raw) for index, raw in raw_periods if isinstance(raw, dict)}
    if not any("budget" in keys for keys in given.values()):
        return
    for index, keys in given.items():
        # A period with an unknown key may have a misspelt budget, which is a fault already.
        if "budget" not in keys and keys <= keys_of(Period).keys():
            remedy = "Give every period a budget (0 if there is no new money), or none."
            yield Flaw(("periods", index, "budget"), "this period has no budget, but others have", remedy)


def _budget_by_year(parts: Parts) -> Iterator[Flaw]:
    yearly = parts.settings.budget if parts.settings else None
    for period in filter(None, parts.dated):
        if yearly and allowance(period.budget, yearly, period.years) is None:
            problem = f"it starts in {yearly.years[0]}, so {period.label} has no budget"
            yield Flaw(("budget",), problem, f"Give an amount from {period.first_year} (0 if there is no new money).")
            return
