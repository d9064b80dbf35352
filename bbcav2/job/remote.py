"""A method whose search cannot be shared goes to one worker, whole."""

import time
from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import replace

from bbcav2.control.stopping import INTERRUPT, Stopped
from bbcav2.job.outcome import Job, Outcome
from lcp_common.base.errors import Refusal

_GRACE = 3.0
"""Seconds to wait, past a limit or a signal, for the worker's best plan."""

Method = Callable[[Job], Outcome]


def on_a_worker(method: Method, job: Job) -> Outcome:
    while job.workers and job.workers.slots:
        future = job.workers.submit(_solve, (method, job.portable(), job.clock.left))
        while not wait([future], 0.2).done and job.workers.slots:
            try:
                job.clock.remaining()
            except Stopped as stop:
                if INTERRUPT.is_set():
                    job.workers.interrupt()
                if not wait([future], _GRACE).done:
                    return Outcome("unknown", stop.reason)
        try:
            return future.result(0)
        except Refusal:
            raise
        except Exception as error:
            job.workers.note_loss(error, job.log)
            time.sleep(0.05)
    return method(replace(job, workers=None))


def _solve(task: tuple[Method, Job, float]) -> Outcome:
    method, job, seconds = task
    job.clock.restart(seconds)
    return method(job)
