"""Where a plan leans on a rule of the model that may not hold in the world."""

from collections.abc import Iterator, Mapping

from repgen.fleet.decode import FleetPlan
from repgen.wording import count

_NOTABLE = 1 - 1e-6
"""Less than one vehicle may be only the remainder of a fraction."""


def cautions(plan: FleetPlan, outlays: Mapping[int, float]) -> Iterator[str]:
    for name in plan.fleet.vehicles:
        yield from _idle_at_the_end(plan, name)
        yield from _old_type(plan, name)
    yield from _past_their_life(plan)
    yield from _over_budget(plan, outlays)


def _idle_at_the_end(plan: FleetPlan, name: str) -> Iterator[str]:
    """Vehicles stored in the last period are kept for nothing but the truncation credit."""
    last = len(plan.periods)
    if (idle := plan.stored[name, last]) < _NOTABLE or not plan.fleet.vehicles[name].salvage_value:
        return
    for number, period in plan.periods.items():
        unused = min(plan.acquired[name, number], *(plan.stored[name, later] for later in range(number, last + 1)))
        if unused >= _NOTABLE:
            yield (
                f"Buying for the credit: {count(unused)} {name} bought in {period.first_year} never work, and only "
                "earn the truncation credit. Lower salvage_value, or set max_total."
            )
            return
    yield (
        f"Hoarding: {count(idle)} {name} are stored to the end, since the truncation credit is above their resale "
        "price. Raise salvage_decay, or lower salvage_value or mothball_saving."
    )


def _old_type(plan: FleetPlan, name: str) -> Iterator[str]:
    vehicle = plan.fleet.vehicles[name]
    for number, period in plan.periods.items():
        if vehicle.is_outdated(period.first_year) and plan.acquired[name, number] >= _NOTABLE:
            yield (
                f"Old type on sale: the plan buys {name} in {period.first_year}, though the newest owned is from "
                f"{vehicle.newest_owned}. Set last_available to the last year in which it can be bought."
            )
            return


def _past_their_life(plan: FleetPlan) -> Iterator[str]:
    overstays: dict[str, list[tuple[float, int]]] = {}
    for held in (held for held in plan.holdings if held.disposal):
        if (years := held.cohort.age(plan.periods[held.disposal].last_year) - held.cohort.vehicle.life) > 0:
            overstays.setdefault(held.name, []).append((held.count, years))
    totals = {name: sum(number for number, _ in own) for name, own in overstays.items()}
    if notable := [name for name, total in totals.items() if total >= _NOTABLE]:
        years = max(years for name in notable for _, years in overstays[name])
        yield (
            f"Period boundaries: {', '.join(f'{count(totals[name])} {name}' for name in notable)} are kept up to "
            f"{years} year{'s' * (years > 1)} past their life, to the end of a period. Use shorter periods."
        )


def _over_budget(plan: FleetPlan, outlays: Mapping[int, float]) -> Iterator[str]:
    paid = allowed = 0.0
    for number, period in plan.periods.items():
        kept = plan.fleet.budget_carryover
        paid, allowed = paid * kept + outlays[number], allowed * kept + (period.budget or 0.0)
        if period.budget is not None and paid > 1.01 * allowed + 1e-9 * paid:
            yield (
                f"Budgets count unit_cost only: with development and the learning curves, the real outlay "
                f"{f'by {period.last_year}' if kept else f'in {period.label}'} is {paid:,.6g}, against a budget of "
                f"{allowed:,.6g}. Raise unit_cost, or take development out of the budget."
            )
            return
