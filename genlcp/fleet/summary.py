"""What `genlcp --check` says about a fleet model."""

from collections.abc import Iterator

from common.fleet.model import Fleet


def summarise(fleet: Fleet) -> Iterator[str]:
    budgets = [period.budget for period in fleet.periods if period.budget is not None]
    owned = sum(sum(vehicle.inherited.values()) for vehicle in fleet.vehicles.values())
    alternatives = sum(len(task.alternatives) for task in fleet.tasks.values())
    yield f"  name           {fleet.name}"
    yield f"  periods        {len(fleet.periods)}, from {fleet.first_year} to {fleet.periods[-1].last_year}"
    yield f"  vehicle types  {len(fleet.vehicles)}: {', '.join(fleet.vehicles)}"
    yield f"  owned today    {owned:,.10g}"
    yield f"  tasks          {len(fleet.tasks)}, with {alternatives:,} alternatives"
    yield f"  budget         {f'{sum(budgets):,.10g} in all' if budgets else 'none'}"
    yield f"  discount rate  {100 * fleet.discount_rate:.6g}% a year"
