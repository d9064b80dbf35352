"""Keys of positions that do nothing, or not what they seem to."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import median

from genlcp.fleet.cautions.case import Case
from genlcp.fleet.cautions.misleading import MANY_EXPIRED
from lcp_common.fleet.positions import positions_of
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import KeyPath

_OTHER_UNIT = 300
"""A price this many times its type's, or so small a part of it, is likely to be in another unit."""
_TOO_LITTLE = 10
"""A year's money that is this many times less than one vehicle's price is likely to be in another unit."""
_LARGEST_URGENCY = 1.0
"""More than the whole yearly cost for each year overdue is likely to be a percentage without its sign."""


def _prices_that_do_not_scale(fleet: Fleet) -> Iterator[Case]:
    priced = (row for row in fleet.position_rows.values() if row.price is not None)
    for name in dict.fromkeys(name for row in priced for name in (row.type, *fleet.successors_of(row))):
        if key := fleet.vehicles[name].quantity_key:
            problem = (
                f"the price of {name} depends on the number bought, so the prices in the roster do not apply to it"
            )
            yield Case(name, ("vehicles", name, key), problem, "Give it a type for each size, if its sizes differ.")


def _prices_in_another_unit(fleet: Fleet) -> Iterator[Case]:
    for position in positions_of(fleet):
        if not 1 / _OTHER_UNIT < position.size < _OTHER_UNIT:
            row = position.row
            usual = fleet.vehicles[row.type].unit_cost.at(fleet.first_year)
            problem = f"it is {row.price:,.10g}, beside a unit_cost of {usual:,.10g} for {row.type}"
            remedy = "Give all money in one unit, and leave the price blank if it is not known."
            yield Case(row.id, ("roster", position.number - 1, "price"), problem, remedy)


def _readings_with_a_point(fleet: Fleet) -> Iterator[Case]:
    """`141.000` is read as 141. No vehicle that is years old has gone less in all than it goes in a month."""
    for position in positions_of(fleet):
        row = position.row
        life_distance = fleet.vehicles[row.type].life_distance or 0
        a_months = max(position.distance, life_distance / position.life_in_years(row.type)) / 12
        is_typed = f"|{row.odometer or 0:g}|" not in fleet.last_export.get(row.id, "")
        if row.odometer and row.odometer < min(a_months, 1000) and row.year < fleet.first_year - 2 and is_typed:
            problem = f"it is read as {row.odometer:g}, which is very little for a vehicle of {row.year}"
            remedy = f"If you mean {1000 * row.odometer:.0f}, write it with no point."
            yield Case(row.id, ("roster", position.number - 1, "odometer"), problem, remedy)


def _keys_with_no_position(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        is_pooled = name in fleet.pooled_rows or vehicle.inherited or any(name in t.types for t in fleet.tasks.values())
        for key in ("replace_with", "distance", "life_distance"):
            if is_pooled and getattr(vehicle, key):
                problem = f"this key has no effect, because it is for positions, and {name} is in a pool"
                remedy = f"Remove it; or list the {name} in the roster with a replace_with, and in no task."
                yield Case(name, ("vehicles", name, key), problem, remedy)


def _positions_with_no_distance(fleet: Fleet) -> Iterator[Case]:
    """A type that burns fuel or wears by the mile would seem to run for nothing."""
    for position in positions_of(fleet):
        row = position.row
        if position.distance or row.distance is not None or "distance" in fleet.vehicles[row.type].model_fields_set:
            continue
        by_distance = [name for name in (row.type, *position.successors) if fleet.vehicles[name].distance_cost]
        if free := next((name for name in by_distance if fleet.vehicles[name].runs_by_distance_alone), None):
            problem = f"it has no distance, and {free} has only a distance_cost, so it would run for nothing"
        elif by_distance:
            problem = f"it has no distance, so the distance_cost of {by_distance[0]} has no effect on it"
        elif fleet.vehicles[row.type].per_distance:
            problem = f"it has no distance, so the per_distance of {row.type} has no effect on it"
        else:
            continue
        remedy = f"Give it or {row.type} a distance, or 0 if you mean that."
        yield Case(row.id, ("roster", position.number - 1), problem, remedy)


def _positions_after_the_plan(fleet: Fleet) -> Iterator[Case]:
    for number, row in fleet.position_rows.items():
        if row.year > fleet.last_year:
            problem = f"{row.year} is after the plan, so this position is left out"
            yield Case(row.id, ("roster", number - 1, "year"), problem, "Correct the year, or lengthen the plan.")


def _past_their_life_already(fleet: Fleet) -> Iterator[Case]:
    owned: Counter[str] = Counter()
    expired: Counter[str] = Counter()
    for position in positions_of(fleet):
        vehicle = fleet.vehicles[position.row.type]
        is_meant = vehicle.min_age >= vehicle.life  # the planner asks for each to go just as its life ends
        if not (position.is_new or vehicle.may_be_overdue or is_meant):
            owned[position.row.type] += position.row.count
            expired[position.row.type] += 0 if position.sales[-1] else position.row.count
    for name, count in expired.items():
        if count > MANY_EXPIRED * owned[name]:
            problem = f"{count:,} of the {owned[name]:,} {name} owned are past their life, and must be replaced at once"
            yield Case(name, ("vehicles", name, "life"), problem, "To let the plan keep them, give an urgency.")


def _funds_that_pay_for_nothing(fleet: Fleet) -> Iterator[Case]:
    for name in fleet.funds:
        if name not in fleet.fund_of.values():
            problem = "every position is in another fund, so this one pays for nothing"
            yield Case(name, ("funds", name), problem, "Say which groups it is for, or remove it.")


def _funds_with_only_a_name(fleet: Fleet) -> Iterator[Case]:
    """A stray line of text under the table of funds reads as one."""
    for name, fund in fleet.funds.items():
        if not (fund.groups or fund.balance or fund.income) and name in fleet.fund_of.values():
            problem = "this fund has no money, and yet it pays for every position that no other fund has"
            yield Case(name, ("funds", name), problem, "Give it an income or a balance, or remove it.")


def _money_in_another_unit(fleet: Fleet) -> Iterator[Case]:
    """Such as a budget of 28, for 28 million."""
    prices: dict[KeyPath, list[float]] = defaultdict(list)
    for each in positions_of(fleet):
        price = each.size * fleet.vehicles[each.row.type].unit_cost.at(fleet.first_year)
        prices["budget",].append(price)
        if name := fleet.fund_of.get(each.row.group or ""):
            prices["funds", name, "income"].append(price)
    amounts: dict[KeyPath, float] = {("budget",): max(period.budget or 0.0 for period in fleet.timeline)}
    for name, fund in fleet.funds.items():
        amounts["funds", name, "income"] = max(map(fund.income_in, fleet.period_starts))
    for path, amount in amounts.items():
        usual = median(prices[path] or [0.0])
        if 0 < amount < usual / _TOO_LITTLE:
            problem = f"it is {amount:,.10g} a year, but a typical vehicle costs {usual:,.0f}"
            yield Case(str(path[-1]), path, problem, "If you meant thousands or millions, write the amount in full.")


def _urgency_without_its_sign(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        if vehicle.urgency is not None and vehicle.urgency > _LARGEST_URGENCY:
            problem = f"{vehicle.urgency:g} is {100 * vehicle.urgency:,g}%"
            remedy = f"If {vehicle.urgency:g}% is meant, write it with the % sign."
            yield Case(name, ("vehicles", name, "urgency"), problem, remedy)


CAUSES = (
    _prices_that_do_not_scale,
    _prices_in_another_unit,
    _readings_with_a_point,
    _keys_with_no_position,
    _positions_with_no_distance,
    _positions_after_the_plan,
    _past_their_life_already,
    _funds_that_pay_for_nothing,
    _funds_with_only_a_name,
    _money_in_another_unit,
    _urgency_without_its_sign,
)
