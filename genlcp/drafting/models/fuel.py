"""What a draft's vehicles burn, and what that costs."""

from collections.abc import Iterator

import pandas as pd

from genlcp.drafting.cells.amounts import HOURS
from genlcp.drafting.classes import Figures
from genlcp.drafting.measures import LITRES_IN_A_GALLON
from genlcp.drafting.models.sketch import Estimate, Sketch, assumed, fitted, rounded
from genlcp.drafting.models.sorting import Sorting
from lcp_common.base.errors import counted

POWER = "power"
_PRICES = {"petrol": 3.11, "diesel": 3.60, POWER: 0.14}
"""Dollars for a US gallon, from EIA's outlook for 2025; and for a kWh, which is a guess."""
_KWH_FOR_A_GALLON = 8
"""For a class with no figure of its own. The shipped classes go as far on 7 to 10 kWh as on a gallon."""


class Fuel:
    """`mile` is a mile in the draft's unit of distance, and `dollar` a dollar in its money."""

    def __init__(self, sketch: Sketch, table: pd.DataFrame, sorting: Sorting, mile: float, dollar: float) -> None:
        self.sketch = sketch
        self.table = table
        self.sorting = sorting
        self.mile = mile
        self.dollar = dollar
        self.gallon = 1.0 if mile == 1 else LITRES_IN_A_GALLON
        self.unit = "gallons" if mile == 1 else "litres"
        self.is_electric = sorting.is_electric

    def add_where_there_is_a_distance(self) -> None:
        """For a plain draft. The vehicles that are electric already get a type of their own, which burns nothing."""
        types = self.sketch.data["vehicles"]
        for name in [name for name, each in types.items() if "distance" in each]:
            self.sketch.enter(("vehicles", name), self.of_type(name))
            is_moved = self.is_electric & (self.table["type"] == name)
            if "per_distance" in types[name] and is_moved.any():
                self._move(name, is_moved)
        self.add_resources()

    def _move(self, name: str, is_moved: "pd.Series[bool]") -> None:
        figures = self.sorting.figures[name]
        new = name
        if is_moved.sum() < (self.table["type"] == name).sum():
            new = self.sketch.free_name(f"{name} (electric)")
            self.sketch.copy_type(name, new)
            self.sketch.data["vehicles"][new]["replace_with"] = [new]
            self.sketch.move_rows(is_moved, new)
            self.sketch.units.rows.tell(is_moved, f"the vehicle is taken to be electric, so its type is {new}")
        kwh = figures.electric.kwh if figures.electric else _KWH_FOR_A_GALLON / (figures.mpg or 1)
        use = assumed("per_distance", {POWER: rounded(kwh / self.mile, 3)}, f"{kwh:.2g} kWh a mile")
        self.sketch.enter(("vehicles", new), [use])

    def of_type(self, name: str) -> Iterator[Estimate]:
        """A type with no distance is given its class's."""
        figures: Figures = self.sorting.figures[name]
        own = self.table[self.table["type"] == name]
        known = own[own["mpg"].notna() & ~self.is_electric[own.index]]
        if (own["unit"] == HOURS).any() or not (figures.mpg or (len(known) and own["distance"].count())):
            return
        share = float(own["share"].sum())
        if "distance" not in self.sketch.data["vehicles"][name]:
            why = f"in {self.sketch.units.measures.distance_unit}; {figures.source_of('miles')}"
            yield assumed("distance", rounded(figures.miles * self.mile, 3), why, share)
        miles = known["distance"].fillna(0).clip(lower=1)
        mpg = miles.sum() / (miles / known["mpg"]).sum() if len(known) else figures.mpg or 1.0
        use = {figures.fuel: rounded(self.gallon / (mpg * self.mile), 3)}
        what = f"{self.unit} for one unit of distance, at {mpg:.3g} mpg"
        if len(known):
            yield fitted(
                "per_distance", use, f"{what}, which is the mean of {counted(len(known), 'vehicle')} in your records"
            )
        else:
            yield assumed("per_distance", use, f"{what}; {figures.source_of('mpg')}", share / 2)

    def add_resources(self) -> None:
        types = self.sketch.data["vehicles"]
        why = "a usual price in the United States"
        if self.dollar != 1:
            why += ", converted only roughly; it may be far from yours"
        for name, usual in _PRICES.items():
            if users := [each for each, vehicle in types.items() if name in vehicle.get("per_distance", ())]:
                gallon, unit = (1.0, "kWh") if name == POWER else (self.gallon, self.unit)
                paid = self.table["fuel_price"][self.table["type"].isin(users) & (name != POWER)].dropna()
                price = assumed("price", rounded(usual * self.dollar / gallon, 3), why, 0.3)
                if len(paid):
                    price = fitted(
                        "price", rounded(paid.median() / gallon, 3), "the median of your last year of tickets"
                    )
                self.sketch.enter(("resources", name), [price, Estimate("unit", unit)])
