"""Where each quantity of a plan enters the matrix. A column says what it counts, and its entries follow."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from genlcp.builder import Entries
from lcp_common.exchange.matrix import Floats, Indices
from lcp_common.exchange.terms import Term
from lcp_common.fleet import counts, yrcost
from lcp_common.fleet.counts import Quantity
from lcp_common.fleet.holdings.arrays import Holdings, runs
from lcp_common.fleet.holdings.batches import batches
from lcp_common.fleet.holdings.payments import present_costs
from lcp_common.fleet.holdings.tallies import Tallies, tallies
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.yrcost import Payment


@dataclass
class Vector:
    """A column's cost, and its entries by row."""

    cost: float = 0.0
    entries: dict[int, float] = field(default_factory=dict)

    def add(self, other: "Vector", times: float = 1.0) -> None:
        self.cost += times * other.cost
        entries = self.entries
        for row, value in other.entries.items():
            entries[row] = entries.get(row, 0.0) + times * value


class Accounts:
    """For each quantity, what one more of it adds to the cost and to the rows."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet
        self._for_one: dict[Quantity, Vector] = defaultdict(Vector)
        self.curved_outlay: dict[int, dict[str, Term]] = defaultdict(dict)
        """By period and column: the part of the outlay that is not linear, as that period's budget must cover it."""

    def pay_along(self, column: str, term: Term, periods: Iterable[int]) -> None:
        for period in periods:
            self.curved_outlay[period][column] = term

    def enter(self, row: int, terms: Mapping[Quantity, float]) -> None:
        """Have a row count these quantities."""
        for quantity, coefficient in terms.items():
            self._for_one[quantity].add(Vector(entries={row: coefficient}))

    def charge(self, quantity: Quantity, payments: Sequence[Payment]) -> None:
        """Have each unit of a quantity make these payments. The budgets' rows must have been entered."""
        if payments:
            self._for_one[quantity].add(self.paying(payments))

    def counting(self, tally: Mapping[Quantity, float]) -> Vector:
        vector = Vector()
        for quantity, amount in tally.items():
            if quantity in self._for_one:
                vector.add(self._for_one[quantity], amount)
        return vector

    def paying(self, payments: Sequence[Payment]) -> Vector:
        vector = self.counting(counts.of_payments(self.fleet, payments))
        vector.cost = sum(yrcost.present_value(self.fleet, payment) for payment in payments)
        return vector

    def holding(self, holdings: Holdings) -> tuple[Floats, Entries]:
        """The cost and the entries of a column for each holding, with all that one of its vehicles pays and counts."""
        counted = {(quantity.kind, quantity.subject) for quantity in self._for_one}
        by_group = any(quantity.group is not None for quantity in self._for_one)
        cost = np.zeros(len(holdings))
        entries = []
        for batch in batches(self.fleet, holdings):
            cost[batch.places] = present_costs(batch)
            for each in tallies(batch, lambda kind, subject: (kind, subject) in counted, by_group):
                vectors = [self._for_one.get(quantity) or Vector() for quantity in each.quantities]
                charges = np.array([vector.cost for vector in vectors])[each.quantity] * each.amount
                cost[batch.places] += np.bincount(each.holding, charges, len(batch.places))
                rows, own, values = _entries(each, vectors)
                entries.append(Entries(rows, batch.places[own], values))
        return cost, Entries.joined(entries)


def _entries(counted: Tallies, vectors: Sequence[Vector]) -> tuple[Indices, Indices, Floats]:
    """The product of two sparse matrices: what holdings count, and where each quantity enters the rows."""
    lengths = np.array([len(vector.entries) for vector in vectors], np.intp)
    rows = np.array([row for vector in vectors for row in vector.entries], np.intp)
    values = np.array([value for vector in vectors for value in vector.entries.values()], float)
    tally, entry = runs((np.cumsum(lengths) - lengths)[counted.quantity], lengths[counted.quantity])
    return rows[entry], counted.holding[tally], counted.amount[tally] * values[entry]
