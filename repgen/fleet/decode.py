"""From column names back to vehicles, periods and tasks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from lcp_common.base.errors import Refusal, quote
from lcp_common.fleet import counts
from lcp_common.fleet.cohorts import Cohort, cohorts, may_be_rebuilt, may_be_sold
from lcp_common.fleet.counts import Quantity, Tally
from lcp_common.fleet.holdings import HoldingCode, holding_code
from lcp_common.fleet.names import Column, decode_column
from lcp_common.fleet.schema.model import Fleet
from repgen.content import AGAIN

Counts = dict[tuple[str, int], float]
"""By vehicle and period; 0 for any that is missing."""

_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Holding:
    """Vehicles that arrive together and leave together, at the end of the period `disposal`."""

    cohort: Cohort
    disposal: int
    count: float
    rebuilt_as: str | None = None
    """The type that they are given up for, if they are not sold."""

    @property
    def name(self) -> str:
        return self.cohort.name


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
        self.holdings: list[Holding] = []
        self.choices: list[Choice] = []
        self.totals: Tally = {}
        """Every quantity that the plan counts."""
        self._vehicles = dict(enumerate(fleet.vehicles, 1))
        self._tasks = dict(enumerate(fleet.tasks, 1))
        self.cohorts = {
            (name, cohort.period, cohort.variant): cohort for name in fleet.vehicles for cohort in cohorts(fleet, name)
        }
        for column, value in columns.items():
            try:
                self._take(*decode_column(column), value)
            except (ValueError, LookupError):
                raise Refusal(f"the column {quote(column)} = {value:g} is no part of this model", AGAIN) from None
        self.choices.sort(key=lambda choice: choice.period)
        self._add_up()
        self.acquired = self.counted("bought")
        self.on_hand = self.counted("usable")
        self.used = self.counted("used")
        self.stored = self.counted("stored")
        if flaw := next(self._flaws(), None):
            raise Refusal(f"the plan does not fit the model: {flaw}", AGAIN)

    def counted(self, kind: counts.Count) -> Counts:
        own = {(each.subject, each.period): total for each, total in self.totals.items() if each.kind == kind}
        return defaultdict(float, own)

    def sum_of(self, terms: Mapping[Quantity, float]) -> float:
        return counts.sum_of(terms, self.totals)

    def _take(self, kind: Column, subscripts: tuple[int, ...], value: float) -> None:
        """Raises ValueError or LookupError for a column that the model's matrix cannot have."""
        if value < -_TOLERANCE and kind is not Column.SPARE_FUNDS:  # a fund may be owed an order's discounts
            raise ValueError
        if code := holding_code(kind, subscripts):
            self.holdings.append(self._holding(code, value))
        elif kind is Column.SHARE and self.tasks_known:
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

    def _holding(self, code: HoldingCode, count: float) -> Holding:
        cohort = self.cohorts[self._vehicles[code.vehicle], code.arrival, code.variant]
        into = self._vehicles[code.rebuilt_as] if code.rebuilt_as else None
        if code.disposal not in cohort.disposals:
            raise ValueError
        if into and not may_be_rebuilt(self.fleet, cohort, code.disposal, into):
            raise ValueError
        if not into and not may_be_sold(self.fleet, cohort, code.disposal):
            raise ValueError
        return Holding(cohort, code.disposal, count, into)

    def _add_up(self) -> None:
        fleet = self.fleet
        totals = self.totals
        for held in self.holdings:
            counts.add(totals, counts.of_arriving(held.cohort), held.count)
            for period in held.cohort.kept(held.disposal):
                counts.add(totals, counts.of_keeping(fleet, held.cohort, period), held.count)
            if held.rebuilt_as:
                counts.add(totals, counts.of_giving_up(held.disposal, held.rebuilt_as), held.count)
            else:
                counts.add(totals, counts.of_selling(fleet, held.cohort, held.disposal), held.count)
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
        held_of: dict[Cohort, float] = defaultdict(float)
        for held in self.holdings:
            held_of[held.cohort] += held.count
        for cohort in self.cohorts.values():
            if cohort.is_inherited and _differ(held_of[cohort], cohort.inherited):
                yield f"it does not account for the {cohort.label}"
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


def _differ(one: float, other: float) -> bool:
    return abs(one - other) > _TOLERANCE * (1 + abs(one) + abs(other))
