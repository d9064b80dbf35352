"""One vehicle's readings of its meter, with those that were mistyped left out."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Floats, Indices

_FASTEST = 5
"""A step of over so many times a vehicle's usual pace is a slip, or a new meter."""
_A_FORTNIGHT = 0.04
"""Years. A vehicle may do a fortnight's work between two readings of one day."""
_A_LONG_TRIP = 0.01
"""The share of the greatest yearly distance that even an idle vehicle may cover at a go: 1,500 miles."""


class Meter(NamedTuple):
    """Readings that never fall, in the order of their moments."""

    moments: Floats
    readings: Floats
    slips: int
    """How many readings or steps were not believed."""

    @property
    def years(self) -> float:
        return float(self.moments[-1] - self.moments[0])

    @property
    def yearly(self) -> float:
        """The distance of its last year; or, if it was read for less than a year, its pace over that time."""
        years = min(self.years, 1.0)
        return float(self.readings[-1] - np.interp(self.moments[-1] - years, self.moments, self.readings)) / years


def meter_of(moments: Floats, readings: Floats, bought: float, furthest: float) -> Meter | None:
    """The readings are in the order of their moments. None if they do not show how far the vehicle goes.

    The most readings that never fall are kept. That cannot catch a slip in the first or the last of them, so each step
    is also held against the vehicle's usual pace, which is a median of slopes, as in the Theil-Sen estimator.
    """
    # A driver who cannot be bothered keys in the same number every time, which must not outvote the true readings.
    _, first = np.unique(readings, return_index=True)
    distinct = np.union1d(first, [len(readings) - 1])
    kept = distinct[_longest_rise(readings[distinct].tolist())]
    moments, readings, slips = moments[kept], readings[kept], len(distinct) - len(kept)
    half = len(kept) // 2
    if not half or not (spans := moments[half:] - moments[:-half]).any():
        return None
    slopes = (readings[half:] - readings[:-half])[spans > 0] / spans[spans > 0]
    in_its_life = np.sort(readings / np.maximum(moments - bought, _A_FORTNIGHT))[(len(kept) - 1) // 2]
    pace = min(np.sort(slopes)[(len(slopes) - 1) // 2], _FASTEST * in_its_life)
    if pace > furthest:
        return None
    steps, times = np.diff(readings), np.diff(moments)
    is_a_slip = steps > _FASTEST * pace * (times + _A_FORTNIGHT) + _A_LONG_TRIP * furthest
    if is_a_slip.any():
        mended = np.concatenate([[0.0], np.cumsum(np.where(is_a_slip, pace * times, steps))])
        readings = mended + np.sort(readings - mended)[(len(kept) - 1) // 2]
    return Meter(moments, readings, slips + int(is_a_slip.sum()))


def _longest_rise(values: list[float]) -> Indices:
    """The places of a longest non-decreasing subsequence, by patience sorting."""
    tops: list[float] = []
    places: list[int] = []
    before = []
    for place, value in enumerate(values):
        pile = bisect_right(tops, value)
        before.append(places[pile - 1] if pile else -1)
        tops[pile : pile + 1] = [value]
        places[pile : pile + 1] = [place]
    path = [places[-1]]
    while before[path[-1]] >= 0:
        path.append(before[path[-1]])
    return np.array(path[::-1], np.intp)
