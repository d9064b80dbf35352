"""Workers on this machine's cores."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from importlib import import_module
from typing import Any

from bbcav2.control.stopping import INTERRUPT, stop_signals
from bbcav2.parallel.workers import GRACE, R, T, Workers, run_task
from lcp_common.base.signals import signals_held

_MOST_ON_WINDOWS = 61
"""Python's own limit there."""
_home: Any = None
"""In a worker: the queue to the process that started it."""


class LocalWorkers(Workers):
    """A pool of processes, which is made again if it breaks. They stop their searches when a shared flag is set."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self._count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
        # A forked process would inherit HiGHS's threads in name only.
        self._context = multiprocessing.get_context("spawn")
        self._is_interrupted = self._context.RawValue("b", 0)
        self._restarting = threading.Lock()
        self._pool = self._new_pool()

    @property
    def capacity(self) -> int:
        return self._count

    def _new_pool(self) -> ProcessPoolExecutor:
        messages = self._context.SimpleQueue()  # a new one, since a killed worker may have held the old one's lock
        threading.Thread(target=self._listen, args=(messages,), daemon=True).start()
        pool = ProcessPoolExecutor(self._count, self._context, _prepare, (self._is_interrupted, messages))
        for _ in range(self._count):  # start them now, while the matrix is read
            with signals_held(stop_signals()):  # a worker starts with them held too, until it can handle them
                pool.submit(os.getpid)
        return pool

    def _listen(self, messages: Any) -> None:
        with contextlib.suppress(Exception):
            while True:
                self._hear(*messages.get())

    def _submit(self, function: Callable[[T], R], argument: T, token: str) -> Future[R]:
        with self._restarting:
            try:
                return self._pool.submit(_run, function, argument, token)
            except BrokenProcessPool:
                _kill_workers()
                self._pool = self._new_pool()
                return self._pool.submit(_run, function, argument, token)

    def pass_on_interrupt(self) -> None:
        self._is_interrupted.value = INTERRUPT.is_set()

    def close(self) -> None:
        _kill_workers()
        self._pool.shutdown(cancel_futures=True)


def _kill_workers() -> None:
    for process in multiprocessing.active_children():
        process.kill()


def _prepare(is_interrupted: Any, messages: Any) -> None:
    global _home
    _home = messages
    # A signal to the whole group is for the parent to act on. But a broken pool ends its workers with SIGTERM.
    for number in stop_signals():
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: threading.Timer(GRACE + 1, os._exit, [1]).start())
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])
    threading.Thread(target=_follow_the_parent, args=(is_interrupted,), daemon=True).start()
    import_module("bbcav2.methods.dispatch")


def _follow_the_parent(is_interrupted: Any) -> None:
    parent = multiprocessing.parent_process()
    while parent and parent.is_alive():
        parent.join(0.1)
        if is_interrupted.value:
            INTERRUPT.set()
    os._exit(1)


def _run(function: Callable[[T], R], argument: T, token: str) -> R:
    return run_task(function, argument, send=lambda message: _home.put((token, message)))
