"""A fleet's optimum by SCIP, straight from the rules in docs/model.md.

The formulation differs from genlcp's on purpose: it follows each cohort's stock from period to period, and keeps
every alternative.
"""

import math
from collections import Counter, defaultdict

from pyscipopt import quicksum

from tests.judges.scip_matrix import concave_cost, new_scip


def fleet_optimum(model, chosen=None):
    """None if there is no plan. `chosen` says of some types whether at least one is bought, or none."""
    judge = _Judge(model)
    for name, taken in (chosen or {}).items():
        total = quicksum(judge.bought[name])
        judge.scip.addCons(total >= 1 if taken else total <= 0)
    judge.scip.optimize()
    if judge.scip.getStatus() == "infeasible":
        return None
    assert judge.scip.getStatus() in ("optimal", "gaplimit")
    return judge.scip.getObjVal()


class _Judge:
    def __init__(self, model):
        self.model, self.periods = model, model["periods"]
        self.start = self.periods[0]["first_year"]
        self.scip = new_scip(1e-7)
        self.scip.setParam("numerics/feastol", 1e-8)
        self.costs, self.running = [], defaultdict(float)
        self.kind = "I" if model.get("whole_vehicles") else "C"
        self.used = self.do_tasks()
        self.bought = {name: self.own(name, vehicle) for name, vehicle in model["vehicles"].items()}
        self.keep_to_budgets()
        self.keep_to_limits()
        for program in model.get("programs", {}).values():
            names = program["vehicles"]
            together = [quicksum(each) for each in zip(*(self.bought[name] for name in names), strict=True)]
            self.pay_for(program, together, sum(self.most(name, model["vehicles"][name]) for name in names), 0)
        self.scip.setObjective(quicksum(self.costs))

    def worth(self, year):
        return 1 / (1 + self.model.get("discount_rate", 0)) ** (year - self.start)

    def years(self, index):
        return range(self.periods[index]["first_year"], self.periods[index]["last_year"] + 1)

    def do_tasks(self):
        used = defaultdict(float)
        for index, period in enumerate(self.periods):
            for name, times in period["tasks"].items():
                task = self.model["tasks"][name]
                shares = [self.scip.addVar() for _ in task["alternatives"]]
                self.scip.addCons(quicksum(shares) == 1)
                for share, counts in zip(shares, task["alternatives"], strict=True):
                    for vehicle, count in zip(task["vehicles"], counts, strict=True):
                        used[vehicle, index] += period.get("scale", 1) * times * count * share
        return used

    def own(self, name, vehicle):
        usable, bought, owned = defaultdict(float), [], Counter()
        for year, count in vehicle.get("inherited", {}).items():
            spans = [first for first, last in self.model.get("past_periods", []) if first <= year <= last]
            owned[spans[0] if spans else year] += count
        for year, count in owned.items():
            since = year if self.model.get("attrition_from") == "purchase" else self.start
            self.follow(vehicle, count, year, since, 0, usable)
        for index, period in enumerate(self.periods):
            year = period["first_year"]
            on_sale = vehicle.get("available", 0) <= year <= vehicle.get("last_available", 9999)
            bought.append(self.scip.addVar(vtype=self.kind, ub=None if on_sale else 0))
            self.follow(vehicle, bought[-1], year, year, index, usable)
        for index in range(len(self.periods)):
            stored = self.scip.addVar()
            self.scip.addCons(stored + self.used[name, index] - usable[index] == 0)
            saving = vehicle.get("mothball_saving", 0.9) * vehicle["operating_cost"]
            self.costs += [-saving * self.worth(year) * stored for year in self.years(index)]
            self.running[index] -= saving * len(self.years(index)) * stored
        self.pay_for(vehicle, bought, self.most(name, vehicle), vehicle["unit_cost"])
        return bought

    def follow(self, vehicle, stock, born, since, first, usable):
        value = vehicle.get("salvage_value", 0)
        for index in range(first, len(self.periods)):
            year = self.periods[index]["first_year"]
            kept = stock
            if year > born:
                kept = self.scip.addVar(vtype=self.kind, ub=None if year - born + 1 <= vehicle["life"] else 0)
                self.scip.addCons(kept <= stock)
                price = value * vehicle.get("salvage_decay", 0.5) ** (year - born)
                self.costs.append(-price * self.worth(year) * (stock - kept))
            usable[index] += vehicle.get("retention", 1) ** (year - since) * kept
            for each in self.years(index):
                running = vehicle["operating_cost"] * (1 + vehicle.get("operating_growth", 0) * (each - born))
                self.costs.append(running * self.worth(each) * kept)
                self.running[index] += running * kept
            stock = kept
        end = self.periods[-1]["last_year"] + 1
        self.costs.append(-value * max(0, 1 - (end - born) / vehicle["life"]) * self.worth(end) * stock)

    def most(self, name, vehicle):
        total = 0
        for period in self.periods:
            need = 0
            for task_name, times in period["tasks"].items():
                task = self.model["tasks"][task_name]
                mixes = [dict(zip(task["vehicles"], counts, strict=True)) for counts in task["alternatives"]]
                need += period.get("scale", 1) * times * max(mix.get(name, 0) for mix in mixes)
            total += math.ceil(round(need / vehicle.get("retention", 1) ** (vehicle["life"] - 1), 9))
        return total

    def pay_for(self, curve, bought, most, default_price):
        exponent = curve.get("learning_exponent", math.log2(2 - 2 * curve.get("learning_rate", 0)))
        paid_before = 0
        for index, period in enumerate(self.periods):
            so_far = self.scip.addVar(ub=most)
            self.scip.addCons(so_far == quicksum(bought[: index + 1]))
            price = curve.get("first_unit_cost", default_price)
            paid = concave_cost(
                self.scip, so_far, most, curve.get("development_cost", 0), price, exponent, curve.get("prior_units", 0)
            )
            self.costs.append((paid - paid_before) * self.worth(period["first_year"]))
            paid_before = paid

    def keep_to_budgets(self):
        left = 0
        for index, period in enumerate(self.periods):
            if "budget" in period:
                prices = {name: vehicle["unit_cost"] for name, vehicle in self.model["vehicles"].items()}
                left = left + period["budget"] - quicksum(prices[name] * self.bought[name][index] for name in prices)
                self.scip.addCons(left >= 0)
                left = left if self.model.get("budget_carryover", True) else 0

    def keep_to_limits(self):
        vehicles, nothing = self.model["vehicles"], self.scip.addVar(ub=0)
        for index, period in enumerate(self.periods):
            if "operating_budget" in period:
                self.scip.addCons(self.running[index] <= period["operating_budget"])
            for resource, most in period.get("limits", {}).items():
                uses = [
                    each.get("uses", {}).get(resource, 0) * self.used[name, index] for name, each in vehicles.items()
                ]
                self.scip.addCons(nothing + quicksum(uses) <= most)
        for name, vehicle in vehicles.items():
            if "max_total" in vehicle:
                self.scip.addCons(quicksum(self.bought[name]) <= vehicle["max_total"])
            for index, bought in enumerate(self.bought[name] if "max_buy" in vehicle else ()):
                self.scip.addCons(bought <= vehicle["max_buy"] * len(self.years(index)))
