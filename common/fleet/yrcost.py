"""YRCOST: what one vehicle costs or earns, year by year (the report, Chapter 4).

genlcp prices the matrix with it and repgen prices the plan with it, so the two cannot drift apart.
"""

from typing import NamedTuple

from common.fleet.categories import MOTHBALLING, OPERATING, PROCUREMENT, SALVAGE, TRUNCATION, Category
from common.fleet.cohorts import Cohort
from common.fleet.model import Fleet


class Payment(NamedTuple):
    """Undiscounted money, negative for a saving or a credit."""

    category: Category
    period: int
    year: int
    amount: float


def discount(fleet: Fleet, year: int) -> float:
    """δ(year) = (1 + rate)^−(year − the plan's first year)."""
    return float((1 + fleet.discount_rate) ** (fleet.first_year - year))


def present_value(fleet: Fleet, payment: Payment) -> float:
    return payment.amount * discount(fleet, payment.year)


def purchase(fleet: Fleet, name: str, period: int) -> list[Payment]:
    """Buying one vehicle, apart from what depends on the number bought."""
    year = fleet.timeline[period - 1].first_year
    price = sum(curve.flat_price(year) for curve in fleet.curves_on(name))
    return [Payment(PROCUREMENT, period, year, price)]


def keeping(fleet: Fleet, cohort: Cohort, period: int) -> list[Payment]:
    """Keeping one vehicle through a period: c·(1 + R·(age − 1)) a year, whether or not it survives."""
    vehicle = cohort.vehicle
    payments = []
    for year in fleet.timeline[period - 1].years:
        growth = 1 + vehicle.operating_growth * (cohort.age(year) - 1)
        payments.append(Payment(OPERATING, period, year, vehicle.operating_cost * growth))
    return payments


def mothballing(fleet: Fleet, name: str, period: int) -> list[Payment]:
    """Storing one vehicle through a period saves R1·c a year, whatever its age."""
    vehicle = fleet.vehicles[name]
    saving = vehicle.mothball_saving * vehicle.operating_cost
    return [Payment(MOTHBALLING, period, year, -saving) for year in fleet.timeline[period - 1].years]


def disposal(fleet: Fleet, cohort: Cohort, period: int) -> Payment:
    """Parting with one vehicle at the end of a period, or at once (period 0).

    Salvage is S·α^age. At the end of the plan the credit is S·max(0, 1 − age/life) instead.
    """
    vehicle = cohort.vehicle
    last_year = fleet.timeline[period - 1].last_year if period else fleet.first_year - 1
    age = cohort.age(last_year)
    if period == len(fleet.timeline):
        credit = vehicle.salvage_value * max(0.0, 1 - age / vehicle.life)
        return Payment(TRUNCATION, period, last_year + 1, -credit)
    return Payment(SALVAGE, max(period, 1), last_year + 1, -vehicle.salvage_value * vehicle.salvage_decay**age)
