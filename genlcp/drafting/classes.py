"""The classes of vehicle that a draft knows: the words that find each, and its usual figures."""

import re
from collections.abc import Iterable
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from genlcp.drafting import CLASSES
from genlcp.drafting.cells.words import words_of
from lcp_common.base.errors import InputError
from lcp_common.base.files import read_bytes
from lcp_common.fleet.schema.vehicle import Life
from lcp_common.input.fields import Amount, Name, Names, PlainAmount, Truth, Year, within
from lcp_common.input.schema import Record, validate
from lcp_common.input.values import to_plain_number
from lcp_common.input.yaml_reader import LARGEST_YAML, parse_yaml

Positive = Annotated[float, within(1e-9, 1e12, "Write a number above 0.", to_plain_number)]
Resale = Annotated[float, within(0.001, 0.7, "Write a share of the price from 0.1% to 70%.")]


class Electric(Record):
    """The electric version of a class."""

    premium: Amount = Field(description="how much dearer it is today, such as 25%")
    kwh: PlainAmount = Field(description="what it takes for a mile")
    fast: Truth = False


class Figures(Record):
    """What is usual for a class."""

    life: Life = Field(description="its life in years")
    price: Positive = Field(description="its price in US dollars of price_year")
    resale: Resale = Field(description="the share of the price that a sale earns at the end of its life")
    life_miles: Positive | None = None
    miles: PlainAmount = 0.0
    mpg: Positive | None = None
    fuel: Literal["petrol", "diesel"] = "petrol"
    electric: Electric | None = None
    by_hours: Truth = False
    criticality: Positive = 1.0
    sources: dict[Name, Name] = Field(default_factory=dict)
    words: Names = ()
    models: Names = ()
    not_with: Names = ()

    def source_of(self, key: str) -> str:
        return self.sources.get(key, "our own guess")


class Classes(Record):
    """A file of classes."""

    price_year: Year = Field(description="the year whose prices the classes have")
    classes: dict[Name, Figures] = Field(description="the classes, by name")
    other: Figures = Field(description="the figures for a vehicle that no class fits")

    def of_text(self, text: str) -> str | None:
        return self.of_texts((text,))

    def of_texts(self, texts: tuple[str, ...]) -> str | None:
        """The class of a vehicle that these cells describe. A word for its kind wins over the name of a model."""
        if texts not in self._found:
            spaced = [f" {' '.join(words_of(text))} " for text in texts if text]
            fitting = (
                name
                for tier in self._patterns
                for text in spaced
                for name, (pattern, barred) in tier.items()
                if pattern.search(text) and not barred.search(text)
            )
            self._found[texts] = next(fitting, None)
        return self._found[texts]

    @cached_property
    def _found(self) -> dict[tuple[str, ...], str | None]:
        return {}

    @cached_property
    def _patterns(self) -> list[dict[str, tuple[re.Pattern[str], re.Pattern[str]]]]:
        """A class's own name is one of its words."""
        every = self.classes.items()
        by_words = {name: (_any_of([name, *each.words]), _any_of(each.not_with)) for name, each in every}
        return [by_words, {name: (_any_of(each.models), _any_of(each.not_with)) for name, each in every}]


def _any_of(phrases: Iterable[str]) -> re.Pattern[str]:
    """A pattern for text whose words have one space between them, and one at each end."""
    options = []
    for phrase in phrases:
        parts = [pattern for part in phrase.split("+") if (pattern := _in_order(part))]
        if parts:
            options.append(parts[0] if len(parts) == 1 else "^" + "".join(f"(?=.*{part})" for part in parts))
    return re.compile("|".join(options) or "(?!)")


def _in_order(phrase: str) -> str:
    words = [
        " ".join(words_of(word)) + ("[a-z]*" if word.endswith("*") else "") for word in phrase.split() if words_of(word)
    ]
    return f" {' '.join(words)} " if words else ""


def read_classes(path: Path) -> Classes:
    document = parse_yaml(read_bytes(path, LARGEST_YAML), path)
    classes, faults = validate(Classes, document)
    if classes is None or document.faults:
        raise InputError(*document.faults, *faults)
    return classes


@cache
def shipped_classes() -> Classes:
    return read_classes(CLASSES)
