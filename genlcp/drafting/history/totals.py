"""What a table with a row for each vehicle says of use and upkeep: the export itself, or a file of records."""

import pandas as pd

from genlcp.drafting.cells.status import marks_of_low_use
from genlcp.drafting.headings import year_in
from genlcp.drafting.measures import IN_HOURS, Measures

KEYS = (*IN_HOURS, *IN_HOURS.values(), "lifetime_cost", "operating_cost", "mpg", "low_use")
"""Those that a file of records may add to the export's."""


class Totals:
    """`values` has a column for each of the keys, and a row for each of the export's vehicles, by its number."""

    def __init__(self, measures: Measures, vehicles: "pd.Series[int]", count: int) -> None:
        rows = measures.rows
        self.source = rows.export.source
        self.taken = taken = rows.columns.taken
        is_used = (vehicles >= 0) & ~vehicles.duplicated()
        rows.tell((vehicles >= 0) & ~is_used, "the vehicle already has an earlier row, so this one is left out")

        def by_vehicle(values: "pd.Series[float] | pd.Series[bool]") -> "pd.Series[float]":
            return values[is_used].set_axis(vehicles[is_used]).astype(float).reindex(range(count))

        marks = marks_of_low_use(taken.get("low_use", ""), rows.cells("low_use"))
        read = measures.values | {"low_use": marks.astype(float).where(rows.cells("low_use") != "")}
        self.values = pd.DataFrame({key: by_vehicle(read[key]) for key in KEYS})
        self.has_own_unit = by_vehicle(measures.has_own_unit) > 0
        self.year_of_costs = year_in(taken.get("operating_cost", ""))
        self.earlier_costs = {year: by_vehicle(costs) for year, costs in measures.earlier_costs().items()}
        if marks[is_used].any():
            rows.say(f"{marks[is_used].sum():,} of the export's vehicles are marked as under-used")
