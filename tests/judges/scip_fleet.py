"""A fleet's optimum by SCIP, straight from the rules in docs/analyst/formulation.md.

The formulation differs from genlcp's on purpose: it follows each cohort's stock from period to period, takes the
roster one vehicle at a time, and keeps every alternative. Its bound on purchases is one large number. Positions are
judged by listing their whole schedules.
"""

import math
from collections import defaultdict
from itertools import pairwise

from pyscipopt import quicksum

from tests.judges.money import Money
from tests.judges.schedules import is_position, positions_of
from tests.judges.scip_funds import keep_to_funds
from tests.judges.scip_matrix import concave_cost, new_scip
from tests.judges.scip_positions import fill
from tests.judges.values import by_age, by_year, limit_in, number
from tests.judges.vehicle import Vehicle, can_arrive, has_curve, purchase_year, with_a_service_spelt_out

ROOMY = 2000
"""Far more vehicles of one type than any test's fleet has a use for."""


def fleet_optimum(model, chosen=None, bound_by_need=False):
    """None if there is no plan. `chosen` says of some types whether at least one is bought, or none.

    Where idle vehicles pay for themselves, the manual's bound L decides the optimum: ask for `bound_by_need`.
    """
    judge = _Judge(model, bound_by_need, _new_scip())
    for name, taken in (chosen or {}).items():
        total = quicksum(judge.bought[name])
        judge.scip.addCons(total >= 1 if taken else total <= 0)
    return _least(judge.scip, quicksum(judge.costs))


def hedged_optimum(futures, known_from):
    """The least expected cost of (chance, model) pairs, that own and order the same until then."""
    scip = _new_scip()
    judges = [_Judge(model, False, scip) for _, model in futures]
    for one, other in pairwise(judges):
        for key in one.decided | other.decided:
            if key[-1] < known_from:
                scip.addCons(one.nothing + one.decided[key] - other.decided[key] == 0)
    weighted = (chance * quicksum(judge.costs) for (chance, _), judge in zip(futures, judges, strict=True))
    return _least(scip, quicksum(weighted))


def _new_scip():
    scip = new_scip(1e-7, seconds=60)
    scip.setParam("numerics/feastol", 1e-8)
    return scip


def _least(scip, cost):
    scip.setObjective(cost)
    scip.optimize()
    if scip.getStatus() == "infeasible":
        return None
    assert scip.getStatus() in ("optimal", "gaplimit")
    return scip.getObjVal()


class _Judge:
    def __init__(self, model, bound_by_need, scip):
        self.model, self.bound_by_need = model, bound_by_need
        self.vehicles = {name: with_a_service_spelt_out(keys) for name, keys in model["vehicles"].items()}
        self.periods = model.get("periods") or [
            {"first_year": year} for year in range(model["years"][0], model["years"][1] + 1)
        ]
        self.starts = [period["first_year"] for period in self.periods]
        self.scip, self.money = scip, Money(model, self.starts[0])
        self.risen, self.worth = self.money.risen, self.money.worth
        self.budgeted, self.outlay, self.curved_outlay = defaultdict(float), defaultdict(float), defaultdict(float)
        self.decided = defaultdict(float)
        """What futures may have to share. Each key ends with the year in which it is decided."""
        self.nothing = self.scip.addVar(ub=0)
        self.costs, self.running = [], defaultdict(float)
        self.counts = defaultdict(float)
        """By what is counted, the type or resource, and the period's index."""
        self.group_counts = defaultdict(float)
        """The same for positions alone, with their group first."""
        self.kind = "I" if model.get("whole_vehicles", "roster" in model) else "C"
        self.stays = {each: fill(self, each) for each in positions_of(model, self.starts[0], self.starts[-1])}
        self.position_types = {name for each in self.stays for name in (each.row["type"], *each.successors)}
        self.do_tasks()
        self.pay_for_resources()
        self.bought = {name: self.buy(name) for name in self.vehicles}
        self.keep_to_limits()
        self.keep_to_rules()
        for program in model.get("programs", {}).values():
            names = program["vehicles"]
            together = [quicksum(each) for each in zip(*(self.bought[name] for name in names), strict=True)]
            self.pay_for(program, together, sum(map(self.most, names)), 0)
        self.keep_to_budgets()
        keep_to_funds(self)

    def years(self, index):
        return range(self.starts[index], self.periods[index].get("last_year", self.starts[index]) + 1)

    def pay_to_run(self, amount, year, index):
        self.costs.append(amount * self.worth(year))
        self.running[index] += amount * self.risen(year)

    def work_in(self, index):
        """Each task with the times that it is done, and its alternatives as (vehicles, resources)."""
        period = self.periods[index]
        for name, task in self.model.get("tasks", {}).items():
            times = period.get("tasks", {}).get(name, by_year(task.get("demand", 0), self.starts[index]))
            any_of = task.get("any_of", [])
            rows = [({each: any_of[each] if isinstance(any_of, dict) else 1}, {}) for each in any_of]
            for row in task.get("alternatives", []):
                vehicles = dict(zip(task["vehicles"], row, strict=False))
                rows.append((vehicles, dict(zip(task.get("resources", []), row[len(vehicles) :], strict=True))))
            yield task, times * period.get("scale", 1), rows

    def do_tasks(self):
        for index in range(len(self.periods)):
            for task, times, rows in self.work_in(index):
                done = [self.scip.addVar() for _ in rows]
                self.scip.addCons(quicksum(done) == times)
                for often, (vehicles, resources) in zip(done, rows, strict=True):
                    for resource, amount in resources.items():
                        self.consume(resource, amount * often, index)
                    for name, count in vehicles.items():
                        self.counts["used", name, index] += count * often
                        self.use(name, count * often, task.get("distance", 0), index)

    def use(self, name, many, distance, index):
        for key, each in (("uses", 1), ("per_distance", distance)):
            for resource, amount in self.vehicles[name].get(key, {}).items():
                self.consume(resource, by_year(amount, self.starts[index]) * each * many, index)

    def consume(self, resource, amount, index):
        self.counts["level", resource, index] += amount
        for emitted, factor in self.model.get("resources", {}).get(resource, {}).get("emits", {}).items():
            self.consume(emitted, by_year(factor, self.starts[index]) * amount, index)

    def pay_for_resources(self):
        for name, resource in self.model.get("resources", {}).items():
            for index in range(len(self.periods)):
                for year in self.years(index):
                    self.pay_to_run(
                        by_year(resource.get("price", 0), year) * self.counts["level", name, index], year, index
                    )

    def buy(self, name):
        """The numbers of a type that are bought, by period."""
        vehicle, most, bought = self.vehicles[name], self.most(name), []
        for index, year in enumerate(self.starts):
            on_sale = name in self.position_types or (
                vehicle.get("owned", True) and can_arrive(vehicle, year, self.starts[0])
            )
            bought.append(self.scip.addVar(vtype=self.kind, ub=most if on_sale else 0))
            if on_sale:
                self.order(name, bought[-1], index)
            if name in self.position_types:
                self.scip.addCons(bought[-1] - self.counts["bought", name, index] == 0)
        if name not in self.position_types and vehicle.get("owned", True):
            self.own(name, bought)
        self.pay_for(vehicle, bought, most, vehicle["unit_cost"] if has_curve(vehicle) else 0)
        return bought

    def own(self, name, bought):
        """Follow a pool's batches, and mothball what its tasks do not use."""
        vehicle, batches = self.vehicles[name], []
        owned = [(year, count, None) for year, count in vehicle.get("inherited", {}).items() if count]
        for row in self.model.get("roster", []):
            if row["type"] == name and not is_position(self.model, row):
                owned.append((row["year"], row.get("count", 1), row.get("due")))
        for year, count, due in owned:
            batches.append(Vehicle(self.money, name, vehicle, purchase_year(self.model, year), due=due))
            self.follow(batches[-1], count, 0)
        for index, year in enumerate(self.starts):
            if can_arrive(vehicle, year, self.starts[0]):
                batches.append(batch := Vehicle(self.money, name, vehicle, year))
                self.counts["bought", name, index] = bought[index]
                self.decided["ordered", name, year, batch.ordered_in] += bought[index]
                self.pay_price(batch, bought[index])
                self.follow(batch, bought[index], index)
        least = min((batch.least_running_entry() for batch in batches), default=0)
        for index in range(len(self.periods)):
            stored = self.counts["stored", name, index] = self.scip.addVar()
            self.scip.addCons(stored + self.counts["used", name, index] - self.counts["usable", name, index] == 0)
            for year in self.years(index):
                self.pay_to_run(-by_year(vehicle.get("mothball_saving", 0.9), year) * least * stored, year, index)

    def pay_price(self, batch, many):
        """Pay the price less the grant. Where there is a curve, `pay_for` pays the price, and only budgets count it."""
        for year, payment in batch.payments().items():
            paid = -batch.grant * self.risen(year) if has_curve(batch.keys) else payment
            self.costs.append(paid * self.money.discount(year) * many)
            if year in self.starts:
                self.budgeted[self.starts.index(year)] += payment * many
                self.outlay[self.starts.index(year)] += paid * many

    def order(self, name, bought, index):
        vehicle, year, most = self.vehicles[name], self.starts[index], self.most(name)
        price = by_year(vehicle["unit_cost"], year)
        cost = concave_cost(self.scip, bought, most, by_year(vehicle.get("order_cost", 0), year))
        if least := vehicle.get("min_order"):
            ordered = self.scip.addVar(vtype="B")
            self.scip.addCons(bought >= least * ordered)
            self.scip.addCons(bought <= most * ordered)
        discount = 0
        for threshold, share in sorted(vehicle.get("order_discounts", {}).items()):
            beyond, passed = self.scip.addVar(), self.scip.addVar(vtype="B")
            self.scip.addCons(beyond <= bought - threshold * passed)
            self.scip.addCons(beyond <= most * passed)
            cost -= (number(share) - discount) * price * beyond
            discount = number(share)
        self.costs.append(cost * self.worth(year))
        self.outlay[index] += cost * self.risen(year)

    def follow(self, batch, stock, first):
        vehicle = self.vehicles[batch.name]
        since = batch.born if self.model.get("attrition_from") == "purchase" else max(batch.born, self.starts[0])
        for index in range(first, len(self.periods)):
            year = self.starts[index]
            kept = self.thin(batch, stock, index) if year > batch.born else stock
            self.decided["held", batch.name, batch.born, year] += kept
            share = math.prod(by_age(vehicle.get("retention", 1), each - batch.born + 1) for each in range(since, year))
            for counted, amount in (("usable", share), ("owned", 1), ("age", year - batch.born + 1)):
                self.counts[counted, batch.name, index] += amount * kept
            if year > batch.due:
                self.counts["overdue", batch.name, index] += kept
            for each in self.years(index):
                self.pay_to_run(batch.running(batch.age_in(each)) * kept, each, index)
                self.costs.append(batch.overdue_cost(each) * self.worth(each) * kept)
            stock = kept
        end = self.years(len(self.periods) - 1).stop
        self.costs.append(-batch.end_credit(end - 1) * batch.own_share * self.worth(end) * stock)

    def thin(self, batch, stock, index):
        """What is left of a batch after the sales just before a period."""
        year = self.starts[index]
        age = year - batch.born
        kept = self.scip.addVar(vtype=self.kind, ub=None if batch.may_enter(year) else 0)
        sold = self.scip.addVar(vtype=self.kind, ub=None if batch.may_be_sold_after(year - 1) else 0)
        self.counts["sold", batch.name, max(index - 1, 0)] += sold
        given_up = []
        for name, other in self.vehicles.items():
            least, most = other.get("made_from_ages", (0, 999))
            if other.get("made_from") == batch.name and least <= age <= most:
                given_up.append(self.scip.addVar(vtype=self.kind))
                self.counts["made", name, index] += given_up[-1]
        self.scip.addCons(kept + sold + quicksum(given_up) == stock)
        self.costs.append(-batch.resale(age) * batch.own_share * self.worth(year) * sold)
        return kept

    def most(self, name):
        if name in self.position_types:
            return len(self.periods) * sum(position.count for position in self.stays)
        if not self.bound_by_need:
            return min(ROOMY, self.vehicles[name].get("max_total", ROOMY))
        vehicle, total = self.vehicles[name], 0
        for index in range(len(self.periods)):
            need = sum(times * max(mix.get(name, 0) for mix, _ in rows) for _, times, rows in self.work_in(index))
            total += math.ceil(round(need / vehicle.get("retention", 1) ** (vehicle["life"] - 1), 9))
        return total

    def pay_for(self, curve, bought, most, default_price):
        exponent = curve.get("learning_exponent", math.log2(2 - 2 * number(curve.get("learning_rate", 0))))
        points = [(0, 0), *curve["price_points"]] if "price_points" in curve else ()
        price = 0 if points else curve.get("first_unit_cost", default_price)
        worths = [*map(self.worth, self.starts), 0]
        for index, year in enumerate(self.starts):
            if exponent == 1:
                self.costs.append(by_year(price, year) * worths[index] * bought[index])
                self.outlay[index] += by_year(price, year) * self.risen(year) * bought[index]
            # What has been paid so far is paid now, and not again in the next period.
            if (weight := worths[index] - worths[index + 1]) > 1e-12 or "budget_counts" in self.model:
                so_far = self.scip.addVar(ub=most)
                self.scip.addCons(so_far == quicksum(bought[: index + 1]))
                shape = (0 if exponent == 1 else price), exponent, curve.get("prior_units", 0)
                paid = concave_cost(self.scip, so_far, most, curve.get("development_cost", 0), *shape)
                paid += self.along(points, so_far, most)
                self.costs.append(weight * paid)
                self.curved_outlay[index] += paid

    def along(self, points, total, most):
        """A concave line is the least of its pieces: the whole total goes to the one that is picked."""
        pieces = [(self.scip.addVar(vtype="B"), self.scip.addVar(), *ends) for ends in pairwise(points)]
        if pieces:
            self.scip.addCons(quicksum(pick for pick, *_ in pieces) == 1)
            self.scip.addCons(quicksum(part for _, part, *_ in pieces) == total)
        cost = 0
        for pick, part, (x0, y0), (x1, y1) in pieces:
            self.scip.addCons(part <= most * pick)
            cost += y0 * pick + (y1 - y0) / (x1 - x0) * (part - x0 * pick)
        return cost

    def allowed(self, key, index):
        yearly = [limit_in(self.model.get(key), year) for year in self.years(index)]
        return self.periods[index].get(key, None if None in yearly else sum(yearly))

    def keep_to_budgets(self):
        left = self.nothing
        for index in range(len(self.periods)):
            if (budget := self.allowed("budget", index)) is not None:
                if self.model.get("budget_counts") == "outlay":
                    left = left + budget - self.outlay[index]
                    self.scip.addCons(left - self.curved_outlay[index] >= 0)
                else:
                    left = left + budget - self.budgeted[index]
                    self.scip.addCons(left >= 0)
                left = left if self.model.get("budget_carryover", True) else self.nothing
            if (budget := self.allowed("operating_budget", index)) is not None:
                self.scip.addCons(self.nothing + self.running[index] <= budget)

    def keep_to_limits(self):
        for index, year in enumerate(self.starts):
            limits = {name: limit_in(limit, year) for name, limit in self.model.get("limits", {}).items()}
            for resource, most in (limits | self.periods[index].get("limits", {})).items():
                if most is not None:
                    self.scip.addCons(self.nothing + self.counts["level", resource, index] <= most)
            for name, vehicle in self.vehicles.items():
                if "made_from" in vehicle:
                    self.scip.addCons(self.bought[name][index] - self.counts["made", name, index] == 0)
                if (most := limit_in(vehicle.get("max_buy"), year)) is not None:
                    self.scip.addCons(self.bought[name][index] <= most * len(self.years(index)))
        for name, vehicle in self.vehicles.items():
            if "max_total" in vehicle:
                self.scip.addCons(quicksum(self.bought[name]) <= vehicle["max_total"])

    def total(self, counted, names, index, groups):
        if not names:
            types = {
                name
                for name, vehicle in self.vehicles.items()
                if not vehicle.get("equipment") and vehicle.get("owned", True)
            }
        else:
            names = [names] if isinstance(names, str) else names
            types = {each for name in names for each in self.model.get("groups", {}).get(name, [name])}
        if groups:
            keys = [(group, counted, name, index) for group in groups for name in sorted(types)]
            return self.nothing + quicksum(self.group_counts[key] for key in keys)
        return self.nothing + quicksum(self.counts[counted, name, index] for name in sorted(types))

    def keep_to_rules(self):
        for rule in self.model.get("rules", {}).values():
            last = self.starts[-1] - ("sold" in (rule["count"], rule.get("share_of")))
            for index, year in enumerate(self.starts):
                if not rule.get("from", 0) <= year <= min(rule.get("until", last), last):
                    continue
                count, base = self.total(rule["count"], rule.get("of"), index, rule.get("for")), 1
                if rule["count"] == "age":
                    base = self.total("owned", rule.get("of"), index, rule.get("for"))
                elif "share_of" in rule:
                    base = self.total(rule["share_of"], rule.get("among"), index, rule.get("for"))
                if (least := limit_in(rule.get("at_least"), year)) is not None:
                    self.scip.addCons(count - least * base >= 0)
                if (most := limit_in(rule.get("at_most"), year)) is not None:
                    self.scip.addCons(count - most * base <= 0)
