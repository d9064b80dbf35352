"""Where a plan leans on a rule of the model that may not hold in the world. One cause gives one warning."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from lcp_common.base.errors import a_few, counted
from lcp_common.fleet.bounds.idle import profitable_idler
from lcp_common.fleet.bounds.purchase_bound import PurchaseBounds
from lcp_common.fleet.cohorts import Cohort, age_on_leaving
from lcp_common.fleet.holdings.arrays import Holdings
from lcp_common.fleet.holdings.batches import batches
from lcp_common.fleet.holdings.choices import holding_of
from lcp_common.fleet.holdings.payments import credits_on_leaving
from lcp_common.fleet.old_types import newest_owned, outdated_from
from lcp_common.fleet.schema.roster import OwnedVehicle
from lcp_common.fleet.schema.vehicle import Vehicle
from repgen.fleet import ledger
from repgen.fleet.decode import FleetPlan
from repgen.fleet.spending import stranded_funds
from repgen.meeting import NO_GROUP, Order
from repgen.wording import count, money

_NOTABLE = 1 - 1e-6
"""Less than one vehicle may be only the remainder of a fraction."""


def cautions(plan: FleetPlan, outlays: Mapping[int, float], of_vehicles: "VehicleCautions") -> Iterator[str]:
    never_used = _never_used(plan)
    if never_used:
        key = plan.fleet.vehicles[next(iter(never_used))].credit_key
        yield (
            f"Buying for the credit: {a_few(list(never_used.values()))} never work. They are bought only for their "
            "value at the plan's "
            f"end. Lower {key}, or set max_total."
        )
    bounds = PurchaseBounds(plan.fleet)
    explained = {
        *never_used,
        *bounds.called_for,
        *(name for name, each in plan.fleet.vehicles.items() if each.min_order),
    }
    yield from _hoarding(plan, [name for name in plan.fleet.vehicles if name not in explained])
    yield from _at_the_bound(plan, {name: bounds.most[name] for name in bounds.open_ended - never_used.keys()})
    yield from _old_types(plan)
    yield from _past_their_life(plan)
    yield from _over_budget(plan, outlays)
    yield from of_vehicles.sentences()
    yield from stranded_funds(plan, outlays)


def _never_used(plan: FleetPlan) -> dict[str, str]:
    """For each type of which some are bought for the credit alone, those vehicles in words."""
    last = len(plan.periods)
    found = {}
    bought = {name: sum(plan.acquired[name, number] for number in plan.periods) for name in plan.fleet.vehicles}
    for name in plan.fleet.vehicles:
        if plan.stored[name, last] < _NOTABLE or not bought[name] or not profitable_idler(plan.fleet, name, bought):
            continue
        for number, period in plan.periods.items():
            unused = min(plan.acquired[name, number], *(plan.stored[name, later] for later in range(number, last + 1)))
            if unused >= _NOTABLE:
                found[name] = f"{count(unused)} {name} bought in {period.first_year}"
                break
    return found


def _hoarding(plan: FleetPlan, names: list[str]) -> Iterator[str]:
    """Vehicles stored in the last period that could have been sold are kept for nothing but the truncation credit."""
    last = len(plan.periods)
    saleable: dict[str, float] = defaultdict(float)
    for cohort, own in plan.pools.items():
        kept = sum(held.count for held in own if held.disposal == last)
        if kept and plan.stored[cohort.name, last] and _is_kept_for_the_credit(plan, cohort):
            saleable[cohort.name] += kept
    hoards = {name: hoard for name in names if (hoard := min(plan.stored[name, last], saleable[name])) >= _NOTABLE}
    if hoards:
        remedies = dict.fromkeys(_against_hoarding(plan.fleet.vehicles[name]) for name in hoards)
        yield (
            f"Hoarding: {_counted(hoards)} are stored to the end, because they are worth more then than a sale would "
            f"earn. {' '.join(remedies)}"
        )


def _against_hoarding(vehicle: Vehicle) -> str:
    """The cure is one schedule of values, falling with age, that serves both for a sale and for the plan's end."""
    if not vehicle.resale:
        return "Give a resale that falls with age, in place of salvage_value and any end_credit."
    if vehicle.end_credit:
        return "Remove end_credit, so that a vehicle is worth only its resale at the end."
    return "Give a resale that falls with age, by more than inflation raises it."


def _is_kept_for_the_credit(plan: FleetPlan, cohort: Cohort) -> bool:
    """Whether one is worth more at the plan's end than it would have fetched a period before."""
    last = len(plan.periods)
    if last - 1 not in cohort.sales:
        return False
    (both,) = batches(plan.fleet, Holdings.of([holding_of(plan.fleet, cohort, each) for each in (last - 1, last)]))
    sale, credit = credits_on_leaving(both).tolist()
    return bool(credit > max(sale, 0.0))


def _at_the_bound(plan: FleetPlan, bounds: Mapping[str, float]) -> Iterator[str]:
    bought = {name: sum(plan.acquired[name, number] for number in plan.periods) for name in sorted(bounds)}
    if reached := {name: total for name, total in bought.items() if total >= bounds[name] * _NOTABLE > 0}:
        yield (
            f"The bound on purchases decides: the plan buys {_counted(reached)}, about where idle vehicles begin to "
            "pay for themselves. Lower their resale, or set max_total."
        )


def _old_types(plan: FleetPlan) -> Iterator[str]:
    cases = []
    for name in plan.fleet.vehicles:
        if (outdated := outdated_from(plan.fleet, name)) is not None:
            years = [
                each.first_year for number, each in plan.periods.items() if plan.acquired[name, number] >= _NOTABLE
            ]
            if late := [year for year in years if year >= outdated]:
                cases.append(f"{name} in {late[0]} (the newest owned is from {newest_owned(plan.fleet, name)})")
    if cases:
        yield (
            f"Old type on sale: the plan buys {a_few(cases)}. Set last_available to the last year in which it can be "
            "bought."
        )


def _past_their_life(plan: FleetPlan) -> Iterator[str]:
    """Those that only the length of a period lets stay."""
    kept: dict[str, float] = defaultdict(float)
    longest: dict[str, float] = defaultdict(float)
    for cohort, held in ((cohort, held) for cohort, own in plan.pools.items() for held in own):
        oldest = cohort.vehicle.oldest if cohort.vehicle.may_be_overdue else cohort.age(cohort.due)
        if held.disposal and (years := age_on_leaving(plan.fleet, cohort, held.disposal) - oldest) > 0:
            kept[held.name] += held.count
            longest[held.name] = max(longest[held.name], years)
    if notable := {name: total for name, total in kept.items() if total >= _NOTABLE}:
        years = max(longest[name] for name in notable)
        yield (
            f"Period boundaries: {_counted(notable)} are kept up to {years} year{'s' if years > 1 else ''} past their "
            "life, to the end of a period. Use shorter periods."
        )


def _over_budget(plan: FleetPlan, outlays: Mapping[int, float]) -> Iterator[str]:
    if plan.fleet.budgets_outlay:
        return
    carries_over = plan.fleet.budget_carryover
    paid = allowed = 0.0
    for number, period in plan.periods.items():
        if period.budget is None:
            return
        paid = outlays[number] + (paid if carries_over else 0.0)
        allowed = period.budget + (allowed if carries_over else 0.0)
        if paid > 1.01 * allowed + 1e-9 * paid:
            when = f"by {period.last_year}" if carries_over else f"in {period.label}"
            yield (
                f"Budgets count unit_cost only: with development, learning curves and order costs, the real outlay "
                f"{when} is {paid:,.6g}, against a budget of {allowed:,.6g}. To hold the real outlay to the budget, "
                "set budget_counts to outlay."
            )
            return


class VehicleCautions:
    """The warnings that name vehicles, and so can be given to each department too."""

    def __init__(self, plan: FleetPlan, orders: Sequence[Order]) -> None:
        self.unit = plan.fleet.unit
        self.stuck = _never_affordable(plan)
        replaced = {row.id for row in plan.fleet.roster if row.seems_replaced}
        self.bought_again = [order for order in orders if order.id in replaced]

    def sentences(self, group: str | None = None) -> Iterator[str]:
        """For one department, or for the whole fleet."""
        if stuck := [row.id for row in self.stuck if group in (None, row.group or NO_GROUP)]:
            yield (
                f"Never affordable: replacing {a_few(stuck)} costs more than any one year's budget, so the plan keeps "
                f"{'them' if stuck[1:] else 'it'} to the end. Let the money carry over, raise the budget of one year, "
                "or allow a loan."
            )
        if again := [order for order in self.bought_again if group in (None, order.group or NO_GROUP)]:
            units = list(dict.fromkeys(order.id for order in again))
            yield (
                f"Replaced already: the status of {counted(len(units), 'vehicle')} says that a successor has come, "
                f"and the plan spends {money(sum(order.cost for order in again), self.unit)} on more successors "
                f"({a_few(units)}). If they need none, give each its last year under retire."
            )


def _never_affordable(plan: FleetPlan) -> list[OwnedVehicle]:
    """Overdue vehicles that are kept to the end, and cost more than any one year of money that lapses."""
    fleet = plan.fleet
    lapsing = {
        name: max(map(fund.income_in, fleet.period_starts))
        for name, fund in fleet.funds.items()
        if not (fund.carryover or fund.keeps_resale)
    }
    budgets = [math.inf if period.budget is None else period.budget for period in fleet.timeline]
    budget = math.inf if fleet.budget_carryover else max(budgets)
    kept = [
        position
        for position, own in plan.positions.items()
        if any(held.is_inherited and held.disposal == len(plan.periods) for held in own)
        if position.vintage.due < fleet.last_year and not position.pins
    ]
    least = ledger.cheapest_orders(fleet, [(position, fleet.period_starts) for position in kept])
    return [
        position.row
        for position, payments in zip(kept, least, strict=True)
        if min(payments.values(), default=0.0)
        > min(budget, lapsing.get(fleet.fund_of.get(position.row.group or "", ""), math.inf))
    ]


def _counted(numbers: Mapping[str, float]) -> str:
    return a_few([f"{count(number)} {name}" for name, number in numbers.items()])
