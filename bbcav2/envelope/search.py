"""The search: take the node with the least bound, split it, and solve both halves."""

import math

import numpy as np

from bbcav2.envelope.boxes import Boxes
from bbcav2.envelope.branching import Branching, Split
from bbcav2.envelope.budget import Budget
from bbcav2.envelope.frontier import Frontier
from bbcav2.envelope.heuristics import Heuristics
from bbcav2.envelope.node import Node, Start
from bbcav2.envelope.relaxation import Relaxation, Relaxed
from bbcav2.envelope.root import root_box
from bbcav2.envelope.structure import find_structure
from bbcav2.envelope.tightening import tighten
from bbcav2.envelope.trace import Trace
from bbcav2.incumbent import Incumbent
from bbcav2.limits import relative_gap
from bbcav2.lp import Session
from bbcav2.outcome import Job
from bbcav2.pricing import PricedLP
from bbcav2.program import Program

_FIRST_ROUNDS, _LATER_ROUNDS = 30, 1
_NEARLY = 1e-3
"""Whole numbers wait until the bound is this near the best fractional plan."""
_FEW_TERMS, _SMALL_TREE = 5, 400
"""With so few terms the tree is small, and cuts cost more than they save, unless it proves larger than this."""
_FIRST_EFFORT, _LATER_EFFORT = 0.35, 0.1
"""The heuristics' share of all LP work, at the root and after it."""


class Search:
    def __init__(self, program: Program, job: Job) -> None:
        self.program, self.job = program, job
        self.lp = PricedLP(program, Session(job.log.lp_echo), job.clock, job.basis)
        needs, links = find_structure(program, self.lp.choices)
        self.boxes = Boxes(program, links, self.lp.implied)
        self.relaxation = Relaxation(program, self.lp, self.boxes, needs)
        self.branching = Branching(program.curves, self.boxes.integer, links)
        self.incumbent = Incumbent(program, job.limits)
        self.incumbent.offer_starts(job.starts)
        self.trace = Trace(job, self.incumbent, self.boxes.columns)
        self.budget = Budget(program)
        self.frontier = Frontier()
        self.nodes = 0
        self.make_whole_at, self.made_whole_from = 0, math.inf
        self.started = False

    @property
    def bound(self) -> float:
        return min(self.frontier.bound, self.incumbent.value) if self.started else -math.inf

    def run(self) -> None:
        """Search until the gap is closed. Raises Stopped at a limit, and Runaway if the cost falls without end."""
        root = root_box(self.program, self.boxes, self.lp)
        self.started = True
        if root is None:
            return
        self.heuristics = Heuristics(self.program, self.lp, self.boxes, self.incumbent, root)
        self.frontier.push(Node(root, -math.inf))
        while self.frontier.next_bound < self.incumbent.cutoff:
            node = self.frontier.take()
            if node.point is None or node.errors is None:
                self._start(node)
            else:
                self._look_for_plans(node)
                self._look_for_whole_plans(node)
                fractions = node.bound >= self.incumbent.guide_value - _NEARLY * abs(self.incumbent.guide_value)
                self._branch(node, self.branching.choose(node, node.point, node.errors, self._negligible, fractions))
            self.frontier.done()
            self._report()
        if self.bound < self.incumbent.value - self.incumbent.noise:
            self.heuristics.polish()

    def _start(self, node: Node) -> None:
        """A node with no LP yet. A term with no bound either way has no chord, so it is first split at 0."""
        count = len(self.program.curves)
        endless = np.flatnonzero(np.isinf(node.box.lower[:count]) & np.isinf(node.box.upper[:count]))
        if not len(endless):
            self._evaluate(node)
            return
        for box in Split(int(endless[0]), 0.0, 0.0).boxes(node.box):
            self.frontier.push(Node(box, node.bound))

    def _branch(self, node: Node, split: Split | None) -> None:
        if split is None or node.bound >= self.incumbent.cutoff:
            self.frontier.close(node)
            return
        self.trace.split(node, split)
        for side, box in enumerate(split.boxes(node.box)):
            child = Node(box, node.bound, node.depth + 1, node.start)
            self._evaluate(child)
            self.branching.learn(split, side, min(child.bound, self.incumbent.value) - node.bound)

    def _evaluate(self, node: Node) -> None:
        """Solve the node's LP, and either close the node or put it on the frontier."""
        if (box := self.boxes.settled(self.budget.affordable(node.box, self.incumbent.value))) is None:
            node.bound = math.inf
            return
        node.box, node.point = box, None
        relaxed = self._relax(node)
        node.bound = max(node.bound, relaxed.bound)
        if solved := relaxed.solved:
            self.incumbent.offer(solved.x)
        if solved is None or node.bound >= self.incumbent.cutoff:
            self.frontier.close(node)
            self.trace.node(self.nodes, node)
            return
        node.point, node.errors, node.start = solved.x[self.boxes.columns], solved.errors, solved.start
        self.trace.node(self.nodes, node)
        if math.isfinite(room := self.incumbent.value - relaxed.bound):
            curves = self.program.curves
            node.box, node.holes = tighten(box, curves, solved.chords, solved.reduced, solved.excess_price, room)
            if ((node.box.lower != box.lower) & (node.point <= node.box.lower)).any() or (
                (node.box.upper != box.upper) & (node.point >= node.box.upper)
            ).any():
                node.point = None  # the box has left its point behind, so the LP is solved again
        self.frontier.push(node)

    def _relax(self, node: Node) -> Relaxed:
        self.job.check_limits(self.nodes)
        rounds = _LATER_ROUNDS if node.start.basis else _FIRST_ROUNDS
        if len(self.program.curves) <= _FEW_TERMS and self.nodes < _SMALL_TREE:
            rounds = 0
        relaxed = self.relaxation.solve(node.box, node.start, self.incumbent.cutoff, rounds)
        if relaxed.bound == -math.inf and self.relaxation.cuts:  # too hard for HiGHS: try it bare
            relaxed = self.relaxation.solve(node.box, Start(), self.incumbent.cutoff, 0)
        self.nodes += 1
        return relaxed

    def _look_for_plans(self, node: Node) -> None:
        heuristics, count = self.heuristics, len(self.program.curves)

        def within(share: float) -> bool:
            return bool(count) and heuristics.work < share * self.lp.session.work

        if node.point is not None and node.depth == 0 and count:
            heuristics.descend(node.point[:count])
            gained = True
            while gained or within(_FIRST_EFFORT):
                before = self.incumbent.guide_value
                if not heuristics.try_a_move():
                    break
                gained = self.incumbent.guide_value < before - _NEARLY * abs(before)
                self._report()
        elif node.point is not None and within(_LATER_EFFORT) and (node.depth % 2 or not heuristics.try_a_move()):
            heuristics.descend(node.point[:count])

    def _look_for_whole_plans(self, node: Node) -> None:
        """Early, again once the fractional optimum is nearly proven, and then ever more rarely and harder."""
        best = self.incumbent
        if best.guide_value < best.cutoff:
            nearly = _NEARLY * abs(best.guide_value)
            newly_sure = (
                node.bound >= best.guide_value - nearly and best.guide_value < self.made_whole_from - nearly / 10
            )
            if newly_sure or self.nodes >= self.make_whole_at:
                doubt = min(relative_gap(best.guide_value, min(node.bound, best.guide_value)), 1.0)
                self.heuristics.make_whole(1 + self.nodes // 50, max(best.gap / 2, doubt / 4))
                self.make_whole_at, self.made_whole_from = 4 * self.nodes + 200, best.guide_value

    @property
    def _negligible(self) -> float:
        return max(self.incumbent.noise / (10 * len(self.program.curves) + 1), 1e-13)

    def _report(self) -> None:
        money = self.program.money
        self.job.log.progress(self.nodes, len(self.frontier), self.incumbent.value * money, self.bound * money)
