"""A plan's holdings, sorted by pool and by position, and all that they count."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from lcp_common.fleet import counts
from lcp_common.fleet.cohorts import Cohort, cohorts
from lcp_common.fleet.counts import Quantity, Tally
from lcp_common.fleet.holdings.arrays import Holding
from lcp_common.fleet.holdings.batches import batches
from lcp_common.fleet.holdings.tallies import totals_of
from lcp_common.fleet.plan import TOLERANCE, Choice, Plan
from lcp_common.fleet.positions import Position, positions_of

Counts = dict[tuple[str, int], float]
"""By vehicle and period; 0 for any that is missing."""


@dataclass(eq=False, slots=True)
class Held:
    """A holding that the plan has."""

    place: int
    """Among the plan's holdings, and so in any array that has an entry for each."""
    name: str
    holding: Holding
    count: float

    @property
    def arrival(self) -> int:
        return self.holding.arrival

    @property
    def disposal(self) -> int:
        return self.holding.disposal

    @property
    def is_inherited(self) -> bool:
        return self.arrival <= 0


class FleetPlan:
    """What the tables of a report are made from."""

    def __init__(self, plan: Plan, tasks_known: bool = True) -> None:
        """Without the tasks, as from a REPGEN deck, whatever is on hand and not stored is taken to be in use."""
        self.fleet = fleet = plan.fleet
        self.tasks_known = tasks_known
        self.periods = dict(enumerate(fleet.timeline, 1))
        self.choices = plan.choices
        self.totals: Tally = {Quantity("stored", *place): number for place, number in plan.stored.items()}
        """Every quantity that the plan counts, but for the money that `ledger` adds up."""
        self.arrays = plan.holdings
        self.numbers = plan.numbers
        names = ["", *fleet.vehicles]
        self.batches = list(batches(fleet, self.arrays))
        each_holding = enumerate(zip(self.arrays.one_by_one(), self.numbers.tolist(), strict=True))
        self.holdings = [Held(place, names[each.vehicle], each, count) for place, (each, count) in each_holding]
        self.pools: dict[Cohort, list[Held]] = {each: [] for name in fleet.vehicles for each in cohorts(fleet, name)}
        self.positions: dict[Position, list[Held]] = {each: [] for each in positions_of(fleet)}
        """Each position's holdings: those of its present vehicles first, and then the rest as they arrive."""
        self._sort_holdings()
        self._add_up()
        self.acquired = self.counted("bought")
        self.on_hand = self.counted("usable")
        self.used = self.counted("used")
        self.stored = self.counted("stored")

    def counted(self, kind: counts.Count) -> Counts:
        own = (each for each in self.totals if each.kind == kind and each.group is None)
        return defaultdict(float, {(each.subject, each.period): self.totals[each] for each in own})

    def sum_of(self, terms: Mapping[Quantity, float]) -> float:
        return counts.sum_of(terms, self.totals)

    def years_waiting(self, position: Position, held: Held) -> range:
        """The years of the plan in which a position's holding is overdue, unless a pin decides when it goes."""
        if held.is_inherited and position.pins:
            return range(0)
        return range(max(held.holding.due + 1, self.fleet.first_year), self.fleet.period_ends[held.disposal] + 1)

    def _sort_holdings(self) -> None:
        pools = {(cohort.name, cohort.period, cohort.variant): own for cohort, own in self.pools.items()}
        positions = {position.number: own for position, own in self.positions.items()}
        for held in self.holdings:
            if held.holding.position:
                positions[held.holding.position].append(held)
            else:
                pools[held.name, held.arrival, held.holding.variant].append(held)

    def _add_up(self) -> None:
        fleet = self.fleet
        totals = self.totals
        by_group = bool(fleet.funds) or any(rule.groups for rule in fleet.rules.values())
        totals |= totals_of(fleet, self.arrays, self.numbers, _is_reported, by_group)
        for (name, period), bought in self.counted("bought").items():
            totals[Quantity("orders", name, period)] = 1.0 if bought > TOLERANCE else 0.0
        for choice in self.choices:
            counts.add(totals, counts.of_task(fleet, choice.task, choice.alternative, choice.period), choice.share)
        if not self.tasks_known:
            stored = self.counted("stored")
            for (name, period), usable in self.counted("usable").items():
                totals[Quantity("used", name, period)] = usable - stored[name, period]

    def vehicles_for(self, choice: Choice) -> dict[str, float]:
        times = self.periods[choice.period].workload[choice.task] * choice.share
        return {name: times * count for name, count in self.fleet.tasks[choice.task].mix(choice.alternative).items()}


def _is_reported(kind: counts.Count, subject: str) -> bool:
    return kind not in ("held", "running", "outlay")
