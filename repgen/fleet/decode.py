"""From column names back to vehicles, periods and tasks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from lcp_common.base.errors import Refusal, quote
from lcp_common.fleet import counts
from lcp_common.fleet.cohorts import Cohort, cohorts
from lcp_common.fleet.counts import Quantity, Tally
from lcp_common.fleet.holdings.arrays import Holding
from lcp_common.fleet.holdings.batches import batches
from lcp_common.fleet.holdings.codes import holdings_in
from lcp_common.fleet.holdings.tallies import totals_of
from lcp_common.fleet.names import Column, decode_column
from lcp_common.fleet.positions import Position, positions_of
from lcp_common.fleet.schema.model import Fleet
from repgen.content import AGAIN

Counts = dict[tuple[str, int], float]
"""By vehicle and period; 0 for any that is missing."""

_TOLERANCE = 1e-5
_MAY_BE_NEGATIVE = (Column.SPARE_FUNDS, Column.FUND)
"""A budget may be owed an order's discounts, and a fund may be allowed an overdraft."""


@dataclass(frozen=True, eq=False)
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


@dataclass(frozen=True)
class Choice:
    """The share of a task that one alternative does in a period."""

    task: str
    alternative: int
    period: int
    share: float


class FleetPlan:
    """A solution's columns as what they stand for, checked against the model."""

    def __init__(self, fleet: Fleet, columns: Mapping[str, float], tasks_known: bool = True) -> None:
        """Without the tasks, as from a REPGEN deck, whatever is on hand and not stored is taken to be in use."""
        self.fleet = fleet
        self.tasks_known = tasks_known
        self.periods = dict(enumerate(fleet.timeline, 1))
        self.choices: list[Choice] = []
        self.totals: Tally = {}
        """Every quantity that the plan counts, but for the money that `ledger` adds up."""
        self._vehicles = dict(enumerate(fleet.vehicles, 1))
        self._tasks = dict(enumerate(fleet.tasks, 1))
        for column, value in columns.items():
            try:
                self._take(*decode_column(column), value)
            except (ValueError, LookupError):
                raise _no_part(column, value) from None
        try:
            self.arrays, self.numbers = holdings_in(fleet, columns)
        except KeyError as error:
            raise _no_part(error.args[0], columns[error.args[0]]) from None
        self.batches = list(batches(fleet, self.arrays))
        each_holding = enumerate(zip(self.arrays.one_by_one(), self.numbers.tolist(), strict=True))
        self.holdings = [
            Held(place, self._vehicles[each.vehicle], each, count) for place, (each, count) in each_holding
        ]
        self.pools: dict[Cohort, list[Held]] = {each: [] for name in fleet.vehicles for each in cohorts(fleet, name)}
        self.positions: dict[Position, list[Held]] = {each: [] for each in positions_of(fleet)}
        """Each position's holdings: those of its present vehicles first, and then the rest as they arrive."""
        self._sort_holdings()
        self.choices.sort(key=lambda choice: choice.period)
        self._add_up()
        self.acquired = self.counted("bought")
        self.on_hand = self.counted("usable")
        self.used = self.counted("used")
        self.stored = self.counted("stored")
        if flaw := next(self._flaws(), None):
            raise Refusal(f"the plan does not fit the model: {flaw}", AGAIN)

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

    def _take(self, kind: Column, subscripts: tuple[int, ...], value: float) -> None:
        """Raises ValueError or LookupError for a column that the model's matrix cannot have."""
        if value < -_TOLERANCE and kind not in _MAY_BE_NEGATIVE:
            raise ValueError
        if kind is Column.SHARE and self.tasks_known:
            number, alternative, period = subscripts
            task = self._tasks[number]
            if task not in self.periods[period].workload or not 0 < alternative <= len(self.fleet.tasks[task].mixes):
                raise ValueError
            self.choices.append(Choice(task, alternative, period, value))
        elif kind is Column.MOTHBALLED:
            vehicle, period = subscripts
            if period not in self.periods:
                raise ValueError
            self.totals[Quantity("stored", self._vehicles[vehicle], period)] = value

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
            totals[Quantity("orders", name, period)] = 1.0 if bought > _TOLERANCE else 0.0
        for choice in self.choices:
            counts.add(totals, counts.of_task(fleet, choice.task, choice.alternative, choice.period), choice.share)
        if not self.tasks_known:
            stored = self.counted("stored")
            for (name, period), usable in self.counted("usable").items():
                totals[Quantity("used", name, period)] = usable - stored[name, period]

    def vehicles_for(self, choice: Choice) -> dict[str, float]:
        times = self.periods[choice.period].workload[choice.task] * choice.share
        return {name: times * count for name, count in self.fleet.tasks[choice.task].mix(choice.alternative).items()}

    def _flaws(self) -> Iterator[str]:
        """The model's rules, checked on the plan itself and not on the matrix."""
        shares: Counts = defaultdict(float)
        for choice in self.choices:
            shares[choice.task, choice.period] += choice.share
        if self.fleet.is_whole and any(held.count % 1 for held in self.holdings):
            yield "it has fractions of vehicles"
        for cohort, own in self.pools.items():
            if cohort.is_inherited and _differ(sum(held.count for held in own), cohort.inherited):
                yield f"it does not account for the {cohort.label}"
        for position, own in self.positions.items():
            yield from _flaws_of(position, own)
        given_up = self.counted("given_up")
        for number, period in self.periods.items():
            yield from (
                f"task {task} is not done in {period.label}"
                for task in period.workload
                if _differ(shares[task, number], 1)
            )
            for name, vehicle in self.fleet.vehicles.items():
                if vehicle.made_from and _differ(given_up[name, number], self.acquired[name, number]):
                    yield f"the {name} of {period.label} are not made from as many {vehicle.made_from}"
                if _differ(self.on_hand[name, number], self.used[name, number] + self.stored[name, number]):
                    yield f"{name} on hand in {period.label} is not the number used plus the number stored"


def _flaws_of(position: Position, own: list[Held]) -> Iterator[str]:
    """A position holds all its vehicles in each year of its existence, and keeps to its pins."""
    row = position.row
    present = [held for held in own if held.is_inherited]
    if not position.is_new and _differ(sum(held.count for held in present), row.count):
        yield f"it does not account for {row.id}"
    if any(held.disposal not in position.sales for held in present if _differ(held.count, 0)):
        yield f"{row.id} does not leave when it must"
    if any(held.name != position.successors[0] for held in own if held.holding.year == row.ordered):
        yield f"the successor of {row.id} is not the one on order"
    if position.is_retired:
        return
    arriving: dict[int, float] = defaultdict(float)
    if position.is_new:
        arriving[row.year - position.fleet.first_year + 1] -= row.count
    for held in own:
        arriving[held.arrival] += held.count
        arriving[held.disposal + 1] -= held.count
    for period, surplus in arriving.items():
        if period in position.fleet.period_numbers and abs(surplus) > _TOLERANCE * row.count:
            yield f"{row.id} does not have its number of vehicles in {position.fleet.period_starts[period - 1]}"


def _is_reported(kind: counts.Count, subject: str) -> bool:
    return kind not in ("held", "running", "outlay")


def _no_part(column: str, value: float) -> Refusal:
    return Refusal(f"the column {quote(column)} = {value:g} is no part of this model", AGAIN)


def _differ(one: float, other: float) -> bool:
    return abs(one - other) > _TOLERANCE * (1 + abs(one) + abs(other))
