"""What a search has found so far, kept outside it, so that it outlives whatever ends the search."""

import time
from dataclasses import dataclass, replace

from bbcav2.parallel.workers import post
from lcp_common.exchange.matrix import Floats

_BOUND_EVERY = 0.5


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
