"""YRCOST: what one vehicle costs or earns, year by year (the 1972 report, Chapter 4).

genlcp prices the matrix with it and repgen prices the plan with it, so the two cannot drift apart.
"""

from typing import NamedTuple

from lcp_common.fleet.categories import (
    GRANTS,
    MOTHBALLING,
    OPERATING,
    OVERDUE,
    RESOURCES,
    SALVAGE,
    TRUNCATION,
    Category,
    price_category,
)
from lcp_common.fleet.cohorts import Cohort, age_on_leaving, cohorts
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.varying import amount_of, compounded


class Payment(NamedTuple):
    """Undiscounted money at the first year's prices, negative for a saving or a credit."""

    category: Category
    period: int
    year: int
    amount: float


def inflated(fleet: Fleet, year: int) -> float:
    """ι(year) = (1 + inflation)^(year − the plan's first year)."""
    return compounded(fleet.inflation, year - fleet.first_year)


def discount(fleet: Fleet, year: int) -> float:
    """δ(year)·ι(year), where δ(year) = (1 + rate)^−(year − the plan's first year)."""
    real_rate = (1 + fleet.discount_rate) / (1 + fleet.inflation) - 1
    return compounded(real_rate, fleet.first_year - year)


def present_value(fleet: Fleet, payment: Payment) -> float:
    return payment.amount * discount(fleet, payment.year)


def face_value(fleet: Fleet, payment: Payment) -> float:
    """In the money of its day, as budgets count it."""
    return payment.amount * inflated(fleet, payment.year)


def purchase(fleet: Fleet, name: str, period: int) -> list[Payment]:
    """Buying one vehicle, apart from what depends on the number bought."""
    year = fleet.timeline[period - 1].first_year
    payments = [Payment(price_category(curve), period, year, curve.flat_price(year)) for curve in fleet.curves_on(name)]
    if grant := fleet.vehicles[name].grant_in(year):
        payments.append(Payment(GRANTS, period, year, -grant))
    return payments


def keeping(fleet: Fleet, cohort: Cohort, period: int) -> list[Payment]:
    """Keeping one vehicle through a period: c·(1 + R·(age − 1)) a year, whether or not it survives."""
    vehicle = cohort.vehicle
    payments = []
    for year in fleet.timeline[period - 1].years:
        age = cohort.age(year)
        running = vehicle.operating_cost.at(age, cohort.price) * (1 + vehicle.operating_growth * (age - 1))
        payments.append(Payment(OPERATING, period, year, running))
        if vehicle.overdue_cost is not None and year > cohort.due:
            payments.append(Payment(OVERDUE, period, year, amount_of(vehicle.overdue_cost, cohort.price)))
    return payments


def mothballing(fleet: Fleet, name: str) -> dict[int, list[Payment]]:
    """Storing one vehicle through each period saves R1·c a year, whatever its age.

    c is the least that any vehicle of the type costs to run, so a stored vehicle never earns money.
    """
    vehicle = fleet.vehicles[name]
    least_price = min((cohort.price for cohort in cohorts(fleet, name)), default=0.0)
    least = vehicle.operating_cost.least(least_price)
    return {
        number: [Payment(MOTHBALLING, number, year, -vehicle.mothball_saving.at(year) * least) for year in period.years]
        for number, period in enumerate(fleet.timeline, 1)
    }


def consumption(fleet: Fleet, resource: str, period: int) -> list[Payment]:
    """One unit of a resource's level, paid for in each year of a period."""
    price = fleet.resources[resource].price if resource in fleet.resources else None
    if price is None:
        return []
    return [Payment(RESOURCES, period, year, price.at(year)) for year in fleet.timeline[period - 1].years]


def disposal(fleet: Fleet, cohort: Cohort, period: int) -> Payment:
    """Parting with one vehicle at the end of a period, or at once (period 0)."""
    age = age_on_leaving(fleet, cohort, period)
    year = cohort.year + age
    if period == len(fleet.timeline):
        return Payment(TRUNCATION, period, year, -cohort.own_share * _end_credit(cohort, age))
    return Payment(SALVAGE, max(period, 1), year, -cohort.own_share * _resale(cohort, age))


def _resale(cohort: Cohort, age: int) -> float:
    """As the planner lists it, or else S·α^age."""
    vehicle = cohort.vehicle
    if vehicle.resale:
        return vehicle.resale.at(age, cohort.price)
    return float(amount_of(vehicle.salvage_value, cohort.price) * vehicle.salvage_decay**age)


def _end_credit(cohort: Cohort, age: int) -> float:
    """As the planner lists it, or else S·max(0, 1 − age/life)."""
    vehicle = cohort.vehicle
    if listed := vehicle.end_credit or vehicle.resale:
        return listed.at(age, cohort.price)
    return amount_of(vehicle.salvage_value, cohort.price) * max(0.0, 1 - age / vehicle.life)
