"""A method whose search cannot be shared goes to one worker, whole."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import replace
from functools import partial

from bbcav2.control.stopping import Stopped
from bbcav2.job.news import Standing
from bbcav2.job.outcome import Job, Outcome, cut_short
from bbcav2.parallel.workers import GRACE, LOOK_EVERY, Workers
from lcp_common.base.errors import Refusal

Method = Callable[[Job], Outcome]


def on_a_worker(method: Method, job: Job) -> Outcome:
    """The worker's plans come home as it finds them. If it is lost, the next one starts from the best of them."""
    while job.workers and job.workers.slots:
        future = job.workers.submit(_solve, (method, job.portable(), job.clock.left), partial(_hear, job))
        try:
            if stop := _wait_for(future, job, job.workers):
                return cut_short(job.news.latest, stop.reason)
            return future.result(0)
        except Refusal:
            raise
        except Exception as error:
            job.workers.note_loss(error, job.log)
            time.sleep(0.05)
        finally:
            job.workers.dismiss(future)
        if job.news.latest.x is not None:
            job = replace(job, starts=[*job.starts, job.news.latest.x])
    return method(replace(job, workers=None))


def _wait_for(future: Future[Outcome], job: Job, workers: Workers) -> Stopped | None:
    """The stop, if one came and the worker gave no outcome in time."""
    while not wait([future], LOOK_EVERY).done and workers.slots:
        latest = job.news.latest
        if latest.x is not None:
            bound = math.nan if latest.bound is None else latest.bound
            job.log.progress(latest.nodes, None, job.problem.objective(latest.x), bound)
        try:
            job.clock.remaining()
        except Stopped as stop:
            workers.pass_on_interrupt()
            has_outcome = wait([future], GRACE).done and not (future.cancelled() or future.exception())
            return None if has_outcome else stop
    return None


def _hear(job: Job, standing: Standing) -> None:
    if standing.x is not None:
        job.news.of_a_plan(standing.x)
    if standing.bound is not None:
        job.news.of_a_bound(standing.bound, standing.nodes)


def _solve(task: tuple[Method, Job, float]) -> Outcome:
    method, job, seconds = task
    job.clock.restart(seconds)
    return method(job)
