"""The classes of vehicle that a draft knows: the words that find each, and its usual figures."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from genlcp.drafting import CLASSES
from genlcp.drafting.cells.words import plain, words_of
from lcp_common.base.errors import InputError
from lcp_common.base.files import read_bytes
from lcp_common.fleet.schema.vehicle import Life
from lcp_common.input.fields import Amount, Name, Names, PlainAmount, Truth, Year, within
from lcp_common.input.schema import Record, validate
from lcp_common.input.values import to_plain_number
from lcp_common.input.yaml_reader import LARGEST_YAML, parse_yaml

Positive = Annotated[float, within(1e-9, 1e12, "Write a number above 0.", to_plain_number)]
Resale = Annotated[float, within(0.001, 0.7, "Write a share of the price from 0.1% to 70%.")]
_HORSEPOWER = re.compile(r"(\d+(?:\.\d+)?) ?-?b?hp\b")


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
    hybrid_premium: Amount | None = None
    sources: dict[Name, Name] = Field(default_factory=dict)
    words: Names = ()
    loose_words: Names = ()
    models: Names = ()
    least_hp: PlainAmount = 0.0
    most_hp: PlainAmount | None = None
    not_with: Names = ()

    def allows(self, hp: float | None) -> bool:
        return hp is None or self.least_hp <= hp <= (self.most_hp or hp)

    def source_of(self, key: str) -> str:
        return self.sources.get(key, "our own guess")


class Classes(Record):
    """A file of classes."""

    price_year: Year = Field(description="the year whose prices the classes have")
    classes: dict[Name, Figures] = Field(description="the classes, by name")
    other: Figures = Field(description="the figures for a vehicle that no class fits")

    def of_text(self, text: str) -> str | None:
        return self.of_texts((text,))

    def of_texts(self, texts: tuple[str, ...], by_words_alone: bool = False) -> str | None:
        """The class of a vehicle that these cells describe, unless one of them speaks against it."""
        if (texts, by_words_alone) not in self._found:
            self._found[texts, by_words_alone] = next(self._fitting(texts, by_words_alone), None)
        return self._found[texts, by_words_alone]

    def _fitting(self, texts: tuple[str, ...], by_words_alone: bool) -> Iterator[str]:
        """A word for its kind wins over the name of a model, and that over a bare horsepower."""
        spaced = [f" {' '.join(words_of(text))} " for text in texts if text]
        hp = max(map(float, _HORSEPOWER.findall(plain(" ".join(texts)))), default=None)

        def fits(name: str, kind: str, text: str) -> bool:
            own = self._patterns[name]
            return (
                bool(own[kind].search(text))
                and self.classes[name].allows(hp)
                and not any(map(own["not_with"].search, spaced))
            )

        names = list(self.classes)
        for text in spaced:
            for at, name in enumerate(names):
                if fits(name, "words", text):
                    yield name
                elif fits(name, "loose_words", text):
                    yield from (earlier for other in spaced for earlier in names[:at] if fits(earlier, "words", other))
                    yield name
        if not by_words_alone:
            yield from (name for text in spaced for name in names if fits(name, "models", text))
            yield from (name for name, each in self.classes.items() if hp and each.most_hp and each.allows(hp))

    @cached_property
    def _found(self) -> dict[tuple[tuple[str, ...], bool], str | None]:
        return {}

    @cached_property
    def _patterns(self) -> dict[str, dict[str, re.Pattern[str]]]:
        """A class's own name is one of its words."""
        return {
            name: {kind: _any_of(getattr(each, kind)) for kind in ("loose_words", "models", "not_with")}
            | {"words": _any_of([name, *each.words])}
            for name, each in self.classes.items()
        }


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
