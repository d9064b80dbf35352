"""A fleet plan's tables of vehicles: a row for each type, and a column for each period."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from lcp_common.fleet.schema.period import Period
from repgen.content import Cell, Heading, Kind, Table
from repgen.fleet.decode import Counts, FleetPlan
from repgen.wording import count


def vehicle_tables(plan: FleetPlan) -> Iterator[Table]:
    all_vehicles = plan.fleet.types_of()
    total = "All types" if len(all_vehicles) == len(plan.fleet.vehicles) else "All vehicles"
    if any(vehicle.equipment for vehicle in plan.fleet.vehicles.values()):
        total = "All but equipment"

    def table(name: str, title: str, counts: Counts, headings: Mapping[int, Heading], note: str = "") -> Table:
        rows: list[Sequence[Cell]] = [
            [vehicle, *(counts[vehicle, period] for period in headings)] for vehicle in plan.fleet.vehicles
        ]
        footer: list[Cell] = [total, *(sum(counts[each, period] for each in all_vehicles) for period in headings)]
        return Table(name, title, [Heading("vehicle", "Vehicle", "text"), *headings.values()], rows, note, [footer])

    periods = period_headings(plan, "count")
    leaving = {0: Heading("at_once", "At once", "count"), **periods}
    leaving[len(periods)] = Heading("kept_to_end", "Kept", "count")
    yield table("purchased", "Vehicles purchased", purchased(plan), periods, "At the start of each period.")
    yield from _rebuilt(plan, periods)
    yield table("stored", "Vehicles stored (mothballed)", plan.stored, periods)
    yield table("used", "Vehicles used", plan.used, periods)
    note = "At the end of each period, counting any lost before then. Kept: still owned when the plan ends."
    yield replace(table("disposed", "Vehicles disposed of", disposed(plan), leaving, note), place="detail")
    note = "Used plus stored, after losses."
    yield replace(table("on_hand", "Fleet on hand", plan.on_hand, periods, note), place="detail")


def _rebuilt(plan: FleetPlan, periods: Mapping[int, Heading]) -> Iterator[Table]:
    """None for a fleet that has no such type."""
    rows: list[Sequence[Cell]] = [
        [name, vehicle.made_from, *(plan.acquired[name, period] for period in periods)]
        for name, vehicle in plan.fleet.vehicles.items()
        if vehicle.made_from
    ]
    headings = [Heading("vehicle", "Vehicle", "text"), Heading("made_from", "Made from", "text"), *periods.values()]
    if rows:
        note = "At the start of each period. They are counted neither as purchased nor as disposed of."
        yield Table("rebuilt", "Vehicles rebuilt", headings, rows, note)


def purchased(plan: FleetPlan) -> Counts:
    """Those bought new, and not made from others. A service is not bought."""
    bought = {name for name, vehicle in plan.fleet.vehicles.items() if vehicle.owned and not vehicle.made_from}
    return defaultdict(float, {key: count for key, count in plan.acquired.items() if key[0] in bought})


def ordered(plan: FleetPlan, arrivals: Counts) -> Counts:
    """The same vehicles, by the period in which they are ordered and paid for."""
    leads = {name: vehicle.lead_time for name, vehicle in plan.fleet.vehicles.items() if vehicle.owned}
    return defaultdict(
        float, {(name, period - leads[name]): count for (name, period), count in arrivals.items() if name in leads}
    )


def disposed(plan: FleetPlan) -> Counts:
    """By the period at whose end they leave: 0 is at once, and the last period has those kept to the end."""
    counts: Counts = defaultdict(float)
    for held in plan.holdings:
        if not held.holding.rebuilt_as and plan.fleet.vehicles[held.name].owned:
            counts[held.name, held.disposal] += held.count
    return counts


def period_headings(plan: FleetPlan, kind: Kind) -> dict[int, Heading]:
    return {number: Heading(period.label, _short(period), kind) for number, period in plan.periods.items()}


def _short(period: Period) -> str:
    """2031-32, so that more periods fit across a page."""
    return f"{period.first_year}-{period.last_year % 100:02}" if 1 < len(period.years) < 50 else period.label


def mix_table(plan: FleetPlan) -> Table:
    headings = [
        Heading("period", "Period", "text"),
        Heading("task", "Task", "text"),
        Heading("alternative", "Alternative", "count"),
        Heading("share", "Share", "share"),
        Heading("vehicles", "Vehicles", "text"),
    ]
    rows: list[Sequence[Cell]] = []
    for choice in plan.choices:
        vehicles = ", ".join(f"{count(number)} {name}" for name, number in plan.vehicles_for(choice).items())
        rows.append([plan.periods[choice.period].label, choice.task, choice.alternative, choice.share, vehicles])
    note = "Alternatives are numbered as in the model, from 1."
    return Table("mix", "How each task is done", headings, rows, note, place="detail")
