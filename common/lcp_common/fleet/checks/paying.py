"""The checks of lead times, loans and funds."""

from collections.abc import Iterator

from lcp_common.base.errors import quote
from lcp_common.fleet.checks.parts import Parts, centuries, dropped_keys, listed_groups
from lcp_common.fleet.checks.positions import yearly_periods
from lcp_common.input.schema import Flaw


def problems(parts: Parts) -> Iterator[Flaw]:
    moved = [
        (name, key) for name, each in parts.vehicles.items() for key in ("lead_time", "loan") if getattr(each, key)
    ]
    for name, key in moved:
        if other := parts.vehicles[name].quantity_key:
            problem = f"it cannot go with {other}, which makes the price depend on the number bought"
            yield Flaw(
                ("vehicles", name, key), problem, f"Remove one of the two; without {other}, unit_cost is the price."
            )
    if moved and not parts.positions:  # positions have said so already
        yield from yearly_periods(parts, f"{moved[0][0]} has a {moved[0][1]}")
    yield from _funds(parts)


def _funds(parts: Parts) -> Iterator[Flaw]:
    if parts.funds and parts.roster_is_sound and not parts.positions:
        remedy = "List the vehicles in the roster, and give their types a replace_with. For pools, use budget."
        yield Flaw(("funds",), "a fund pays for positions, and the model has none", remedy)
        return
    payers: dict[str | None, str] = {}
    for name, fund in parts.funds.items():
        path = ("funds", name)
        yield from centuries(path, fund, parts.start)
        if fund.income and parts.start is not None and fund.income.at(parts.start) is None:
            problem = f"it starts in {fund.income.years[0]}, so {parts.start} has none"
            yield Flaw((*path, "income"), problem, f"Give an amount from {parts.start} (0 if there is no new money).")
        if parts.roster_is_sound:
            yield from listed_groups((*path, "for"), fund.groups, parts.groups)
        if dropped_keys(parts.named("funds")[name], fund):  # its `for` may be the key that is misspelt
            continue
        for group in fund.groups or [None]:
            if (other := payers.setdefault(group, name)) != name and group:
                yield Flaw((*path, "for"), f"{quote(group)} is in the fund {other} too", "Put each group in one fund.")
            elif other != name:
                problem = f"neither this fund nor {other} says which groups it is for"
                yield Flaw(path, problem, "Give all but one a list of groups, as in for: [Police].")
