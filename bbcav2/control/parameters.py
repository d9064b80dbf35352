"""The settings of a search: which techniques are off, and any tuned numbers that differ from the defaults."""

from dataclasses import dataclass
from typing import TypeVar

_Group = TypeVar("_Group")


@dataclass(frozen=True)
class Parameters:
    """Each technique declares its own group of numbers, with their reasons, as a named tuple beside its code."""

    disabled: frozenset[str] = frozenset()
    changed: tuple[object, ...] = ()
    """Groups that take the place of their defaults."""

    def allow(self, technique: str) -> bool:
        return technique not in self.disabled

    def of(self, group: type[_Group]) -> _Group:
        return next((each for each in self.changed if isinstance(each, group)), None) or group()


DEFAULTS = Parameters()
