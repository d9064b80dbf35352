"""One vehicle, in a pool or in a position: what it costs and earns at each age, and when it may go."""

import math

from tests.judges.values import by_age, by_year, number

CURVE_KEYS = ("first_unit_cost", "learning_rate", "learning_exponent", "price_points", "order_discounts")


def has_curve(keys):
    """Whether the price of a type depends on how many are bought."""
    return any(key in keys for key in CURVE_KEYS)


def with_a_service_spelt_out(keys):
    """A service is a vehicle that costs nothing to buy, and is too young to sell for ever."""
    return keys if keys.get("owned", True) else keys | {"unit_cost": 0, "life": 999, "min_age": 999}


def can_arrive(keys, year, first_year, on_order=False):
    on_sale = keys.get("available", 0) <= year <= keys.get("last_available", 9999)
    return on_sale and (on_order or year - keys.get("lead_time", 0) >= first_year)


def purchase_year(model, year):
    """That of a vehicle owned at the start is the first year of its past period."""
    return next((first for first, last in model.get("past_periods", []) if first <= year <= last), year)


class Vehicle:
    """`keys` are its type's. A position gives it a size and a life, and a roster row may give it a due year."""

    def __init__(self, money, name, keys, born, size=1, life=None, due=None, distance=0):
        self.money, self.name, self.keys, self.born = money, name, keys, born
        self.size = 1 if has_curve(keys) else size
        self.life = life or keys["life"]
        self.due = (due or born + self.life - 1) + keys.get("grace", 0)
        self.own_life = self.due - born + 1
        self.is_bought = born >= money.first_year
        self.ordered_in = born - keys.get("lead_time", 0)
        self.price = by_year(keys["unit_cost"], born) * self.size
        self.grant = min(by_year(keys.get("grant", 0), born, self.price), self.price) if self.is_bought else 0
        self.own_share = 1 - self.grant / self.price if self.price else 1
        self.min_age = keys.get("min_age", 0)
        self.running_scale, self.distance = 1, distance

    def age_in(self, year):
        return year - self.born + 1

    def may_enter(self, year):
        if any(key in self.keys for key in ("overdue_cost", "urgency", "max_life")):
            return self.age_in(year) <= self.keys.get("max_life", math.inf)
        return year <= self.due

    def may_be_sold_after(self, year):
        loan = self.keys.get("loan") if self.is_bought else None
        is_paid_off = not loan or year >= self.ordered_in + loan["years"] - 1
        return (is_paid_off and self.age_in(year) >= self.min_age) or not self.may_enter(year + 1)

    def payments(self):
        """The price less the grant, by year, in the money of the day."""
        if not self.is_bought:
            return {}
        return self.money.payments(self.price - self.grant, self.ordered_in, self.keys.get("loan"))

    def running(self, age):
        return self.running_scale * (self._standing(age) + self.distance * self._for_a_mile(age))

    def _standing(self, age):
        cost = self.keys.get("operating_cost", 0)
        if isinstance(cost, dict):
            first, at_life, along = self._ends(cost, age)
            return first + (at_life - first) * along
        return by_age(cost, age, self.price) * (1 + number(self.keys.get("operating_growth", 0)) * (age - 1))

    def _for_a_mile(self, age):
        cost = self.keys.get("distance_cost", 0)
        return cost["first"] * (1 + number(cost["rise"])) ** (age - 1) if isinstance(cost, dict) else by_age(cost, age)

    def least_running_entry(self):
        cost = self.keys["operating_cost"]
        entries = [cost["first"]] if isinstance(cost, dict) else cost if isinstance(cost, list) else [cost]
        return min(number(entry, self.price) for entry in entries)

    def resale(self, age):
        """What a sale pays, before the share of a grant's giver."""
        if "resale" not in self.keys:
            decay = number(self.keys.get("salvage_decay", 0.5))
            return number(self.keys.get("salvage_value", 0), self.price) * decay**age
        if isinstance(self.keys["resale"], dict):
            first, at_life, along = self._ends(self.keys["resale"], age)
            return first * (at_life / first) ** along
        return by_age(self.keys["resale"], age, self.price)

    def overdue_cost(self, year):
        if year <= self.due:
            return 0
        if "urgency" not in self.keys:
            return number(self.keys.get("overdue_cost", 0), self.price)
        age, on_time = self.age_in(year), self._yearly_cost_on_time(year)
        keeping = self.running(age) + self.resale(age - 1) - self._step * self.resale(age)
        harm = self.running(age) if self.keys.get("urgency_of") == "running_cost" else on_time
        return max(0, on_time - keeping) + (year - self.due) * number(self.keys["urgency"]) * harm

    def end_credit(self, last_year):
        """The truncation credit, before the share of a grant's giver."""
        age, credit = self.age_in(last_year), self.keys.get("end_credit")
        if credit == "economic":
            return self._economic_worth(age, self._yearly_cost_on_time(last_year + 1))
        if credit is not None:
            return by_age(credit, age, self.price)
        if "resale" in self.keys:
            return self.resale(age)
        return number(self.keys.get("salvage_value", 0), self.price) * max(0, 1 - age / self.life)

    @property
    def _step(self):
        return self.money.rise / self.money.interest

    def _ends(self, curve, age):
        along = 1 if self.life == 1 else (age - 1) / (self.life - 1)
        return number(curve["first"], self.price), number(curve["at_life"], self.price), along

    def _yearly_cost_on_time(self, year):
        new = Vehicle(self.money, self.name, self.keys, year, self.size, self.life, distance=self.distance)
        weights = {age: self._step ** (age - 1) for age in range(1, new.own_life + 1)}
        running = sum(new.running(age) * weight for age, weight in weights.items())
        return max(
            0, (new.price + running - new.resale(new.own_life) * self._step**new.own_life) / sum(weights.values())
        )

    def _economic_worth(self, age, on_time):
        if age >= self.own_life:
            return self.resale(age)
        kept = on_time - self.running(age + 1) + self._step * self._economic_worth(age + 1, on_time)
        return max(self.resale(age), kept)
