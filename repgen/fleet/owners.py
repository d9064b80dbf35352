"""Which of the roster's groups each of a plan's vehicles belongs to, and so what the plan costs each group.

A position's vehicles belong to its group. A pool buys types, and not vehicles for a department. So its purchase is
shared among the groups whose vehicles leave just before it and do the same work, and the new vehicles then belong to
those groups in turn. Any growth is shared among all the groups that have such vehicles.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from lcp_common.exchange.matrix import Floats
from lcp_common.fleet import yrcost
from lcp_common.fleet.holdings.batches import Batch
from lcp_common.fleet.holdings.payments import Payments, on_buying, on_keeping, on_selling
from lcp_common.fleet.holdings.tallies import tallies
from lcp_common.fleet.schema.model import Fleet
from repgen.fleet import ledger
from repgen.fleet.decode import FleetPlan, Held
from repgen.fleet.fates import Fate
from repgen.meeting import NO_GROUP

Owners = Mapping[str, float]
"""By group: its share of some vehicles."""


class GroupCosts:
    """Cash in the money of its day. Each array has a row for each of `groups`, and a column for each period."""

    def __init__(self, plan: FleetPlan, fates: Sequence[Fate]) -> None:
        shares = [
            (group, held.place, part) for held, own in _of_pools(plan, fates).items() for group, part in own.items()
        ]
        for position, own in plan.positions.items():
            shares += [(position.row.group or NO_GROUP, held.place, 1.0) for held in own]
        self.groups = sorted({group for group, _, _ in shares})
        rows = {group: row for row, group in enumerate(self.groups)}
        self._rows = np.array([rows[group] for group, _, _ in shares], np.intp)
        self._places = np.array([place for _, place, _ in shares], np.intp)
        self._shares = np.array([part for _, _, part in shares], float)
        self.purchases = self.by_group(_purchases(plan))
        self.running = self.by_group(ledger.by_holding(plan, _operating) + _resources(plan))
        self.sales = self.by_group(ledger.by_holding(plan, lambda batch: [on_selling(batch)]))

    def by_group(self, by_holding: Floats) -> Floats:
        """From a table with a row for each of the plan's holdings, to one with a row for each group."""
        columns = (by_holding[self._places] * self._shares[:, None]).T
        return np.array([np.bincount(self._rows, column, len(self.groups)) for column in columns], float).T


def _purchases(plan: FleetPlan) -> Floats:
    """What depends on the number bought, such as development, is shared among the vehicles that cause it."""
    paid = ledger.by_holding(plan, lambda batch: (each for each in on_buying(batch) if each.category.is_purchase))
    for types, payment in ledger.by_the_number_bought(plan):
        if payment.amount:
            is_of_them = np.isin(plan.arrays.vehicle, [plan.fleet.type_numbers[name] for name in types])
            numbers = plan.numbers * (is_of_them & (plan.arrays.arrival == payment.period))
            paid[:, payment.period - 1] += yrcost.face_value(plan.fleet, payment) * numbers / numbers.sum()
    return paid


def _operating(batch: Batch) -> Iterator[Payments]:
    return (each for each in on_keeping(batch) if each.category.is_running)


def _resources(plan: FleetPlan) -> Floats:
    """What the vehicles in positions pay for fuel and the like. In a pool, it is the tasks that pay."""
    fleet = plan.fleet
    paid = np.zeros((len(plan.holdings), len(plan.periods)))
    for batch in plan.batches:
        for levels in tallies(batch, lambda kind, subject: kind == "level"):
            for_one = (yrcost.consumption(fleet, each.subject, each.period) for each in levels.quantities)
            prices = np.array([sum(yrcost.face_value(fleet, payment) for payment in own) for own in for_one])
            periods = np.array([each.period for each in levels.quantities], np.intp)
            cells = batch.places[levels.holding], periods[levels.quantity] - 1
            np.add.at(paid, cells, levels.amount * prices[levels.quantity])
    return paid * plan.numbers[:, None]


def _of_pools(plan: FleetPlan, fates: Sequence[Fate]) -> dict[Held, Owners]:
    owners = _of_those_inherited(plan, fates)
    of_type: dict[str, list[Held]] = defaultdict(list)
    for held in owners:
        of_type[held.name].append(held)

    kin = _doing_the_same_work(plan.fleet)
    bought = [cohort for cohort, own in plan.pools.items() if own and not cohort.is_inherited]
    for cohort in sorted(bought, key=lambda cohort: cohort.period):
        earlier = [held for name in kin[cohort.name] for held in of_type[name] if held.arrival < cohort.period]
        leaving = [held for held in earlier if held.disposal == cohort.period - 1]
        staying = [held for held in earlier if held.disposal >= cohort.period]
        arriving = sum(plan.acquired[name, cohort.period] for name in kin[cohort.name])
        growth = max(arriving - sum(held.count for held in leaving), 0.0)
        everyone = _blend((owners[held], held.count) for held in staying + leaving or earlier)
        shares = _blend([*((owners[held], held.count) for held in leaving), (everyone, growth)])
        owners |= dict.fromkeys(plan.pools[cohort], shares)
        of_type[cohort.name] += plan.pools[cohort]
    return owners


def _of_those_inherited(plan: FleetPlan, fates: Sequence[Fate]) -> dict[Held, Owners]:
    listed: dict[Held, list[tuple[Owners, float]]] = defaultdict(list)
    for fate in fates:
        listed[fate.held].append(({fate.unit.group or NO_GROUP: 1.0}, fate.count))
    owners: dict[Held, Owners] = {}
    for held in (held for cohort, own in plan.pools.items() if cohort.is_inherited for held in own):
        unlisted = round(held.count) - sum(count for _, count in listed[held])
        owners[held] = _blend([*listed[held], *([({NO_GROUP: 1.0}, unlisted)] if unlisted > 0 else [])])
    return owners


def _blend(parts: Iterable[tuple[Owners, float]]) -> Owners:
    """The owners of several lots together, each given with its size."""
    sums: dict[str, float] = defaultdict(float)
    for shares, size in parts:
        for group, share in shares.items():
            sums[group] += share * size
    whole = sum(sums.values())
    return {group: part / whole for group, part in sums.items()} if whole > 0 else {NO_GROUP: 1.0}


def _doing_the_same_work(fleet: Fleet) -> dict[str, list[str]]:
    """For each type: itself, what it is made from, and those that share a task with it."""
    kin = {name: {name, *fleet.sources_of(name)} for name in fleet.vehicles}
    for types in {task.types for task in fleet.tasks.values()}:
        for name in types:
            kin[name].update(types)
    return {name: sorted(others) for name, others in kin.items()}
