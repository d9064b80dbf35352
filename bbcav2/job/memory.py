"""What one solve of a matrix passes on to the next, so that other limits need not start from nothing."""

from typing import Any, TypeVar

_Kept = TypeVar("_Kept")


class Memory:
    """Holds one record of each class. A method must check that its record still suits the problem before using it."""

    def __init__(self) -> None:
        self._records: dict[type, Any] = {}

    def keep(self, record: object) -> None:
        self._records[type(record)] = record

    def recall(self, kind: type[_Kept]) -> _Kept | None:
        return self._records.get(kind)
