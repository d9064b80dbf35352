"""What the fleet's own records say of its upkeep, so that a manager can judge the costs that the plan rests on."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lcp_common.base.errors import counted
from lcp_common.exchange.matrix import Floats, Indices
from lcp_common.fleet.assumed import unchanged
from lcp_common.fleet.holdings.arrays import Holding, Holdings
from lcp_common.fleet.holdings.life_costs import LifeCosts
from lcp_common.fleet.positions import positions_of
from lcp_common.fleet.schema.model import Fleet, once_for_each_model
from repgen.charts import Scatter
from repgen.content import FromRecords
from repgen.wording import money

_ONE_UNIT = {"miles": "a mile", "km": "a km", "hours": "an hour", None: "a unit of distance"}
_HIGHEST = 3
"""Times the top of the curve. A vehicle that hardly moves has a huge cost a mile, which would flatten the chart."""
_ENOUGH_FOR_A_MEAN = 3


class _Seen(NamedTuple):
    """One vehicle's upkeep on record, and what that is to be divided by."""

    age: float
    upkeep: float
    exposure: float
    years: float


@once_for_each_model
def from_records(fleet: Fleet) -> FromRecords | None:
    """None for a model with no upkeep on record."""
    by_type: dict[str, list[_Seen]] = defaultdict(list)
    for position in positions_of(fleet) if fleet.evidence else ():
        row = position.row
        known = fleet.evidence.get(row.id)
        if known and known.upkeep is not None and known.years and known.age:
            by_distance = fleet.vehicles[row.type].distance_cost is not None
            if exposure := known.covered if by_distance else known.years * position.size:
                by_type[row.type].append(_Seen(known.age, known.upkeep, exposure, known.years))
    if not by_type:
        return None
    largest_first = sorted(by_type, key=lambda name: -len(by_type[name]))
    sentences = [_extent(fleet, [each for own in by_type.values() for each in own]), *_check_on_the_last_year(fleet)]
    return FromRecords(sentences, [_chart(fleet, name, by_type[name]) for name in largest_first])


def _extent(fleet: Fleet, seen: Sequence[_Seen]) -> str:
    years = counted(round(sum(each.years for each in seen)), "year")
    vehicles = f"{len(seen):,} of the {counted(len(fleet.roster), 'vehicle')}"
    return f"Your records give the upkeep of {vehicles}, for {years} of service between them."


def _check_on_the_last_year(fleet: Fleet) -> Iterator[str]:
    known = (fleet.evidence.get(row.id) for row in fleet.roster)
    pairs = [(each.last_upkeep, each.predicted) for each in known if each]
    real, predicted = np.array([pair for pair in pairs if None not in pair], float).reshape(-1, 2).T
    if real.sum() > 0:
        bias = predicted.sum() / real.sum() - 1
        yield (
            f"As a check, the earlier years alone were used to predict the last year of "
            f"{counted(len(real), 'vehicle')}, given how far each then went. They predicted "
            f"{money(predicted.sum(), fleet.unit)} against a real {money(real.sum(), fleet.unit)}, which is "
            f"{abs(bias):.0%} too {'high' if bias > 0 else 'low'}. For one vehicle they missed by "
            f"{money(np.abs(predicted - real).mean(), fleet.unit)} on average."
        )


def _chart(fleet: Fleet, name: str, seen: Sequence[_Seen]) -> Scatter:
    vehicle = fleet.vehicles[name]
    age, upkeep, exposure, years = np.array(seen).T
    ages = np.arange(1, max(math.ceil(age.max()), vehicle.life) + 1)
    curve = _curve(fleet, name, ages)
    whole_years = np.rint(age).astype(np.intp)
    shared = np.flatnonzero(np.bincount(whole_years) >= _ENOUGH_FOR_A_MEAN)
    means = np.bincount(whole_years, upkeep)[shared] / np.bincount(whole_years, exposure)[shared]
    top = max(_HIGHEST * curve.max(), np.median(upkeep / exposure))
    key = "distance_cost" if vehicle.distance_cost else "operating_cost"
    note = f"{counted(len(seen), 'vehicle')}, with {counted(max(round(years.sum()), 1), 'year')} of records."
    if f"vehicles.{name}.{key}" not in unchanged(fleet, fleet.fitted):
        note += " The curve is the model's own, and was not fitted to them."
    if above := int((upkeep / exposure > top).sum()):
        note += f" {above:,} of them {'are' if above > 1 else 'is'} above the top of the chart."

    def points(xs: Floats | Indices, ys: Floats) -> list[tuple[float, float]]:
        return [(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True) if y <= top]

    each = _ONE_UNIT[vehicle.distance_unit] if vehicle.distance_cost else "a year"
    dots = points(age, upkeep / exposure)
    return Scatter(name, dots, points(shared, means), points(ages, curve), f"{fleet.unit or 'cost'} {each}", note)


def _curve(fleet: Fleet, name: str, ages: Indices) -> Floats:
    """For one unit of distance; or for a year, in a vehicle of the type's own price."""
    vehicle = fleet.vehicles[name]
    if vehicle.distance_cost:
        return np.array([vehicle.distance_cost.at(age) for age in ages.tolist()])
    year = fleet.first_year
    new = Holding(fleet.type_numbers[name], 1, 1, year, year + vehicle.life - 1, vehicle.life)
    return LifeCosts(fleet, Holdings.of([new] * len(ages))).running(ages)
