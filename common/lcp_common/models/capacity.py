"""Capacity planning (Sohn and Bricker): which processes to build, and how large, to meet the requirements."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field

from lcp_common.base.errors import quote, suggest
from lcp_common.input.fields import Gap, Name, Number, PlainAmount, PlainNumber, Scenarios, Share, Unit
from lcp_common.input.schema import Flaw, Record, part_of


class Process(Record):
    """A capacity of x costs 0 at x = 0, else fixed_cost + scale·x^exponent."""

    fixed_cost: PlainAmount = Field(0.0, description="paid once, if the process is built at all")
    scale: PlainAmount = Field(0.0, description="a capacity of x costs scale * x^exponent, on top of fixed_cost")
    exponent: Share = Field(1.0, description="from 0 to 1; below 1 there are economies of scale")
    outputs: dict[Name, Number] = Field(
        default_factory=dict, description="product: amount for each unit of capacity; negative for an input"
    )


class Capacity(Record):
    """A whole capacity model."""

    kind: Literal["capacity"] = Field(description="fleet, capacity or modular")
    name: Name = Field("CAPACITY", description="a title for reports")
    unit: Unit = None
    gap: Gap = None
    requirements: dict[Name, PlainNumber] = Field(
        min_length=1, description="product: net output needed; negative for a limit on an input"
    )
    processes: dict[Name, Process] = Field(min_length=1, description="the processes that could be built, by name")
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
