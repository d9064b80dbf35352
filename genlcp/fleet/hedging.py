"""One matrix for several futures, and the matrix of a future that is held to commitments made already."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence, Set

from genlcp.builder import Builder, Part
from genlcp.fleet.accounts import Accounts
from genlcp.fleet.matrix import add_fleet
from lcp_common.exchange.reference import DECISION, tagged
from lcp_common.fleet.bounds.purchase_bound import Bounds, bounds_of
from lcp_common.fleet.counts import Quantity
from lcp_common.fleet.futures import commitments_open_to, prefix_of
from lcp_common.fleet.names import OBJECTIVE, Column, Row, column_name, row_name
from lcp_common.fleet.schema.model import Fleet

_LEEWAY = 1e-7
"""A commitment to a fraction comes from an LP, and is no more exact than this."""


def build_hedged(model: Fleet, futures: Mapping[str, Fleet], keep_all: bool) -> Builder:
    """Each future has its whole matrix, weighted by its chance. Rows hold what it owns equal to the first's."""
    out = Builder(OBJECTIVE)
    fleets = list(futures.values())
    accounts = [Accounts(fleet) for fleet in fleets]
    quantities = dict.fromkeys(each for fleet in fleets for each in commitments_open_to(fleet))
    for name, own in list(zip(futures, accounts, strict=True))[1:]:
        for quantity in quantities:
            row = _add_commitment(out, own.fleet, quantity, f"is the same if {name} comes", 0, 0)
            accounts[0].enter(row, {quantity: -1.0})
            own.enter(row, {quantity: 1.0})

    bounds = _hedged_bounds(fleets)
    for number, (name, own) in enumerate(zip(futures, accounts, strict=True), 1):
        out.part = Part(number, prefix_of(number), f"future {name}: ", model.futures[name])
        add_fleet(own.fleet, bounds[number - 1], keep_all, out, own)
    out.part = Part()
    _tie_totals(out, fleets)
    _add_decisions(out, fleets, bounds)
    out.notes = [f"{len(fleets)} futures", *dict.fromkeys(out.notes)]
    return out


def build_committed(fleet: Fleet, commitments: Mapping[Quantity, float], keep_all: bool) -> Builder:
    out = Builder(OBJECTIVE)
    accounts = Accounts(fleet)
    for quantity in dict.fromkeys([*commitments_open_to(fleet), *commitments]):
        count = commitments.get(quantity, 0.0)
        leeway = _LEEWAY * count if count % 1 else 0.0
        row = _add_commitment(out, fleet, quantity, "is as committed", count - leeway, count + leeway)
        accounts.enter(row, {quantity: 1.0})
    bought = {(each.subject, each.period): math.ceil(n) for each, n in commitments.items() if _is_on_arrival(each)}
    add_fleet(fleet, _with_room_for(bounds_of(fleet), bought), keep_all, out, accounts)
    return out


def _is_on_arrival(quantity: Quantity) -> bool:
    """Whether it counts a pool's new vehicles. Positions have room for whatever they can hold."""
    return quantity.cohort is not None and quantity.cohort[:2] == (0, quantity.period)


def _add_commitment(out: Builder, fleet: Fleet, quantity: Quantity, condition: str, low: float, high: float) -> int:
    position = quantity.cohort[0] if quantity.cohort else 0
    whose = (
        f"the {quantity.subject} of {fleet.roster[position - 1].id}" if position else f"a cohort of {quantity.subject}"
    )
    label = f"{whose} in {fleet.timeline[quantity.period - 1].label} {condition}"
    return out.add_row(row_name(Row.COMMITMENT, len(out.row_names) + 1), label, low, high)


def _hedged_bounds(fleets: Sequence[Fleet]) -> list[Bounds]:
    """A future may have to take vehicles that only another needs.

    Futures that are just alike need not differ in their plans, and count once.
    """
    own = [bounds_of(fleet) for fleet in fleets]
    distinct = [bounds for at, bounds in enumerate(own) if fleets[at] not in fleets[:at]]
    if len(distinct) == 1:
        return own
    entangled = {name for bounds in distinct for name in bounds.entangled}
    orders = _largest_orders(distinct, entangled, fleets[0])
    hedged = []
    for bounds in own:
        roomy = _with_room_for(bounds, orders)
        most = dict(roomy.most)
        for name in most.keys() - entangled:  # each one bought is needed in some future
            most[name] = min(most[name], sum(other.most[name] for other in distinct))
        hedged.append(roomy._replace(most=most))
    return hedged


def _largest_orders(futures: Sequence[Bounds], entangled: Set[str], fleet: Fleet) -> dict[tuple[str, int], float]:
    """The same vehicles can serve every future, unless one must rebuild or sell those that another keeps."""
    wanted = defaultdict(list)
    for bounds in futures:
        for (name, period), most in bounds.most_ordered.items():
            if period <= fleet.last_committed_order(name):
                wanted[name, period].append(most)
    return {(name, period): sum(own) if name in entangled else max(own) for (name, period), own in wanted.items()}


def _with_room_for(bounds: Bounds, orders: Mapping[tuple[str, int], float]) -> Bounds:
    """Room to take these orders, and to rebuild any of their vehicles."""
    ordered: dict[str, float] = defaultdict(float)
    for (name, _), size in orders.items():
        ordered[name] += size
    most = dict(bounds.most)
    for name in {name for name, _ in bounds.most_ordered}:
        most[name] += sum(ordered[each] for each in bounds.entangled.get(name, [name]))
    most_ordered = {
        (name, period): most[name] if name in bounds.entangled else max(size, orders.get((name, period), 0.0))
        for (name, period), size in bounds.most_ordered.items()
    }
    return bounds._replace(most=most, most_ordered=most_ordered)


def _tie_totals(out: Builder, fleets: Sequence[Fleet]) -> None:
    """What is committed has the same totals in every future. Saying so lets one split of a total serve them all."""
    sizes = dict.fromkeys((Column.TOTAL_SO_FAR, Column.ORDER, Column.OWNED), len(fleets[0].vehicles))
    members = [[program.vehicles for program in fleet.programs.values()] for fleet in fleets]
    if all(each == members[0] for each in members):
        sizes[Column.PROGRAM_SO_FAR] = len(members[0])
    names = [
        column_name(kind, number, period)
        for kind, size in sizes.items()
        for number in range(1, size + 1)
        for period in fleets[0].committed_periods
    ]
    for name in names:
        copies = (prefix_of(number) + name for number in range(1, len(fleets) + 1))
        present = [each for each in copies if each in out.column_numbers]
        for other in present[1:]:
            row = out.add_row(f"SAME{other}", f"{name} is the same in every future", 0)
            out.add_entry(row, present[0], -1.0)
            out.add_entry(row, other, 1.0)


def _add_decisions(out: Builder, fleets: Sequence[Fleet], bounds: Sequence[Bounds]) -> None:
    """To reject a type is to buy it in no future."""
    for number, name in enumerate(fleets[0].vehicles, 1):
        column = column_name(Column.TOTAL, number)
        most = sum(own.most[name] for own in bounds)
        row = out.add_row(row_name(Row.TOTAL, number), f"total of {name} bought in all futures", 0)
        out.add_column(
            column, tagged(f"{name}: total bought in all futures", DECISION, most > 0), {row: 1.0}, upper=most
        )
        for future in range(1, len(fleets) + 1):
            out.add_entry(row, prefix_of(future) + column, -1.0)
