"""Holdings in batches of one type, which is how they are priced and counted."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from lcp_common.exchange.matrix import Indices, stable_order
from lcp_common.fleet.holdings.arrays import Holdings, runs
from lcp_common.fleet.holdings.life_costs import LifeCosts
from lcp_common.fleet.schema.model import Fleet

_MOST_AT_ONCE = 20_000
"""Each year of each holding takes a place in a dozen arrays. So many keep those to a few megabytes."""


class Batch:
    """Some holdings of one type."""

    def __init__(self, fleet: Fleet, among: Holdings, places: Indices) -> None:
        self.fleet = fleet
        self.places = places
        """Where they stand among all the holdings."""
        self.holdings = among[places]
        self.costs = LifeCosts(fleet, self.holdings)
        self.name = self.costs.name
        self.vehicle = self.costs.vehicle

    @cached_property
    def periods_kept(self) -> tuple[Indices, Indices]:
        """Each holding with each period in which it is owned."""
        first = np.maximum(self.holdings.arrival, 1)
        return runs(first, self.holdings.disposal + 1 - first)

    @cached_property
    def years_kept(self) -> tuple[Indices, Indices]:
        """Each holding with each year of the plan in which it is owned."""
        first = np.maximum(self.holdings.year, self.fleet.first_year)
        return runs(first, self.last_year + 1 - first)

    @cached_property
    def last_year(self) -> Indices:
        """Its last in service."""
        return np.array(self.fleet.period_ends)[self.holdings.disposal]

    @cached_property
    def bought(self) -> Indices:
        return np.flatnonzero(self.holdings.arrival > 0)

    @cached_property
    def sold(self) -> Indices:
        """The plan's end is no sale, and neither is a rebuild."""
        is_gone = self.holdings.disposal < len(self.fleet.bare_periods)
        return np.flatnonzero(is_gone & (self.holdings.rebuilt_as == 0))

    @cached_property
    def kept_to_the_end(self) -> Indices:
        return np.flatnonzero(self.holdings.disposal == len(self.fleet.bare_periods))


def batches(fleet: Fleet, holdings: Holdings) -> Iterator[Batch]:
    order = stable_order(holdings.vehicle)
    for of_one_type in np.split(order, np.flatnonzero(np.diff(holdings.vehicle[order])) + 1):
        for start in range(0, len(of_one_type), _MOST_AT_ONCE):
            yield Batch(fleet, holdings, of_one_type[start : start + _MOST_AT_ONCE])
