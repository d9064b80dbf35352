"""From column names back to vehicles, periods and tasks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from common.errors import Refusal, quote
from common.fleet.cohorts import Cohort, cohorts
from common.fleet.model import Fleet
from common.fleet.names import Column, decode_column
from repgen.tables import AGAIN

Counts = dict[tuple[str, int], float]
"""By vehicle and period; 0 for any that is missing."""

_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Holding:
    """Vehicles that arrive together and leave together, at the end of the period `disposal`."""

    name: str
    cohort: Cohort
    disposal: int
    count: float


@dataclass(frozen=True)
class Choice:
    task: str
    alternative: int
    period: int
    share: float


class FleetPlan:
    def __init__(self, fleet: Fleet, columns: Mapping[str, float], tasks_known: bool = True) -> None:
        """Without the tasks, as from a REPGEN deck, whatever is on hand and not stored is taken to be in use."""
        self.fleet, self.tasks_known = fleet, tasks_known
        self.periods = dict(enumerate(fleet.periods, 1))
        self.holdings: list[Holding] = []
        self.choices: list[Choice] = []
        self.stored: Counts = defaultdict(float)
        self._vehicles, self._tasks = dict(enumerate(fleet.vehicles, 1)), dict(enumerate(fleet.tasks, 1))
        self.cohorts = {
            (name, cohort.period): cohort
            for name, vehicle in fleet.vehicles.items()
            for cohort in cohorts(fleet, vehicle)
        }
        for column, value in columns.items():
            try:
                self._take(*decode_column(column), value)
            except (ValueError, LookupError):
                raise Refusal(f"the column {quote(column)} = {value:g} is no part of this model", AGAIN) from None
        self.choices.sort(key=lambda choice: choice.period)
        self._count()
        if flaw := next(self._flaws(), None):
            raise Refusal(f"the plan does not fit the model: {flaw}", AGAIN)

    def _take(self, kind: Column, subscripts: tuple[int, ...], value: float) -> None:
        if value < -_TOLERANCE:
            raise ValueError
        if kind in (Column.BOUGHT, Column.INHERITED):
            name, disposal = self._vehicles[subscripts[0]], subscripts[2]
            cohort = self.cohorts[name, subscripts[1]]
            cohort.disposals.index(disposal)
            self.holdings.append(Holding(name, cohort, disposal, value))
        elif kind is Column.SHARE and self.tasks_known:
            task, alternative, period = self._tasks[subscripts[0]], subscripts[1], subscripts[2]
            if task not in self.periods[period].workload or not self.fleet.tasks[task].alternatives[alternative - 1]:
                raise ValueError
            self.choices.append(Choice(task, alternative, period, value))
        elif kind is Column.MOTHBALLED:
            if subscripts[1] not in self.periods:
                raise ValueError
            self.stored[self._vehicles[subscripts[0]], subscripts[1]] = value

    def _count(self) -> None:
        self.acquired: Counts = defaultdict(float)
        self.disposed: Counts = defaultdict(float)
        self.on_hand: Counts = defaultdict(float)
        self.used: Counts = defaultdict(float)
        for held in self.holdings:
            self.acquired[held.name, held.cohort.period] += held.count
            self.disposed[held.name, held.disposal] += held.count
            for period in held.cohort.kept(held.disposal):
                self.on_hand[held.name, period] += held.count * held.cohort.usable_share(
                    self.periods[period].first_year
                )
        for choice in self.choices:
            for name, count in self.vehicles_for(choice).items():
                self.used[name, choice.period] += count
        if not self.tasks_known:
            self.used.update({key: count - self.stored[key] for key, count in self.on_hand.items()})

    def vehicles_for(self, choice: Choice) -> dict[str, float]:
        times = self.periods[choice.period].workload[choice.task] * choice.share
        return {name: times * count for name, count in self.fleet.tasks[choice.task].mix(choice.alternative).items()}

    def spent(self, period: int) -> float:
        """Purchases as budgets count them."""
        return sum(vehicle.unit_cost * self.acquired[name, period] for name, vehicle in self.fleet.vehicles.items())

    def _flaws(self) -> Iterator[str]:
        """The model's rules, checked on the plan itself and not on the matrix."""
        shares: Counts = defaultdict(float)
        for choice in self.choices:
            shares[choice.task, choice.period] += choice.share
        if self.fleet.whole_vehicles and any(held.count % 1 for held in self.holdings):
            yield "it has fractions of vehicles"
        for (name, number), cohort in self.cohorts.items():
            if cohort.is_inherited and _differ(self.acquired[name, number], cohort.inherited):
                yield f"it does not account for the {name} owned since {cohort.year}"
        for number, period in self.periods.items():
            yield from (
                f"task {task} is not done in {period.label}"
                for task in period.workload
                if _differ(shares[task, number], 1)
            )
            for name in self.fleet.vehicles:
                if _differ(self.on_hand[name, number], self.used[name, number] + self.stored[name, number]):
                    yield f"{name} on hand in {period.label} is not the number used plus the number stored"


def _differ(one: float, other: float) -> bool:
    return abs(one - other) > _TOLERANCE * (1 + abs(one) + abs(other))
