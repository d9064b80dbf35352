"""The lists that name each vehicle: when those of the roster go, and what is bought for each position."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

import numpy as np

from lcp_common.base.errors import quote
from lcp_common.exchange.matrix import Floats
from lcp_common.fleet.holdings.arrays import for_each
from lcp_common.fleet.positions import Position
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.yrcost import inflated
from repgen.content import Cell, Heading, Table
from repgen.fleet import ledger
from repgen.fleet.assumed import Assumptions
from repgen.fleet.decode import FleetPlan, Held
from repgen.fleet.fates import Fate
from repgen.fleet.tables.money import undiscounted
from repgen.meeting import Order, Replacement

_ID = Heading("id", "Id", "text")
_TYPE = Heading("type", "Type", "text")
_GROUP = Heading("group", "Group", "text")
_YEAR = Heading("year", "Year", "year")
_COUNT = Heading("count", "Count", "count")
_COST = Heading("cost", "Cost", "money")
_OF_ANY_VEHICLE = [
    _ID,
    _TYPE,
    _GROUP,
    Heading("bought", "Bought", "year"),
    Heading("action", "Action", "text"),
    _YEAR,
    Heading("due", "Due", "year"),
    _COUNT,
]
_OF_A_POSITION = [
    Heading("successor", "Successor", "text"),
    _COST,
    Heading("reason", "Reason", "text"),
    Heading("delay_cost", "Delay cost", "money"),
    Heading("replaced_in", "Replaced in", "year"),
    Heading("remark", "Remark", "text"),
]
_WHERE_KNOWN = [
    Heading("label", "Description", "text"),
    Heading("advice", "Advice", "text"),
    Heading("odometer", "Odometer", "count"),
    Heading("distance", "Yearly distance", "count"),
    Heading("repairs", "Yearly repairs", "money"),
    Heading("details", "Details", "text"),
]


def replacements_of(plan: FleetPlan, fates: Sequence[Fate], assumptions: Assumptions) -> list[Replacement]:
    """Within a year, the vehicles that would cost most to put off come first."""
    if not fates:
        return []
    prices = ledger.prices(plan).tolist()
    delays = _delay_costs(plan).tolist()

    def line(fate: Fate) -> Replacement:
        unit, held, position, successor = fate.unit, fate.held, fate.position, fate.successor
        is_bought = successor is not None and plan.fleet.vehicles[successor.name].owned
        return Replacement(
            id=unit.id,
            type=unit.type,
            group=unit.group,
            bought=unit.year,
            action="give up" if successor and not is_bought else _action(plan, held),
            year=plan.fleet.period_ends[held.disposal],
            due=held.holding.due,
            number=fate.count,
            successor=successor.name if successor else None,
            cost=prices[successor.place] * fate.count if successor and is_bought else None,
            reason=_reason(position, held) if position else None,
            delay_cost=delays[held.place] * fate.count if position and not position.is_retired else None,
            replaced_in=successor.holding.year if successor else None,
            remark=_remark(fate, assumptions),
            label=unit.label,
            advice="; ".join(_advice(plan.fleet, fate)) or None,
            odometer=unit.odometer if position else None,
            distance=unit.distance,
            repairs=unit.operating_cost,
            details=unit.details,
        )

    return sorted(map(line, fates), key=lambda each: (each.year, -(each.delay_cost or 0.0) / each.number))


def replacement_tables(plan: FleetPlan, lines: Sequence[Replacement]) -> list[Table]:
    """None for a fleet with no roster."""
    headings = [*_OF_ANY_VEHICLE, *(_OF_A_POSITION if plan.positions else ())]
    if plan.positions:  # beside the purchases' years of arrival, a bare "Year" misleads
        headings[headings.index(_YEAR)] = Heading("year", "Last year", "year")
    rows: list[Sequence[Cell]] = [line[: len(headings)] for line in lines]
    known = {each: cells for each in _WHERE_KNOWN if any(cells := list(map(attrgetter(each.key), lines)))}
    rows = [(*row, *more) for row, *more in zip(rows, *known.values(), strict=True)]
    headings += known
    return [Table("replacements", "Replacements", headings, rows, _note(plan))] if lines else []


def _advice(fleet: Fleet, fate: Fate) -> Iterator[str]:
    if partner := fleet.swaps.get(fate.unit.id):
        yield f"swap with {partner.id} each year"
    if grace := fleet.vehicles[fate.unit.type].grace:
        due = fate.held.holding.due
        longer = min(fleet.period_ends[fate.held.disposal], due) - (due - grace)
        if longer > 0 and due >= fleet.first_year:
            yield f"keep {'a year' if longer == 1 else f'{longer} years'} longer"
    if fate.successor and not (service := fleet.vehicles[fate.successor.name]).owned:
        is_an_allowance = service.distance_cost is not None or "allowance" in fate.successor.name.casefold()
        yield f"give up; {'pay an allowance' if is_an_allowance else f'use {fate.successor.name}'}"


def _remark(fate: Fate, assumptions: Assumptions) -> str | None:
    remarks = [f"{pin.key} {pin.year}" for pin in fate.position.pins] if fate.position else []
    if fate.position and fate.position.is_due_by_distance:
        remarks.append("its mileage makes it due sooner")
    if fate.successor and assumptions.is_price_guessed(fate.unit, fate.successor.name):
        remarks.append("the price is a guess")
    if fate.unit.status:
        doubt = ", so it may have been replaced already" if fate.unit.seems_replaced else ""
        remarks.append(f"its status is {quote(fate.unit.status)}{doubt}")
    return "; ".join(remarks) or None


def _note(plan: FleetPlan) -> str:
    note = f"{'Last year' if plan.positions else 'Year'} is its last in service, and Due is the last of its life."
    if plan.positions:
        note += (
            " Its successor arrives in the year after, and Cost is that vehicle's price less any grant. Delay cost is "
            "what keeping it one year longer would cost, beyond replacing on time."
        )
    if plan.fleet.pooled_rows:
        note += " Among like vehicles, the highest odometer goes first."
        if not plan.fleet.is_whole:
            note += " The plan has fractions of vehicles, which are rounded here."
    return note


def _action(plan: FleetPlan, held: Held) -> str:
    if held.holding.rebuilt_as:
        return "rebuild"
    return "keep" if held.disposal == len(plan.periods) else "sell"


def _reason(position: Position, held: Held) -> str:
    """A vehicle that is overdue as the plan starts, and goes at once, is due: the plan has not put it off."""
    if position.is_retired:
        return "retired"
    if held.disposal == len(position.fleet.bare_periods):
        return "kept"
    if any(held.disposal == pin.period for pin in position.pins):
        return "pinned"
    year = position.fleet.period_ends[held.disposal]
    if year < held.holding.due:
        return "early"
    return "deferred" if year > held.holding.due and held.disposal else "due"


def orders_of(plan: FleetPlan) -> list[Order]:
    fleet = plan.fleet
    prices = ledger.prices(plan).tolist() if plan.positions else []
    lines: dict[tuple[int, str, str, str], tuple[float, float]] = {}
    for position, own in plan.positions.items():
        for held in own:
            # Those that arrive together have one line, whenever each of them leaves.
            if not held.is_inherited and fleet.vehicles[held.name].owned:
                key = held.holding.year, position.row.group or "", position.row.id, held.name
                count, cost = lines.get(key, (0.0, 0.0))
                lines[key] = count + held.count, cost + held.count * prices[held.place]
    return [
        Order(unit, group or None, fleet.fund_of.get(group), year, name, *sums, year - fleet.vehicles[name].lead_time)
        for (year, group, unit, name), sums in sorted(lines.items())
    ]


def purchase_tables(plan: FleetPlan, orders: Sequence[Order]) -> list[Table]:
    """None for a fleet with no positions."""
    if not plan.positions:
        return []
    fleet = plan.fleet
    headings = [
        _ID,
        _GROUP,
        Heading("fund", "Fund", "text"),
        _YEAR,
        _TYPE,
        _COUNT,
        _COST,
        Heading("ordered", "Ordered", "year"),
    ]
    note = (
        "Every vehicle bought for a position, under the id of the one that stands there now. Year is that of its "
        f"arrival, and Cost is the price less any grant, for the whole line. {undiscounted(plan.fleet)}"
    )
    if any(vehicle.loan for vehicle in fleet.vehicles.values()):
        note += " A loan spreads that cost over later years, with interest."
    if any(each.curve.term.smooth(1.0) or each.curve.development_cost for each in ledger.curves_of(plan)):
        note += " It leaves out development and what a learning curve adds, which the capital plan includes."
    return [Table("purchases", "Purchases", headings, orders, note, place="detail")]


def _delay_costs(plan: FleetPlan) -> Floats:
    """For one vehicle of each holding: the cost of staying a year longer, in the money of that year."""
    costs = np.zeros(len(plan.holdings))
    for batch in plan.batches if plan.positions else ():
        year = batch.last_year + 1
        costs[batch.places] = batch.costs.delay_cost(year) * for_each(lambda each: inflated(plan.fleet, each), year)
    return costs
