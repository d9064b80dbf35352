"""What a search has found so far, kept outside it, so that it outlives whatever ends the search."""

import time
from dataclasses import dataclass, replace

from bbcav2.parallel.workers import post
from bbcav2.problem.original import Problem
from bbcav2.runs.checkpoint import Saver
from lcp_common.exchange.matrix import Floats

_BOUND_EVERY = 0.5
"""Seconds: about as often as a person reads the progress line."""


@dataclass(frozen=True)
class Standing:
    """In the user's units."""

    x: Floats | None = None
    bound: float | None = None
    nodes: int = 0


class News:
    """Keeps the latest standing."""

    def __init__(self) -> None:
        self.latest = Standing()

    def of_a_plan(self, x: Floats) -> None:
        self.latest = replace(self.latest, x=x)

    def of_a_bound(self, bound: float, nodes: int) -> None:
        self.latest = replace(self.latest, bound=bound, nodes=nodes)


class RelayedNews(News):
    """On a worker: also sends each plan home at once, and the bound now and then."""

    def __init__(self) -> None:
        super().__init__()
        self.bound_sent = 0.0

    def of_a_plan(self, x: Floats) -> None:
        super().of_a_plan(x)
        post(self.latest)

    def of_a_bound(self, bound: float, nodes: int) -> None:
        super().of_a_bound(bound, nodes)
        if time.monotonic() > self.bound_sent + _BOUND_EVERY:
            self.bound_sent = time.monotonic()
            post(replace(self.latest, x=None))


class SavedNews(News):
    """With a checkpoint: also saves the first plan at once, and better ones when a save is due, whatever the method."""

    def __init__(self, saver: Saver, problem: Problem, gap: float) -> None:
        super().__init__()
        self.saver = saver
        self.problem = problem
        self.gap = gap
        self.is_saved = True

    def of_a_plan(self, x: Floats) -> None:
        super().of_a_plan(x)
        self.is_saved = False
        self._save_if_due()

    def of_a_bound(self, bound: float, nodes: int) -> None:
        super().of_a_bound(bound, nodes)
        self._save_if_due()

    def _save_if_due(self) -> None:
        x = self.latest.x
        saved = self.saver.saved_plan
        if x is None or self.is_saved or not (saved is None or self.saver.is_due):
            return
        self.is_saved = True
        problem = self.problem
        sign = -1 if problem.matrix.maximize else 1
        if saved is None or sign * problem.objective(x) < sign * problem.objective(problem.vector(saved)):
            self.saver.save_plan(problem.values(x), self.latest.nodes, self.gap)
