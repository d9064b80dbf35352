"""Adding electric successors to a draft of positions, with fuel, power, CO2 and chargers."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from genlcp.drafting.cells.amounts import HOURS
from genlcp.drafting.cells.words import plain
from genlcp.drafting.classes import Electric
from genlcp.drafting.models.fuel import POWER, Fuel
from genlcp.drafting.models.sketch import USUAL_PRACTICE, Estimate, assumed, percent, rounded
from lcp_common.base.errors import a_few
from lcp_common.fleet.assumed import ELECTRIC_TARGET, SAME_AS
from lcp_common.input.values import to_number

ALL_ELECTRIC = "all electric"
LIKE_FOR_LIKE = "like for like"
_CO2 = {"petrol": 8.887, "diesel": 10.18, POWER: 0.37}
"""Kilograms for a US gallon, from EPA; and for a kWh, which is EIA's US average for 2023."""
_CHARGERS = {False: ("Charger", 8_500, 0.5), True: ("Fast charger", 110_000, 0.5)}
"""By whether it is fast: its name, its installed cost in California's CALeVIP programme, and how many for a vehicle."""
_CHARGER_LIFE = 10
_YEARS_TO_HALVE = 8
"""The extra price of an electric vehicle is taken to halve in so many years."""
_UPKEEP = 0.6
"""An electric vehicle's upkeep, against that of the one it replaces."""
_FIRST_RESALE = 0.6
_WEIGHT_OF_THE_TARGET = 100
"""It is listed right after the budget, since it is what an electric draft is made for."""


class Electrification:
    """The successors of every class that has an electric version."""

    def __init__(self, fuel: Fuel) -> None:
        self.fuel = fuel
        self.sketch = fuel.sketch
        self.table = fuel.table
        self.sorting = fuel.sorting
        self.is_electric = fuel.is_electric
        self.types: dict[str, dict[str, Any]] = self.sketch.data["vehicles"]
        by_hours = set(self.table["type"][self.table["unit"] == HOURS])
        self.electric = {
            name: each.electric
            for name, each in self.sorting.figures.items()
            if each.electric and each.mpg and name not in by_hours
        }
        self.successors = {name: self.sketch.free_name(f"{name} EV") for name in self.types if name in self.electric}

    @property
    def dearest_prices(self) -> "pd.Series[float]":
        """For each vehicle, about what its electric successor costs in the middle of the plan."""
        premium = self.table["type"].map(lambda name: self.electric[name].premium if name in self.electric else 0.0)
        return self.table["price"] * (1 + premium.mask(self.is_electric, 0.0) / 2)

    def add(self) -> None:
        for name in list(self.types):
            own = self.table[self.table["type"] == name]
            self.sketch.enter(("vehicles", name), self.fuel.of_type(name))
            if name in self.successors:
                self.sketch.enter(("vehicles", self.successors[name]), self._successor(name, float(own["share"].sum())))
                self.types[name]["replace_with"] = [name, self.successors[name]]
        self._move_those_electric_already()
        on_gas = self.table["fuel"].map(plain).str.contains(r"\b(?:cng|lng|lpg|gnv|natural gas|propane|hydrogen)\b")
        self.sketch.units.rows.tell(
            on_gas,
            "the vehicle runs on natural gas, propane or hydrogen, but is given the usual fuel and CO2 of its class",
        )
        self.fuel.add_resources()
        self._add_emissions()
        for is_fast in _CHARGERS:
            self._add_chargers(is_fast)
        scenarios = self.sketch.data["scenarios"]
        like_for_like: dict[str, Any] = {f"vehicles.{name}.replace_with": [name] for name in self.successors}
        if self.successors:
            self._add_target()
            like_for_like[f"rules.{ELECTRIC_TARGET}.at_least"] = "0%"
        scenarios[USUAL_PRACTICE] |= like_for_like
        scenarios[LIKE_FOR_LIKE] = like_for_like
        self.sketch.remarks["scenarios", LIKE_FOR_LIKE] = "no vehicle goes electric, and the budget is the same"
        scenarios[ALL_ELECTRIC] = {f"vehicles.{name}.replace_with": [new] for name, new in self.successors.items()}
        self.sketch.remarks["scenarios", ALL_ELECTRIC] = (
            "every successor is electric, where its class has such a vehicle"
        )
        if others := [name for name in self.sorting.figures if name not in self.successors]:
            self.sketch.units.rows.say(f"no electric successor is known for {a_few(others, 8)}")

    def _add_target(self) -> None:
        electric = list(self.successors.values())
        why = "type a target such as 50% by 2032. It is a share of the vehicles whose class has an electric version"
        rule = [
            Estimate("count", "owned"),
            Estimate("of", electric),
            Estimate("share_of", "owned"),
            Estimate("among", [*self.successors, *electric]),
            assumed("at_least", "0%", why, _WEIGHT_OF_THE_TARGET),
        ]
        self.sketch.enter(("rules", ELECTRIC_TARGET), rule)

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
        why = f"{percent(_UPKEEP)} of what {name} costs to run"
        if by_distance := present.get("distance_cost"):
            first = rounded(_UPKEEP * by_distance["first"], 3)
            yield assumed("distance_cost", by_distance | {"first": first}, why, share / 3)
        else:
            ends = present["operating_cost"].items()
            upkeep = {end: percent(_UPKEEP * to_number(each) / (1 + electric.premium)) for end, each in ends}
            yield assumed("operating_cost", upkeep, why, share / 3)
        at_life = to_number(present["resale"]["at_life"]) / (1 + electric.premium)
        resale = {"first": percent(_FIRST_RESALE), "at_life": percent(min(at_life, _FIRST_RESALE))}
        yield assumed("resale", resale, f"at the end of its life, the same money as {name}", share / 10)
        yield assumed(
            "per_distance",
            {POWER: rounded(electric.kwh / self.fuel.mile, 3)},
            f"{electric.kwh:g} kWh a mile",
            share / 10,
        )
        yield from (
            Estimate(key, present[key]) for key in ("distance", "distance_unit", "urgency_of") if key in present
        )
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

    def _add_emissions(self) -> None:
        used = list(self.sketch.data.get("resources", ()))
        for name in used:
            if name == POWER:
                emits = assumed("emits", {"co2": rounded(_CO2[name] / 1000, 3)}, "tonnes, by the US average")
            else:
                tonnes = rounded(_CO2[name] / self.fuel.gallon / 1000, 3)
                emits = Estimate("emits", {"co2": tonnes}, "tonnes, by EPA's figure")
            self.sketch.enter(("resources", name), [emits])
        if used:
            self.sketch.enter(("resources", "co2"), [Estimate("unit", "tonnes")])

    def _add_chargers(self, is_fast: bool) -> None:
        served = [new for name, new in self.successors.items() if self.electric[name].fast == is_fast]
        if not served:
            return
        title, price, each_needs = _CHARGERS[is_fast]
        name = self.sketch.free_name(title)
        estimates = [
            assumed("life", _CHARGER_LIFE, "our own guess"),
            assumed(
                "unit_cost",
                rounded(price * self.fuel.dollar, 3),
                "installed, as in California's CALeVIP programme",
                0.1,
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
