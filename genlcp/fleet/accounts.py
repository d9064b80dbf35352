"""Where each quantity of a plan enters the matrix. A column says what it counts, and its entries follow."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from lcp_common.exchange.terms import Term
from lcp_common.fleet import counts, yrcost
from lcp_common.fleet.counts import Quantity
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.yrcost import Payment


@dataclass
class Vector:
    """A column's cost, and its entries by row."""

    cost: float = 0.0
    entries: dict[int, float] = field(default_factory=dict)

    def copy(self) -> "Vector":
        return Vector(self.cost, self.entries.copy())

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
