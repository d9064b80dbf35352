"""Capacity planning (Sohn and Bricker): which processes to build, and how large, to meet the requirements."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field

from lcp_common.base.errors import quote, suggest
from lcp_common.input.fields import Gap, Name, Number, PlainAmount, PlainNumber, Scenarios, Share, Unit
from lcp_common.input.schema import Flaw, Record, part_of


class Process(Record):
    """A capacity of x costs 0 at x = 0, else fixed_cost + scale·x^exponent."""

    fixed_cost: PlainAmount = Field(
        0.0, description="a cost that is paid once, if the process is built at all", examples=["3"]
    )
    scale: PlainAmount = Field(0.0, description="what a capacity of one costs, on top of fixed_cost", examples=["1.4"])
    exponent: Share = Field(
        1.0,
        description="how that cost grows with size: at 1 in step with it, and at 0.6 twice the size costs "
        "about half as much again",
        examples=["0.6"],
    )
    outputs: dict[Name, Number] = Field(
        default_factory=dict,
        description="how much of each product one unit of capacity makes. A negative amount is an input",
        examples=["{cheese: 1, milk: -10}"],
    )


class Capacity(Record):
    """A whole capacity model."""

    kind: Literal["capacity"] = Field(
        description="the kind of model: fleet, capacity or modular", examples=["capacity"]
    )
    name: Name = Field("CAPACITY", description="a title for reports", examples=["DAIRY"])
    unit: Unit = None
    gap: Gap = None
    requirements: dict[Name, PlainNumber] = Field(
        min_length=1,
        description="the net output that is needed of each product. A negative amount is a limit on an input",
        examples=["{cheese: 15, milk: -200}"],
    )
    processes: dict[Name, Process] = Field(
        min_length=1,
        description="the processes that could be built, by name",
        examples=["{VAT: {fixed_cost: 3, outputs: {cheese: 1}}}"],
    )
    scenarios: Scenarios = Field(default_factory=dict)


def process_columns(model: Capacity) -> dict[str, str]:
    return {name: f"X{number:02}" for number, name in enumerate(model.processes, 1)}


def product_rows(model: Capacity) -> dict[str, str]:
    return {name: f"R{number:02}" for number, name in enumerate(model.requirements, 1)}


def inconsistencies(data: dict[str, Any]) -> Iterator[Flaw]:
    products = part_of(data, "requirements", dict)
    for name, raw in part_of(data, "processes", dict).items():
        for product in part_of(raw, "outputs", dict):
            if products and product not in products:
                remedy = f"{suggest(product, products)} A product that is only passed on needs a requirement of 0."
                yield Flaw(("processes", name, "outputs", product), f"unknown product {quote(product)}", remedy)
