"""With whole vehicles: columns for the numbers owned, of each type and of the whole fleet.

They add no condition. But a search that splits one purchase-and-sale column only sees the fraction move to its
neighbour, and these are what it can split, round and cut on instead.
"""

from collections import defaultdict
from collections.abc import Mapping

from genlcp.builder import Builder
from genlcp.fleet.accounts import Accounts
from lcp_common.fleet.counts import Quantity
from lcp_common.fleet.names import Column, Row, column_name, row_name
from lcp_common.fleet.schema.model import Fleet

Stock = tuple[str, int]
"""A type and a period."""


def stands_for_usable(fleet: Fleet, name: str) -> bool:
    """Whether the type's balance rows can count its total in place of all its cohorts."""
    return fleet.is_whole and set(fleet.vehicles[name].retention.figures) == {1}


def add_whole_totals(fleet: Fleet, balance_rows: Mapping[Stock, int], out: Builder, accounts: Accounts) -> None:
    numbers = fleet.type_numbers
    all_vehicles = set(fleet.types_of())
    types_in = defaultdict(list)
    for name, period in balance_rows:
        types_in[period].append(name)
    for period, names in sorted(types_in.items()):
        when = fleet.timeline[period - 1].label
        vehicles = [name for name in names if name in all_vehicles]
        into_fleet = {}
        if len(vehicles) > 1:
            row = out.add_row(row_name(Row.FLEET, period), f"vehicles owned in {when}", 0)
            out.add_column(column_name(Column.FLEET, period), f"vehicles owned in {when}", {row: 1.0}, integer=True)
            into_fleet = {row: -1.0}
        for name in names:
            label = f"{name} owned in {when}"
            row = out.add_row(row_name(Row.OWNED, numbers[name], period), label, 0)
            accounts.enter(row, {Quantity("owned", name, period): -1.0})
            entries = {row: 1.0}
            if name in vehicles:
                entries |= into_fleet
            if stands_for_usable(fleet, name):
                entries[balance_rows[name, period]] = 1.0
            out.add_column(column_name(Column.OWNED, numbers[name], period), label, entries, integer=True)
