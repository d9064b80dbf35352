"""HiGHS on one core.

HiGHS keeps one pool of threads for all the objects that a thread runs, and refuses to run with a pool of another size
than it was asked for. A pool of several would also hang any process that is forked later.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

import highspy


def new_highs() -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


@contextlib.contextmanager
def own_pool() -> Iterator[None]:
    """For a caller that may use HiGHS itself, before or after, with threads of its own choice."""
    highspy.Highs.resetGlobalScheduler(False)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(False)
