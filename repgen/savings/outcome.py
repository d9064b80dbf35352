"""What one plan of a series comes to, in all and for each position."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from lcp_common.exchange.solution_file import Solution
from lcp_common.fleet.holdings.own_costs import costs_by_position
from lcp_common.fleet.rule_of_thumb import rule_of_thumb
from lcp_common.fleet.schema.model import Fleet
from repgen.fleet.pricing.priced import Priced
from repgen.fleet.tables.rule import broken_by
from repgen.wording import places_for

StepKind = Literal["rule", "order", "services", "swaps", "grace"]


class Outcome:
    """Each array goes by the number of a position."""

    def __init__(self, priced: Priced, rule: "Outcome | None" = None, solution: Solution | None = None) -> None:
        """Overdue years are counted against the lives in the model of the `rule`, so that a grace cannot hide any."""
        self.priced = priced
        self.solution = solution
        fleet = priced.plan.fleet
        self.fleet: Fleet = fleet
        self.places: int = rule.places if rule else places_for(priced.turnover)
        self.broken = broken_by(priced)
        self.cash, self.penalty = costs_by_position(priced.source)

        holdings, numbers = priced.source.holdings, priced.source.numbers
        types = fleet.vehicles.items()
        as_it_was: Fleet = rule.fleet if rule else fleet
        added = np.array([0, *(each.grace - as_it_was.vehicles.get(name, each).grace for name, each in types)])
        last_year = np.array(fleet.period_ends)[holdings.disposal]
        in_grace = np.minimum(last_year, holdings.due) - np.maximum(
            holdings.due - added[holdings.vehicle], fleet.first_year - 1
        )
        self.totals = priced.totals.rounded(self.places)._replace(
            overdue_years=priced.totals.overdue_years + numbers @ in_grace.clip(0)
        )
        """As they are shown, so that the differences between steps add up to the last digit."""

        is_owned = np.array([False, *(each.owned for _, each in types)])[holdings.vehicle]
        arrives = holdings.arrival > 0
        self.bought = np.bincount(holdings.position, numbers * (arrives & is_owned), len(self.cash))
        self._replaced_in, self._given_up_in = np.full((2, len(self.cash)), fleet.last_year + 1)
        for years, which in ((self._replaced_in, arrives), (self._given_up_in, ~is_owned)):
            np.minimum.at(years, holdings.position[which], holdings.year[which])

    @staticmethod
    def of_the_rule(priced: Priced) -> "Outcome":
        return Outcome(Priced(rule_of_thumb(priced.source)))

    def replaced_in(self, number: int) -> int | None:
        """The first year without the present vehicle, unless it is kept to the end."""
        return self._in_the_plan(int(self._replaced_in[number]))

    def given_up_in(self, number: int) -> int | None:
        return self._in_the_plan(int(self._given_up_in[number]))

    def _in_the_plan(self, year: int) -> int | None:
        return year if year <= self.fleet.last_year else None


class Step(NamedTuple):
    """A step at which nothing is proposed has the very outcome of the one before."""

    kind: StepKind
    outcome: Outcome
    notes: Sequence[str] = ()
    """Sentences on what was passed over, and why."""
    lacking: Sequence[str] = ()
    """The records that would have allowed a proposal."""
