"""The schema of what a draft leaves behind to show where its values came from. None of it changes a plan."""

from typing import Final

from pydantic import Field

from lcp_common.input.fields import Name, PlainAmount
from lcp_common.input.schema import Record

A_YEARS_TOTAL: Final = "a year's total"
METER_READINGS: Final = "meter readings"
TWO_ODOMETERS: Final = "two odometers"
PART_OF_A_YEAR: Final = "part of a year"
ODOMETER_AND_AGE: Final = "the odometer and the age"
MEASURED = (A_YEARS_TOTAL, METER_READINGS, TWO_ODOMETERS)
"""The sources of a yearly distance that say how far a vehicle goes now. The others only estimate that."""


class Assumption(Record):
    """A value that a draft guessed or fitted. It counts as such for as long as the model still has it."""

    value: Name = Field(description="the value that was drafted", examples=['"10"'])
    why: Name | None = Field(None, description="where it came from", examples=["usual for a van"])


class Evidence(Record):
    """What the fleet's records say of one vehicle. Money is in that of the plan's first year."""

    distance: PlainAmount | None = Field(None, description="the yearly distance that was drafted", examples=["9400"])
    distance_from: Name | None = Field(None, description="what that was taken from", examples=[METER_READINGS])
    upkeep: PlainAmount | None = Field(
        None, description="all its upkeep on record, without accidents and fitting out", examples=["5200"]
    )
    years: PlainAmount | None = Field(None, description="the years that this upkeep covers", examples=["3.5"])
    covered: PlainAmount | None = Field(None, description="the distance that it covered in them", examples=["33000"])
    age: PlainAmount | None = Field(None, description="its mean age in them", examples=["5.2"])
    last_upkeep: PlainAmount | None = Field(
        None, description="its upkeep in the last year on record, if there are earlier years", examples=["1700"]
    )
    predicted: PlainAmount | None = Field(
        None, description="what the earlier years alone predict for that year's distance", examples=["1550"]
    )
