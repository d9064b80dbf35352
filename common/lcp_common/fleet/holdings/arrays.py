"""Holdings as arrays."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from lcp_common.exchange.matrix import Flags, Floats, Indices


class Holding(NamedTuple):
    """Like vehicles that arrive together and leave together. Types, positions and periods count from 1."""

    vehicle: int
    arrival: int
    """The period of purchase: 0 or less for a vehicle that is owned at the start."""
    disposal: int
    """The period at whose end it leaves. 0 means at once, and the last period means that it is kept to the end."""
    year: int
    """The year of purchase."""
    due: int
    """The last year of its life."""
    life: int
    """That of a new vehicle of its type in its place."""
    variant: int = 0
    """As its cohort's."""
    rebuilt_as: int = 0
    """The type that it is given up for, if it is not sold."""
    position: int = 0
    """0 in a pool."""
    size: float = 1.0
    """Multiplies its type's unit cost."""
    running_factor: float = 1.0
    """Multiplies its type's operating cost."""
    distance: float = 0.0


@dataclass(frozen=True, eq=False)
class Holdings:
    """An array for each field of `Holding`."""

    vehicle: Indices
    arrival: Indices
    disposal: Indices
    year: Indices
    due: Indices
    life: Indices
    variant: Indices
    rebuilt_as: Indices
    position: Indices
    size: Floats
    running_factor: Floats
    distance: Floats

    @staticmethod
    def of(holdings: Sequence[Holding]) -> "Holdings":
        columns = np.fromiter(chain.from_iterable(holdings), float).reshape(-1, len(Holding._fields)).T
        kinds = Holding.__annotations__.values()
        return Holdings(*(column.astype(kind) for column, kind in zip(columns, kinds, strict=True)))

    @staticmethod
    def joined(parts: Iterable["Holdings"]) -> "Holdings":
        return Holdings(*map(np.concatenate, zip(*(part._arrays for part in parts), strict=True)))

    @property
    def _arrays(self) -> list[Any]:
        return list(vars(self).values())

    def __len__(self) -> int:
        return len(self.vehicle)

    def __getitem__(self, which: Indices | Flags | slice) -> "Holdings":
        return Holdings(*(array[which] for array in self._arrays))

    def one_by_one(self) -> list[Holding]:
        return list(map(Holding._make, zip(*(array.tolist() for array in self._arrays), strict=True)))


def runs(starts: Indices, lengths: Indices) -> tuple[Indices, Indices]:
    """Runs of consecutive numbers, laid end to end. Returns the run that each number is in, and the number."""
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, np.arange(len(owners)) + (starts - (np.cumsum(lengths) - lengths))[owners]


def for_each(value_of: Callable[[int], float], numbers: Indices) -> Floats:
    """A function of a year or an age, over an array in which the same few recur."""
    if not numbers.size:
        return np.zeros(numbers.shape)
    least = int(numbers.min())
    values = np.array([value_of(number) for number in range(least, int(numbers.max()) + 1)], float)
    return values[numbers - least]


def like_neighbours(*keys: Indices | Floats) -> tuple[Indices, Indices]:
    """The runs of items that agree in all the keys. Returns the place where each run starts, and each item's run."""
    is_first = np.zeros(len(keys[0]), bool)
    is_first[:1] = True
    for key in keys:
        is_first[1:] |= key[1:] != key[:-1]
    return np.flatnonzero(is_first), np.cumsum(is_first) - 1
