"""When to stop: the gap, the clock and the node count."""

import math
import signal
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass

from lcp_common.exchange.solution_file import Stop

TINY = 1e-10
"""It stands for a cost of 0 in a division."""
_CLOSE = 0.02
"""A plan within this gap is good enough to stop at. It is less than the error in any fleet's prices."""
_PROGRESS = 0.9
"""The gap must shrink to this share of itself to count as progress."""
INTERRUPT = threading.Event()
"""Once set, every search in this process stops as at a limit."""
IS_DISMISSED: ContextVar[Callable[[], bool]] = ContextVar("is_dismissed", default=lambda: False)
"""The same for one task alone, in a process that serves others too."""


@dataclass(frozen=True)
class StoppingRules:
    """A search ends as soon as any one of these is met."""

    gap: float = 1e-4
    seconds: float = math.inf
    nodes: float = math.inf
    ceiling: float = math.inf
    """In the user's units: the search may stop once no plan can cost less."""
    patience: float = math.inf
    """The work for which a search goes on once its plan is close and its gap has stopped shrinking."""


def relative_gap(objective: float, bound: float) -> float:
    return abs(objective - bound) / max(abs(objective), TINY)


class Stall:
    """Notices when a search has long stopped making progress.

    Work is nodes times the entries of their LP. Unlike time, that is the same on every run.
    """

    def __init__(self, patience: float = math.inf) -> None:
        self.patience = patience
        self.has_come = False
        self._gap = math.inf
        self._work_since = 0.0

    def note(self, work: float, best: float, bound: float) -> bool:
        """Count this much more work, after which these are the best cost and the bound. Gives `has_come`."""
        gap = relative_gap(best, bound) if math.isfinite(best) else math.inf
        self._work_since += work
        if gap < _PROGRESS * self._gap:
            self._gap, self._work_since = gap, 0.0
        self.has_come |= gap <= _CLOSE and self._work_since > self.patience
        return self.has_come


class Stopped(Exception):
    """A limit was reached. Whatever was proven before it still holds."""

    def __init__(self, reason: Stop) -> None:
        super().__init__(reason)
        self.reason: Stop = reason


def is_interrupted() -> bool:
    return INTERRUPT.is_set() or IS_DISMISSED.get()()


def reason_for_stop() -> Stop:
    """Why an LP was cut short."""
    return "interrupt" if is_interrupted() else "time_limit"


def stop_signals() -> list[int]:
    """Those that this system has, and that are not being ignored, as nohup does with SIGHUP."""
    others = [getattr(signal, name) for name in ("SIGHUP", "SIGBREAK", "SIGXCPU") if hasattr(signal, name)]
    return [signal.SIGINT, signal.SIGTERM, *(each for each in others if signal.getsignal(each) != signal.SIG_IGN)]


def stop_on_signals() -> None:
    """The first signal ends the search and keeps its plan. More of them change nothing, since tools such
    as timeout send one to the process and another to its group.
    """
    for number in stop_signals():
        signal.signal(number, lambda *_: INTERRUPT.set())


class Clock:
    """The time that one solution has used, and has left."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.restart(seconds)

    def restart(self, seconds: float) -> None:
        self.started = time.perf_counter()
        self.seconds = seconds

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def left(self) -> float:
        """Negative once the time is up."""
        return self.seconds - self.elapsed

    def remaining(self) -> float:
        """The seconds left. Raises Stopped if there are none, or after a signal."""
        if is_interrupted():
            raise Stopped("interrupt")
        if (left := self.left) <= 0:
            raise Stopped("time_limit")
        return left
