"""Work for a second core, in a forked process that already has everything the work needs.

Only a command may fork, and only on Linux: macOS's libraries do not survive it, Windows cannot do it, and a Python
caller's process is not ours to copy. Elsewhere the work is done when its result is asked for.
"""

import gc
import os
import pickle
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, BinaryIO, Generic, NoReturn, Self, TypeVar

from lcp_common.base.errors import InputError
from lcp_common.base.signals import signals_held

_Result = TypeVar("_Result")
_may_fork = False


def use_a_second_core() -> None:
    """For a command to call."""
    global _may_fork
    _may_fork = sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1


class Background(Generic[_Result]):
    """Leaving its `with` block abandons work that is not finished. The work must print nothing."""

    def __init__(self, work: Callable[[], _Result]) -> None:
        self._work = work
        self._child: tuple[int, BinaryIO] | None = None
        if _may_fork:
            with suppress(OSError):  # with no room for another process, this one does the work
                self._fork()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child:
            os.kill(self._child[0], signal.SIGUSR1)
            self._wait()

    def result(self) -> _Result:
        """Work that fails for any reason but bad input is done again here, where its fault has a traceback."""
        if self._child:
            answer = self._child[1].read()
            if self._wait():
                result: _Result | InputError = pickle.loads(answer)
                if isinstance(result, InputError):
                    raise result
                return result
        return self._work()

    def _fork(self) -> None:
        reading, writing = os.pipe()
        left_to_the_parent = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
        gc.freeze()  # a collection would touch, and so copy, every page that the two processes share
        with open(writing, "wb") as pipe, signals_held((*left_to_the_parent, signal.SIGUSR1)):
            if pid := os.fork():
                self._child = pid, open(reading, "rb")  # noqa: SIM115 (`_wait` closes it)
                return
            os.close(reading)
            for number in left_to_the_parent:
                signal.signal(number, signal.SIG_IGN)
            _serve(self._work, pipe)

    def _wait(self) -> bool:
        """Whether the child gave its whole answer."""
        assert self._child is not None
        pid, pipe = self._child
        self._child = None
        pipe.close()
        with suppress(ChildProcessError):  # the caller ignores SIGCHLD, so how the child ended is not known
            return os.waitpid(pid, 0)[1] == 0
        return False


def _serve(work: Callable[[], Any], pipe: BinaryIO) -> NoReturn:
    global _may_fork
    _may_fork = False
    code = 1
    try:
        signal.signal(signal.SIGUSR1, signal.default_int_handler)  # so that abandoned drafts are cleared away
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGUSR1])
        try:
            answer = work()
        except InputError as error:
            answer = error
        pickle.dump(answer, pipe, pickle.HIGHEST_PROTOCOL)
        pipe.flush()
        code = 0
    finally:
        os._exit(code)


def side_by_side(works: Sequence[Callable[[], _Result]]) -> list[_Result]:
    """Their results, in order. Every other one is worked out on the second core."""
    if len(works) < 2:
        return [work() for work in works]
    with Background(lambda: [work() for work in works[1::2]]) as theirs:
        ours = [work() for work in works[::2]]
        halves = ours, theirs.result()
    return [halves[at % 2][at // 2] for at in range(len(works))]
