"""What the solver needs of any set of workers."""

import os
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar

from bbcav2.control.log import Log
from bbcav2.control.stopping import INTERRUPT

T = TypeVar("T")
R = TypeVar("R")

LOOK_EVERY = 0.2
"""Seconds between looks at the clock and for signals, while waiting for a worker."""
GRACE = 2.5
"""Seconds to wait, past a limit or a signal, for what the workers have."""
_MOST_LOSSES = 20
"""After so many lost tasks the fault is not chance, and the search goes on without workers."""
_sender: ContextVar[Callable[[Any], None]] = ContextVar("sender")

Hearer = Callable[[Any], None]


def post(message: object) -> None:
    """From a task, to the hearer that it was submitted with. A message that cannot be sent is dropped."""
    with suppress(Exception):
        _sender.get()(message)


def run_task(function: Callable[[T], R], argument: T, send: Callable[[Any], None]) -> R:
    """On a worker."""
    _sender.set(send)
    return function(argument)


class Workers(ABC):
    """Runs tasks elsewhere, and shares its slots among the solutions under way."""

    def __init__(self) -> None:
        self._solving = self._losses = 0
        self._turn = threading.Condition()
        self._hearers: dict[str, Hearer] = {}
        self._tokens: dict[Future[Any], str] = {}

    @property
    @abstractmethod
    def capacity(self) -> int:
        """How many tasks can run at once, just now."""

    @abstractmethod
    def _submit(self, function: Callable[[T], R], argument: T, token: str) -> Future[R]:
        """What the task posts must come to `_hear`, with this token."""

    @abstractmethod
    def close(self) -> None: ...

    def pass_on_interrupt(self) -> None:  # noqa: B027  (a cluster's tasks stop when they are dismissed)
        """If this process has been interrupted, ask the tasks under way to return what they have."""

    @property
    def slots(self) -> int:
        """0 once workers have failed so often that this process had better do the work itself."""
        return self.capacity if self._losses < _MOST_LOSSES else 0

    @property
    def share(self) -> int:
        """The slots for each of the solutions under way."""
        return -(-self.slots // max(self._solving, 1))

    def submit(self, function: Callable[[T], R], argument: T, hear: Hearer) -> Future[R]:
        """Any failure shows in the future. `hear` gets what the task posts, on another thread, until `dismiss`."""
        token = os.urandom(16).hex()
        self._hearers[token] = hear
        try:
            future = self._submit(function, argument, token)
        except Exception as error:
            future = Future()
            future.set_exception(error)
        self._tokens[future] = token
        return future

    def dismiss(self, future: Future[Any]) -> None:
        """Nothing more is wanted of this task."""
        del self._hearers[self._tokens.pop(future)]
        with suppress(Exception):
            future.cancel()

    def _hear(self, token: str, message: object) -> None:
        if hear := self._hearers.get(token):
            hear(message)

    def note_loss(self, error: Exception, log: Log) -> None:
        self._losses += 1
        if not INTERRUPT.is_set():
            then = "its work will be done again" if self._losses < _MOST_LOSSES else "this process goes on alone"
            log.line(f"A worker was lost ({type(error).__name__}: {error}); {then}.")

    @contextmanager
    def turn(self) -> Iterator[None]:
        """No more solutions run at once than there are slots, so that each one's time limit is its own."""
        with self._turn:
            while self._solving >= max(self.slots, 1):
                self._turn.wait(1.0)
            self._solving += 1
        try:
            yield
        finally:
            with self._turn:
                self._solving -= 1
                self._turn.notify()


def each(function: Callable[[Any], R], items: Sequence[Any], workers: Workers | None) -> list[R]:
    """The results in order. With workers, several items are under way at once, each in a thread that only directs."""
    if workers is None or len(items) < 2:
        return [function(item) for item in items]
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(max(workers.slots, 2)) as threads:
        return list(threads.map(function, items))
