"""What the model that is being updated knew of each vehicle."""

import math

import numpy as np
import pandas as pd

from genlcp.drafting.history.joining import NO_VEHICLE, Ids
from genlcp.drafting.units import Units
from lcp_common.fleet.schema.evidence import MEASURED, Evidence
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.roster import is_a_later_vehicle
from lcp_common.input.varying import Rising

_NO_EVIDENCE = Evidence.model_validate({})
_FIGURES = ("odometer", "distance", "upkeep", "years", "covered", "moment", "rise")


def known_before(model: Fleet | None, units: Units) -> pd.DataFrame:
    """For each vehicle by its number: its last odometer, any measured distance, its upkeep on record, and its rise.

    `moved` is the years by which the plan has moved on. A vehicle that has only taken over an id has nothing.
    """
    count = len(units.table)
    known = pd.DataFrame(math.nan, pd.RangeIndex(count), list(_FIGURES))
    sources, meters = np.full((2, count), "", object)
    if model:
        ids = Ids(units.table["id"])
        years = units.table["year"].tolist()
        figures = known.to_numpy(copy=True)
        for row in model.roster:
            number = ids.number_of(row.id)
            if number == NO_VEHICLE or is_a_later_vehicle(years[number], row.year, model.first_year):
                continue
            evidence = model.evidence.get(row.id, _NO_EVIDENCE)
            distance = evidence.distance if evidence.distance_from in MEASURED else None
            moment = None if evidence.age is None else row.year + evidence.age - 0.5
            curve = model.vehicles[row.type].distance_cost
            rise = curve.rise if isinstance(curve, Rising) else None
            figures[number] = np.array(
                [row.odometer, distance, evidence.upkeep, evidence.years, evidence.covered, moment, rise], float
            )
            sources[number] = evidence.distance_from or ""
            meters[number] = model.vehicles[row.type].distance_unit or ""
        known[:] = figures
    moved = units.this_year + 1 - model.first_year if model else 0
    return known.assign(distance_from=sources, unit=meters, moved=moved)
