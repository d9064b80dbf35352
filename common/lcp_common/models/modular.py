"""Modular design (Klafszky, Mayer and Terlaky): one standard module that serves every application in some multiple."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from lcp_common.base.errors import quote, suggest
from lcp_common.input.fields import Amount, Gap, Name, Scenarios, Unit, within
from lcp_common.input.schema import Flaw, Record, part_of
from lcp_common.input.values import to_plain_number

# With a cost or a demand of 0 there need be no best design: some size could grow or shrink without end.
Weight = Annotated[
    float, within(1e-18, math.inf, "Write a number above 0, or leave this one out of the model.", to_plain_number)
]


class Application(Record):
    """One use of the module."""

    demand: Weight = Field(description="how many of this application there are", examples=["97"])
    needs: dict[Name, Amount] = Field(
        default_factory=dict,
        description="how many of each part one application needs",
        examples=["{bolt: 46, plate: 2}"],
    )


class Modular(Record):
    """A whole modular design model."""

    kind: Literal["modular"] = Field(description="the kind of model: fleet, capacity or modular", examples=["modular"])
    name: Name = Field("MODULAR", description="a title for reports", examples=["KITS"])
    unit: Unit = None
    gap: Gap = None
    parts: dict[Name, Weight] = Field(
        min_length=1, description="the unit cost of each part", examples=["{bolt: 0.4, plate: 11}"]
    )
    applications: dict[Name, Application] = Field(
        min_length=1,
        description="the uses of the module, by name",
        examples=["{gate: {demand: 97, needs: {bolt: 46}}}"],
    )
    scenarios: Scenarios = Field(default_factory=dict)


def part_columns(model: Modular) -> dict[str, str]:
    """The column of each part's logarithm. A part that nothing needs has a size of 0, and so no column."""
    needed = {part for each in model.applications.values() for part, need in each.needs.items() if need}
    return {name: f"U{number:02}" for number, name in enumerate(model.parts, 1) if name in needed}


def application_columns(model: Modular) -> dict[str, str]:
    numbered = enumerate(model.applications.items(), 1)
    return {name: f"V{number:02}" for number, (name, each) in numbered if any(each.needs.values())}


def inconsistencies(data: dict[str, Any]) -> Iterator[Flaw]:
    parts = part_of(data, "parts", dict)
    for name, raw in part_of(data, "applications", dict).items():
        for part in part_of(raw, "needs", dict):
            if parts and part not in parts:
                yield Flaw(("applications", name, "needs", part), f"unknown part {quote(part)}", suggest(part, parts))
    applications = [Application.sound_part(raw, whole=True) for raw in part_of(data, "applications", dict).values()]
    if applications and all(each and not any(each.needs.values()) for each in applications):
        yield Flaw(("applications",), "no application needs any part", "Give at least one need above 0.")
