"""All that a report says about a fleet plan."""

from collections.abc import Iterator

from common.fleet.model import Fleet
from common.fleet.yrcost import present_value
from common.solution_file import Solution
from repgen.fleet import ledger
from repgen.fleet.deck import with_inherited
from repgen.fleet.decode import FleetPlan
from repgen.fleet.money_tables import cost_table, procurement_table
from repgen.fleet.vehicle_tables import mix_table, vehicle_tables
from repgen.tables import Findings
from repgen.wording import count


def findings(fleet: Fleet, solution: Solution) -> Findings:
    return _findings(FleetPlan(fleet, solution.columns))


def findings_from_deck(fleet: Fleet, solution: Solution) -> Findings:
    return _findings(FleetPlan(with_inherited(fleet, solution.columns), solution.columns, tasks_known=False))


def _findings(plan: FleetPlan) -> Findings:
    fleet = plan.fleet
    payments = list(ledger.payments(plan))
    worths = [present_value(fleet, payment) for payment in payments]
    tables = [cost_table(plan, payments), *vehicle_tables(plan), procurement_table(plan, payments)]
    tables += [mix_table(plan)] if plan.tasks_known else []
    return Findings(sum(worths), sum(map(abs, worths)), list(_highlights(plan)), tables)


def _highlights(plan: FleetPlan) -> Iterator[str]:
    purchases = {
        period.first_year: bought
        for number, period in plan.periods.items()
        if (bought := {name: n for name in plan.fleet.vehicles if (n := plan.acquired[name, number]) > 0})
    }
    new = [name for name, vehicle in plan.fleet.vehicles.items() if vehicle.development_cost]
    starts = {name: next((year for year, bought in purchases.items() if name in bought), None) for name in new}
    if chosen := [f"{name} (in {year})" for name, year in starts.items() if year is not None]:
        yield f"Develop {', '.join(chosen)}."
    if rejected := [name for name, year in starts.items() if year is None]:
        yield f"Do not develop {', '.join(rejected)}."
    for year, bought in list(purchases.items())[:1]:
        yield f"First purchases, in {year}: {', '.join(f'{count(n)} {name}' for name, n in bought.items())}."
    if not purchases:
        yield "Buy nothing."
