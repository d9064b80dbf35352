"""Workers on this machine's cores."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from importlib import import_module

from bbcav2.control.stopping import INTERRUPT
from bbcav2.parallel.workers import R, T, Workers


class LocalWorkers(Workers):
    """A pool of processes, which is made again if it breaks."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self._count = count
        self._restarting = threading.Lock()
        self._pool = self._new_pool()

    @property
    def capacity(self) -> int:
        return self._count

    def _new_pool(self) -> ProcessPoolExecutor:
        # A forked process would inherit HiGHS's threads in name only.
        pool = ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _prepare)
        for _ in range(self._count):  # start them now, while the matrix is read
            pool.submit(os.getpid)
        return pool

    def _submit(self, function: Callable[[T], R], argument: T) -> Future[R]:
        with self._restarting:
            try:
                return self._pool.submit(function, argument)
            except BrokenProcessPool:
                self._pool = self._new_pool()
                return self._pool.submit(function, argument)

    def interrupt(self) -> None:
        for process in multiprocessing.active_children():
            if process.pid:
                os.kill(process.pid, signal.SIGINT)

    def close(self) -> None:
        for process in multiprocessing.active_children():
            process.kill()
        self._pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    signal.signal(signal.SIGINT, lambda *_: INTERRUPT.set())
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    import_module("bbcav2.methods.dispatch")


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
