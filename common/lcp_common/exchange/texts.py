"""The names and labels of rows and columns, made only when something asks for them.

In memory, a row or a column is known by its number. A city has 300,000 columns, and only the writers of files need
all of their names.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from itertools import chain
from typing import Any, overload

import numpy as np

from lcp_common.exchange.matrix import Floats, Indices

Spell = Callable[[Indices], Sequence[str]]
"""Gives the texts at these places of a block, which count from 0."""

_AT_A_TIME = 50_000
"""So many texts take a few megabytes, and are spelt as quickly as more would be."""


class Texts(Sequence[str]):
    """A list that grows by single texts, and by blocks that know how to spell theirs."""

    def __init__(self) -> None:
        self._blocks: list[list[str] | Spell] = []
        self._ends: list[int] = []

    @staticmethod
    def spelt_by(spell: Spell, count: int) -> "Texts":
        texts = Texts()
        texts.add_block(spell, count)
        return texts

    def append(self, text: str) -> None:
        if self._blocks and isinstance(listed := self._blocks[-1], list):
            listed.append(text)
            self._ends[-1] += 1
        else:
            self._ends.append(len(self) + 1)
            self._blocks.append([text])

    def add_block(self, spell: Spell, count: int) -> None:
        self._ends.append(len(self) + count)
        self._blocks.append(spell)

    def take(self, places: Indices) -> list[str]:
        """The places must be in rising order."""
        found: list[str] = []
        parts = np.split(places, np.searchsorted(places, self._ends))
        for block, start, own in zip(self._blocks, [0, *self._ends], parts, strict=False):
            if len(own):
                found += texts_at(block, own - start) if isinstance(block, list) else block(own - start)
        return found

    def __len__(self) -> int:
        return self._ends[-1] if self._ends else 0

    @overload
    def __getitem__(self, place: int) -> str: ...
    @overload
    def __getitem__(self, place: slice) -> list[str]: ...
    def __getitem__(self, place: int | slice) -> str | list[str]:
        if isinstance(place, slice):
            return self.take(np.arange(*place.indices(len(self))))
        place = range(len(self))[place]
        at = bisect_right(self._ends, place)
        block = self._blocks[at]
        within = place - (self._ends[at - 1] if at else 0)
        return block[within] if isinstance(block, list) else block(np.array([within]))[0]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self[part] for part in slices_of(len(self)))

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        return start + self[start:stop].index(value)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets a plain list, since a block's function cannot be sent."""
        return list, (list(self),)


def texts_at(texts: Sequence[str], places: Indices) -> list[str]:
    """The places must be in rising order."""
    return texts.take(places) if isinstance(texts, Texts) else [texts[place] for place in places.tolist()]


def spelt_once(texts: Sequence[str]) -> Texts:
    """For going through them all more than once. They are kept as a few long strings, which take little room."""
    packed = Texts()
    for part in slices_of(len(texts)):
        joined = cache(partial(_joined, texts, part))
        packed.add_block(partial(_unpacked, joined), part.stop - part.start)
    return packed


def _joined(texts: Sequence[str], part: slice) -> str:
    return "\n".join(texts[part])


def _unpacked(joined: Callable[[], str], places: Indices) -> list[str]:
    texts = joined().split("\n")
    return texts if len(places) == len(texts) else texts_at(texts, places)


def slices_of(count: int) -> Iterator[slice]:
    """For going through many texts without holding them all."""
    return (slice(start, min(start + _AT_A_TIME, count)) for start in range(0, count, _AT_A_TIME))


class Values(Mapping[str, float]):
    """The nonzero values of a solution, by the numbers of their columns. They can also be looked up by name."""

    def __init__(self, x: Floats, names: Sequence[str]) -> None:
        self.columns = np.flatnonzero(x)
        self.amounts = x[self.columns]
        self.names = names

    @cached_property
    def _by_name(self) -> dict[str, float]:
        return dict(zip(texts_at(self.names, self.columns), self.amounts.tolist(), strict=True))

    def __getitem__(self, name: str) -> float:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self.columns)
