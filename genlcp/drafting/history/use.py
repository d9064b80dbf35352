"""How far each vehicle goes in a year, from the best evidence that there is."""

import numpy as np
import pandas as pd

from genlcp.drafting.cells.amounts import HOURS, KILOMETRES
from genlcp.drafting.history.meters import Meter, meter_of
from genlcp.drafting.history.records import Records
from genlcp.drafting.measures import IN_HOURS, KM_IN_A_MILE
from lcp_common.base.errors import a_few, counted
from lcp_common.exchange.matrix import Floats, Indices
from lcp_common.fleet.schema.evidence import (
    A_YEARS_TOTAL,
    METER_READINGS,
    ODOMETER_AND_AGE,
    PART_OF_A_YEAR,
    TWO_ODOMETERS,
)

MILES_IN_AN_HOUR = 30
"""The usual rule by which a workshop compares a machine's hours with a vehicle's miles."""
_FURTHEST = 150_000
"""Miles in a year. More is a misread odometer."""
_LEAP = 3
"""A year's distance is doubted if it is so many times the vehicle's usual one, and over that part of the furthest."""
_MOST_HOURS = 8760
_HARD_WORK = 3000
"""Hours in a year. A machine whose bare meter shows more is counting something else."""
_ENOUGH_TIME = 0.49
"""Years. Half a year of readings is taken as a measurement, though it may miss a season."""
_A_QUARTER = 0.25
"""Years. A shorter time says less than the type's usual distance does, so the two are blended."""
_NEARLY_A_YEAR = 0.9
_STALE = 2
"""Readings that end over so many years before the plan starts no longer say how far a vehicle goes."""


class Use:
    """`table` has each vehicle's `unit`, `odometer`, yearly `distance` and `distance_from`, by its number.

    `as_given` is the yearly distance that a table gave, even if that was for only a part of a year.
    """

    def __init__(
        self, records: Records, types: "pd.Series[str]", is_a_machine: "pd.Series[bool]", before: pd.DataFrame
    ) -> None:
        self.records = records
        self.calendar = records.calendar
        self.rows = records.units.rows
        self.types = types
        self.usual_unit = records.units.measures.distance_unit
        self.mile = KM_IN_A_MILE if self.usual_unit == KILOMETRES else 1.0
        self.years_run = pd.Series(np.maximum(self.calendar.exported - self.calendar.first_run, 1 / 365))
        self.events = records.events
        given = self._in_each_types_unit(records.given, is_a_machine)
        self.furthest = np.where(self.is_in_hours, _MOST_HOURS, _FURTHEST * self.mile)
        self.odometer, self.as_given = self._believable(given["odometer"], given["distance"])
        unit = pd.Series(np.where(self.is_in_hours, HOURS, self.usual_unit), dtype=object)
        before = before.where((before["unit"] == unit) | ((before["unit"] == "") & ~self.is_in_hours))
        self._leave_out_impossible_changes(before)
        self.meters = self._meters()
        self.table = pd.DataFrame({"unit": unit, "distance": np.nan, "distance_from": ""})
        self._find_distances(before)
        self.table["odometer"] = self.odometer.fillna(self._odometers_from_readings())

    def _tell(self, which: "pd.Series[bool]", what: str) -> None:
        self.rows.tell(which.set_axis(self.rows.table.index), what)

    def _in_each_types_unit(self, given: pd.DataFrame, is_a_machine: "pd.Series[bool]") -> pd.DataFrame:
        """A type has one cost for each unit of distance, so all its vehicles must count the same thing."""
        has_hours = given[list(IN_HOURS.values())].gt(0).any(axis="columns")
        has_distance = given[list(IN_HOURS)].gt(0).any(axis="columns")
        has_own_unit = pd.concat([each.has_own_unit for each in self.records.totals], axis="columns").any(
            axis="columns"
        )
        pace = given["distance"].fillna(given["odometer"] / self.years_run.clip(lower=1))
        is_bare = is_a_machine & has_distance & ~has_hours & ~has_own_unit
        is_bare &= pace.where(is_bare).groupby(self.types).transform("median") <= _HARD_WORK
        self._tell(is_bare, "the vehicle is a machine, so its meter is taken to count hours")
        for key, in_hours in IN_HOURS.items():
            given = given.assign(**{in_hours: given[in_hours].mask(is_bare, given[key]), key: given[key].mask(is_bare)})
        has_hours, has_distance = has_hours | is_bare, has_distance & ~is_bare
        read = self.events[self.events["reading"].notna() | self.events["covered"].notna()]
        numbers = given.index.to_series()
        has_a_bare_meter = numbers.isin(read["vehicle"][read["unit"] == ""]) & ~has_hours & ~has_distance
        has_hours |= numbers.isin(read["vehicle"][read["unit"] == HOURS]) | (has_a_bare_meter & is_a_machine)
        has_distance |= numbers.isin(read["vehicle"][~read["unit"].isin(["", HOURS])])
        has_distance |= has_a_bare_meter & ~is_a_machine
        votes = (has_hours.astype(int) - has_distance.astype(int)).groupby(self.types).transform("sum")
        self.is_in_hours = (votes > 0) | (is_a_machine & has_hours.groupby(self.types).transform("any") & (votes == 0))
        is_unlike = (has_distance & ~has_hours).where(self.is_in_hours, has_hours & ~has_distance)
        self._tell(
            is_unlike & ~self.is_in_hours, "the meter is in hours, unlike most of its type, so it counts as blank"
        )
        self._tell(
            is_unlike & self.is_in_hours, "the meter is not in hours, unlike most of its type, so it counts as blank"
        )
        return pd.DataFrame({key: given[hours].where(self.is_in_hours, given[key]) for key, hours in IN_HOURS.items()})

    def _believable(
        self, odometer: "pd.Series[float]", distance: "pd.Series[float]"
    ) -> "tuple[pd.Series[float], pd.Series[float]]":
        """A reading of 0 on an old vehicle was never taken."""
        odometer = odometer.mask((odometer == 0) & (self.years_run > 1))
        is_absurd = (odometer / self.years_run.clip(lower=1) > self.furthest) | (distance > self.furthest)
        self._tell(is_absurd, "the distance is more than any vehicle covers, so it counts as blank")
        return odometer.mask(is_absurd), distance.mask(is_absurd)

    def _leave_out_impossible_changes(self, before: pd.DataFrame) -> None:
        """The model's reading then stands, and so does its yearly distance."""
        covered = self.odometer - before["odometer"]
        # A reading that came from dated records was carried on to the plan's start, and may be a little ahead.
        has_fallen = covered < -_A_QUARTER * before["distance"].fillna(0)
        lifelong = before["odometer"] / (self.years_run - before["moved"]).clip(lower=1)
        most = np.minimum(np.maximum(_LEAP * lifelong, self.furthest / _LEAP), self.furthest)
        has_leapt = covered > most * before["moved"].clip(lower=1)
        remedy = "so the model's reading is kept. If the new one is right, type it into the roster"
        for which, what in (
            (has_fallen, "reads less than in the model"),
            (has_leapt, "has risen by more than is believable"),
        ):
            self.rows.tell(which.set_axis(self.rows.table.index), f"the odometer {what}, {remedy}", is_a_warning=True)
        self.odometer = self.odometer.mask(has_fallen | has_leapt)

    def _lines_with(self, key: str) -> pd.DataFrame:
        """Those that are in their vehicle's unit, or name none."""
        lines = self.events[self.events[key].notna()]
        is_in_hours = self.is_in_hours.to_numpy()[lines["vehicle"]]
        return lines[(lines["unit"] == "") | ((lines["unit"] == HOURS) == is_in_hours)]

    def _meters(self) -> dict[int, Meter]:
        lines = self._lines_with("reading").query("reading > 0").sort_values(["vehicle", "moment", "reading"])
        vehicles, starts = np.unique(lines["vehicle"], return_index=True)
        moments, readings = (np.split(lines[key].to_numpy(), starts[1:]) for key in ("moment", "reading"))
        first_run = np.where(self.calendar.is_new, self.calendar.earliest, self.calendar.year)
        meters = {
            vehicle: meter
            for vehicle, *own in zip(vehicles.tolist(), moments, readings, strict=False)
            if (meter := meter_of(own[0], own[1], first_run[vehicle], self.furthest[vehicle]))
        }
        ids = self.records.units.table["id"].to_numpy()
        if slips := {ids[vehicle]: meter.slips for vehicle, meter in meters.items() if meter.slips}:
            most = a_few(sorted(slips, key=slips.__getitem__, reverse=True))
            what = f"{sum(slips.values()):,} of the records' {counted(len(lines), 'reading')} go backwards or jump"
            self.rows.say(f"{what}, and are not believed. They are of these vehicles: {most}")
        return meters

    def _find_distances(self, before: pd.DataFrame) -> None:
        """Each source serves only for the vehicles that no better one has settled."""
        in_service = self.calendar.exported - pd.Series(self.calendar.bought)
        pace, years, ends = self._from_lines()
        is_recent = ends > self.calendar.first_year - _STALE
        self._take(pace.where((years >= _NEARLY_A_YEAR) & is_recent), METER_READINGS)
        self._take(self.as_given.where(in_service >= _NEARLY_A_YEAR), A_YEARS_TOTAL)
        self._take(pace.where((years >= _ENOUGH_TIME) & is_recent), METER_READINGS)
        between = self._between_two_odometers(before)
        self._take(
            between, TWO_ODOMETERS, "the yearly distance is worked out from the last odometer reading and this one"
        )
        for source in (A_YEARS_TOTAL, METER_READINGS, TWO_ODOMETERS):
            self._take(before["distance"].where(before["distance_from"] == source), source)

        # A new vehicle's total may be for a few months, or may be the planner's estimate of a whole year.
        usual = self.table["distance"].groupby(self.types).transform("median")
        is_its_whole_life = ~(self.odometer > 1.1 * self.as_given)
        self._take(self.as_given.clip(lower=usual.where(is_its_whole_life)), PART_OF_A_YEAR)
        is_long = self.years_run >= 1
        over_its_life = self.odometer / self.years_run
        usual = usual.fillna(over_its_life.where(is_long).groupby(self.types).transform("median"))
        self._take(
            _blended(pace, years, over_its_life.where(is_long).fillna(usual)).where(
                is_recent | ~is_long | self.odometer.isna()
            ),
            PART_OF_A_YEAR,
            "the records cover too little recent time to measure the yearly distance, so it is only estimated",
        )
        self._take(
            _blended(over_its_life, self.years_run, usual),
            ODOMETER_AND_AGE,
            "the yearly distance is worked out as the odometer reading divided by the age",
        )

    def _take(self, distance: "pd.Series[float]", source: str, told: str = "") -> None:
        is_taken = self.table["distance"].isna() & (distance <= self.furthest)
        self.table["distance"] = self.table["distance"].mask(is_taken, distance.round())
        self.table["distance_from"] = self.table["distance_from"].mask(is_taken, source)
        if told:
            self._tell(is_taken, told)

    def _from_lines(self) -> "tuple[pd.Series[float], pd.Series[float], pd.Series[float]]":
        """Each vehicle's latest yearly pace, the years over which it was watched, and when those ended."""
        found = pd.DataFrame(np.nan, self.types.index, ["pace", "years", "end"])
        if self.meters:
            found.loc[list(self.meters)] = [
                (each.yearly, each.years, each.moments[-1]) for each in self.meters.values()
            ]
        if covering := [each for each in self.records.lines if each.events["covered"].count()]:
            end = max(each.end for each in covering)
            start = max(min(each.start for each in covering), end - 1)
            lines = self._lines_with("covered")
            covered = lines[lines["moment"] > start].groupby("vehicle")["covered"].sum().reindex(found.index)
            years = end - pd.Series(np.maximum(self.calendar.bought, start))
            trips = pd.DataFrame({"pace": covered / years, "years": years, "end": end})[covered.notna() & (years > 0)]
            found = found.where(found["years"] >= _ENOUGH_TIME).fillna(trips).fillna(found)
        # A vehicle that takes fuel has moved, whatever its driver keys in.
        found[(found["pace"] == 0) & found.index.isin(self.events["vehicle"][self.events["gallons"] > 0])] = np.nan
        return found["pace"], found["years"], found["end"]

    def _between_two_odometers(self, before: pd.DataFrame) -> "pd.Series[float]":
        """A reading that has not changed was most likely not taken again."""
        covered = self.odometer - before["odometer"]
        return (covered / before["moved"]).where((covered > 0) & (before["moved"] > 0))

    def _odometers_from_readings(self) -> "pd.Series[float]":
        """Each last reading, carried on to the start of the plan."""
        last = pd.DataFrame(
            [(each.moments[-1], each.readings[-1]) for each in self.meters.values()],
            list(self.meters),
            ["moment", "reading"],
            float,
        ).reindex(self.table.index)
        return (last["reading"] + self.table["distance"] * (self.calendar.first_year - last["moment"])).round()

    def covered(self, vehicles: Indices, start: Floats, end: Floats) -> Floats:
        """The distance between two moments, for each of these vehicles; NaN for one that has no distance.

        It is read off the vehicle's meter where that was watched. Before then, the vehicle is taken to have gone evenly
        since it was new; and afterwards, at its yearly distance.
        """
        yearly = self.table["distance"].to_numpy()[vehicles]
        years_run = self.years_run.to_numpy()[vehicles]
        odometer = self.odometer.to_numpy()[vehicles]
        earlier = np.where(
            (years_run >= 2) & (odometer > yearly), (odometer - yearly) / np.maximum(years_run - 1, 1), yearly
        )
        turn = np.clip(self.calendar.exported - 1, start, end)
        covered: Floats = earlier * (turn - start) + yearly * (end - turn)
        order = np.argsort(vehicles, kind="stable")
        numbers, firsts = np.unique(vehicles[order], return_index=True)
        for vehicle, own in zip(numbers.tolist(), np.split(order, firsts[1:]), strict=False):
            if (meter := self.meters.get(vehicle)) and meter.years >= _ENOUGH_TIME:
                times = np.array([start[own], end[own]])
                pace = (meter.readings[-1] - meter.readings[0]) / meter.years
                reading = np.interp(times, meter.moments, meter.readings)
                reading += pace * np.minimum(times - meter.moments[0], 0) + meter.yearly * np.maximum(
                    times - meter.moments[-1], 0
                )
                covered[own] = reading[1] - reading[0]
        return covered

    def fuel(self) -> pd.DataFrame:
        """Each vehicle's `mpg`, and the `fuel_price` of a gallon on its tickets of the last year."""
        found = pd.DataFrame({"mpg": self.records.given["mpg"], "fuel_price": np.nan})
        tickets = self.events[self.events["gallons"] > 0]
        if tickets.empty:
            return found
        by_vehicle = tickets.sort_values("moment").groupby("vehicle")
        first, last = by_vehicle["moment"].first(), by_vehicle["moment"].last()
        miles = self.covered(first.index.to_numpy(), first.to_numpy(), last.to_numpy()) / self.mile
        # The first ticket pays for the miles before it.
        mpg = miles / (by_vehicle["gallons"].sum() - by_vehicle["gallons"].first())
        is_sound = (last - first >= _A_QUARTER) & mpg.between(1, 100) & ~self.is_in_hours[first.index]
        latest = tickets[tickets["moment"] > tickets["moment"].max() - 1]
        price = (
            (latest["fuel_cost"] / latest["gallons"]).where(latest["fuel_cost"] > 0).groupby(latest["vehicle"]).median()
        )
        return pd.DataFrame({"mpg": mpg[is_sound], "fuel_price": price}).reindex(found.index).fillna(found)


def _blended(pace: "pd.Series[float]", years: "pd.Series[float]", usual: "pd.Series[float]") -> "pd.Series[float]":
    weight = (years / _A_QUARTER).clip(upper=1)
    return weight * pace + (1 - weight) * usual.fillna(pace)
