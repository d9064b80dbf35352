"""The search: take the node with the least bound; solve its LP if that is still to do; else tighten it, or split it."""

import math
from dataclasses import replace

import numpy as np

from bbcav2.job.incumbent import Incumbent
from bbcav2.job.outcome import Job
from bbcav2.job.trace import Listed, Trace
from bbcav2.lp.column_generation import ColumnGeneration
from bbcav2.lp.session import Session
from bbcav2.methods.envelope.heuristics.descent import Heuristics
from bbcav2.methods.envelope.heuristics.schedule import Schedule
from bbcav2.methods.envelope.tightening.budget import Budget
from bbcav2.methods.envelope.tightening.by_lp import TighteningRound, is_worth_tightening
from bbcav2.methods.envelope.tightening.reduced_costs import tighten
from bbcav2.methods.envelope.tree.boxes import Boxes
from bbcav2.methods.envelope.tree.branching import Branching, shapes_of
from bbcav2.methods.envelope.tree.frontier import Frontier
from bbcav2.methods.envelope.tree.node import Box, Node, Split, Start
from bbcav2.methods.envelope.tree.relaxation import Relaxation, Relaxed, Solved
from bbcav2.methods.envelope.tree.root import root_box
from bbcav2.problem.scaled import ScaledProblem
from bbcav2.problem.structure import find_structure
from lcp_common.exchange.matrix import Floats

_FIRST_ROUNDS = 30
_FIRST_WHOLE_ROUNDS = 12
_LATER_ROUNDS = 1
_FEW_TERMS = 5
_SMALL_TREE = 400
"""With so few terms the tree is small, and cuts cost more than they save, unless it proves larger than this."""


class Search:
    """Its methods raise Stopped at a limit, and Runaway if the cost falls without end."""

    def __init__(self, scaled: ScaledProblem, job: Job) -> None:
        self.scaled = scaled
        self.job = job
        self.lp = ColumnGeneration(scaled, Session(job.log.lp_echo), job.clock, job.basis)
        needs, links = find_structure(scaled, self.lp.gub)
        self.boxes = Boxes(scaled, links, self.lp.implied)
        self.relaxation = Relaxation(scaled, self.lp, self.boxes, needs)
        self.branching = Branching(shapes_of(scaled), self.boxes.integer, links, self.boxes.is_part)
        self.budget = Budget(scaled)
        self.incumbent = Incumbent(scaled, job.stopping, job.news)
        self.incumbent.offer_starts(job.starts)
        self.trace = Trace(job, self.incumbent, self.boxes.columns)
        self.frontier = Frontier()
        self.floor = -math.inf
        """A bound on every plan, from outside the tree."""
        self.last_start = Start()
        self.nodes = 0
        self.has_begun = False

    @property
    def bound(self) -> float:
        return min(max(self.frontier.bound, self.floor), self.incumbent.value) if self.has_begun else -math.inf

    @property
    def has_work(self) -> bool:
        return max(self.frontier.next_bound, self.floor) < self.incumbent.cutoff

    @property
    def can_scout(self) -> bool:
        return bool(len(self.scaled.concave) and np.isfinite(self.heuristics.upper).all())

    def begin(self) -> None:
        if (root := root_box(self.scaled, self.boxes, self.lp)) is not None:
            self.heuristics = Heuristics(self.scaled, self.lp, self.boxes, self.incumbent, root)
            self.schedule = Schedule(self.heuristics, self.report)
            self.frontier.push(Node(root, -math.inf))
        self.has_begun = True

    def step(self) -> None:
        node = self.frontier.take()
        if node.bound >= self.incumbent.cutoff:
            self.frontier.close(node.bound)
        elif node.point is None or node.errors is None:
            self._evaluate(node)
        else:
            self.schedule.visit(node.point, max(node.bound, self.floor), node.depth, self.nodes)
            if self._should_tighten(node):
                self._tighten_by_lp(node)
            else:
                self._branch(node, node.point, node.errors)
        self.frontier.release(node)

    def scout(self) -> None:
        """Look for first plans without waiting for the root's LP, from the prices of large orders."""
        self.schedule.at_the_root(self.heuristics.upper / 10)

    def finish(self) -> None:
        if self.incumbent.x is not None and self.bound < self.incumbent.value - self.incumbent.noise:
            self.heuristics.polish()

    def report(self) -> None:
        money = self.scaled.money
        self.job.report(self.nodes, len(self.frontier), self.incumbent.value * money, self.bound * money)

    def _should_tighten(self, node: Node) -> bool:
        """In a wide LP, tightening must price in so many columns that it waits for a large tree."""
        must_wait = self.lp.is_wide and self.nodes < _SMALL_TREE / 2
        return not must_wait and is_worth_tightening(node, self.incumbent.cutoff)

    def _branch(self, node: Node, point: Floats, errors: Floats) -> None:
        negligible = max(self.incumbent.noise / (10 * len(errors) + 1), 1e-13)
        if len(self.scaled.curved):  # a row that is broken by the least amount still keeps the point from being a plan
            negligible = 1e-13
        split = self.branching.choose(node, point, errors, negligible, self.schedule.is_nearly_proven(node.bound))
        if split is None or node.bound >= self.incumbent.cutoff:
            self.frontier.close(node.bound)
            return
        self.trace.open_nodes(len(self.frontier) + 1, (Listed(each.bound) for each in self.frontier))
        self.trace.split(node.bound, split.index, split.below, split.above)
        for side, box in reversed(list(enumerate(split.boxes(node.box)))):
            self.frontier.push(Node(box, node.bound, node.depth + 1, node.start, (split, side), known=node.known))

    def _evaluate(self, node: Node) -> None:
        """Solve the node's LP, and either close the node or put it back, solved."""
        box = self.boxes.within(self.budget.affordable(node.box, self.incumbent.value), node.known)
        if box is not None and self._split_endless(node, box):
            return
        relaxed = Relaxed(math.inf) if box is None else self._relax(node, box)
        after = Node(box or node.box, max(node.bound, relaxed.bound), node.depth)
        solved = relaxed.solved
        if solved:
            self.incumbent.offer(solved.x)
        if node.origin:
            self.branching.learn(*node.origin, min(after.bound, self.incumbent.value) - node.bound)
        open_at = solved.x if solved and after.bound < self.incumbent.cutoff else None
        self.trace.node(self.nodes, after.depth, after.bound, after.box.lower, after.box.upper, open_at)
        if solved:
            self.trace.solution(solved.x)
        if solved is None or open_at is None:
            self.frontier.close(after.bound)
            return
        point = solved.x[self.boxes.columns]
        after = replace(
            after, point=point, errors=solved.errors, start=solved.start, known=node.known, room_before=node.room_before
        )
        if solved.start.roundings and not self._should_tighten(after):
            self._probe(after, point)
        self._tighten_by_reduced_costs(after, point, solved, self.incumbent.value - relaxed.bound)
        self.frontier.push(after)

    def _split_endless(self, node: Node, box: Box) -> bool:
        """A term with no bound either way has no chord, so it is split at 0 before any LP."""
        count = len(self.scaled.concave)
        endless = np.flatnonzero(np.isinf(box.lower[:count]) & np.isinf(box.upper[:count]))
        for half in Split(int(endless[0]), 0.0, 0.0).boxes(box) if len(endless) else ():
            self.frontier.push(Node(half, node.bound))
        return bool(len(endless))

    def _relax(self, node: Node, box: Box) -> Relaxed:
        self.job.check_limits(self.nodes)
        start = node.start if node.start.basis else self.last_start
        rounds = _LATER_ROUNDS if start.basis else _FIRST_ROUNDS
        if len(self.scaled.concave) <= _FEW_TERMS and self.nodes < _SMALL_TREE:
            rounds = 0
        whole_rounds = 0
        if self.schedule.is_time_for_roundings(node.bound):
            whole_rounds = _LATER_ROUNDS if start.roundings else _FIRST_WHOLE_ROUNDS
        relaxed = self.relaxation.solve(box, start, self.incumbent.cutoff, rounds, whole_rounds)
        if relaxed.bound == -math.inf and self.relaxation.cuts:  # too hard for HiGHS: try it bare
            relaxed = self.relaxation.solve(box, Start(), self.incumbent.cutoff)
        if relaxed.solved and not relaxed.solved.start.roundings:
            self.last_start = relaxed.solved.start
        self.nodes += 1
        return relaxed

    def _probe(self, node: Node, point: Floats) -> None:
        room = self.incumbent.cutoff - node.bound
        value = self.lp.session.value
        if 0 < room < math.inf:
            node.probed = self.branching.probe(point, lambda split: self.relaxation.gains_of(split, value, room))

    def _tighten_by_reduced_costs(self, node: Node, point: Floats, solved: Solved, room: float) -> None:
        if math.isinf(room):
            return
        old = node.box
        new, node.holes = tighten(old, self.scaled.concave, solved.chords, solved.reduced, solved.excess_price, room)
        node.box = new
        rose_past = (new.lower != old.lower) & (point <= new.lower)
        fell_past = (new.upper != old.upper) & (point >= new.upper)
        if (rose_past | fell_past).any():
            node.point = None  # the box has left its point behind, so the LP is solved again

    def _tighten_by_lp(self, node: Node) -> None:
        """Put the node back with a smaller box, to be solved again. What is cut away costs the cutoff or more."""
        cutoff = self.incumbent.cutoff
        room = cutoff - node.bound
        relaxed = self.relaxation.solve(node.box, node.start.with_few_columns(), cutoff)
        if relaxed.solved is None:
            self.frontier.push(Node(node.box, max(node.bound, relaxed.bound), node.depth, room_before=0.0))
            return
        tightening = TighteningRound(self.relaxation, relaxed.solved, cutoff, node.known)
        box = tightening.shrunk(node.box, room)
        moved = None if box is None else int(((box.lower != node.box.lower) | (box.upper != node.box.upper)).sum())
        self.trace.tightened(node.bound, moved)
        self.frontier.close(cutoff)
        if box is not None:
            start = replace(relaxed.solved.start, envelope=None)  # every chord moves, so the old ones would not help
            self.frontier.push(Node(box, node.bound, node.depth, start, known=tightening.known, room_before=room))
