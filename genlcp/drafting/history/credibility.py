"""Upkeep by type and by age, and each vehicle's own part in it, by Bühlmann-Straub credibility.

A spell's expected cost is  usual x level x exp(slope x (age - 1)) x factor,  where `usual` is what we would have
guessed for it at age 1. A type's level and slope are shrunk towards the fleet's, and the fleet's towards ours, by how
little evidence there is. A vehicle's factor is shrunk towards 1 in the same way.

Costs are measured in years, that is, against their type's typical cost for one year. The figures below are from the
records of Baltimore County and of Cincinnati.
"""

import math

import numpy as np
import pandas as pd

from lcp_common.exchange.matrix import Flags, Floats, Indices

USUAL_RISE = 0.064
"""At equal distance, upkeep rises by so much with each year of age."""
_FLEET_SLOPE_VARIANCE = 0.03**2
_TYPE_SLOPE_VARIANCE = 0.02**2
_FLEET_LEVEL_VARIANCE = 1.0
_TYPE_LEVEL_VARIANCE = 0.4**2
"""Both levels are logarithms. Another fleet may well spend e times what we would guess."""
_BETWEEN_VEHICLES = 0.4
_WITHIN_A_VEHICLE = 0.8
"""The variances of one year's cost. Their ratio gives two years of a vehicle a correlation of a third."""
_WEIGHT_OF_OURS = 20
"""The degrees of freedom that these two variances count for, against those that the fleet's records show."""
_HALF_BELIEVED_AFTER = (1.0, 10.0)
"""The least and the most years of records at which a vehicle's own cost counts for half."""
_LARGE_BILL = 3
_OF_THE_EXCESS = 0.25
"""A cost of over three times the expected one, and three more years, is large. Only a quarter of the excess is laid to
that vehicle and its type. The whole fleet shares the rest, as insurers pool large losses."""
_YEARS_FOR_LARGE_BILLS = 100
"""About one year in a hundred has a large bill, so it takes that many years of records to half believe their share."""
_LEAST_EXPOSURE = 0.25
"""Years. Even a vehicle that hardly moves is inspected, so its cost has some variance."""
_PERSISTENCE = 0.9
"""How much of a vehicle's difference from its type lasts for one more year. A year's cost correlates 0.37 with the next
year's, and 0.25 with that five years on."""
_LONGEST_FOR_A_SLOPE = 1.5
_SLOPES = (0.0, math.log(1.25))
_ROUNDS = 12
"""Each is a Newton step for the slopes, which settle to three digits in about five."""


class Fit:
    """`spells` has the columns vehicle, type, cost, usual, age and years. Types are numbered from 0.

    Its column `ago` has the years since each ended, and `rise` any rise that an earlier fit found in that spell.
    `level`, `rise` and the two `credibility` arrays are by type; `factor` is by vehicle.
    """

    def __init__(self, spells: pd.DataFrame, types: int, least_rise: float = 0.0) -> None:
        self._cost, self._usual, self._age, self._years = (
            spells[key].to_numpy(float) for key in ("cost", "usual", "age", "years")
        )
        self._type: Indices = spells["type"].to_numpy(np.intp)
        self._types = types
        mean_over_the_spell = (1 - _PERSISTENCE**self._years) / ((1 - _PERSISTENCE) * self._years)
        self._recency = _PERSISTENCE ** spells["ago"].to_numpy(float) * mean_over_the_spell
        numbers, firsts, self._vehicle = np.unique(
            spells["vehicle"].to_numpy(np.intp), return_index=True, return_inverse=True
        )
        self._type_of_vehicle = self._type[firsts]
        earlier = np.log1p(spells["rise"].fillna(USUAL_RISE).to_numpy(float)) - math.log1p(USUAL_RISE)
        self._prior = math.log1p(USUAL_RISE) + _ratio(self._by_type(self._years * earlier), self._by_type(self._years))
        self._slope = self._prior
        self.level = np.ones(types)
        self.credibility_of_level = np.zeros(types)
        self.credibility_of_rise = np.zeros(types)
        self.factor = pd.Series(1.0, numbers)
        self._counted = self._cost
        if self._cost.sum() > 0:
            self._within, self._between = _WITHIN_A_VEHICLE, _BETWEEN_VEHICLES
            self.level *= self._cost.sum() / self._expected().sum()
            for _ in range(_ROUNDS):
                self._fit_levels()
                self._fit_slopes(math.log1p(least_rise))
            self._fit_levels()
            self._fit_factors()
        self.rise: Floats = np.expm1(self._slope)
        self.with_large_bills: Indices = numbers[np.unique(self._vehicle[self._counted < self._cost])]

    def expected(self, spells: pd.DataFrame) -> Floats:
        """For other spells, with each vehicle's own factor."""
        types = spells["type"].to_numpy(np.intp)
        factor = self.factor.reindex(spells["vehicle"], fill_value=1.0).to_numpy()
        curve = self.level[types] * np.exp(self._slope[types] * (spells["age"].to_numpy() - 1))
        expected: Floats = spells["usual"].to_numpy() * curve * factor
        return expected

    def _expected(self) -> Floats:
        expected: Floats = self._usual * self.level[self._type] * np.exp(self._slope[self._type] * (self._age - 1))
        return expected

    def _by_type(self, values: Floats) -> Floats:
        return np.bincount(self._type, values, self._types).astype(float)

    def _by_vehicle(self, values: Floats) -> Floats:
        return np.bincount(self._vehicle, values).astype(float)

    def _vehicles_by_type(self, values: Floats) -> Floats:
        return np.bincount(self._type_of_vehicle, values, self._types).astype(float)

    def _in_years(self, is_used: Flags | bool = True) -> tuple[Floats, Floats]:
        """Each spell's cost and its expected cost. The second is scaled to add up to the first in each type."""
        cost, expected, years = (is_used * each for each in (self._counted, self._expected(), self._years))
        expected *= _ratio(self._by_type(cost).clip(0), self._by_type(expected))[self._type]
        typical = _ratio(self._by_type(expected), self._by_type(years))[self._type]
        return _ratio(cost, typical), _ratio(expected, typical)

    def _fit_levels(self) -> None:
        expected = self._expected()
        typical = _ratio(self._by_type(expected), self._by_type(self._years))[self._type]
        # In a type of a few vehicles, one huge bill would otherwise be the measure of what is normal.
        of_type = self._by_type(self._cost)[self._type]
        without_it = _ratio(of_type - self._cost + np.minimum(self._cost, self._usual), of_type).clip(0, 1)
        excess = np.maximum(self._cost - _LARGE_BILL * without_it * (expected + typical), 0.0)
        self._counted = self._cost - (1 - _OF_THE_EXCESS) * excess
        cost, exposure = self._in_years()
        self._fit_variances(cost, exposure)

        own = self._by_vehicle(exposure)
        precision = self._vehicles_by_type(own / (self._within + self._between * own))
        has_records = precision > 0
        # A type whose records show no cost at all is taken to be cheap, and not free.
        least = self._by_type(expected) / (1 + self._by_type(self._years))
        observed = np.log(
            np.where(
                has_records, _ratio(np.maximum(self._by_type(self._counted), least / 2), self._by_type(expected)), 1.0
            )
            * self.level
        )
        spread = (
            np.var(observed[has_records], ddof=1) - np.mean(1 / precision[has_records])
            if has_records.sum() > 1
            else 0.0
        )
        level, self.credibility_of_level, _ = _shrunk(
            precision * observed, precision, max(_TYPE_LEVEL_VARIANCE, float(spread)), _FLEET_LEVEL_VARIANCE
        )
        believed = self._years.sum() / (self._years.sum() + _YEARS_FOR_LARGE_BILLS)
        self._loading = 1 + believed * (self._cost.sum() / self._counted.sum() - 1)
        self.level = np.exp(level) * self._loading

    def _fit_variances(self, cost: Floats, exposure: Floats) -> None:
        """The estimators of Bühlmann and Straub, each blended with our own figure."""
        own_cost, own = self._by_vehicle(cost), self._by_vehicle(exposure)
        misses = (own_cost - own) ** 2 / (own + _LEAST_EXPOSURE)
        freedom = len(own) - len(np.unique(self._type))
        as_we_expect = (misses / (_WITHIN_A_VEHICLE + _BETWEEN_VEHICLES * own)).sum()
        scale = (as_we_expect + _WEIGHT_OF_OURS) / (freedom + _WEIGHT_OF_OURS)

        within = ((cost - _ratio(own_cost, own)[self._vehicle] * exposure) ** 2 / (exposure + _LEAST_EXPOSURE)).sum()
        freedom_within = len(cost) - len(own)
        self._within = (within + _WEIGHT_OF_OURS * scale * _WITHIN_A_VEHICLE) / (freedom_within + _WEIGHT_OF_OURS)
        between = max(misses.sum() - freedom * self._within, 0.0) / max(own.sum(), 1e-9)
        weight = min(freedom, freedom_within)
        between = (weight * between + _WEIGHT_OF_OURS * scale * _BETWEEN_VEHICLES) / (weight + _WEIGHT_OF_OURS)
        self._between = self._within / float(np.clip(self._within / between, *_HALF_BELIEVED_AFTER))

    def _fit_slopes(self, least: float) -> None:
        """The evidence is how each vehicle's cost rose over its own years, and how old vehicles differ from new.

        A total over many years is left out. It blurs the ages, and mostly shows the steep rise as the warranty ends.
        """
        is_short = self._years <= _LONGEST_FOR_A_SLOPE
        cost, exposure = self._in_years(is_short)
        own_cost, own = self._by_vehicle(cost), self._by_vehicle(exposure)
        own_age = _ratio(self._by_vehicle(exposure * self._age), own)
        older = self._age - own_age[self._vehicle]
        expected = (
            exposure
            * ((self._within + self._between * own_cost.clip(0)) / (self._within + self._between * own))[self._vehicle]
        )
        score = self._by_type(older * (cost - expected)) / self._within
        precision = self._by_type(older**2 * expected) / self._within

        weight = 1 / (self._within + self._between * own)
        older = self._against_its_type(own_age, weight * own)
        # Older vehicles go less far, and cost more for each mile for that reason too. That is not the effect of age.
        pace = _ratio(self._by_vehicle(is_short * self._usual), self._by_vehicle(is_short * self._years))
        busier = self._against_its_type(np.log(np.maximum(pace, 1e-3 * self._usual.mean())), weight * own)
        older -= busier * (weight * own * busier * older).sum() / max((weight * own * busier**2).sum(), 1e-9)
        score += self._vehicles_by_type(weight * older * (own_cost - own))
        precision += self._vehicles_by_type(weight * older**2 * own)

        slope, of_type, of_fleet = _shrunk(
            precision * (self._slope - self._prior) + score, precision, _TYPE_SLOPE_VARIANCE, _FLEET_SLOPE_VARIANCE
        )
        self.credibility_of_rise = 1 - (1 - of_type) * (1 - of_fleet)
        before = self._by_type(self._expected())
        self._slope = np.clip(self._prior + slope, max(_SLOPES[0], least), _SLOPES[1])
        self.level = np.where(before > 0, self.level * _ratio(before, self._by_type(self._expected())), self.level)

    def _against_its_type(self, values: Floats, weight: Floats) -> Floats:
        mean = _ratio(self._vehicles_by_type(weight * values), self._vehicles_by_type(weight))
        return values - mean[self._type_of_vehicle]

    def _fit_factors(self) -> None:
        expected = self._expected() / self._loading
        typical = _ratio(self._by_type(expected), self._by_type(self._years))[self._type_of_vehicle]
        constant = self._within / self._between * typical
        cost, expected = (self._by_vehicle(self._recency * each) for each in (self._counted, expected))
        self.factor[:] = (cost.clip(0) + constant) / (expected + constant)


def _shrunk(
    weighted: Floats, precision: Floats, type_variance: float, fleet_variance: float
) -> tuple[Floats, Floats, float]:
    """Each type's departure from what we expect, its credibility, and the fleet's.

    `weighted` is the departure that its own records show, times its precision.
    """
    damping = 1 / (1 + type_variance * precision)
    of_fleet = (damping * precision).sum()
    fleet = (damping * weighted).sum() / (1 / fleet_variance + of_fleet)
    return damping * (fleet + type_variance * weighted), 1 - damping, float(of_fleet / (of_fleet + 1 / fleet_variance))


def _ratio(above: Floats, below: Floats) -> Floats:
    """0 where there is nothing to divide by."""
    return above / np.where(below > 0, below, np.inf)
