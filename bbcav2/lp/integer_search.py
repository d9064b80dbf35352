"""HiGHS's own integer search, watched from outside.

HiGHS looks up from its work only between steps, and one step can take minutes. So it runs in a thread of its own, and
hands over each plan as it finds it. If it is slow to stop, it is left behind, to end when it next looks up.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Any

import numpy as np

from bbcav2.control.stopping import Clock, Stall, is_interrupted
from bbcav2.lp.session import Ending, LinearProgram, Session
from lcp_common.base.command import leave_without_waiting_for
from lcp_common.exchange.matrix import Flags, Floats

_PATIENCE = 1.0
"""The seconds for which HiGHS is waited for once it is told to stop. It usually needs far less."""
_LOOK_EVERY = 0.1
"""Seconds: as often as the progress line is drawn."""
_FEASIBLE = 2


@dataclass(frozen=True)
class MipState:
    """Where the search stands. `ending` is None while it runs."""

    ending: Ending | None = None
    bound: float = -math.inf
    nodes: int = 0


class IntegerSearch:
    """One run, over the chosen columns of an LP. The others stand at 0."""

    def __init__(
        self, lp: LinearProgram, integer: Flags, chosen: Flags, echo: Callable[[str], None] | None = None
    ) -> None:
        self.session = Session(echo)
        self.session.load(lp, chosen, None, integer)
        self.session.set(presolve="on", mip_abs_gap=0.0, mip_feasibility_tolerance=1e-8)
        self.state = MipState()
        self._plans = deque[Floats]()
        """Over the chosen columns alone."""
        self._must_stop = False
        self._stall: Stall | None = None
        self._known_bound = -math.inf
        self._entries = self.session.highs.getNumNz()

    def start_from(self, x: Floats) -> None:
        loaded = self.session.loaded
        # If HiGHS refuses it, the search merely starts without a plan.
        self.session.highs.setSolution(len(loaded), np.arange(len(loaded), dtype=np.int32), x[loaded])

    def stop_at(self, cost: float) -> None:
        """End the search, as CUT_OFF, with the first plan that costs no more than this."""
        self.session.set(objective_target=cost)

    def stop_on(self, stall: Stall, known_bound: float = -math.inf) -> None:
        """End the search, as NODE_LIMIT, when it stalls. HiGHS's own thread judges that, so that runs repeat."""
        self._stall, self._known_bound = stall, known_bound

    def run(
        self,
        clock: Clock,
        nodes: float,
        gap: float,
        take: Callable[[Floats], object],
        watch: Callable[[MipState], None] = lambda state: None,
    ) -> MipState:
        """`take` gets each better plan, and `watch` the state, both on the caller's thread."""
        self.session.set(mip_rel_gap=gap, mip_max_nodes=int(min(nodes, 2**31 - 1)))
        self.session.highs.cbMipInterrupt += self._look_up
        self.session.highs.cbMipImprovingSolution += self._keep
        ended = Future[MipState]()
        thread = threading.Thread(target=self._search, args=(clock.remaining(), ended), daemon=True)
        thread.start()
        give_up_at = math.inf
        try:
            while not wait([ended], _LOOK_EVERY).done and time.monotonic() < give_up_at:
                self._hand_over(take)
                watch(self.state)
                if not self._must_stop and (is_interrupted() or clock.left <= 0):
                    self._must_stop = True
                    give_up_at = time.monotonic() + _PATIENCE
        finally:
            self._must_stop = True
            if ended.done():
                thread.join()
            else:
                leave_without_waiting_for(thread)
        end = ended.result() if ended.done() else MipState(Ending.STOPPED, self.state.bound, self.state.nodes)
        self._hand_over(take)
        return end

    def _search(self, seconds: float, ended: "Future[MipState]") -> None:
        try:
            ending = self.session.run(seconds)
            if ending is Ending.STOPPED and self._stall and self._stall.has_come:
                ending = Ending.NODE_LIMIT
            info = self.session.highs.getInfo()
            if ending is not Ending.DOUBTFUL and info.primal_solution_status == _FEASIBLE:
                self._plans.append(self.session.solution()[0][self.session.loaded])
            ended.set_result(MipState(ending, info.mip_dual_bound, max(info.mip_node_count, 1)))
        except BaseException as error:
            ended.set_exception(error)

    def _hand_over(self, take: Callable[[Floats], object]) -> None:
        while self._plans:
            x = np.zeros(self.session.width)
            x[self.session.loaded] = self._plans.popleft()
            take(x)

    def _look_up(self, event: Any) -> None:
        now = event.data_out
        work = (now.mip_node_count - self.state.nodes) * self._entries
        self.state = MipState(None, now.mip_dual_bound, now.mip_node_count)
        bound = max(now.mip_dual_bound, self._known_bound)
        if self._must_stop or (self._stall and self._stall.note(work, now.mip_primal_bound, bound)):
            event.interrupt()

    def _keep(self, event: Any) -> None:
        self._plans.append(np.array(event.data_out.mip_solution))
