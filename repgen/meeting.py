"""What a manager takes to the budget meeting, apart from how the page or the workbook lays it out."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

NO_GROUP = "(no group)"
IN_OTHER_YEARS = "Paid now for later deliveries, less what was paid earlier"
"""The title of the spending that a lead time moves from one year to another."""


class Replacement(NamedTuple):
    """What becomes of a vehicle of the roster. The fields are the columns of the table `replacements`."""

    id: str
    type: str
    group: str | None
    bought: int
    action: str
    year: int
    """Its last in service."""
    due: int
    number: float
    successor: str | None = None
    """From here to the remark, the fields are for positions only."""
    cost: float | None = None
    reason: str | None = None
    delay_cost: float | None = None
    replaced_in: int | None = None
    remark: str | None = None
    label: str | None = None
    advice: str | None = None
    """Such as `swap with 31620 each year`."""
    odometer: float | None = None
    distance: float | None = None
    repairs: float | None = None
    details: str | None = None


class Order(NamedTuple):
    """What is bought for a position in one year. The fields are the columns of the table `purchases`."""

    id: str
    group: str | None
    fund: str | None
    year: int
    type: str
    number: float
    cost: float
    ordered: int


class Waiting(NamedTuple):
    """What a year's wait would cost for one vehicle. The fields are the columns of the table `ranking`."""

    id: str
    type: str
    group: str | None
    number: float
    price: float
    repairs: float
    lost_resale: float
    penalty: float
    new_vehicle: float
    delay_cost: float
    share: float
    """The delay cost, for each unit of the price."""
    cut_off: float | None
    verdict: str


class Figure(NamedTuple):
    """One answer, in a few characters."""

    title: str
    value: str
    detail: str = ""


class Year(NamedTuple):
    """One year of a department or of the whole fleet. For pools, it may be a longer period."""

    label: str
    bought: float
    spending: float
    overdue: float
    backlog: float
    charge: float
    reserve_needed: float


class OtherSpending(NamedTuple):
    """A part of a department's spending in one year that is not the price of a vehicle which arrives then."""

    group: str
    year: int
    title: str
    amount: float


class Department(NamedTuple):
    """All that its own page says, apart from its vehicles."""

    figures: Sequence[Figure]
    years: Sequence[Year]
    assumed: Sequence[str]
    warnings: Sequence[str]


class Meeting(NamedTuple):
    """Money is rounded as it is shown, and in such a way that every list adds up to its total.

    The costs of `replacements` and `later`, with `others`, are all the spending of each year and of each department.
    """

    first_year: int
    figures: Sequence[Figure]
    overdue_today: float
    years: Sequence[Year]
    budgets: Sequence[float | None]
    departments: Mapping[str, Department]
    replacements: Sequence[Replacement]
    later: Sequence[Order]
    """The purchases that replace no vehicle of today's fleet."""
    others: Sequence[OtherSpending]
    ranking: Sequence[Waiting]
    lead_times: Mapping[str, int]
    """For the types that have one."""
    of_the_ranking: Sequence[str]
    """Sentences on where the first year's money ran out."""
