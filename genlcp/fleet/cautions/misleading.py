"""Where a fleet's data let the model's rules mislead. repgen says the same of what a plan actually does."""

import math
from collections.abc import Iterator

from genlcp.fleet.cautions.case import Case
from lcp_common.base.errors import a_few, nearest, quote
from lcp_common.fleet.bounds.idle import price_along_curves, profitable_idler
from lcp_common.fleet.bounds.purchase_bound import PurchaseBounds
from lcp_common.fleet.cohorts import cohorts, periods_on_sale
from lcp_common.fleet.constraints.rules import own_rules
from lcp_common.fleet.old_types import newest_owned, outdated_from
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import KeyPath
from lcp_common.input.varying import amount_of

_OVERSTAY = 0.25
"""The share of its life by which a period may keep a vehicle too long without a warning."""
_LARGEST_RATIO = 9
"""So many of one thing for each of another may be meant, as with buses for each charger."""
MANY_EXPIRED = 0.25
"""The share of a type that may have to go at once without a warning."""


def _tasks_never_done(fleet: Fleet) -> Iterator[Case]:
    listed = {name for period in fleet.timeline for name in period.tasks}
    remedy = "Give it a demand, or remove it." if fleet.years else "Add it to a period's tasks, or remove it."
    for name in fleet.tasks:
        if name not in listed:
            yield Case(name, ("tasks", name), "no period lists this task", remedy)


def _periods_with_no_tasks(fleet: Fleet) -> Iterator[Case]:
    if not any(period.tasks for period in fleet.periods):
        return
    for index, (written, period) in enumerate(zip(fleet.periods, fleet.timeline, strict=True)):
        if "tasks" not in written.model_fields_set and not period.tasks:
            remedy = "List its tasks. If there is really no work, list one with 0."
            yield Case(period.label, ("periods", index), f"{period.label} has no tasks", remedy)


def _resources_used(fleet: Fleet) -> Iterator[tuple[KeyPath, str]]:
    for name, vehicle in fleet.vehicles.items():
        yield from ((("vehicles", name, "uses", each), each) for each in vehicle.uses)
        yield from ((("vehicles", name, "per_distance", each), each) for each in vehicle.per_distance)
    for name, task in fleet.tasks.items():
        yield from ((("tasks", name, "resources", at), each) for at, each in enumerate(task.resources))
    for name, resource in fleet.resources.items():
        yield from ((("resources", name, "emits", each), each) for each in resource.emits)


def _misspelt_resources(fleet: Fleet) -> Iterator[Case]:
    known = sorted({*fleet.resources, *(name for period in fleet.timeline for name in period.limits)})
    for path, name in _resources_used(fleet):
        if name not in known and (meant := nearest(name, known)):
            problem = "it has no price and no limit" if meant in fleet.resources else "no period limits it"
            yield Case(name, path, problem, f"Did you mean {quote(meant)}?")


def _unused_resources(fleet: Fleet) -> Iterator[Case]:
    used = {name for _, name in _resources_used(fleet)}
    explained = {nearest(name, fleet.resources) for name in used - fleet.resources.keys()}
    for name in fleet.resources:
        if name not in used and name not in explained:
            remedy = "Name it in a vehicle's uses or per_distance, or remove it."
            yield Case(name, ("resources", name), "nothing uses or emits this resource", remedy)


def _free_of_charge(fleet: Fleet) -> Iterator[Case]:
    """Such an alternative is most likely hiring, whose price has been left out."""
    limited = {name for period in fleet.timeline for name in period.limits}
    counted = limited | {name for name, each in fleet.resources.items() if each.price or each.emits}
    for name, task in fleet.tasks.items():
        for number, mix in enumerate(task.mixes, 1):
            if not mix and (own := task.own_uses(number)) and counted.isdisjoint(own):
                problem = f"this alternative needs no vehicle, and {a_few(list(own))} has no price or limit"
                yield Case(name, ("tasks", name, "alternatives", number - 1), problem, "Price it under resources.")


def _tasks_with_no_distance(fleet: Fleet) -> Iterator[Case]:
    for name, task in fleet.tasks.items():
        if task.distance is None and (using := [each for each in task.types if fleet.vehicles[each].per_distance]):
            problem = f"it has no distance, so the per_distance of {using[0]} has no effect on it"
            yield Case(name, ("tasks", name), problem, "Give the task a distance, or 0 if you mean that.")


def _buying_for_the_credit(fleet: Fleet) -> Iterator[Case]:
    bounds = PurchaseBounds(fleet)
    most = {
        name: min(bounds.reach[name] if bounds.allowed[name] < math.inf or math.isinf(own) else own, 1e12)
        for name, own in bounds.most.items()
    }
    for name, vehicle in fleet.vehicles.items():
        if most[name] and (idler := profitable_idler(fleet, name, most)):
            key = "resale" if vehicle.resale else vehicle.credit_key
            if idler.cost < 0 and vehicle.grant:  # with its discounts, it pays before it is even sold
                key = "grant"
            problem = (
                f"one more {name} in {idler.cohort.year} can cost {idler.cost:,.6g} to buy and store, and then be "
                f"worth {idler.credit + 0.0:,.6g}, so the plan may buy vehicles that never work"
            )
            remedy = f"Lower {key}, or {'set' if vehicle.max_total is None else 'lower'} max_total."
            if bounds.most[name] < bounds.allowed[name]:
                bound = f"{bounds.most[name]:,.0f}"
                remedy = (
                    f"Lower {key}, or set max_total to {bound} or less. Until then, the plan is the cheapest only of "
                    f"those that buy at most {bound} {name}."
                )
            yield Case(name, ("vehicles", name, key), problem, remedy)


def _buying_for_the_grant(fleet: Fleet) -> Iterator[Case]:
    """Where a budget counts the outlay, a purchase that brings in more than it costs adds to the budget."""
    if not fleet.budgets_outlay:
        return
    bounds = PurchaseBounds(fleet)
    for name, vehicle in fleet.vehicles.items():
        most = max(bounds.reach[name], 1.0)
        for year in (fleet.timeline[period - 1].first_year for period in periods_on_sale(fleet, name)):
            price = sum(curve.flat_price(year) for curve in fleet.curves_on(name))
            price += price_along_curves(fleet, name, bounds.reach)
            if vehicle.grant_in(year) > (price + vehicle.order_term(year).slope(most)) * (1 + 1e-9):
                problem = f"in {year} one more {name} can cost less than its grant, so buying it adds to the budget"
                yield Case(
                    name, ("vehicles", name, "grant"), problem, "Give the grant on the price that is really paid."
                )


def _on_sale_inside_a_period(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        for period in fleet.timeline:
            if vehicle.available is not None and period.first_year < vehicle.available <= period.last_year:
                wait = "never" if period is fleet.timeline[-1] else f"not until {period.last_year + 1}"
                problem = f"{vehicle.available} falls inside the period {period.label}, so {name} can be bought {wait}"
                yield Case(name, ("vehicles", name, "available"), problem, f"Start a period in {vehicle.available}.")


def _kept_too_long(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        kept = [cohort for cohort in cohorts(fleet, name) if cohort.last_period and not cohort.variant]
        ends = {cohort.age((last := fleet.timeline[cohort.last_period - 1]).last_year): last for cohort in kept[::-1]}
        if ends and (age := max(ends)) > vehicle.oldest * (1 + _OVERSTAY):
            key = "max_life" if vehicle.may_be_overdue else "life"
            problem = (
                f"the period {ends[age].label} can keep {name} to the age of {age}, past its {key} of {vehicle.oldest}"
            )
            yield Case(name, ("vehicles", name, key), problem, "Split that period into shorter ones.")


def _past_their_life_already(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        own = cohorts(fleet, name)
        owned = sum(cohort.inherited for cohort in own)
        expired = sum(cohort.inherited for cohort in own if not cohort.last_period)
        if expired > MANY_EXPIRED * owned and not vehicle.may_be_overdue:
            problem = f"{expired:,.10g} of the {owned:,.10g} {name} owned are past their life, and must be sold at once"
            remedy = "To let the plan keep them, give an overdue_cost (0 if it costs nothing), or a max_life."
            yield Case(name, ("vehicles", name, "life"), problem, remedy)


def _old_types_on_sale(fleet: Fleet) -> Iterator[Case]:
    for name in fleet.vehicles:
        years = [fleet.timeline[period - 1].first_year for period in periods_on_sale(fleet, name)]
        if years and (outdated := outdated_from(fleet, name)) is not None and years[-1] >= outdated:
            problem = f"{name} was last bought in {newest_owned(fleet, name)}, but stays on sale until {years[-1]}"
            remedy = "Set last_available to the last year in which it can be bought."
            yield Case(name, ("vehicles", name), problem, remedy)


def _rules_that_never_apply(fleet: Fleet) -> Iterator[Case]:
    applied = {constraint.title for constraint in own_rules(fleet)}
    for name, rule in fleet.rules.items():
        if name not in applied:
            last_start = fleet.timeline[-1].first_year
            remedy = f"Check its years against the periods' first years, {fleet.first_year} to {last_start}."
            if "sold" in (rule.count, rule.share_of):
                remedy += " The last period has no sales."
            yield Case(name, ("rules", name), "this rule applies in no period", remedy)


def _shares_above_the_whole(fleet: Fleet) -> Iterator[Case]:
    for name, rule in fleet.rules.items():
        is_part = rule.share_of in (rule.count, "owned") and set(fleet.types_of(rule.of)) <= set(
            fleet.types_of(rule.among)
        )
        for key, limits in (("at_least", rule.at_least), ("at_most", rule.at_most)):
            most = max(amount_of(each, 1.0) for each in limits.figures) if limits and rule.share_of else 0.0
            if most > (1 if is_part else _LARGEST_RATIO):
                problem = f"a share of {most:g} is {100 * most:,g}%"
                if is_part:
                    problem += ", and a part cannot be more than the whole"
                yield Case(name, ("rules", name, key), problem, f"If {most:g}% is meant, write it so.")


def _rules_that_count_nothing(fleet: Fleet) -> Iterator[Case]:
    for name, rule in fleet.rules.items():
        if not fleet.types_of(rule.of):
            yield Case(
                name, ("rules", name), "every type is equipment, so this rule counts nothing", "Name them under 'of'."
            )


def _equipment_taken_for_idle(fleet: Fleet) -> Iterator[Case]:
    in_use = {*fleet.positions_open_to, *(name for task in fleet.tasks.values() for name in task.types)}
    for name, vehicle in fleet.vehicles.items():
        is_unsaid = "mothball_saving" not in vehicle.model_fields_set and vehicle.operating_cost.least(1.0) > 0
        if vehicle.equipment and name not in in_use and is_unsaid:
            problem = f"no task uses {name}, so it counts as mothballed, and saves 90% of its operating_cost"
            yield Case(name, ("vehicles", name), problem, "Give it a mothball_saving of 0.")


CAUSES = (
    _tasks_never_done,
    _periods_with_no_tasks,
    _misspelt_resources,
    _unused_resources,
    _free_of_charge,
    _tasks_with_no_distance,
    _buying_for_the_credit,
    _buying_for_the_grant,
    _on_sale_inside_a_period,
    _kept_too_long,
    _past_their_life_already,
    _old_types_on_sale,
    _rules_that_never_apply,
    _shares_above_the_whole,
    _rules_that_count_nothing,
    _equipment_taken_for_idle,
)
