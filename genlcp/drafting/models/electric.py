"""Adding electric successors to a draft of positions, with fuel, power, CO2 and chargers."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from genlcp.drafting.cells.words import plain
from genlcp.drafting.classes import Electric, Figures
from genlcp.drafting.models.sketch import USUAL_PRACTICE, Estimate, Sketch, assumed, percent, rounded
from genlcp.drafting.models.sorting import Sorting
from lcp_common.base.errors import a_few
from lcp_common.fleet.assumed import SAME_AS
from lcp_common.input.values import to_number

ALL_ELECTRIC = "all electric"
_LITRES_IN_A_GALLON = 3.785
_FUELS = {"petrol": (3.11, 8.887), "diesel": (3.60, 10.18)}
"""For a US gallon: dollars, from EIA's outlook for 2025, and kg of CO2, from EPA."""
_POWER = (0.14, 0.37)
"""For a kWh: dollars, which is a guess, and kg of CO2, which is EIA's US average for 2023."""
_CHARGERS = {False: ("Charger", 8_500, 0.5), True: ("Fast charger", 110_000, 0.5)}
"""By whether it is fast: its name, its installed cost in California's CALeVIP programme, and how many for a vehicle."""
_CHARGER_LIFE = 10
_YEARS_TO_HALVE = 8
"""The extra price of an electric vehicle is taken to halve in so many years."""
_UPKEEP = 0.6
"""An electric vehicle's upkeep, against that of the one it replaces."""
_FIRST_RESALE = 0.6
_IS_ELECTRIC = r"\b(?:b?ev|ele[ck]?tri(?:c|que|co|sch)|elektro|electroliner|battery)\b"
_IS_HYBRID = r"hybrid|\bp?hev\b"


class Electrification:
    """`mile` is a mile in the draft's unit of distance, and `dollar` a dollar in its money."""

    def __init__(self, sketch: Sketch, table: pd.DataFrame, sorting: Sorting, mile: float, dollar: float) -> None:
        self.sketch = sketch
        self.table = table
        self.sorting = sorting
        self.mile = mile
        self.dollar = dollar
        self.gallon = 1.0 if mile == 1 else _LITRES_IN_A_GALLON
        self.unit = "gallons" if mile == 1 else "litres"
        self.types: dict[str, dict[str, Any]] = sketch.data["vehicles"]
        said = sorting.described + " " + table["fuel"].map(plain)
        self.is_electric = said.str.contains(_IS_ELECTRIC) & ~said.str.contains(_IS_HYBRID)
        self.electric = {name: each.electric for name, each in sorting.figures.items() if each.electric and each.mpg}
        self.successors = {name: self._free_name(f"{name} EV") for name in self.types if name in self.electric}

    def _free_name(self, name: str) -> str:
        return self._free_name(f"{name} (new)") if name in self.types else name

    @property
    def dearest_prices(self) -> "pd.Series[float]":
        """For each vehicle, about what its electric successor costs in the middle of the plan."""
        premium = self.table["type"].map(lambda name: self.electric[name].premium if name in self.electric else 0.0)
        return self.table["price"] * (1 + premium.mask(self.is_electric, 0.0) / 2)

    def add(self) -> None:
        for name in list(self.types):
            own = self.table[self.table["type"] == name]
            self.sketch.enter(("vehicles", name), self._fuel_use(name, own, self.sorting.figures[name]))
            if name in self.successors:
                self.sketch.enter(("vehicles", self.successors[name]), self._successor(name, float(own["share"].sum())))
                self.types[name]["replace_with"] = [name, self.successors[name]]
        self._move_those_electric_already()
        on_gas = self.table["fuel"].map(plain).str.contains(r"\b(?:cng|lng|lpg|gnv|natural gas|propane|hydrogen)\b")
        self.sketch.units.rows.tell(
            on_gas,
            "the vehicle runs on natural gas, propane or hydrogen, but is given the usual fuel and CO2 of its class",
        )
        self._add_resources()
        for is_fast in _CHARGERS:
            self._add_chargers(is_fast)
        scenarios = self.sketch.data["scenarios"]
        scenarios[USUAL_PRACTICE] |= {f"vehicles.{name}.replace_with": [name] for name in self.successors}
        scenarios[ALL_ELECTRIC] = {f"vehicles.{name}.replace_with": [new] for name, new in self.successors.items()}
        self.sketch.remarks["scenarios", ALL_ELECTRIC] = (
            "every successor is electric, where its class has such a vehicle"
        )
        if others := [name for name in self.sorting.figures if name not in self.successors]:
            self.sketch.units.rows.say(f"no electric successor is known for {a_few(others, 8)}")

    def _fuel_use(self, name: str, own: pd.DataFrame, figures: Figures) -> Iterator[Estimate]:
        if not figures.mpg:
            return
        share = float(own["share"].sum())
        if "distance" not in self.types[name]:
            why = f"in {self.sketch.units.measures.distance_unit}; {figures.source_of('miles')}"
            yield assumed("distance", rounded(figures.miles * self.mile, 3), why, share)
        known = own[own["mpg"].notna() & ~self.is_electric[own.index]]
        mpg = len(known) / (1 / known["mpg"]).sum() if len(known) else figures.mpg
        use = {figures.fuel: rounded(self.gallon / (mpg * self.mile), 3)}
        if len(known):
            yield Estimate("per_distance", use, f"{mpg:.3g} mpg, the export's mean")
        else:
            yield assumed(
                "per_distance",
                use,
                f"{self.unit} for one unit of distance, at {mpg:g} mpg; {figures.source_of('mpg')}",
                share / 2,
            )

    def _successor(self, name: str, share: float) -> Iterator[Estimate]:
        electric: Electric = self.electric[name]
        present = self.types[name]
        first_year = self.sketch.data["years"][0]
        prices = {
            first_year + years: rounded(present["unit_cost"] * (1 + premium), 3)
            for years, premium in ((0, electric.premium), (_YEARS_TO_HALVE, electric.premium / 2))
        }
        source = self.sorting.figures[name].source_of("electric")
        yield assumed(
            "unit_cost", prices, f"{percent(electric.premium)} more than {name}, and then half that; {source}", share
        )
        for key in ("life", "life_distance", "urgency", "min_age"):
            if key in present:
                yield assumed(key, present[key], f"{SAME_AS}{name}", share / 2 if key == "life" else 0.0)
        upkeep = {
            end: percent(_UPKEEP * to_number(each) / (1 + electric.premium))
            for end, each in present["operating_cost"].items()
        }
        yield assumed("operating_cost", upkeep, f"{percent(_UPKEEP)} of what {name} costs to run", share / 3)
        at_life = to_number(present["resale"]["at_life"]) / (1 + electric.premium)
        resale = {"first": percent(_FIRST_RESALE), "at_life": percent(min(at_life, _FIRST_RESALE))}
        yield assumed("resale", resale, f"at the end of its life, the same money as {name}", share / 10)
        yield assumed(
            "per_distance", {"power": rounded(electric.kwh / self.mile, 3)}, f"{electric.kwh:g} kWh a mile", share / 10
        )
        yield Estimate("distance", present["distance"])
        yield Estimate("end_credit", "economic")

    def _move_those_electric_already(self) -> None:
        is_moved = self.is_electric & self.table["type"].isin(list(self.successors))
        self.sketch.units.rows.tell(
            is_moved, "the vehicle is taken to be electric already, and its successors will be too"
        )
        for at in np.flatnonzero(is_moved).tolist():
            row = self.sketch.data["roster"][at]
            row["type"] = self.successors[row["type"]]
            self.types[row["type"]]["replace_with"] = [row["type"]]

    def _add_resources(self) -> None:
        used = {resource for each in self.types.values() for resource in each.get("per_distance", ())}
        why = "a usual price in the United States"
        if self.dollar != 1:
            why += ", converted only roughly; it may be far from yours"
        fuels = {name: (price / self.gallon, co2 / self.gallon) for name, (price, co2) in _FUELS.items()}
        for name, (price, co2) in (fuels | {"power": _POWER}).items():
            if name in used:
                is_power = name == "power"
                estimates = [
                    assumed("price", rounded(price * self.dollar, 3), why, 0.3),
                    Estimate("unit", "kWh" if is_power else self.unit),
                    (assumed if is_power else Estimate)(
                        "emits",
                        {"co2": rounded(co2 / 1000, 3)},
                        "tonnes, by the US average" if is_power else "tonnes, by EPA's figure",
                    ),
                ]
                self.sketch.enter(("resources", name), estimates)
        if used:
            self.sketch.enter(("resources", "co2"), [Estimate("unit", "tonnes")])

    def _add_chargers(self, is_fast: bool) -> None:
        served = [new for name, new in self.successors.items() if self.electric[name].fast == is_fast]
        if not served:
            return
        title, price, each_needs = _CHARGERS[is_fast]
        name = self._free_name(title)
        estimates = [
            assumed("life", _CHARGER_LIFE, "our own guess"),
            assumed(
                "unit_cost", rounded(price * self.dollar, 3), "installed, as in California's CALeVIP programme", 0.1
            ),
            assumed("operating_cost", "3%", "of its price"),
            Estimate("mothball_saving", 0),
            Estimate("equipment", True),
            Estimate("end_credit", "economic"),
            Estimate("urgency", "10%"),
        ]
        if electric := sum(row.get("count", 1) for row in self.sketch.data["roster"] if row["type"] in served):
            owned = {self.sketch.units.this_year: math.ceil(each_needs * electric)}
            estimates.append(assumed("inherited", owned, "enough for the vehicles that are electric already"))
        self.sketch.enter(("vehicles", name), estimates)
        rule = [
            Estimate("count", "owned"),
            Estimate("of", [name]),
            Estimate("share_of", "owned"),
            Estimate("among", served),
        ]
        rule.append(assumed("at_least", percent(each_needs), "one charger for two vehicles", 0.05))
        self.sketch.enter(("rules", f"{title.lower()}s"), rule)
