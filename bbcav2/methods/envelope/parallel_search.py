"""One search on many workers.

The search keeps the frontier and the incumbent, and lends its best nodes out for a moment each. A worker takes the
same steps on them, and returns the nodes left, with any better plan. A node counts towards the bound until it is
returned, so a lost worker costs time and never the proof.
"""

import math
import pickle
import threading
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from uuid import uuid4

from bbcav2.control.stopping import Stopped
from bbcav2.job.news import Standing
from bbcav2.job.outcome import Job
from bbcav2.lp.rays import Runaway
from bbcav2.methods.envelope.search import Search
from bbcav2.methods.envelope.tree.frontier import Frontier
from bbcav2.methods.envelope.tree.node import Node
from bbcav2.parallel.workers import GRACE, Workers
from bbcav2.problem.scaled import scale_problem
from lcp_common.exchange.matrix import Floats

_MOMENT = 0.1
"""Seconds: long beside the cost of a loan, and short enough that workers keep to the nodes that matter most."""
_WHILE = 1.0
_MOST_LENT = 200
"""A search that has only one worker shares nothing, so it lends more, for longer."""
_KEPT = 4
_local = threading.local()


@dataclass(frozen=True)
class Loan:
    """Nodes for a worker, with all that it must know of the search."""

    token: str
    """Tells this search from the others that the worker may serve."""
    job: bytes | None
    """Sent only to a worker that turns out not to have it."""
    nodes: list[Node]
    plans: list[Floats]
    history: Floats
    """The pseudo-costs of branching."""
    done: int
    """The nodes solved so far, in the whole search."""
    most: float
    """The most nodes to solve."""
    seconds: float
    """Left until the time limit."""
    moment: float
    """The seconds after which to come back."""
    is_scouted: bool
    """Whether some worker looks for first plans while another solves the root: the one that is lent no node."""


@dataclass(frozen=True)
class Return:
    """What a worker made of a loan."""

    nodes: list[Node]
    closed: float
    """The least bound of the nodes that it closed."""
    plans: list[Floats]
    learnt: Floats
    """What it added to the pseudo-costs."""
    solved: int
    seconds: float


def steps_on_workers(search: Search, workers: Workers) -> Iterator[None]:
    return _Lender(search, workers).steps()


class _Lender:
    """The side of the search that keeps the frontier."""

    def __init__(self, search: Search, workers: Workers) -> None:
        self.search = search
        self.workers = workers
        self.token = uuid4().hex
        self.job = pickle.dumps(search.job.portable())
        self.out: dict[Future[Return | None], Loan] = {}
        self.posted = deque[Standing]()
        self.batch = 1
        self.first_loans = workers.slots
        self.is_scouted = False

    def steps(self) -> Iterator[None]:
        search = self.search
        try:
            while search.has_work or self._has_work_out:
                search.job.check_limits(search.nodes)
                share = self.workers.share
                self._fill_slots(share)
                if not share:  # no worker is left, for now or for good
                    self._recall()
                    if search.has_work:
                        search.step()
                for future in wait(self.out, 0.2, FIRST_COMPLETED).done:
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
                self.search.incumbent.offer_starts([x])

    @property
    def _has_work_out(self) -> bool:
        cutoff = self.search.incumbent.cutoff
        return any(node.bound < cutoff for loan in self.out.values() for node in loan.nodes)

    def _fill_slots(self, share: int) -> None:
        search = self.search
        while search.has_work and len(self.out) < share and (most := self._nodes_to_spare(share)):
            self._lend([search.frontier.take() for _ in range(self._batch_size(share))], most)
        is_at_the_root = not search.nodes
        if len(self.out) < share and is_at_the_root and search.can_scout and not self.is_scouted:
            self.is_scouted = True
            self._lend([], most=0)

    def _nodes_to_spare(self, share: int) -> float:
        left = self.search.job.stopping.nodes - self.search.nodes - sum(loan.most for loan in self.out.values())
        return math.inf if math.isinf(self.search.job.stopping.nodes) else math.ceil(left / share)

    def _batch_size(self, share: int) -> int:
        waiting = len(self.search.frontier)
        return min(waiting, _MOST_LENT) if share == 1 else max(1, min(self.batch, waiting // (2 * share)))

    def _lend(self, nodes: list[Node], most: float) -> None:
        search = self.search
        loan = Loan(
            token=self.token,
            job=self.job if self.first_loans > 0 else None,
            nodes=nodes,
            plans=_plans(search),
            history=search.branching.history.copy(),
            done=search.nodes,
            most=most,
            seconds=search.job.clock.left,
            moment=_WHILE if self.workers.share == 1 else _MOMENT,
            is_scouted=self.is_scouted,
        )
        self.first_loans -= 1
        self._send(loan)

    def _send(self, loan: Loan) -> None:
        self.out[self.workers.submit(work, loan, self.posted.append)] = loan

    def _collect(self, future: Future[Return | None]) -> None:
        search = self.search
        loan = self.out.pop(future)
        self.workers.dismiss(future)
        try:
            result = future.result()
        except Runaway:
            raise
        except Exception as error:
            self.workers.note_loss(error, search.job.log)
            self._take_back(loan, loan.nodes)
            return
        if result is None:
            self._send(replace(loan, job=self.job))
            return
        for plan in result.plans:
            search.incumbent.offer(plan)
        search.frontier.close(result.closed)
        search.branching.history += result.learnt
        search.nodes += result.solved
        self.batch = min(self.batch + 1, _MOST_LENT) if result.seconds < loan.moment else max(1, self.batch - 1)
        self._take_back(loan, result.nodes)

    def _take_back(self, loan: Loan, nodes: list[Node]) -> None:
        for node in loan.nodes:
            self.search.frontier.release(node)
        for node in nodes:
            self.search.frontier.push(node)

    def _recall(self) -> None:
        for future, loan in self.out.items():
            self.workers.dismiss(future)
            self._take_back(loan, loan.nodes)
        self.out = {}


def _plans(search: Search) -> list[Floats]:
    best = search.incumbent
    return [plan for plan in (best.x, None if best.guide is best.x else best.guide) if plan is not None]


def work(loan: Loan) -> Return | None:
    """On a worker: step through the lent nodes for a moment. None if the job must be sent first."""
    started = time.perf_counter()
    if (search := _search_for(loan)) is None:
        return None
    search.frontier = Frontier()
    search.nodes = loan.done
    search.branching.history = loan.history.copy()
    search.job.clock.restart(loan.seconds)
    for plan in loan.plans:
        search.incumbent.offer(plan)
    for node in loan.nodes:
        search.frontier.push(node)
    try:
        if not loan.nodes:
            search.scout()
        search.schedule.is_root_done |= loan.is_scouted
        while search.has_work and search.nodes - loan.done < loan.most:
            search.step()
            # A node just solved is still split here: that is quick, and gives other workers its halves.
            is_root = search.nodes == 1 and not loan.done
            if time.perf_counter() - started > loan.moment and (is_root or not search.frontier.next_is_solved):
                break
    except Stopped:
        pass
    return Return(
        nodes=list(search.frontier),
        closed=search.frontier.least_closed,
        plans=_plans(search),
        learnt=search.branching.history - loan.history,
        solved=search.nodes - loan.done,
        seconds=time.perf_counter() - started,
    )


def _search_for(loan: Loan) -> Search | None:
    """Each worker thread keeps the searches that it served last, with their LPs warm."""
    kept: dict[str, Search] = _local.__dict__.setdefault("searches", {})
    if loan.token not in kept:
        if loan.job is None:
            return None
        job: Job = pickle.loads(loan.job)
        job.clock.restart(math.inf)
        search = Search(scale_problem(job.problem), job)
        search.begin()
        kept[loan.token] = search
    kept[loan.token] = kept.pop(loan.token)
    if len(kept) > _KEPT:
        del kept[next(iter(kept))]
    return kept[loan.token]
