"""What one vehicle of each holding counts towards the quantities that constraints and reports speak of."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Floats, Indices
from lcp_common.fleet import counts
from lcp_common.fleet.cohorts import usable_share
from lcp_common.fleet.counts import Count, Quantity, Tally
from lcp_common.fleet.holdings import payments
from lcp_common.fleet.holdings.arrays import Holdings, for_each
from lcp_common.fleet.holdings.batches import Batch, batches
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.yrcost import inflated

Wanted = Callable[[Count, str], bool]
"""Whether the caller has a use for a kind of count, of a subject."""

_WHILE_KEPT: tuple[Count, ...] = ("owned", "used", "usable", "ages", "overdue", "backlog")


class Tallies(NamedTuple):
    """A sparse matrix: one vehicle of the holding `holding[i]` adds `amount[i]` to `quantities[quantity[i]]`."""

    quantities: Sequence[Quantity]
    quantity: Indices
    holding: Indices
    amount: Floats


class _Counted(NamedTuple):
    """One kind of count, of one subject."""

    kind: Count
    subject: str
    holding: Indices
    period: Indices
    amount: Floats | float = 1.0


def tallies(batch: Batch, wanted: Wanted, by_group: bool = False) -> Iterator[Tallies]:
    """With `by_group`, a position counts twice: towards the whole fleet's quantity, and towards its group's."""
    groups = _groups(batch) if by_group and batch.name in batch.fleet.positions_open_to else None
    for source in (_on_arriving, _while_kept, _of_resources, _on_leaving, _of_money):
        for counted in source(batch, wanted):
            if wanted(counted.kind, counted.subject):
                yield _labelled(counted, [{}], np.zeros(len(batch.holdings), np.intp))
                if groups:
                    yield _labelled(counted, *groups)
    if wanted("held", batch.name):
        yield commitments(batch)


def totals_of(fleet: Fleet, holdings: Holdings, numbers: Floats, wanted: Wanted, by_group: bool = False) -> Tally:
    """The quantities that so many vehicles of each holding add up to."""
    totals: Tally = {}
    for batch in batches(fleet, holdings):
        for each in tallies(batch, wanted, by_group):
            sums = np.bincount(each.quantity, each.amount * numbers[batch.places[each.holding]])
            counts.add(totals, dict(zip(each.quantities, sums.tolist(), strict=True)))
    return totals


def commitments(batch: Batch) -> Tallies:
    """What is owned of each cohort before it is known which future has come, and what has been ordered by then."""
    holdings = batch.holdings
    holding, period = batch.periods_kept
    is_on_order = (period == holdings.arrival[holding]) & (period <= batch.fleet.last_committed_order(batch.name))
    is_committed = (period <= len(batch.fleet.committed_periods)) | is_on_order
    keys = np.column_stack((holdings.position, holdings.arrival, holdings.variant))
    cohorts, cohort_of = np.unique(keys, axis=0, return_inverse=True)
    counted = _Counted("held", batch.name, holding[is_committed], period[is_committed])
    return _labelled(counted, [{"cohort": tuple(each)} for each in cohorts.tolist()], cohort_of.ravel())


def _groups(batch: Batch) -> tuple[list[dict[str, Any]], Indices]:
    positions, position_of = np.unique(batch.holdings.position, return_inverse=True)
    numbers: dict[str, int] = {}
    roster = batch.fleet.roster
    own = [numbers.setdefault(roster[position - 1].group or "", len(numbers)) for position in positions.tolist()]
    return [{"group": group} for group in numbers], np.array(own, np.intp)[position_of]


def _labelled(counted: _Counted, scopes: Sequence[dict[str, Any]], scope_of: Indices) -> Tallies:
    """Each holding is in one of the scopes, which say whose quantity it adds to."""
    span = int(counted.period.max(initial=0)) + 1
    keys = scope_of[counted.holding] * span + counted.period
    is_used = np.bincount(keys) > 0
    quantities = [
        Quantity(counted.kind, counted.subject, key % span, **scopes[key // span])
        for key in np.flatnonzero(is_used).tolist()
    ]
    amount = np.broadcast_to(counted.amount, len(keys))
    return Tallies(quantities, (np.cumsum(is_used) - 1)[keys], counted.holding, amount)


def _on_arriving(batch: Batch, wanted: Wanted) -> Iterator[_Counted]:
    yield _Counted("bought", batch.name, batch.bought, batch.holdings.arrival[batch.bought])


def _while_kept(batch: Batch, wanted: Wanted) -> Iterator[_Counted]:
    """Ages, and being overdue, are taken in each period's first year."""
    fleet = batch.fleet
    name = batch.name
    if not any(wanted(kind, name) for kind in _WHILE_KEPT):
        return
    holding, period = batch.periods_kept
    year = np.array(fleet.period_starts)[period - 1]
    yield _Counted("owned", name, holding, period)
    if name in fleet.positions_open_to:  # the tasks say how many of a pool are used
        yield _Counted("used", name, holding, period)
    if wanted("usable", name):
        yield _Counted("usable", name, holding, period, _usable_share(batch, holding, year))
    if wanted("ages", name):
        yield _Counted("ages", name, holding, period, (year - batch.holdings.year[holding] + 1).astype(float))
    late = np.flatnonzero(year > batch.holdings.due[holding])
    yield _Counted("overdue", name, holding[late], period[late])
    if wanted("backlog", name):
        price = batch.costs[holding[late]].price_in(year[late]) * for_each(partial(inflated, fleet), year[late])
        yield _Counted("backlog", name, holding[late], period[late], price)


def _usable_share(batch: Batch, holding: Indices, year: Indices) -> Floats | float:
    if set(batch.vehicle.retention.figures) == {1}:
        return 1.0
    pairs = zip(batch.holdings.year[holding].tolist(), year.tolist(), strict=True)
    return np.array([usable_share(batch.fleet, batch.vehicle, bought, now) for bought, now in pairs])


def _of_resources(batch: Batch, wanted: Wanted) -> Iterator[_Counted]:
    """A position's vehicle is always in use. In a pool it is the tasks that take resources."""
    fleet = batch.fleet
    if batch.name not in fleet.positions_open_to:
        return
    standing = [counts.levels(fleet, batch.vehicle.uses, year) for year in fleet.period_starts]
    moving = [counts.levels(fleet, batch.vehicle.per_distance, year) for year in fleet.period_starts]
    for resource in standing[0] | moving[0]:
        if wanted("level", resource):
            holding, period = batch.periods_kept
            for_a_year = np.array([each.get(resource, 0.0) for each in standing])[period - 1]
            for_a_mile = np.array([each.get(resource, 0.0) for each in moving])[period - 1]
            level = for_a_year + for_a_mile * batch.holdings.distance[holding]
            yield _Counted("level", resource, holding, period, level)


def _on_leaving(batch: Batch, wanted: Wanted) -> Iterator[_Counted]:
    """A sale at once counts with the first period's. A vehicle is given up just before the period of its rebuild."""
    holdings = batch.holdings
    yield _Counted("sold", batch.name, batch.sold, np.maximum(holdings.disposal[batch.sold], 1))
    for number in np.unique(holdings.rebuilt_as[holdings.rebuilt_as > 0]).tolist():
        own = np.flatnonzero(holdings.rebuilt_as == number)
        yield _Counted("given_up", list(batch.fleet.vehicles)[number - 1], own, holdings.disposal[own] + 1)


def _of_money(batch: Batch, wanted: Wanted) -> Iterator[_Counted]:
    """In the money of its day."""

    def counted(kind: Count, subject: str, paid: payments.Payments) -> _Counted:
        return _Counted(kind, subject, paid.holding, paid.period, paid.face_values(batch.fleet))

    if wanted("at_unit_cost", batch.name):
        yield from (counted("at_unit_cost", batch.name, each) for each in payments.at_unit_cost(batch))
    if wanted("resale", batch.name):
        sales = payments.on_selling(batch)
        year_after = batch.holdings.disposal[sales.holding] + 1
        yield counted("resale", batch.name, sales._replace(period=year_after, amount=-sales.amount))
    if wanted("outlay", ""):
        yield from (counted("outlay", "", each) for each in payments.on_buying(batch) if each.category.is_purchase)
    if wanted("running", ""):
        yield from (counted("running", "", each) for each in payments.on_keeping(batch) if each.category.is_running)
