"""The five constraint families of the 1972 report's Chapter 3, and the linear costs.

master variable  X_j − Σ bought = 0  (in `masters`)
budget           Σ net price·bought + spare_l − spare_l−1 = budget_l  (with the other limits, in `constraint_rows`)
vintage          Σ over disposal dates of an inherited cohort = its count  (in `holdings`, with the positions)
balance          usable − used − stored = 0
consistency      Σ shares of a task's alternatives = 1
"""

from collections.abc import Sequence

from genlcp.builder import Builder
from genlcp.fleet.accounts import Accounts
from genlcp.fleet.constraint_rows import add_constraints
from genlcp.fleet.dominance import needed_alternatives, wanted_in_use
from genlcp.fleet.holdings import add_pools, add_positions, suggest_the_rule
from genlcp.fleet.masters import add_masters
from genlcp.fleet.orders import add_order_counts, add_order_sizes
from genlcp.fleet.whole_totals import Stock, add_whole_totals, stands_for_usable
from lcp_common.exchange.reference import DEMAND, THINNED, tagged
from lcp_common.fleet import counts, yrcost
from lcp_common.fleet.bounds.purchase_bound import Bounds, bounds_of
from lcp_common.fleet.cohorts import periods_on_sale, types_on_hand
from lcp_common.fleet.counts import Quantity
from lcp_common.fleet.names import OBJECTIVE, Column, Row, column_name, row_name
from lcp_common.fleet.schema.model import Fleet


def build(fleet: Fleet, keep_all: bool) -> Builder:
    out = Builder(OBJECTIVE)
    add_fleet(fleet, bounds_of(fleet), keep_all, out, Accounts(fleet))
    suggest_the_rule(fleet, out)
    return out


def add_fleet(fleet: Fleet, bounds: Bounds, keep_all: bool, out: Builder, accounts: Accounts) -> None:
    """`accounts` may have rows of the caller's own, which count the fleet's quantities."""
    matrix = _FleetMatrix(fleet, out, accounts)
    add_masters(fleet, bounds.most, out, accounts)
    add_order_sizes(fleet, bounds, out, accounts)
    add_constraints(fleet, out, accounts)
    add_order_counts(fleet, bounds, out, accounts)
    balance_rows = matrix.add_balance_rows()
    if fleet.is_whole:
        add_whole_totals(fleet, balance_rows, out, accounts)
    matrix.add_rebuild_rows()
    matrix.add_charges()
    add_pools(fleet, out, accounts)
    add_positions(fleet, out, accounts)
    matrix.add_tasks(keep_all)
    matrix.add_mothballs()


class _FleetMatrix:
    """The rows that count quantities come first. Each column then says what it counts and what it pays."""

    def __init__(self, fleet: Fleet, out: Builder, accounts: Accounts) -> None:
        self.fleet = fleet
        self.out = out
        self.accounts = accounts
        self.periods = dict(enumerate(fleet.timeline, 1))
        self.numbers = fleet.type_numbers
        self.rebuilds = [name for name, vehicle in fleet.vehicles.items() if vehicle.made_from]
        self.on_hand = dict(enumerate(types_on_hand(fleet), 1))
        self.stocks = [
            (name, period) for name in fleet.vehicles for period in self.periods if name in self.on_hand[period]
        ]
        """Each type, with each period in which the fleet could have it."""

    def add_balance_rows(self) -> dict[Stock, int]:
        rows = {}
        for name, period in self.stocks:
            label = f"{name} on hand in {self.periods[period].label}"
            row = self.out.add_row(row_name(Row.BALANCE, self.numbers[name], period), label, 0)
            self.accounts.enter(row, {Quantity("used", name, period): -1.0, Quantity("stored", name, period): -1.0})
            if not stands_for_usable(self.fleet, name):
                self.accounts.enter(row, {Quantity("usable", name, period): 1.0})
            rows[name, period] = row
        return rows

    def add_rebuild_rows(self) -> None:
        """Each rebuild takes exactly one vehicle."""
        for name in self.rebuilds:
            for period in periods_on_sale(self.fleet, name):
                label = f"vehicles given up for {name} in {self.periods[period].label}"
                row = self.out.add_row(row_name(Row.REBUILD, self.numbers[name], period), label, 0)
                self.accounts.enter(
                    row, {Quantity("given_up", name, period): 1.0, Quantity("bought", name, period): -1.0}
                )

    def add_charges(self) -> None:
        """The payments that are the same for each unit of a quantity, whatever its cohort or its task."""
        fleet = self.fleet
        for name in fleet.vehicles:
            for period, savings in yrcost.mothballing(fleet, name).items():
                self.accounts.charge(Quantity("stored", name, period), savings)
        for resource in fleet.resources:
            for period in self.periods:
                self.accounts.charge(Quantity("level", resource, period), yrcost.consumption(fleet, resource, period))

    def add_tasks(self, keep_all: bool) -> None:
        dropped = 0
        wanted = wanted_in_use(self.fleet)
        for number, (name, task) in enumerate(self.fleet.tasks.items(), 1):
            if done_in := [period for period in self.periods if name in self.periods[period].workload]:
                kept = range(1, len(task.mixes) + 1) if keep_all else needed_alternatives(task, wanted)
                dropped += len(task.mixes) - len(kept)
                self.add_task(number, name, done_in, kept)
        if dropped:
            self.out.notes.append(f"{dropped:,} dominated alternative{'s' if dropped > 1 else ''} dropped")

    def add_task(self, number: int, name: str, done_in: Sequence[int], kept: Sequence[int]) -> None:
        task = self.fleet.tasks[name]
        is_thinned = len(kept) < len(task.mixes)
        for period in done_in:
            where = f"task {name} in {self.periods[period].label}"
            label = tagged(tagged(where, DEMAND), THINNED, is_thinned)
            row = self.out.add_row(row_name(Row.CONSISTENCY, number, period), label, 1)
            for alternative in kept:
                if task.mix(alternative).keys() <= self.on_hand[period]:
                    vector = self.accounts.counting(counts.of_task(self.fleet, name, alternative, period))
                    vector.entries[row] = 1.0
                    column = column_name(Column.SHARE, number, alternative, period)
                    self.out.add_column(
                        column, f"{where}: share of alternative {alternative}", vector.entries, vector.cost
                    )

    def add_mothballs(self) -> None:
        for name, period in self.stocks:
            vector = self.accounts.counting({Quantity("stored", name, period): 1.0})
            column = column_name(Column.MOTHBALLED, self.numbers[name], period)
            label = f"{name} mothballed in {self.periods[period].label}"
            self.out.add_column(column, label, vector.entries, vector.cost)
