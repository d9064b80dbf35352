"""What a report opens with: what to develop, the first orders and sales, and what holds the plan back."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from lcp_common.base.errors import a_few, counted
from repgen.content import Cell, Heading, Table
from repgen.fleet import ledger
from repgen.fleet.decode import Counts, FleetPlan
from repgen.fleet.pricing.standings import Standing
from repgen.fleet.spending import spending
from repgen.fleet.tables.limits import binding_limits
from repgen.fleet.tables.vehicles import disposed, ordered, purchased
from repgen.wording import count, money

_NAMED = 5
"""Of so many types or fewer, a sentence names them all."""


def highlights(
    plan: FleetPlan, outlays: Mapping[int, float], standings: Sequence[Standing], places: int
) -> Iterator[str]:
    yield from _development(plan)
    yield from spending(plan, outlays, places)
    yield from first_moves(plan, outlays, plan.fleet.period_numbers)
    yield from _changes_of_type(plan)
    yield from _emissions(plan)
    yield from lead_times(plan)
    yield from _pins(plan)
    if limits := [f"{each.title} ({each.when})" if each.when else each.title for each in binding_limits(standings)]:
        yield f"These limits hold the plan back: {a_few(limits)}."
    elif standings:
        yield "No budget, limit or rule holds the plan back."


def first_moves(plan: FleetPlan, outlays: Mapping[int, float], periods: range) -> Iterator[str]:
    """The first purchases, rebuilds and sales that shape these periods."""
    if first := _first(plan, ordered(plan, purchased(plan)), periods):
        number, vehicles = first
        period = plan.periods[number]
        outlay = money(outlays[number], plan.fleet.unit)
        yield f"First purchases, in {period.first_year}: {vehicles}. The outlay then is {outlay}."
    else:
        yield "Buy nothing."
    if first := _first(plan, plan.counted("given_up"), periods):
        number, vehicles = first
        yield f"First rebuilds, in {plan.periods[number].first_year}: {vehicles}."
    if first := _first(plan, disposed(plan), range(len(periods))):
        number, vehicles = first
        yield f"First sales, {f'after {plan.periods[number].last_year}' if number else 'at once'}: {vehicles}."


def _pins(plan: FleetPlan) -> Iterator[str]:
    """The decoding has refused any plan that breaks one."""
    if pinned := [position.row.id for position in plan.positions if position.pins]:
        yield f"The plan keeps to the pins of {counted(len(pinned), 'vehicle')}: {a_few(pinned, _NAMED)}."


def _emissions(plan: FleetPlan) -> Iterator[str]:
    """For positions, where the choice of successors is mostly about this."""
    fleet = plan.fleet
    levels = plan.counted("level")
    for name in dict.fromkeys(name for each in fleet.resources.values() for name in each.emits if plan.positions):
        unit = (fleet.resources[name].unit if name in fleet.resources else None) or "units"
        first, last = (money(levels[name, number], None) for number in (1, len(plan.periods)))
        yield f"The fleet gives off {first} {unit} of {name} in {fleet.first_year}, and {last} in {fleet.last_year}."


def lead_times(plan: FleetPlan) -> Iterator[str]:
    """What must be ordered in the first year to arrive later, and why the last years' spending is too low."""
    leads = {name: vehicle.lead_time for name, vehicle in plan.fleet.vehicles.items() if vehicle.lead_time}
    if not leads:
        return
    year = plan.fleet.first_year
    orders = {name: plan.acquired[name, 1 + years] for name, years in leads.items() if plan.acquired[name, 1 + years]}
    if orders:
        listed = [f"{count(number)} {name} for {year + leads[name]}" for name, number in orders.items()]
        yield f"Order and pay in {year}: {a_few(listed, _NAMED)}."
    which = a_few([f"{name} in its last {counted(years, 'year')}" for name, years in leads.items()], _NAMED)
    yield f"The plan orders no {which}, since they would arrive after it. Those years show less than you will spend."


def _changes_of_type(plan: FleetPlan) -> Iterator[str]:
    """How many positions end the plan with another type than they start with, such as an electric one."""
    changed: dict[str, float] = defaultdict(float)
    for position, own in plan.positions.items():
        for held in own:
            if held.disposal == len(plan.periods) and held.name != position.row.type:
                changed[held.name] += held.count
    by_size = sorted(changed, key=lambda name: -changed[name])
    if types := [f"{count(changed[name])} to {name}" for name in by_size if plan.fleet.vehicles[name].owned]:
        yield f"By {plan.fleet.last_year}, positions change their type: {a_few(types, _NAMED)}."
    if services := [f"{count(changed[name])} for {name}" for name in by_size if not plan.fleet.vehicles[name].owned]:
        yield f"By {plan.fleet.last_year}, vehicles are given up for a service: {a_few(services, _NAMED)}."


def _development(plan: FleetPlan) -> Iterator[str]:
    starts = {
        name: next((plan.periods[number].first_year for number, n in bought.items() if n > 0), None)
        for name, curve, _, bought in ledger.curves_of(plan)
        if curve.development_cost
    }
    if chosen := [f"{name} (in {year})" for name, year in starts.items() if year is not None]:
        yield f"Develop {a_few(chosen, 15)}."
    if rejected := [name for name, year in starts.items() if year is None]:
        yield f"Do not develop {a_few(rejected, 15)}."


def _first(plan: FleetPlan, numbers: Counts, periods: Sequence[int]) -> tuple[int, str] | None:
    """The first of the periods that has any, and its vehicles in words."""
    for number in periods:
        if own := {name: numbers[name, number] for name in plan.fleet.vehicles if numbers[name, number] > 0}:
            if len(own) > _NAMED:
                return number, f"{count(sum(own.values()))} vehicles of {len(own):,} types"
            return number, ", ".join(f"{count(vehicles)} {name}" for name, vehicles in own.items())
    return None


def first_period_tables(plan: FleetPlan) -> list[Table]:
    """None where the sentences say it all."""
    if len(plan.fleet.vehicles) <= _NAMED + 1:
        return []
    period = plan.periods[1]
    sold = disposed(plan)
    bought = ordered(plan, plan.acquired)
    cost = plan.counted("at_unit_cost")
    rows: list[list[float]] = []
    for name in plan.fleet.vehicles:
        sold_after = sold[name, 1] if len(plan.periods) > 1 else 0.0
        rows.append([sold[name, 0], bought[name, 1], cost[name, 1], sold_after])
    headings = [
        Heading("vehicle", "Vehicle", "text"),
        Heading("sell_at_once", "Sell at once", "count"),
        Heading("buy", "Buy", "count"),
        Heading("at_unit_cost", "At unit cost", "money"),
        Heading("sell_after", f"Sell after {period.last_year}", "count"),
    ]
    named: list[Sequence[Cell]] = [[name, *row] for name, row in zip(plan.fleet.vehicles, rows, strict=True)]
    footer: list[Cell] = ["All types", *map(sum, zip(*rows, strict=True))]
    title = f"Orders and sales in {period.label}"
    note = (
        f"Those sold at once leave before {period.first_year} starts. The last column's leave as "
        f"{period.last_year} ends."
    )
    return [Table("first_period", title, headings, named, note, footer=[footer], place="lead")]
