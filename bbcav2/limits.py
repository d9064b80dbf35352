"""When to stop: the gap, the clock and the node count."""

import math
import time
from dataclasses import dataclass

from common.solution_file import Stop

TINY = 1e-10


@dataclass(frozen=True)
class Limits:
    gap: float = 1e-4
    seconds: float = math.inf
    nodes: float = math.inf
    ceiling: float = math.inf
    """In the user's units: the search may stop once no plan can cost less."""


def relative_gap(objective: float, bound: float) -> float:
    return abs(objective - bound) / max(abs(objective), TINY)


class Stopped(Exception):
    """A limit was reached. Whatever was proven before it still holds."""

    def __init__(self, reason: Stop) -> None:
        super().__init__(reason)
        self.reason: Stop = reason


class Clock:
    def __init__(self, seconds: float = math.inf) -> None:
        self.started = time.perf_counter()
        self.seconds = seconds

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    def remaining(self) -> float:
        """The seconds left. Raises Stopped if there are none."""
        left = self.seconds - self.elapsed
        if left <= 0:
            raise Stopped("time_limit")
        return left
