"""What one vehicle of each holding pays, from its purchase to its sale (YRCOST, in Chapter 4 of the 1972 report).

Costs that depend on the number bought are not among these. Neither are resources, which are paid by their level.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Flags, Floats, Indices
from lcp_common.fleet.categories import (
    GRANTS,
    INSTALMENTS,
    OPERATING,
    OVERDUE,
    SALVAGE,
    STILL_OWED,
    SWAPS,
    TRUNCATION,
    Category,
    price_category,
)
from lcp_common.fleet.holdings.arrays import Holding, Holdings, for_each, like_neighbours, runs
from lcp_common.fleet.holdings.batches import Batch
from lcp_common.fleet.holdings.life_costs import LifeCosts
from lcp_common.fleet.schema.model import Fleet, once_for_each_model
from lcp_common.fleet.schema.paying import Loan
from lcp_common.fleet.yrcost import discount, inflated


class Payments(NamedTuple):
    """Many payments of one category. As in `Payment`, they are undiscounted, and at the first year's prices."""

    category: Category
    holding: Indices
    """The place in its batch of the holding that makes each."""
    period: Indices
    year: Indices
    amount: Floats

    def only(self, which: Flags) -> "Payments":
        return Payments(self.category, self.holding[which], self.period[which], self.year[which], self.amount[which])

    def present_values(self, fleet: Fleet) -> Floats:
        return self.amount * for_each(partial(discount, fleet), self.year)

    def face_values(self, fleet: Fleet) -> Floats:
        """In the money of their day, as budgets count them."""
        return self.amount * for_each(partial(inflated, fleet), self.year)


def payments(batch: Batch) -> Iterator[Payments]:
    yield from on_buying(batch)
    yield from on_keeping(batch)
    yield from on_leaving(batch)


def present_costs(batch: Batch) -> Floats:
    """All that one vehicle of each holding pays, discounted."""
    return _present_values(batch, chain(on_buying(batch), on_leaving(batch))) + _present_costs_of_keeping(batch)


def _present_costs_of_keeping(batch: Batch) -> Floats:
    """Holdings that differ only in when they leave pay alike until then, so only the longest of them is priced."""
    holdings = batch.holdings
    firsts, cohort = like_neighbours(holdings.position, holdings.arrival, holdings.variant)
    longest = replace(holdings[firsts], disposal=np.maximum.reduceat(holdings.disposal, firsts))
    span = len(batch.fleet.bare_periods) + 1
    by_period = np.zeros(len(firsts) * span)
    for each in on_keeping(Batch(batch.fleet, longest, np.arange(len(firsts)))):
        by_period += np.bincount(each.holding * span + each.period, each.present_values(batch.fleet), len(by_period))
    so_far: Floats = by_period.reshape(-1, span).cumsum(axis=1)[cohort, holdings.disposal]
    return so_far


def credits_on_leaving(batch: Batch) -> Floats:
    """What one vehicle of each holding earns by its sale, or is worth at the plan's end, discounted."""
    return -_present_values(batch, on_leaving(batch))


def _present_values(batch: Batch, paid: Iterator[Payments]) -> Floats:
    total = np.zeros(len(batch.holdings))
    for each in paid:
        total += np.bincount(each.holding, each.present_values(batch.fleet), len(total))
    return total


def on_buying(batch: Batch) -> Iterator[Payments]:
    """A lead time and a loan move only the price and the grant. A program's price is paid on arrival."""
    bought = batch.bought
    year = batch.holdings.year[bought]
    own, *programs = batch.fleet.curves_on(batch.name)
    price = batch.holdings.size[bought] * for_each(own.flat_price, year)
    if batch.vehicle.loan:
        yield from _instalments(batch, batch.vehicle.loan, price - batch.costs.grant[bought])
    else:
        yield _on_ordering(batch, price_category(own), price)
        if batch.vehicle.grant:
            yield _on_ordering(batch, GRANTS, -batch.costs.grant[bought])
    for program in programs:
        yield _on_arrival(batch, price_category(program), for_each(program.flat_price, year))


def at_unit_cost(batch: Batch) -> Iterator[Payments]:
    """What a budget or a fund counts, whatever is really paid along a curve: the unit cost less the grant."""
    net_price = batch.costs.net_price[batch.bought]
    if batch.vehicle.loan:
        yield from (each for each in _instalments(batch, batch.vehicle.loan, net_price) if each.category.is_purchase)
    else:
        yield _on_ordering(batch, price_category(batch.vehicle), net_price)


def _on_ordering(batch: Batch, category: Category, amount: Floats) -> Payments:
    """What was ordered before the plan has been paid for. With a lead time, each period is a year."""
    paid = _on_arrival(batch, category, amount)
    lead_time = batch.vehicle.lead_time
    return paid._replace(period=paid.period - lead_time, year=paid.year - lead_time).only(paid.period > lead_time)


def _instalments(batch: Batch, loan: Loan, net_price: Floats) -> Iterator[Payments]:
    """They are fixed in the money of the order's year, so at the first year's prices they shrink with inflation."""
    fleet = batch.fleet
    ordered = batch.holdings.year[batch.bought] - batch.vehicle.lead_time
    each = loan.instalment * net_price * for_each(partial(inflated, fleet), ordered)
    which, year = runs(ordered, np.full(len(ordered), loan.years))
    period = np.minimum(year, fleet.last_year) - fleet.first_year + 1
    paid = Payments(
        INSTALMENTS, batch.bought[which], period, year, each[which] / for_each(partial(inflated, fleet), year)
    )
    yield paid.only((fleet.first_year <= year) & (year <= fleet.last_year))
    yield paid._replace(category=STILL_OWED).only(year > fleet.last_year)


def _on_arrival(batch: Batch, category: Category, amount: Floats) -> Payments:
    bought = batch.bought
    return Payments(category, bought, batch.holdings.arrival[bought], batch.holdings.year[bought], amount)


def on_keeping(batch: Batch) -> Iterator[Payments]:
    """Each year is paid for, whether or not the vehicle survives it."""
    holding, year = batch.years_kept
    period = np.searchsorted(batch.fleet.period_starts, year, side="right")
    costs = batch.costs[holding]
    yield Payments(OPERATING, holding, period, year, costs.running(year - costs.holdings.year + 1))
    if SWAPS.arises_in(batch.fleet):
        halves = np.full(len(year), batch.fleet.swap_cost / 2)
        yield Payments(SWAPS, holding, period, year, halves).only(_is_swapped(batch.fleet)[costs.holdings.position])
    if batch.vehicle.has_overdue_cost:
        yield Payments(OVERDUE, holding, period, year, costs.overdue_cost(year))


@once_for_each_model
def _is_swapped(fleet: Fleet) -> Flags:
    """By the number of a position. A pool's holdings have the number 0."""
    return np.array([False, *(row.id in fleet.swaps for row in fleet.roster)])


def on_leaving(batch: Batch) -> Iterator[Payments]:
    yield on_selling(batch)
    yield _on_parting(batch, TRUNCATION, batch.kept_to_the_end, LifeCosts.end_credit)


def on_selling(batch: Batch) -> Payments:
    return _on_parting(batch, SALVAGE, batch.sold, LifeCosts.resale)


def _on_parting(
    batch: Batch, category: Category, which: Indices, worth: Callable[[LifeCosts, Indices], Floats]
) -> Payments:
    """The money comes in the year after its last in service. A sale at once counts with the first period's."""
    costs = batch.costs[which]
    year = batch.last_year[which] + 1
    amount = -costs.own_share * worth(costs, year - costs.holdings.year)
    return Payments(category, which, np.maximum(costs.holdings.disposal, 1), year, amount)


def prices_when_ordered(batch: Batch) -> Floats:
    """For one vehicle of each holding: its price less its grant, in the money of the year of its order."""
    return batch.costs.net_price * for_each(
        partial(inflated, batch.fleet), batch.holdings.year - batch.vehicle.lead_time
    )


def prices_of_new(fleet: Fleet, name: str, size: Floats, year: Indices) -> Floats:
    """As `prices_when_ordered`, for vehicles of these sizes that arrive in these years."""
    return prices_when_ordered(_new(fleet, name, size, year))


def first_payments(fleet: Fleet, name: str, size: Floats, year: Indices) -> Floats:
    """What new vehicles of these sizes, which arrive in these years, take from a budget when they are ordered."""
    loan = fleet.vehicles[name].loan
    return prices_of_new(fleet, name, size, year) * (loan.instalment if loan else 1.0)


def price_of_one(fleet: Fleet, name: str, year: int) -> float:
    """As `prices_when_ordered`, for a vehicle of the usual size that arrives in that year."""
    return float(prices_of_new(fleet, name, np.ones(1), np.array([year]))[0])


def _new(fleet: Fleet, name: str, size: Floats, year: Indices) -> Batch:
    """Vehicles of which only the price is wanted."""
    one = Holdings.of([Holding(fleet.type_numbers[name], 1, 1, 0, 0, fleet.vehicles[name].life)])
    return Batch(fleet, replace(one[np.zeros(len(year), np.intp)], year=year, size=size), np.arange(len(year)))
