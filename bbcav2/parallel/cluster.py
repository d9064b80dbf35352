"""Workers on a Dask cluster. Everything travels in the tasks, so they need the package but no shared disk."""

import contextlib
import logging
import math
import pickle
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from bbcav2.parallel.workers import R, T, Workers
from lcp_common.base.errors import bad_input

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1.0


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
        for name in ("distributed", "tornado"):
            logging.getLogger(name).setLevel(logging.CRITICAL)  # what matters of it comes through note_loss
        try:
            self._client: Any = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            remedy = "Start one with 'dask scheduler', and give its address, such as tcp://localhost:8786."
            raise bad_input("--scheduler", f"no Dask scheduler answers at {address} ({error})", remedy) from None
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

    def _submit(self, function: Callable[[T], R], argument: T) -> Future[R]:
        future: Future[R] = self._executor.submit(_unpacked, function, pickle.dumps(argument))
        return future

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._client.close(timeout=2)


def _unpacked(function: Callable[[Any], R], argument: bytes) -> R:
    """The argument travels as bytes, since Dask would search a structure for tasks of its own."""
    return function(pickle.loads(argument))
