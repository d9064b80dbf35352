"""Workers on a Dask cluster. Everything travels in the tasks, so they need the package but no shared disk."""

import contextlib
import logging
import math
import pickle
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from importlib.metadata import version
from typing import Any
from uuid import uuid4

from bbcav2.control.stopping import IS_DISMISSED
from bbcav2.parallel.workers import R, T, Workers, run_task
from lcp_common.base.errors import bad_input

_CONNECT_SECONDS = 10
"""Enough for a scheduler that is still starting, and short enough that a wrong address is soon reported."""
_RECOUNT_SECONDS = 1.0
"""Counting the workers is a call to the scheduler, so it is not made for every task."""


class ClusterWorkers(Workers):
    """The workers of a Dask scheduler that someone else runs."""

    def __init__(self, address: str) -> None:
        super().__init__()
        try:
            import distributed
        except ImportError:
            remedy = (
                "Install the cluster extra, here and on the workers: pip install '.[cluster]' in the project's folder."
            )
            raise bad_input("--scheduler", "this needs Dask, which is not installed", remedy) from None
        logging.disable()  # Dask logs tracebacks. What matters of them comes through note_loss.
        warnings.filterwarnings("ignore", module="distributed")
        self._topic = f"bbcav2-{uuid4().hex}"
        try:
            self._client: Any = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            self._client.subscribe_topic(self._topic, lambda event: self._hear(*pickle.loads(event[1])))
        except (OSError, ValueError) as error:
            remedy = "Start one with 'dask scheduler', and give its address, such as tcp://localhost:8786."
            raise bad_input("--scheduler", f"no Dask scheduler answers at {address} ({error})", remedy) from None
        except Exception as error:
            problem = f"the scheduler at {address} does not work with this Dask ({type(error).__name__}: {error})"
            remedy = f"Install the same version, {version('distributed')}, on every machine."
            raise bad_input("--scheduler", problem, remedy) from None
        self._executor = self._client.get_executor(pure=False)
        self._threads = 0
        self._counted = -math.inf

    @property
    def capacity(self) -> int:
        """Workers come and go, so they are counted again every second."""
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            self._threads = 0
            with contextlib.suppress(Exception):  # a scheduler that has gone has no workers
                if self._client.status == "running":
                    self._threads = sum(self._client.nthreads(callback_timeout=_RECOUNT_SECONDS * 3).values())
            self._counted = time.monotonic()
        return self._threads

    def _submit(self, function: Callable[[T], R], argument: T, token: str) -> Future[R]:
        future: Future[R] = self._executor.submit(_run, function, pickle.dumps(argument), self._topic, token)
        return future

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._client.close(timeout=2)


def _run(function: Callable[[Any], R], argument: bytes, topic: str, token: str) -> R:
    """On a worker. The argument travels as bytes, since Dask would search a structure for tasks of its own."""
    import distributed

    worker: Any = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    # Dask cannot end a task that has begun. It marks one that is dismissed, or whose client has gone.
    IS_DISMISSED.set(lambda: task.state == "cancelled")
    return run_task(
        function,
        pickle.loads(argument),
        send=lambda message: worker.log_event(topic, pickle.dumps((token, message))),
    )
