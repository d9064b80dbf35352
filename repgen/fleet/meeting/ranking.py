"""Why one vehicle is replaced in the first year and another is not: what a year's wait costs, against its price."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from lcp_common.exchange.matrix import Floats
from lcp_common.fleet.holdings.payments import prices_of_new
from lcp_common.fleet.yrcost import inflated
from repgen.content import Heading, Table
from repgen.fleet.decode import FleetPlan
from repgen.fleet.fates import Fate
from repgen.fleet.pricing.standings import Standing
from repgen.meeting import Waiting
from repgen.wording import exact_money

_HEADINGS = [
    *(Heading(key, key.capitalize(), "text") for key in ("id", "type", "group")),
    Heading("count", "Count", "count"),
    Heading("price", "Price", "money"),
    Heading("repairs", "Repairs", "money"),
    Heading("lost_resale", "Lost resale", "money"),
    Heading("penalty", "Penalty", "money"),
    Heading("new_vehicle", "Less a new one", "money"),
    Heading("delay_cost", "Cost of waiting", "money"),
    Heading("share", "Share of price", "share"),
    Heading("cut_off", "Cut-off", "share"),
    Heading("verdict", "Verdict", "text"),
]
_NOTE = (
    "The cost of waiting is a year's repairs, lost resale and penalty, less the yearly cost of a new vehicle like it. "
    "The penalty is not cash. The price is less any grant. The plan looks at all its years together, so near the "
    "cut-off it may take a vehicle that fits the money better."
)
BOUGHT = "bought"


class Ranking:
    """The vehicles that the first year's money replaces, and the overdue ones that it does not, best use first."""

    def __init__(self, plan: FleetPlan, fates: Sequence[Fate], standings: Sequence[Standing]) -> None:
        self.plan = plan
        self.fleet = plan.fleet
        self._left = {
            each.constraint.fund: each.spare
            for each in standings
            if each.constraint.unspent and each.constraint.period == 1 and each.binds
        }
        """What is left of each fund that holds the first year back. None stands for the model's own budget."""
        parts = _parts_of_waiting(plan).tolist()
        candidates = [(fate, parts[fate.held.place]) for fate in fates if self._is_a_candidate(fate)]
        candidates.sort(key=lambda each: -each[1][-1])
        self._cut_offs = self._where_the_money_ran_out([(fate, own[-1]) for fate, own in candidates])
        self.lines = [self._line(fate, own) for fate, own in candidates]

    def _is_a_candidate(self, fate: Fate) -> bool:
        if fate.position is None or fate.position.is_retired:
            return False
        arrival = self.fleet.first_year + self.fleet.vehicles[fate.unit.type].lead_time
        return fate.held.holding.due < arrival or self._is_bought(fate)

    def _is_bought(self, fate: Fate) -> bool:
        if fate.successor is None:
            return False
        vehicle = self.fleet.vehicles[fate.successor.name]
        return vehicle.owned and fate.successor.holding.year - vehicle.lead_time == self.fleet.first_year

    def _payer(self, fate: Fate) -> str | None:
        fund = self.fleet.fund_of.get(fate.unit.group or "")
        return fund if fund in self._left else None

    def _where_the_money_ran_out(self, ranked: Sequence[tuple[Fate, float]]) -> dict[str | None, float]:
        """For each payer, the share that puts the most vehicles on the right side: bought above it, waiting below."""
        by_payer = defaultdict(list)
        for fate, share in ranked:
            if fate.position and not fate.position.pins and self._payer(fate) in self._left:
                by_payer[self._payer(fate)].append((share, self._is_bought(fate)))
        cut_offs = {}
        for payer, own in by_payer.items():
            scores = accumulate(1 if is_bought else -1 for _, is_bought in own)
            of_the_bought = [
                (score, -share) for score, (share, is_bought) in zip(scores, own, strict=True) if is_bought
            ]
            if of_the_bought:
                cut_offs[payer] = -max(of_the_bought)[1]
        return cut_offs

    def _line(self, fate: Fate, parts: Sequence[float]) -> Waiting:
        unit = fate.unit
        price, repairs, resale, penalty, new, cost, share = parts
        cut_off = self._cut_offs.get(self._payer(fate))
        verdict = self._verdict(fate, price, share, cut_off)
        figures = price, repairs, resale, penalty, new, cost, share
        return Waiting(unit.id, unit.type, unit.group, fate.count, *figures, cut_off, verdict)

    def _verdict(self, fate: Fate, price: float, share: float, cut_off: float | None) -> str:
        is_bought = self._is_bought(fate)
        is_below = cut_off is not None and share < cut_off
        if fate.position and fate.position.pins:
            return f"{BOUGHT if is_bought else 'waits'}, and has a pin"
        if is_bought:
            return f"{BOUGHT}, since it fits the money better than those above it" if is_below else BOUGHT
        if fate.successor and not self.fleet.vehicles[fate.successor.name].owned and not fate.held.disposal:
            return "given up"
        if fate.successor and fate.successor.holding.year <= self.fleet.first_year:
            return "ordered already"
        if share <= 0:
            return "waits, since keeping it costs less"
        if is_below:
            return "waits, since it is below the cut-off"
        if price > self._left.get(self._payer(fate), price):
            return "waits, since it did not fit the money"
        return "waits, for a rule or for a better year"

    def sentences(self, places: int) -> Iterator[str]:
        year = self.fleet.first_year
        for payer, left in self._left.items():
            if payer in self._cut_offs:
                yield (
                    f"In {year}, {payer or 'the budget'} ran out at the vehicles for which a year's wait costs "
                    f"{self._cut_offs[payer]:.1%} of the price, with {exact_money(left, self.fleet.unit, places)} left."
                )

    def tables(self) -> list[Table]:
        """None for a fleet with no positions."""
        title = f"What waiting a year would cost, in {self.fleet.first_year}"
        return [Table("ranking", title, _HEADINGS, self.lines, _NOTE, place="detail")] if self.plan.positions else []


def _parts_of_waiting(plan: FleetPlan) -> Floats:
    """For one vehicle of each holding, the figures of its line from the price to the share.

    They are for the year in which a successor that is ordered at once would arrive.
    """
    fleet = plan.fleet
    parts = np.zeros((len(plan.holdings), 7))
    for batch in plan.batches if plan.positions else ():
        own = np.flatnonzero((batch.holdings.arrival <= 0) & (batch.holdings.position > 0))
        if len(own):
            costs = batch.costs[own]
            year = np.full(len(own), fleet.first_year + batch.vehicle.lead_time)
            age = year - costs.holdings.year + 1
            repairs = costs.running(age)
            waiting = [repairs, costs.marginal_cost(age) - repairs, costs.overdue_cost(year), -costs.annual_cost(year)]
            amounts = np.array([*waiting, np.sum(waiting, axis=0)]) * inflated(fleet, int(year[0]))
            price = prices_of_new(fleet, batch.name, costs.holdings.size, year)
            parts[batch.places[own]] = np.vstack((price, amounts, amounts[-1] / np.where(price > 0, price, np.inf))).T
    return parts
