"""The tree search. It alone changes the tree; the parts in `plugins.py` only advise it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from bbcav2.job.trace import Listed
from bbcav2.methods.envelope import plugins
from bbcav2.methods.envelope.heuristics.interface import Occasion, Situation, Tools
from bbcav2.methods.envelope.propagators.interface import Propagator, Timing
from bbcav2.methods.envelope.relaxation.context import Context
from bbcav2.methods.envelope.relaxation.node_lp import NodeLp
from bbcav2.methods.envelope.separators.interface import solve_with_cuts
from bbcav2.methods.envelope.tree.frontier import Frontier, FrontierParameters, Subtree
from bbcav2.methods.envelope.tree.node import Box, Node, Split, Start
from lcp_common.exchange.matrix import Floats


class Search:
    """Best-first branch and bound. Its methods raise Stopped at a limit, and Runaway if the cost falls without end."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self._incumbent = context.incumbent
        self._trace = context.trace
        allow = context.job.parameters.allow
        self._tools = Tools(context, self.report)
        self._separators = [kind(context) for kind in plugins.SEPARATORS if allow(kind.name)]
        self._propagators = [kind(context) for kind in plugins.PROPAGATORS if allow(kind.name)]
        self._heuristics = [kind(self._tools) for kind in plugins.HEURISTICS if allow(kind.name)]
        self._branching = plugins.BRANCHING_RULE(context)
        self._frontier = Frontier(context.job.parameters.of(FrontierParameters))
        self._frontier.push(Node(context.root, -math.inf))
        self._outside_bound = -math.inf
        self._nodes = 0
        self._last_start = Start()
        self._root_heuristics_have_run = False

    # The node loop

    def step(self) -> None:
        """Take the node with the least bound, and move it on by one stage."""
        node = self._frontier.take()
        if node.bound >= self._incumbent.cutoff:
            self._frontier.close(node.bound)
        elif node.solution is None:
            self._solve(node)
        else:
            self._run_heuristics_at(node)
            if not self._wanting(Timing.INSTEAD_OF_BRANCHING, node):
                self._branch(node)
            elif smaller := self._propagate(Timing.INSTEAD_OF_BRANCHING, node):
                self._frontier.push(smaller)
        self._frontier.release(node)

    def _solve(self, node: Node) -> None:
        """Solve the node's LP, and either close the node or put it back with its solution."""
        smaller = self._propagate(Timing.BEFORE_THE_LP, node)
        box = self.context.boxes.within(smaller.box, node.inequalities) if smaller else None
        if box is None:
            self._note(node, math.inf, None)
        elif split := _split_of_an_endless_range(box, len(self.context.scaled.concave)):
            self._push(Node(half, node.bound) for half in split.boxes(box))
        else:
            node = replace(node, box=box, start=node.start if node.start.basis else self._last_start)
            self.context.job.stall.note(len(self.context.scaled.rows.values), self._incumbent.value, self.bound)
            self.context.job.check_limits(self._nodes)
            lp = solve_with_cuts(self.context, self._separators, node, self._nodes)
            self._nodes += 1
            if self._note(node, max(node.bound, lp.bound), lp.x):
                self._put_back(node, lp)

    def _put_back(self, node: Node, lp: NodeLp) -> None:
        start = lp.next_start()
        if not start.local_cuts:  # those would not hold in another box
            self._last_start = start
        node = replace(node, bound=max(node.bound, lp.bound), start=start, origin=None, solution=lp.solution())
        is_to_be_split = not self._wanting(Timing.INSTEAD_OF_BRANCHING, node)
        node = replace(node, holes=None, strong_split=self._branching.look_ahead(node, lp) if is_to_be_split else None)
        if smaller := self._propagate(Timing.AFTER_THE_LP, node):
            self._frontier.push(smaller)

    def _branch(self, node: Node) -> None:
        split = self._branching.choose(node)
        if split is None or node.bound >= self._incumbent.cutoff:
            self._frontier.close(node.bound)
            return
        self._trace.open_nodes(len(self._frontier) + 1, (Listed(each.bound) for each in self._frontier))
        self._trace.split(node.bound, split.index, split.below, split.above)
        self._push(reversed(node.children(split)))

    # Its helpers

    def _note(self, node: Node, bound: float, x: Floats | None) -> bool:
        """Pass on a node's new bound and its LP's solution. It is closed unless it may still hold a better plan."""
        if x is not None:
            self._incumbent.offer(x)
        if node.origin:
            self._branching.learn(*node.origin, min(bound, self._incumbent.value) - node.bound)
        is_open = x is not None and bound < self._incumbent.cutoff
        self._trace.node(self._nodes, node.depth, bound, node.box.lower, node.box.upper, x if is_open else None)
        if x is not None:
            self._trace.solution(x)
        if not is_open:
            self._frontier.close(bound)
        return is_open

    def _wanting(self, timing: Timing, node: Node) -> list[Propagator]:
        return [each for each in self._propagators if each.timing is timing and each.wants_to_run(node, self._nodes)]

    def _propagate(self, timing: Timing, node: Node) -> Node | None:
        for propagator in self._propagators:
            if propagator.timing is timing and propagator.wants_to_run(node, self._nodes):
                smaller, discarded = propagator.propagate(node)
                self._frontier.close(discarded)
                if smaller is None:
                    return None
                node = smaller
        return node

    def _run_heuristics_at(self, node: Node) -> None:
        assert node.solution is not None
        count = len(self.context.scaled.concave)
        occasion = Occasion.NODE if node.depth or self._root_heuristics_have_run else Occasion.ROOT
        point = node.solution.point[:count] if count else None
        self._ask_heuristics(Situation(occasion, max(node.bound, self._outside_bound), self._nodes, point, node.depth))

    def _ask_heuristics(self, situation: Situation) -> None:
        self._root_heuristics_have_run |= situation.occasion is Occasion.ROOT
        for heuristic in self._heuristics:
            if heuristic.wants_to_run(situation):
                heuristic.run(situation)
                self.report()

    def _push(self, nodes: Iterable[Node]) -> None:
        for node in nodes:
            self._frontier.push(node)

    # Where it stands

    @property
    def bound(self) -> float:
        return min(max(self._frontier.bound, self._outside_bound), self._incumbent.value)

    @property
    def has_work(self) -> bool:
        return max(self._frontier.next_bound, self._outside_bound) < self._incumbent.cutoff

    @property
    def nodes(self) -> int:
        """The LPs solved so far."""
        return self._nodes

    @property
    def waiting(self) -> int:
        return len(self._frontier)

    @property
    def next_is_solved(self) -> bool:
        return self._frontier.next_is_solved

    @property
    def root_heuristics_have_run(self) -> bool:
        return self._root_heuristics_have_run

    @property
    def pseudo_costs(self) -> Floats:
        return self._branching.history.copy()

    def subtree(self) -> Subtree:
        """All that is still open, the nodes that are checked out included."""
        nodes = [
            node if node.bound >= self._outside_bound else replace(node, bound=self._outside_bound)
            for node in self._frontier
        ]
        return Subtree(nodes, self._frontier.least_closed)

    def report(self) -> None:
        money = self.context.scaled.money
        self.context.job.report(self._nodes, len(self._frontier), self._incumbent.value * money, self.bound * money)

    # What other phases, checkpoints and workers may ask of it

    def raise_bound(self, bound: float, nodes: int = 0) -> None:
        """Take a bound on every plan, which so many nodes of some other search have proven."""
        self._outside_bound = max(self._outside_bound, bound)
        self._nodes += nodes

    def run_heuristics(self, occasion: Occasion) -> None:
        """Without a node. For the root, they start from the prices of large orders."""
        point = self._tools.tangents.large_orders if occasion is Occasion.ROOT else None
        bound = self.bound if occasion is Occasion.END else self._outside_bound
        self._ask_heuristics(Situation(occasion, bound, self._nodes, point))

    @property
    def can_run_root_heuristics_early(self) -> bool:
        return bool(self._heuristics) and self._tools.tangents.large_orders is not None

    def skip_root_heuristics(self) -> None:
        """Another search of the same problem runs them."""
        self._root_heuristics_have_run = True

    def restart_from(self, subtree: Subtree, nodes: int = 0, pseudo_costs: Floats | None = None) -> None:
        """Search these nodes in place of its own, as if so many had been solved."""
        self._frontier = Frontier(self.context.job.parameters.of(FrontierParameters))
        self._frontier.close(subtree.closed)
        self._push(subtree.nodes)
        self._nodes = nodes
        if pseudo_costs is not None:
            self._branching.history = pseudo_costs.copy()

    def check_out(self, count: int) -> list[Node]:
        """Its best nodes, for another search to work on. They count towards the bound until they are checked in."""
        return [self._frontier.take() for _ in range(count)]

    def check_in(self, taken: Sequence[Node], left: Subtree, nodes: int = 0, learnt: Floats | float = 0.0) -> None:
        """Replace nodes that were checked out by what is left of them, after so many LPs."""
        for node in taken:
            self._frontier.release(node)
        self._frontier.close(left.closed)
        self._push(left.nodes)
        self._nodes += nodes
        self._branching.history += learnt


def _split_of_an_endless_range(box: Box, terms: int) -> Split | None:
    """A term with no bound either way has no chord, so it is split at 0 before any LP."""
    endless = np.flatnonzero(np.isinf(box.lower[:terms]) & np.isinf(box.upper[:terms]))
    return Split(int(endless[0]), 0.0, 0.0) if len(endless) else None
