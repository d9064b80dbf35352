"""One search on many workers.

This is the supervisor–worker scheme. The supervisor keeps the open nodes and the incumbent, and sends its best nodes
to the workers as short tasks. A worker takes the same steps on them, and returns the nodes left, with any better plan.
A node counts towards the bound until it is returned, so a lost worker costs time and never the proof.
"""

import math
import pickle
import threading
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from typing import NamedTuple
from uuid import uuid4

from bbcav2.control.stopping import Stopped
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.news import Standing
from bbcav2.job.outcome import Job
from bbcav2.lp.rays import Runaway
from bbcav2.methods.envelope.heuristics.interface import Occasion
from bbcav2.methods.envelope.relaxation.context import context_of
from bbcav2.methods.envelope.search import Search
from bbcav2.methods.envelope.tree.frontier import Subtree
from bbcav2.methods.envelope.tree.node import Node
from bbcav2.parallel.workers import GRACE, LOOK_EVERY, Workers
from bbcav2.problem.scaled import scale_problem
from lcp_common.exchange.matrix import Floats

_KEPT = 4
"""The searches that a worker keeps warm. Several runs may share it at once, and each search holds its LPs' memory."""
_local = threading.local()


class ParallelParameters(NamedTuple):
    """The size of a task."""

    seconds: float = 0.1
    """Long beside the cost of sending a task, and short enough that workers keep to the nodes that matter most."""
    seconds_alone: float = 1.0
    most_nodes: int = 200
    """A search that has only one worker shares nothing, so it sends this many nodes, for longer."""


@dataclass(frozen=True)
class Task:
    """Nodes for a worker, with all that it must know of the search."""

    token: str
    """Tells this search from the others that the worker may serve."""
    job: bytes | None
    """Sent only to a worker that turns out not to have it."""
    nodes: list[Node]
    plans: list[Floats]
    pseudo_costs: Floats
    done: int
    """The nodes solved so far, in the whole search."""
    most: float
    """The most nodes to solve."""
    seconds: float
    """Left until the time limit."""
    duration: float
    """The seconds after which to come back."""
    skips_root_heuristics: bool
    """While one worker solves the root, another may run its heuristics. That one's task has no node."""


@dataclass(frozen=True)
class Result:
    """What a worker made of a task."""

    left: Subtree
    plans: list[Floats]
    learnt: Floats
    """What it added to the pseudo-costs."""
    solved: int
    seconds: float


def steps_on_workers(search: Search, workers: Workers) -> Iterator[None]:
    return _Supervisor(search, workers).steps()


class _Supervisor:
    """The side of the search that keeps the open nodes."""

    def __init__(self, search: Search, workers: Workers) -> None:
        self.search = search
        self.context = search.context
        self.tuning = search.context.job.parameters.of(ParallelParameters)
        self.workers = workers
        self.token = uuid4().hex
        self.job = pickle.dumps(self.context.job.portable())
        self.out: dict[Future[Result | None], Task] = {}
        self.posted = deque[Standing]()
        self.batch = 1
        self.first_tasks = workers.slots
        self.has_sent_root_heuristics = False

    def steps(self) -> Iterator[None]:
        search = self.search
        try:
            while search.has_work or self._has_work_out:
                self.context.job.check_limits(search.nodes)
                share = self.workers.share
                self._fill_slots(share)
                if not share:  # no worker is left, for now or for good
                    self._recall()
                    if search.has_work:
                        search.step()
                for future in wait(self.out, LOOK_EVERY, FIRST_COMPLETED).done:
                    self._collect(future)
                self._take_posted_plans()
                yield
        except Stopped:
            self.workers.pass_on_interrupt()
            for future in wait(self.out, GRACE).done:
                self._collect(future)
            raise
        finally:
            self._recall()
            self._take_posted_plans()

    def _take_posted_plans(self) -> None:
        while self.posted:
            if (x := self.posted.popleft().x) is not None:
                self.context.incumbent.offer_starts([x])

    @property
    def _has_work_out(self) -> bool:
        cutoff = self.context.incumbent.cutoff
        return any(node.bound < cutoff for task in self.out.values() for node in task.nodes)

    def _fill_slots(self, share: int) -> None:
        search = self.search
        while search.has_work and len(self.out) < share and (most := self._nodes_to_spare(share)):
            self._assign(search.check_out(self._batch_size(share)), most)
        are_heuristics_due = (
            not (search.nodes or self.has_sent_root_heuristics) and search.can_run_root_heuristics_early
        )
        if len(self.out) < share and are_heuristics_due:
            self.has_sent_root_heuristics = True
            self._assign([], most=0)

    def _nodes_to_spare(self, share: int) -> float:
        left = self.context.job.stopping.nodes - self.search.nodes - sum(task.most for task in self.out.values())
        return math.inf if math.isinf(self.context.job.stopping.nodes) else math.ceil(left / share)

    def _batch_size(self, share: int) -> int:
        waiting = self.search.waiting
        if share == 1:
            return min(waiting, self.tuning.most_nodes)
        return max(1, min(self.batch, waiting // (2 * share)))  # half stay, for the workers that come back first

    def _assign(self, nodes: list[Node], most: float) -> None:
        search = self.search
        task = Task(
            token=self.token,
            job=self.job if self.first_tasks > 0 else None,
            nodes=nodes,
            plans=_plans(search),
            pseudo_costs=search.pseudo_costs,
            done=search.nodes,
            most=most,
            seconds=self.context.job.clock.left,
            duration=self.tuning.seconds_alone if self.workers.share == 1 else self.tuning.seconds,
            skips_root_heuristics=self.has_sent_root_heuristics,
        )
        self.first_tasks -= 1
        self._send(task)

    def _send(self, task: Task) -> None:
        self.out[self.workers.submit(work, task, self.posted.append)] = task

    def _collect(self, future: Future[Result | None]) -> None:
        search = self.search
        task = self.out.pop(future)
        self.workers.dismiss(future)
        try:
            result = future.result()
        except Runaway:
            raise
        except Exception as error:
            self.workers.note_loss(error, self.context.job.log)
            search.check_in(task.nodes, Subtree(task.nodes))
            return
        if result is None:
            self._send(replace(task, job=self.job))
            return
        for plan in result.plans:
            self.context.incumbent.offer(plan)
        search.check_in(task.nodes, result.left, result.solved, result.learnt)
        is_early = result.seconds < task.duration
        self.batch = min(self.batch + 1, self.tuning.most_nodes) if is_early else max(1, self.batch - 1)

    def _recall(self) -> None:
        for future, task in self.out.items():
            self.workers.dismiss(future)
            self.search.check_in(task.nodes, Subtree(task.nodes))
        self.out = {}


def _plans(search: Search) -> list[Floats]:
    best = search.context.incumbent
    return [plan for plan in (best.x, None if best.relaxed_x is best.x else best.relaxed_x) if plan is not None]


def work(task: Task) -> Result | None:
    """On a worker: step through the task's nodes for a moment. None if the job must be sent first."""
    started = time.perf_counter()
    if (search := _search_for(task)) is None:
        return None
    search.restart_from(Subtree(task.nodes), task.done, task.pseudo_costs)
    search.context.job.clock.restart(task.seconds)
    for plan in task.plans:
        search.context.incumbent.offer(plan)
    try:
        if not task.nodes:
            search.run_heuristics(Occasion.ROOT)
        if task.skips_root_heuristics:
            search.skip_root_heuristics()
        while search.has_work and search.nodes - task.done < task.most:
            search.step()
            # A node just solved is still split here: that is quick, and gives other workers its halves.
            is_root = search.nodes == 1 and not task.done
            if time.perf_counter() - started > task.duration and (is_root or not search.next_is_solved):
                break
    except Stopped:
        pass
    return Result(
        left=search.subtree(),
        plans=_plans(search),
        learnt=search.pseudo_costs - task.pseudo_costs,
        solved=search.nodes - task.done,
        seconds=time.perf_counter() - started,
    )


def _search_for(task: Task) -> Search | None:
    """Each worker thread keeps the searches that it served last, with their LPs warm."""
    kept: dict[str, Search] = _local.__dict__.setdefault("searches", {})
    if task.token not in kept:
        if task.job is None:
            return None
        job: Job = pickle.loads(task.job)
        job.clock.restart(math.inf)
        context = context_of(job, Incumbent(scale_problem(job.problem), job.stopping, job.news))
        assert context is not None  # the supervisor found the same root
        kept[task.token] = Search(context)
    kept[task.token] = kept.pop(task.token)
    if len(kept) > _KEPT:
        del kept[next(iter(kept))]
    return kept[task.token]
