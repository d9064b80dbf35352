"""The five constraint families of the report's Chapter 3, and the linear costs.

master variable  X_j − Σ bought = 0
budget           Σ unit_cost·bought + spare_l − spare_l−1 = budget_l  (with the other limits, in `limit_rows`)
vintage          Σ over disposal dates of an inherited cohort = its count
balance          Σ usable share·kept − Σ need·share of alternative − mothballed = 0
consistency      Σ shares of a task's alternatives = 1
"""

from collections.abc import Iterable

from common.fleet import yrcost
from common.fleet.cohorts import Cohort, cohorts, types_on_hand
from common.fleet.model import Fleet
from common.fleet.names import OBJECTIVE, Column, Row, column_name, row_name
from common.fleet.purchase_bound import most_bought
from common.reference import THINNED, tagged
from genlcp.builder import Builder
from genlcp.fleet.dominance import undominated
from genlcp.fleet.limit_rows import LimitRows
from genlcp.fleet.masters import OF_PROGRAM, OF_VEHICLE, Master, linear_price


def build(fleet: Fleet, keep_all: bool) -> Builder:
    matrix = _FleetMatrix(fleet)
    matrix.limits.add_spare_funds()
    for name, own in matrix.cohorts.items():
        for cohort in own:
            matrix.add_cohort(name, cohort)
    matrix.add_tasks(keep_all)
    matrix.add_mothballs()
    return matrix.out


class _FleetMatrix:
    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet
        self.out = Builder(OBJECTIVE)
        self.periods = dict(enumerate(fleet.periods, 1))
        self.numbers = {name: number for number, name in enumerate(fleet.vehicles, 1)}
        self.cohorts = {name: cohorts(fleet, vehicle) for name, vehicle in fleet.vehicles.items()}
        self.on_hand = dict(enumerate(types_on_hand(fleet), 1))
        self.masters = self.add_masters()
        self.limits = LimitRows(fleet, self.out)
        self.balance_rows = {
            (name, number): self.out.add_row(
                row_name(Row.BALANCE, vehicle, number), f"{name} on hand in {period.label}", 0
            )
            for name, vehicle in self.numbers.items()
            for number, period in self.periods.items()
            if name in self.on_hand[number]
        }

    def add_masters(self) -> dict[str, list[Master]]:
        """The masters that count each type. Totals come first, in the order of the vehicles, as in the report."""
        fleet = self.fleet
        buying = {
            name: {cohort.period for cohort in own if not cohort.is_inherited} for name, own in self.cohorts.items()
        }
        bounds = {name: most_bought(fleet, name) if buying[name] else 0.0 for name in fleet.vehicles}
        members: dict[Master, tuple[str, ...]] = {}
        for number, (name, vehicle) in enumerate(fleet.vehicles.items(), 1):
            members[Master(self.out, OF_VEHICLE, number, name, vehicle, bounds[name])] = (name,)
        for number, (name, program) in enumerate(fleet.programs.items(), 1):
            bound = sum(bounds[vehicle] for vehicle in program.vehicles)
            label = f"{name} program" if name in fleet.vehicles else name
            members[Master(self.out, OF_PROGRAM, number, label, program, bound)] = program.vehicles
        for master, names in members.items():
            master.lay_out(fleet, sorted({period for name in names for period in buying[name]}))
        for which in (slice(-1, None), slice(-1)):
            for master in members:
                master.add_columns(which, fleet.whole_vehicles)
        return {name: [master for master, names in members.items() if name in names] for name in fleet.vehicles}

    def add_cohort(self, name: str, cohort: Cohort) -> None:
        """A column for each date at which the cohort's vehicles may leave."""
        fleet, vehicle = self.fleet, self.numbers[name]
        if cohort.is_inherited:
            kind, origin, cost = Column.INHERITED, f"{name} owned since {cohort.year}", 0.0
            entries = {self.out.add_row(row_name(Row.VINTAGE, vehicle, cohort.period), origin, cohort.inherited): 1.0}
        else:
            kind, origin = Column.BOUGHT, f"{name} bought in {cohort.year}"
            price = sum(linear_price(master.curve) for master in self.masters[name])
            cost = price * yrcost.discount(fleet, cohort.year)
            entries = {master.rows[cohort.period]: -1.0 for master in self.masters[name]}
            entries |= self.limits.of_purchase(name, cohort.period)
        for last in cohort.disposals:
            fate = "sold at once"
            if last:
                period, running = self.periods[last], list(yrcost.operating(fleet, cohort, last))
                entries[self.balance_rows[name, last]] = cohort.usable_share(period.first_year)
                entries |= self.limits.of_running(running, last)
                cost += self.worth(running)
                fate = "kept to the end" if last == len(self.periods) else f"sold after {period.last_year}"
            column = column_name(kind, vehicle, cohort.period, last)
            credit = self.worth([yrcost.disposal(fleet, cohort, last)])
            self.out.add_column(column, f"{origin}, {fate}", entries, cost + credit, integer=fleet.whole_vehicles)

    def add_tasks(self, keep_all: bool) -> None:
        dropped = 0
        workloads = {number: period.workload for number, period in self.periods.items()}
        for task_number, (name, task) in enumerate(self.fleet.tasks.items(), 1):
            if done := {number: workload[name] for number, workload in workloads.items() if name in workload}:
                kept = range(1, len(task.alternatives) + 1) if keep_all else undominated(task.alternatives)
                dropped += len(task.alternatives) - len(kept)
                mixes = {alternative: task.mix(alternative) for alternative in kept}
                for number, times in done.items():
                    self.add_task(task_number, name, number, times, mixes)
        if dropped:
            self.out.notes.append(f"{dropped:,} dominated alternative{'s' * (dropped > 1)} dropped")

    def add_task(self, task: int, name: str, period: int, times: float, mixes: dict[int, dict[str, float]]) -> None:
        where = f"task {name} in {self.periods[period].label}"
        thinned = len(mixes) < len(self.fleet.tasks[name].alternatives)
        row = self.out.add_row(row_name(Row.CONSISTENCY, task, period), tagged(where, THINNED, thinned), 1)
        for alternative, mix in mixes.items():
            if mix.keys() <= self.on_hand[period]:
                in_use = {vehicle: times * count for vehicle, count in mix.items()}
                entries = {self.balance_rows[vehicle, period]: -count for vehicle, count in in_use.items()}
                entries |= {row: 1.0} | self.limits.of_use(in_use, period)
                column = column_name(Column.SHARE, task, alternative, period)
                self.out.add_column(column, f"{where}: share of alternative {alternative}", entries)

    def add_mothballs(self) -> None:
        for (name, period), row in self.balance_rows.items():
            savings = list(yrcost.mothballing(self.fleet, self.fleet.vehicles[name], period))
            column = column_name(Column.MOTHBALLED, self.numbers[name], period)
            label = f"{name} mothballed in {self.periods[period].label}"
            entries = {row: -1.0} | self.limits.of_running(savings, period)
            self.out.add_column(column, label, entries, self.worth(savings))

    def worth(self, payments: Iterable[yrcost.Payment]) -> float:
        return sum(yrcost.present_value(self.fleet, payment) for payment in payments)
