"""Values that are valid, but that no planner would mean: 3 for 3%, 0.7 for 70%, dollars among millions."""

from collections.abc import Iterator

from genlcp.fleet.cautions.case import Case
from lcp_common.fleet.schema.curve import Curve
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.vehicle import Vehicle
from lcp_common.input.document import KeyPath
from lcp_common.input.fields import ECONOMIC
from lcp_common.input.schema import Record, dated_values
from lcp_common.input.values import Percent
from lcp_common.input.varying import ByAge, Dated, OverLife, amount_of

_HIGHEST_RATE = 0.3
_HIGHEST_GROWTH = 0.75
_LEAST_RETENTION = 0.5
_LEAST_EXPONENT = 0.5
_LONGEST_LIFE = 100
_LONGEST_LEAD_TIME = 5
"""Even a fire engine arrives within four years."""
_LARGE_PRICE = 200
"""Beside a price of this much, an amount of at most 1 is more likely a share."""
_OTHER_UNIT = 200
"""A year's running that costs this many times the price is in another unit."""


def _too_high(subject: str, path: KeyPath, rate: float) -> Case:
    problem = f"{rate:g} is {100 * rate:,g}% a year"
    return Case(subject, path, problem, f"If {rate:g}% is meant, write it with the % sign.")


def _rates(fleet: Fleet) -> Iterator[Case]:
    for key in ("discount_rate", "inflation"):
        if (rate := getattr(fleet, key)) > _HIGHEST_RATE:
            yield _too_high(key, (key,), rate)


def _rates_of_interest(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        if vehicle.loan and vehicle.loan.rate > _HIGHEST_RATE:
            yield _too_high(name, ("vehicles", name, "loan"), vehicle.loan.rate)
    for name, fund in fleet.funds.items():
        if fund.interest > _HIGHEST_RATE:
            yield _too_high(name, ("funds", name, "interest"), fund.interest)


def _lead_times_in_months(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        if vehicle.lead_time > _LONGEST_LEAD_TIME:
            yield Case(name, ("vehicles", name, "lead_time"), f"this is {vehicle.lead_time} years", "Give it in years.")


def _operating_growth(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        if vehicle.operating_growth > _HIGHEST_GROWTH:
            yield _too_high(name, ("vehicles", name, "operating_growth"), vehicle.operating_growth)


def _growth_by_year(fleet: Fleet) -> Iterator[Case]:
    records: dict[KeyPath, Record] = {(): fleet}
    for table in ("vehicles", "tasks", "resources", "rules", "funds"):
        records |= {(table, name): record for name, record in getattr(fleet, table).items()}
    for path, record in records.items():
        for place, value in dated_values(record):
            if value.growth and value.growth > _HIGHEST_RATE:
                yield _too_high(str((path or place)[-1]), (*path, *place, "growth"), value.growth)


def _losses_for_retention(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        if (share := vehicle.retention.at(1)) < _LEAST_RETENTION:
            problem = f"only {100 * share:g}% would survive the first year"
            remedy = f"If {100 * share:g}% is the share that is lost, write {100 - 100 * share:g}%."
            yield Case(name, ("vehicles", name, "retention"), problem, remedy)


def _steep_learning(fleet: Fleet) -> Iterator[Case]:
    curves: dict[KeyPath, Curve] = {("vehicles", name): each for name, each in fleet.vehicles.items()}
    curves |= {("programs", name): each for name, each in fleet.programs.items()}
    for path, curve in curves.items():
        if curve.learning_exponent is not None and curve.learning_exponent < _LEAST_EXPONENT:
            fall = 1 - 2 ** (curve.learning_exponent - 1)
            problem = f"the average price would fall by {fall:.0%} with each doubling"
            remedy = f"If a fall of {100 * curve.learning_exponent:g}% is meant, give it as learning_rate."
            yield Case(str(path[1]), (*path, "learning_exponent"), problem, remedy)


def _lives_in_months(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        if vehicle.life > _LONGEST_LIFE:
            yield Case(name, ("vehicles", name, "life"), f"this is {vehicle.life} years", "Give it in years.")


def _figures(vehicle: Vehicle, key: str) -> list[float | Percent]:
    value = getattr(vehicle, key)
    if isinstance(value, ByAge | Dated | OverLife):
        return list(value.figures)
    return [0.0 if value in (None, ECONOMIC) else value]


def _shares_without_their_sign(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        price = vehicle.unit_cost.at(fleet.first_year)
        for key in ("resale", "end_credit", "salvage_value", "grant"):
            most = max(amount_of(figure, price) for figure in _figures(vehicle, key))
            if price >= _LARGE_PRICE and 0 < most < 1:
                problem = f"{most:g} is an amount of money, beside a price of {price:,.10g}"
                yield Case(name, ("vehicles", name, key), problem, f"For a share of the price, write {100 * most:g}%.")


def _two_units_of_money(fleet: Fleet) -> Iterator[Case]:
    for name, vehicle in fleet.vehicles.items():
        price = vehicle.unit_cost.at(fleet.first_year)
        running = vehicle.operating_cost.least(price)
        if price and running > _OTHER_UNIT * price:
            problem = f"running it for a year costs {running:,.10g}, and buying it costs {price:,.10g}"
            yield Case(name, ("vehicles", name, "operating_cost"), problem, "Give all money in one unit.")


CAUSES = (
    _rates,
    _rates_of_interest,
    _lead_times_in_months,
    _operating_growth,
    _growth_by_year,
    _losses_for_retention,
    _steep_learning,
    _lives_in_months,
    _shares_without_their_sign,
    _two_units_of_money,
)
