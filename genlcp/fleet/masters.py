"""Master variables: the totals bought, of a type or of a program's types, which carry the concave costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from genlcp.builder import Builder
from genlcp.fleet.accounts import Accounts
from lcp_common.exchange.reference import DECISION, tagged
from lcp_common.exchange.terms import Term
from lcp_common.fleet import yrcost
from lcp_common.fleet.cohorts import periods_on_sale
from lcp_common.fleet.counts import Quantity
from lcp_common.fleet.names import Column, Row, column_name, row_name
from lcp_common.fleet.schema.curve import Curve
from lcp_common.fleet.schema.model import Fleet


class _Names(NamedTuple):
    """The kinds of column and row that a master is made of."""

    total: Column
    so_far: Column
    total_row: Row
    so_far_row: Row


_OF_VEHICLE = _Names(Column.TOTAL, Column.TOTAL_SO_FAR, Row.TOTAL, Row.TOTAL_SO_FAR)
_OF_PROGRAM = _Names(Column.PROGRAM, Column.PROGRAM_SO_FAR, Row.PROGRAM, Row.PROGRAM_SO_FAR)


class _Master(NamedTuple):
    """A type or a program, with the types whose purchases it adds up."""

    names: _Names
    number: int
    title: str
    curve: Curve
    members: Sequence[str]
    bound: float


@dataclass
class _RunningTotal:
    """A column that is yet to be added."""

    column: str
    label: str
    row: int
    """The one that defines it."""
    entries: dict[int, float]
    bound: float


def add_masters(fleet: Fleet, bounds: Mapping[str, float], out: Builder, accounts: Accounts) -> None:
    """The totals come first among the columns, in the order of the vehicles, as in the 1972 report."""
    masters = _masters(fleet, bounds)
    total_rows = [
        out.add_row(row_name(each.names.total_row, each.number), f"total of {each.title} bought", 0) for each in masters
    ]
    chains = [_chain(fleet, master, row, out, accounts) for master, row in zip(masters, total_rows, strict=True)]
    totals = [chain[-1] for chain in chains]
    earlier = [each for chain in chains for each in chain[:-1]]
    for each in (*totals, *earlier):
        out.add_column(each.column, each.label, each.entries, upper=each.bound, integer=fleet.is_whole)


def _masters(fleet: Fleet, bounds: Mapping[str, float]) -> list[_Master]:
    masters = [
        _Master(_OF_VEHICLE, number, name, vehicle, [name], bounds[name])
        for number, (name, vehicle) in enumerate(fleet.vehicles.items(), 1)
    ]
    for number, (name, program) in enumerate(fleet.programs.items(), 1):
        title = f"{name} program" if name in fleet.vehicles else name
        bound = sum(bounds[member] for member in program.vehicles)
        masters.append(_Master(_OF_PROGRAM, number, title, program, program.vehicles, bound))
    return masters


def _chain(fleet: Fleet, master: _Master, total_row: int, out: Builder, accounts: Accounts) -> list[_RunningTotal]:
    """Running totals, each adding its periods' purchases to the one before. The last is the total."""
    buying = sorted({period for name in master.members for period in periods_on_sale(fleet, name)})
    terms = _terms(fleet, master.curve, buying)
    is_budgeted = fleet.budgets_outlay and master.curve.term != Term()
    last = max(buying, default=0)
    ends = sorted({*terms, *(buying if is_budgeted else ()), last})  # the periods that have a running total
    chain: list[_RunningTotal] = []
    for before, period, following in zip([0, *ends], ends, [*ends[1:], len(fleet.timeline) + 1], strict=False):
        total = _whole_total(master, total_row, out) if period == last else _total_so_far(fleet, master, period, out)
        added = range(before + 1, period + 1)
        accounts.enter(total.row, {Quantity("bought", name, each): -1.0 for name in master.members for each in added})
        if chain:
            chain[-1].entries[total.row] = -1.0
        chain.append(total)
        if period in terms:
            out.add_term(total.column, terms[period])
        if is_budgeted:  # until the next running total, this one is all that has been paid along the curve
            accounts.pay_along(total.column, master.curve.term, range(period, following))
    return chain


def _whole_total(master: _Master, row: int, out: Builder) -> _RunningTotal:
    is_a_decision = master.bound > 0 and not out.part.prefix  # a hedged matrix has its own, over all the futures
    label = tagged(f"{master.title}: total bought", DECISION, is_a_decision)
    return _RunningTotal(column_name(master.names.total, master.number), label, row, {row: 1.0}, master.bound)


def _total_so_far(fleet: Fleet, master: _Master, period: int, out: Builder) -> _RunningTotal:
    until = f"bought up to {fleet.timeline[period - 1].label}"
    row = out.add_row(row_name(master.names.so_far_row, master.number, period), f"{master.title} {until}", 0)
    column = column_name(master.names.so_far, master.number, period)
    return _RunningTotal(column, f"{master.title}: {until}", row, {row: 1.0}, master.bound)


def _terms(fleet: Fleet, curve: Curve, buying: Sequence[int]) -> dict[int, Term]:
    """The term on the running total up to each period that has one.

    Period l pays F(X_l) − F(X_l−1) at δ_l, and the sum is Σ (δ_l − δ_l+1)·F(X_l), with a last δ of 0. Without
    discounting only the last weight is left, which is the 1972 report's one term for each type.
    """
    if curve.term == Term():
        return {}
    discounts = [yrcost.discount(fleet, fleet.timeline[period - 1].first_year) for period in buying]
    weights = [now - later for now, later in pairwise([*discounts, 0.0])]
    return {period: curve.term.times(weight) for period, weight in zip(buying, weights, strict=True) if weight}
