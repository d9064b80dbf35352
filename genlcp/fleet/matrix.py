"""The five constraint families of the report's Chapter 3, and the linear costs.

master variable  X_j − Σ bought = 0
budget           Σ unit_cost·bought + spare_l − spare_l−1 = budget_l
vintage          Σ over disposal dates of an inherited cohort = its count
balance          Σ usable share·kept − Σ need·share of alternative − mothballed = 0
consistency      Σ shares of a task's alternatives = 1
"""

from collections.abc import Iterable

from common.fleet import yrcost
from common.fleet.cohorts import Cohort, cohorts, types_on_hand
from common.fleet.model import Fleet
from common.fleet.names import OBJECTIVE, Column, Row, column_name, row_name
from common.reference import DECISION, LIMIT, THINNED, tagged
from genlcp.builder import Builder
from genlcp.fleet.dominance import undominated
from genlcp.fleet.purchases import linear_price, master_terms, most_bought


def build(fleet: Fleet, keep_all: bool) -> Builder:
    return _FleetMatrix(fleet).build(keep_all)


class _FleetMatrix:
    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet
        self.out = Builder(OBJECTIVE)
        self.periods = dict(enumerate(fleet.periods, 1))
        self.numbers = {name: number for number, name in enumerate(fleet.vehicles, 1)}
        self.cohorts = {name: cohorts(fleet, vehicle) for name, vehicle in fleet.vehicles.items()}
        self.on_hand = dict(enumerate(types_on_hand(fleet), 1))
        self.master_rows: dict[tuple[str, int], int] = {}
        self.budget_rows: dict[int, int] = {}
        self.balance_rows: dict[tuple[str, int], int] = {}

    def build(self, keep_all: bool) -> Builder:
        self.add_masters()
        self.add_budgets()
        self.add_balances()
        for name, own in self.cohorts.items():
            for cohort in own:
                self.add_cohort(name, cohort)
        self.add_tasks(keep_all)
        self.add_mothballs()
        return self.out

    def add_masters(self) -> None:
        """The totals come first, in the order of the vehicles, as in the report; then any running totals."""
        totals = {
            name: self.out.add_row(row_name(Row.TOTAL, number), f"total of {name} bought", 0)
            for name, number in self.numbers.items()
        }
        columns = {name: self.master_chain(name, row) for name, row in totals.items()}
        running_totals = [column for chain in columns.values() for column in chain[:-1]]
        for column in [*(chain[-1] for chain in columns.values()), *running_totals]:
            self.out.add_column(*column[:3], upper=column[3])

    def master_chain(self, name: str, total_row: int) -> list[tuple[str, str, dict[int, float], float]]:
        """One type's master columns (name, label, entries, bound), each adding its period to the one before."""
        number = self.numbers[name]
        buying = [cohort.period for cohort in self.cohorts[name] if not cohort.is_inherited]
        terms = master_terms(self.fleet, self.fleet.vehicles[name], buying)
        bound = most_bought(self.fleet, name) if buying else 0.0
        chain: list[tuple[str, str, dict[int, float], float]] = []
        previous = 0
        for period in [*(period for period in terms if period != buying[-1]), None]:
            if period is None:
                column, label, row = (
                    column_name(Column.TOTAL, number),
                    tagged(f"{name}: total bought", DECISION, bound > 0),
                    total_row,
                )
                period = max(buying, default=0)
            else:
                until = self.periods[period].label
                column, label = column_name(Column.TOTAL_SO_FAR, number, period), f"{name}: bought up to {until}"
                row_label = f"total of {name} bought up to {until}"
                row = self.out.add_row(row_name(Row.TOTAL_SO_FAR, number, period), row_label, 0)
            if chain:
                chain[-1][2][row] = -1.0
            chain.append((column, label, {row: 1.0}, bound))
            if period in terms:
                self.out.terms[column] = terms[period]
            self.master_rows.update({(name, each): row for each in range(previous + 1, period + 1)})
            previous = period
        return chain

    def add_budgets(self) -> None:
        for number, period in self.periods.items():
            if period.budget is not None:
                label = tagged(f"procurement budget by {period.last_year}", LIMIT)
                self.budget_rows[number] = self.out.add_row(row_name(Row.BUDGET, number), label, period.budget)
        for number, row in self.budget_rows.items():
            entries = {row: 1.0}
            if number + 1 in self.budget_rows:
                entries[self.budget_rows[number + 1]] = -1.0
            label = f"budget left unspent at the end of {self.periods[number].label}"
            self.out.add_column(column_name(Column.SPARE_FUNDS, number), label, entries)

    def add_balances(self) -> None:
        for name, vehicle in self.numbers.items():
            for number, period in self.periods.items():
                if name in self.on_hand[number]:
                    label = f"{name} on hand in {period.label}"
                    self.balance_rows[name, number] = self.out.add_row(row_name(Row.BALANCE, vehicle, number), label, 0)

    def add_cohort(self, name: str, cohort: Cohort) -> None:
        """A column for each date at which the cohort's vehicles may leave."""
        vehicle = self.numbers[name]
        if cohort.is_inherited:
            kind, origin, cost = Column.INHERITED, f"{name} owned since {cohort.year}", 0.0
            entries = {self.out.add_row(row_name(Row.VINTAGE, vehicle, cohort.period), origin, cohort.inherited): 1.0}
        else:
            kind, origin = Column.BOUGHT, f"{name} bought in {cohort.year}"
            cost = linear_price(cohort.vehicle) * yrcost.discount(self.fleet, cohort.year)
            entries = {self.master_rows[name, cohort.period]: -1.0}
            if self.budget_rows:
                entries[self.budget_rows[cohort.period]] = cohort.vehicle.unit_cost
        for last in cohort.disposals:
            fate = "sold at once"
            if last:
                period = self.periods[last]
                entries[self.balance_rows[name, last]] = cohort.usable_share(period.first_year)
                cost += self.worth(yrcost.operating(self.fleet, cohort, last))
                fate = "kept to the end" if last == len(self.periods) else f"sold after {period.last_year}"
            credit = self.worth([yrcost.disposal(self.fleet, cohort, last)])
            column = column_name(kind, vehicle, cohort.period, last)
            self.out.add_column(column, f"{origin}, {fate}", entries, cost + credit)

    def add_tasks(self, keep_all: bool) -> None:
        dropped = 0
        for task_number, (name, task) in enumerate(self.fleet.tasks.items(), 1):
            workloads = {number: period.workload.get(name) for number, period in self.periods.items()}
            if not any(workloads.values()):
                continue
            kept = range(1, len(task.alternatives) + 1) if keep_all else undominated(task.alternatives)
            dropped += len(task.alternatives) - len(kept)
            mixes = {alternative: task.mix(alternative) for alternative in kept}
            for number, times in workloads.items():
                if times:
                    self.add_task(task_number, name, number, times, mixes)
        if dropped:
            self.out.notes.append(f"{dropped:,} dominated alternative{'s' * (dropped > 1)} dropped")

    def add_task(self, task: int, name: str, period: int, times: float, mixes: dict[int, dict[str, float]]) -> None:
        thinned = len(mixes) < len(self.fleet.tasks[name].alternatives)
        where = f"task {name} in {self.periods[period].label}"
        row = self.out.add_row(row_name(Row.CONSISTENCY, task, period), tagged(where, THINNED, thinned), 1)
        for alternative, mix in mixes.items():
            if mix.keys() <= self.on_hand[period]:
                entries = {self.balance_rows[vehicle, period]: -times * count for vehicle, count in mix.items()}
                entries[row] = 1.0
                column = column_name(Column.SHARE, task, alternative, period)
                self.out.add_column(column, f"{where}: share of alternative {alternative}", entries)

    def add_mothballs(self) -> None:
        for (name, period), row in self.balance_rows.items():
            saving = self.worth(yrcost.mothballing(self.fleet, self.fleet.vehicles[name], period))
            column = column_name(Column.MOTHBALLED, self.numbers[name], period)
            self.out.add_column(column, f"{name} mothballed in {self.periods[period].label}", {row: -1.0}, saving)

    def worth(self, payments: Iterable[yrcost.Payment]) -> float:
        return sum(yrcost.present_value(self.fleet, payment) for payment in payments)
