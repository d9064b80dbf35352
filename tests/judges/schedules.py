"""Every sequence of vehicles that a position can hold from the plan's start to its end, and what each costs."""

import math
from typing import NamedTuple

from tests.judges.money import Money
from tests.judges.values import by_year
from tests.judges.vehicle import Vehicle, can_arrive, purchase_year, with_a_service_spelt_out


def is_position(model, row):
    return "replace_with" in row or "replace_with" in model["vehicles"][row["type"]]


def positions_of(model, first_year, last_year):
    return [Position(model, row, first_year, last_year) for row in model.get("roster", []) if is_position(model, row)]


class Stay(NamedTuple):
    """One vehicle's time in a position. One that is sold at once has the year before the plan as its last."""

    vehicle: Vehicle
    last_year: int


class Position:
    def __init__(self, model, row, first_year, last_year):
        self.model, self.row, self.first_year, self.last_year = model, row, first_year, last_year
        self.money = Money(model, first_year)
        self.types = {name: with_a_service_spelt_out(keys) for name, keys in model["vehicles"].items()}
        own = self.types[row["type"]]
        self.count, self.group = row.get("count", 1), row.get("group")
        self.successors = row.get("replace_with", own.get("replace_with"))
        partners = [
            each for each in model["roster"] if row["id"] == each.get("swap_with") or each["id"] == row.get("swap_with")
        ]
        distances = [each.get("distance", self.types[each["type"]].get("distance", 0)) for each in (row, *partners)]
        self.distance = sum(distances) / len(distances)
        self.for_the_swap = model.get("swap_cost", 0) / 2 if partners else 0
        self.alone = self
        if partners:
            alone = {key: value for key, value in row.items() if key != "swap_with"}
            self.alone = Position(model | {"roster": [alone]}, alone, first_year, last_year)
        self.size = row["price"] / by_year(own["unit_cost"], first_year) if "price" in row else 1
        self._bought = {}

    def schedules(self):
        """Each is a tuple of stays."""
        row = self.row
        if row["year"] >= self.first_year:
            yield from self._schedules_from(row["year"])
            return
        present = self._present_vehicle()
        for last in self._pinned(self._last_years(present)):
            for rest in [()] if "retire" in row else self._schedules_from(last + 1):
                yield (Stay(present, last), *rest)

    def years_of(self, stay):
        return range(max(stay.vehicle.born, self.first_year), stay.last_year + 1)

    def sale(self, stay):
        """What its owner gets for the vehicle, in the first year's money; None if it is kept to the end."""
        vehicle, last = stay
        return None if last == self.last_year else vehicle.resale(vehicle.age_in(last)) * vehicle.own_share

    def running(self, vehicle, year):
        return vehicle.running(vehicle.age_in(year)) + self.for_the_swap

    def cost_of_keeping(self, stay):
        """The present value of running the vehicle and of its being overdue, less its sale or its credit."""
        vehicle, last = stay
        cost = 0
        for year in self.years_of(stay):
            cost += (self.running(vehicle, year) + vehicle.overdue_cost(year)) * self.money.worth(year)
        earned = vehicle.end_credit(last) * vehicle.own_share if last == self.last_year else self.sale(stay)
        return cost - earned * self.money.worth(last + 1)

    def _schedules_from(self, year):
        if year > self.last_year:
            yield ()
            return
        on_order = year == self.row.get("ordered")
        for name in self.successors[:1] if on_order else self.successors:
            if can_arrive(self.types[name], year, self.first_year, on_order):
                if (name, year) not in self._bought:
                    self._bought[name, year] = self._vehicle(name, year)
                for last in self._last_years(self._bought[name, year]):
                    for rest in self._schedules_from(last + 1):
                        yield (Stay(self._bought[name, year], last), *rest)

    def _last_years(self, vehicle):
        """Those that the rule on keeping allows."""
        allowed = []
        for last in range(max(vehicle.born, self.first_year - 1), self.last_year + 1):
            if last == self.last_year or vehicle.may_be_sold_after(last):
                allowed.append(last)
            if not vehicle.may_enter(last + 1):
                break
        return allowed

    def _pinned(self, allowed):
        def within_plan(year):
            return min(max(year, self.first_year - 1), self.last_year)

        row = self.row
        if "ordered" in row:
            return [row["ordered"] - 1]
        if "retire" in row:
            return [within_plan(row["retire"])]
        pinned = range(within_plan(row.get("keep_until", 0)), within_plan(row.get("sell_by", 9999)) + 1)
        nearest = min(pinned, key=lambda year: min(abs(year - each) for each in allowed))
        return [year for year in allowed if year in pinned] or [nearest]

    def _life_in_years(self, name):
        return self.row.get("life", self.types[name]["life"]) if name == self.row["type"] else self.types[name]["life"]

    def _years_to_wear_out(self, name, odometer=0):
        if not self.distance or "life_distance" not in self.types[name]:
            return math.inf
        return math.ceil(round((self.types[name]["life_distance"] - odometer) / self.distance, 9))

    def _vehicle(self, name, born, due=None):
        life = min(self._life_in_years(name), self._years_to_wear_out(name))
        vehicle = Vehicle(self.money, name, self.types[name], born, self.size, life, due, self.distance)
        vehicle.min_age = min(vehicle.min_age, vehicle.own_life)
        return vehicle

    def _present_vehicle(self):
        row, name, due = self.row, self.row["type"], self.row.get("due")
        born = purchase_year(self.model, row["year"])
        if due is None and "odometer" in row and (left := self._years_to_wear_out(name, row["odometer"])) < math.inf:
            due = max(born, min(born + self._life_in_years(name) - 1, self.first_year - 1 + left))
        vehicle = self._vehicle(name, born, due)
        if "operating_cost" in row:
            measured = self.alone._vehicle(name, born)
            vehicle.running_scale = row["operating_cost"] / measured.running(vehicle.age_in(self.first_year))
        return vehicle
