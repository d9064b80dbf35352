"""Positions in the fleet's judge: SCIP takes a whole number of each of a position's schedules."""

from collections import defaultdict

from pyscipopt import SCIP_PARAMSETTING, quicksum

MANY_COLUMNS = 800
"""Beyond this, SCIP's usual presolving and heuristics cost far more time than they save."""


def fill(judge, position):
    """Enter a position in the judge's costs and counts. Return how many there are of each stay."""
    keeping, containing, taken = {}, defaultdict(list), []
    for schedule in position.schedules():
        taken.append(judge.scip.addVar(vtype="I", ub=position.count))
        for stay in schedule:
            containing[stay].append(taken[-1])
            if stay not in keeping:
                keeping[stay] = position.cost_of_keeping(stay)
        judge.costs.append(sum(keeping[stay] for stay in schedule) * taken[-1])
    judge.scip.addCons(judge.nothing + quicksum(taken) == position.count)
    # These totals keep the other rows short, and give SCIP more to branch on than single schedules.
    stays = {}
    for stay, schedules in containing.items():
        stays[stay] = judge.scip.addVar(vtype="I", ub=position.count)
        judge.scip.addCons(quicksum(schedules) == stays[stay])
        _enter(judge, position, stay, stays[stay])
    if judge.scip.getNVars() > MANY_COLUMNS:
        judge.scip.setPresolve(SCIP_PARAMSETTING.FAST)
        judge.scip.setHeuristics(SCIP_PARAMSETTING.FAST)
        judge.scip.setParam("misc/usesymmetry", 0)
    return stays


def _enter(judge, position, stay, many):
    vehicle, first_year, row = stay.vehicle, position.first_year, position.row["id"]

    def count(counted, year, amount=1):
        judge.counts[counted, vehicle.name, year - first_year] += amount * many
        judge.group_counts[position.group, counted, vehicle.name, year - first_year] += amount * many

    if vehicle.is_bought:
        count("bought", vehicle.born)
        judge.pay_price(vehicle, many)
        judge.decided["ordered", row, vehicle.name, vehicle.born, vehicle.ordered_in] += many
    if position.sale(stay) is not None:
        count("sold", max(stay.last_year, first_year))
    for year in position.years_of(stay):
        judge.decided["held", row, vehicle.name, vehicle.born, year] += many
        judge.running[year - first_year] += position.running(vehicle, year) * judge.money.risen(year) * many
        judge.use(vehicle.name, many, position.distance, year - first_year)
        count("owned", year)
        count("used", year)
        count("age", year, vehicle.age_in(year))
        if year > vehicle.due:
            count("overdue", year)
