"""The schema of the roster's rows."""

import re
from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from lcp_common.fleet.schema.vehicle import Life, Vehicle
from lcp_common.input.fields import Name, Names, PlainAmount, Truth, Year, within
from lcp_common.input.schema import Record
from lcp_common.input.values import to_whole_number

Count = Annotated[int, within(1, 1e9, "Write how many vehicles the row stands for: 1 or more.", to_whole_number)]

PINS = ("keep_until", "sell_by", "ordered", "retire")
"""The keys that say when a row's present vehicle leaves."""
_REPLACED = re.compile(
    r"^(?!.*\b(to be|be replaced|being|not (yet )?replaced|unreplaced|pending|awaiting|due)\b)"
    r".*\b(replaced|superseded|not returned|new unit|replacement (received|delivered|arrived|in service)"
    r"|remplacée?|ersetzt|sustituid[oa]|substitu[ií]d[oa])\b",
    re.IGNORECASE,
)


class OwnedVehicle(Record):
    """A row of the roster. It is a position if it, or its type, has `replace_with`."""

    id: Name = Field(description="the vehicle's number or name, which must be unique", examples=['"0145"'])
    type: Name = Field(description="its vehicle type", examples=["SEDAN"])
    year: Year = Field(
        description="the year in which it was bought. A year of the plan adds a new position then", examples=["2021"]
    )
    odometer: PlainAmount | None = Field(
        None,
        description=(
            "its reading when the plan starts. A position is due once it reaches its type's life_distance. In a "
            "pool, the highest reading goes first"
        ),
        examples=["88000"],
    )
    group: Name | None = Field(None, description="its department or depot", examples=["Police"])
    due: Year | None = Field(
        None, description="the last year of this vehicle's life, if you want to set that yourself", examples=["2030"]
    )
    count: Count = Field(1, description="how many like vehicles the row stands for", examples=["12"])
    price: PlainAmount | None = Field(
        None,
        description="what replacing it like for like costs in the plan's first year, if that is not its type's "
        "unit_cost",
        examples=["61500"],
    )
    life: Life | None = Field(
        None,
        description="its life, and that of its successors of the same type, in place of the type's",
        examples=["7"],
    )
    distance: PlainAmount | None = Field(
        None, description="what it covers in a year, in place of its type's distance", examples=["24000"]
    )
    operating_cost: PlainAmount | None = Field(
        None, description="what this very vehicle costs to run in the plan's first year", examples=["5200"]
    )
    replace_with: Names = Field(
        (), description="the types that may succeed it, in place of its type's list", examples=["[EV]"]
    )
    keep_until: Year | None = Field(
        None, description="a pin that keeps it in service at least until the end of this year", examples=["2031"]
    )
    sell_by: Year | None = Field(
        None, description="a pin that makes it leave by the end of this year", examples=["2029"]
    )
    ordered: Year | None = Field(
        None,
        description=(
            "a pin that says that its successor is on order, and arrives in this year. The successor is the first "
            "type of replace_with"
        ),
        examples=["2028"],
    )
    retire: Year | None = Field(
        None,
        description="a pin that gives its last year in service, after which nothing takes its place",
        examples=["2030"],
    )
    swap_with: Name | None = Field(
        None,
        description="the id of another position. The two trade vehicles each year, so both cover their mean distance",
        examples=['"0212"'],
    )
    low_use: Truth = Field(
        False, description="true if your records mark it as under-used. Reports list such vehicles", examples=["true"]
    )
    label: Name | None = Field(None, description="what it is, in words, for the list", examples=["Ford F-150 crew cab"])
    details: Name | None = Field(
        None, description="its plate, make and model, by which the page's search finds it", examples=["AB1234 Ford"]
    )
    status: Name | None = Field(
        None,
        description="its status in the export, if that is not the usual one. The list shows it",
        examples=["Spare"],
    )

    @property
    def seems_replaced(self) -> bool:
        return self.status is not None and says_replaced(self.status)

    def successors(self, vehicles: Mapping[str, Vehicle]) -> tuple[str, ...]:
        """The types that may take its place; none if it is in a pool."""
        return self.replace_with or (vehicles[self.type].replace_with if self.type in vehicles else ())


def says_replaced(status: str) -> bool:
    """Whether a status says that the vehicle's successor has come, although the vehicle is still on the books."""
    return bool(_REPLACED.search(status))


def is_a_later_vehicle(year: int, year_before: int, last_plans_start: int) -> bool:
    """Whether a row's new year means a replacement under the same id, and not just a better record of the old one."""
    return year >= last_plans_start - 1 and year > year_before + 1
