"""The fleet model's schema. Rules that span several values are in `checks`."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property, wraps
from typing import Annotated, Any, Literal, TypeVar, cast

from pydantic import BeforeValidator, Field

from lcp_common.fleet.schema.curve import Curve, Program
from lcp_common.fleet.schema.evidence import Assumption, Evidence
from lcp_common.fleet.schema.paying import Fund
from lcp_common.fleet.schema.period import Period, allowance
from lcp_common.fleet.schema.roster import OwnedVehicle
from lcp_common.fleet.schema.rule import Rule
from lcp_common.fleet.schema.task import Resource, Task
from lcp_common.fleet.schema.vehicle import Vehicle
from lcp_common.input.fields import (
    Gap,
    Limit,
    Name,
    Names,
    PlainAmount,
    PositiveShare,
    Rate,
    Scenarios,
    Truth,
    Unit,
    Way,
    Year,
    lower_case,
    or_empty,
    span,
    to_year,
    within,
)
from lcp_common.input.schema import Record

Years = Annotated[tuple[int, int], span(to_year, "[2027, 2046]"), Way.SPAN]


class Fleet(Record):
    """A whole fleet model."""

    kind: Literal["fleet"] = Field(
        "fleet", description="the kind of model: fleet, capacity or modular", examples=["fleet"]
    )
    name: Name = Field("FLEET", description="a title for reports", examples=["CITY"])
    unit: Unit = None
    years: Years | None = Field(
        None, description="the first and the last year of the plan. Give these, or periods", examples=["[2027, 2046]"]
    )
    discount_rate: Rate = Field(
        0.0, description="how much less a cost counts for each year that it lies ahead", examples=["4%"]
    )
    inflation: Annotated[float, within(-0.5, 1, "Write a yearly rate such as 0.03 or 3%.")] = Field(
        0.0,
        description="the yearly rise in all prices. Give costs in the first year's money, and budgets in that "
        "of their day",
        examples=["3%"],
    )
    budget: Limit | None = Field(
        None, description="the most to spend on purchases in a year", examples=["{2027: 900, growth: 3%}"]
    )
    budget_carryover: Truth = Field(
        True,
        description="whether money that is not spent in one year can be spent later. If false, it lapses",
        examples=["false"],
    )
    budget_counts: Annotated[Literal["unit_cost", "outlay"], BeforeValidator(lower_case)] = Field(
        "unit_cost",
        description=(
            "what the budget counts. With unit_cost it counts list prices less grants, and with outlay all that "
            "purchases really cost, development included"
        ),
        examples=["outlay"],
    )
    operating_budget: Limit | None = Field(
        None, description="the most to spend in a year on running the fleet, fuel included", examples=["400"]
    )
    swap_cost: PlainAmount = Field(
        0.0, description="what it costs each year for two vehicles to trade places. Each pays half", examples=["200"]
    )
    swap_across_groups: Truth = Field(
        False,
        description="whether fleetplan --savings may propose swaps between vehicles of different departments",
        examples=["true"],
    )
    limits: dict[Name, Limit] = Field(
        default_factory=dict,
        description="for each resource, the most that may be used or given off in a year",
        examples=["{co2: {2030: 500}}"],
    )
    attrition_from: Annotated[Literal["start", "purchase"], BeforeValidator(lower_case)] = Field(
        "start",
        description=(
            "when losses start to count. With start, the inherited numbers are what you have today. With purchase, "
            "they are the numbers that were first bought"
        ),
        examples=["purchase"],
    )
    whole_vehicles: Truth | None = Field(
        None,
        description="whether the plan must buy, keep and sell whole vehicles. The default is true if there is a roster",
        examples=["true"],
    )
    gap: Gap = None
    past_periods: tuple[tuple[Year, Year], ...] = Field(
        (),
        description=(
            "the first and last years of periods before the plan. A vehicle that was bought within one counts as "
            "bought in its first year"
        ),
        examples=["[[2015, 2019]]"],
    )
    vehicles: dict[Name, Vehicle] = Field(
        min_length=1,
        description="the vehicle types, by name",
        examples=["{VAN: {life: 10, unit_cost: 38, operating_cost: 2}}"],
    )
    programs: dict[Name, Program] = Field(
        default_factory=dict,
        description="costs that several types share, by name",
        examples=["{DEPOT: {vehicles: [EV], development_cost: 500}}"],
    )
    periods: tuple[Period, ...] = Field(
        (),
        description="the steps of the plan, in order, where some are longer than a year. Give these, or years",
        examples=["[{first_year: 2027, last_year: 2029}]"],
    )
    tasks: dict[Name, Task] = Field(
        default_factory=dict,
        description="the work to be done, and the vehicles that can do it, by name",
        examples=["{PATROL: {demand: 12, any_of: [SEDAN, EV]}}"],
    )
    resources: dict[Name, Annotated[Resource, BeforeValidator(or_empty)]] = Field(
        default_factory=dict,
        description="fuel, power and the like, if they have a price, emissions or a unit, by name",
        examples=["{petrol: {price: 3.4}}"],
    )
    groups: dict[Name, Names] = Field(
        default_factory=dict,
        description="named lists of vehicle types, for rules to count. These are not the roster's departments",
        examples=["{clean: [EV, HYBRID]}"],
    )
    rules: dict[Name, Rule] = Field(
        default_factory=dict,
        description="conditions that the plan must meet, by name",
        examples=["{young fleet: {count: age, at_most: 7}}"],
    )
    funds: dict[Name, Annotated[Fund, BeforeValidator(or_empty)]] = Field(
        default_factory=dict,
        description="the money that pays for some of the positions, by name",
        examples=["{Police: {for: [Police], income: 400000}}"],
    )
    roster: tuple[OwnedVehicle, ...] = Field(
        (),
        description="the vehicles that you own, with a row for each",
        examples=['[{id: "0145", type: VAN, year: 2021}]'],
    )
    scenarios: Scenarios = Field(default_factory=dict)
    futures: dict[Name, PositiveShare] = Field(
        default_factory=dict,
        description="the chance of each scenario, if you want one plan that is hedged over them all",
        examples=["{usual: 70%, boom: 30%}"],
    )
    known_from: Year | None = Field(
        None, description="the first year in which you know which of the futures has come", examples=["2031"]
    )
    assumed: dict[Name, Assumption] = Field(
        default_factory=dict,
        description="the values that a draft guessed, by their paths. Reports name those that are still unchanged",
        examples=['{vehicles.VAN.life: {value: "10"}}'],
    )
    fitted: dict[Name, Assumption] = Field(
        default_factory=dict,
        description="the values that a draft fitted to your records. An update fits again those that are unchanged",
        examples=['{vehicles.VAN.distance_cost: {value: "0.08 rising 6%"}}'],
    )
    evidence: dict[Name, Evidence] = Field(
        default_factory=dict,
        description="what your records say of each vehicle, by its id. Reports show it, and it changes no plan",
        examples=['{"0145": {upkeep: 5200, years: 3.5, covered: 33000, age: 5.2}}'],
    )
    export_columns: dict[Name, Name] = Field(
        default_factory=dict,
        description="the --column choices of the draft, which --update makes again. (none) stands for no column",
        examples=["{type: Class}"],
    )
    last_export: dict[Name, Name] = Field(
        default_factory=dict,
        description="what the last export said about each vehicle. It tells --update which values you corrected",
        examples=['{"0145": VAN|2021|Parks|1|61500||||88000|14700|}'],
    )

    @cached_property
    def worked_out(self) -> dict[object, Any]:
        """What the functions that are marked `once_for_each_model` have made of this one."""
        return {}

    @cached_property
    def bare_periods(self) -> tuple[Period, ...]:
        """The periods as written, or else one for each of the years."""
        if self.years is None:
            return self.periods
        first, last = self.years
        return tuple(Period.model_validate({"first_year": year}) for year in range(first, last + 1))

    @cached_property
    def timeline(self) -> tuple[Period, ...]:
        """The periods of the plan, with the demand, budgets and limits that the model gives by year."""
        return tuple(map(self._filled_in, self.bare_periods))

    def _filled_in(self, period: Period) -> Period:
        """A period's own values win."""
        year = period.first_year
        demand = {name: task.demand.at(year) for name, task in self.tasks.items() if task.demand}
        limits = {name: most for name, limit in self.limits.items() if (most := limit.at(year)) is not None}
        return period.changed(
            tasks=demand | period.tasks,
            limits=limits | period.limits,
            budget=allowance(period.budget, self.budget, period.years),
            operating_budget=allowance(period.operating_budget, self.operating_budget, period.years),
        )

    @property
    def period_numbers(self) -> range:
        """Periods count from 1."""
        return range(1, len(self.bare_periods) + 1)

    @cached_property
    def period_starts(self) -> list[int]:
        """The first year of each period."""
        return [period.first_year for period in self.bare_periods]

    @cached_property
    def period_ends(self) -> list[int]:
        """The last year of each period, by its number. That of period 0 is the year before the plan."""
        return [self.first_year - 1, *(period.last_year for period in self.bare_periods)]

    @property
    def committed_periods(self) -> range:
        """Those that start before it is known which future has come."""
        return range(1, 1 + sum(period.first_year < (self.known_from or 0) for period in self.bare_periods))

    def last_committed_order(self, name: str) -> int:
        """The last period whose new vehicles of a type are ordered before it is known which future has come."""
        committed = len(self.committed_periods)
        return committed + self.vehicles[name].lead_time if committed else 0

    @cached_property
    def first_year(self) -> int:
        return self.bare_periods[0].first_year

    @cached_property
    def last_year(self) -> int:
        return self.bare_periods[-1].last_year

    @property
    def is_whole(self) -> bool:
        return bool(self.roster) if self.whole_vehicles is None else self.whole_vehicles

    @property
    def budgets_outlay(self) -> bool:
        """Whether there is a budget, and it counts the real outlay."""
        return self.budget_counts == "outlay" and self.timeline[0].budget is not None

    def successors_of(self, row: OwnedVehicle) -> tuple[str, ...]:
        return row.successors(self.vehicles)

    @cached_property
    def position_rows(self) -> dict[int, OwnedVehicle]:
        """The rows that are positions, by their number in the roster, from 1."""
        return {number: row for number, row in enumerate(self.roster, 1) if self.successors_of(row)}

    @cached_property
    def positions_open_to(self) -> Counter[str]:
        """For each type that can stand in a position, in how many. Any other type is pooled."""
        found: Counter[str] = Counter()
        for row in self.position_rows.values():
            found.update(dict.fromkeys((row.type, *self.successors_of(row)), row.count))
        return found

    @cached_property
    def swaps(self) -> dict[str, OwnedVehicle]:
        """By id, the row that each swapped position trades vehicles with."""
        naming = [row for row in self.roster if row.swap_with]
        rows = {row.id: row for row in self.roster} if naming else {}
        pairs = [(row, rows[row.swap_with]) for row in naming if row.swap_with in rows]
        return {one.id: other for pair in pairs for one, other in (pair, pair[::-1])}

    @cached_property
    def pooled_rows(self) -> dict[str, list[OwnedVehicle]]:
        """The rest of the roster, by type."""
        rows: dict[str, list[OwnedVehicle]] = {}
        for row in self.roster:
            if not self.successors_of(row):
                rows.setdefault(row.type, []).append(row)
        return rows

    @cached_property
    def fund_of(self) -> dict[str, str]:
        """The fund of each group of positions that has one. Those in no group count as the group with no name."""
        named = {group: name for name, fund in self.funds.items() for group in fund.groups}
        for_the_rest = next((name for name, fund in self.funds.items() if not fund.groups), None)
        groups = dict.fromkeys(row.group or "" for row in self.position_rows.values())
        return {group: fund for group in groups if (fund := named.get(group, for_the_rest))}

    def groups_paid_by(self, fund: str) -> list[str]:
        return [group for group, own in self.fund_of.items() if own == fund]

    def can_arrive(self, name: str, year: int) -> bool:
        """Whether a type is on sale in that year, and can be ordered in time within the plan."""
        vehicle = self.vehicles[name]
        return vehicle.on_sale(year) and year - vehicle.lead_time >= self.first_year

    @cached_property
    def on_order(self) -> set[tuple[str, int]]:
        """Each type and year of arrival that some position has ordered already."""
        rows = self.position_rows.values()
        return {(self.successors_of(row)[0], row.ordered) for row in rows if row.ordered is not None}

    @cached_property
    def type_numbers(self) -> dict[str, int]:
        """Types count from 1."""
        return {name: number for number, name in enumerate(self.vehicles, 1)}

    @property
    def resource_names(self) -> list[str]:
        """Those that are listed, then the rest of those that are used or emitted."""
        names = list(self.resources)
        names += (name for each in self.vehicles.values() for name in (*each.uses, *each.per_distance))
        names += (name for each in self.tasks.values() for name in each.resources)
        names += (name for each in self.resources.values() for name in each.emits)
        return list(dict.fromkeys(names))

    def types_of(self, names: Iterable[str] = ()) -> list[str]:
        """The types that these types and groups stand for; or with none, all but the equipment and the services."""
        named = [each for name in names for each in self.groups.get(name, [name])]
        return list(dict.fromkeys(named)) or [
            name for name, each in self.vehicles.items() if each.owned and not each.equipment
        ]

    def sources_of(self, name: str) -> list[str]:
        """What a type is made from, what that is made from, and so on."""
        sources = [name]
        while source := self.vehicles[sources[-1]].made_from:
            sources.append(source)
        return sources[1:]

    def curves_on(self, name: str) -> list[Curve]:
        """The curves that the purchases of a type pay: its own, and those of its programs."""
        return [self.vehicles[name], *(each for each in self.programs.values() if name in each.vehicles)]


_Result = TypeVar("_Result")


def once_for_each_model(work: Callable[[Fleet], _Result]) -> Callable[[Fleet], _Result]:
    """Like functools.cache, for a model that cannot be hashed. The result lasts as long as the model does."""

    @wraps(work)
    def remembered(fleet: Fleet) -> _Result:
        if work not in fleet.worked_out:
            fleet.worked_out[work] = work(fleet)
        return cast(_Result, fleet.worked_out[work])

    return remembered
