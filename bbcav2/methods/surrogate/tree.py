"""The tree of bases. A concave cost is least at a vertex, and a vertex is a set of processes with as many tight rows.

Each node forces some processes (structural variables) into the basis and keeps some out. When none is left free it
does the same with the rows' surpluses (logical variables).
"""

import math
from collections import Counter
from itertools import compress
from typing import NamedTuple

import numpy as np

from bbcav2.job.incumbent import Incumbent
from bbcav2.job.outcome import Job
from bbcav2.job.trace import Trace
from bbcav2.methods.surrogate.fathoming import by_lp, by_relaxation
from bbcav2.methods.surrogate.node_lp import NodeLP
from bbcav2.methods.surrogate.plant import plant_of
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.matrix import Flags, Floats, Indices

FREE, IN, OUT = range(3)


class Node(NamedTuple):
    """The processes and surpluses that may still be in a basis, and the prices last tried on them."""

    processes: Indices
    surpluses: Indices
    prices: Floats
    depth: int


class Tree:
    """The search over bases."""

    def __init__(self, scaled: ScaledProblem, job: Job) -> None:
        self.scaled = scaled
        self.job = job
        self.options = job.surrogate
        self.plant = plant_of(scaled)
        self.lp = NodeLP(scaled, job)
        self.incumbent = Incumbent(scaled, job.stopping, job.news)
        self.incumbent.offer_starts(job.starts)
        height = len(scaled.rows)
        prices = np.full(height, 1 / math.sqrt(height or 1))
        self.stack = [Node(np.full(scaled.width, FREE), np.full(height, FREE), prices, 0)]
        self.nodes = 0
        self.fate = ""
        """Of the last node that had no children."""
        self.trace = Trace(job, self.incumbent, scaled.concave.columns)
        self.fathomed = Counter({"fixed_costs": 0, "surrogate": 0, "infeasibility": 0})

    @property
    def bound(self) -> float:
        forced = [float(self.plant.fixed[node.processes == IN].sum()) + self.scaled.constant for node in self.stack]
        return min([self.incumbent.cutoff, *forced])

    def run(self) -> None:
        while self.stack:
            self.job.check_limits(self.nodes)
            node = self.stack[-1]
            children = self._examine(node)
            self.stack[-1:] = children
            self.nodes += 1
            if self.job.log.traces:
                self._trace(node, children)
            if self.nodes % 64 == 1:
                money = self.scaled.money
                self.job.report(self.nodes, len(self.stack), self.incumbent.value * money, self.bound * money)

    def _trace(self, node: Node, children: list[Node]) -> None:
        matrix = self.job.problem.matrix
        names = [*matrix.column_names, *(f"the surplus of {name}" for name in matrix.row_names)]
        places = np.append(node.processes, node.surpluses)
        forced, kept_out = (", ".join(compress(names, places == place)) or "none" for place in (IN, OUT))
        fate = self.fate
        if children:
            fate = f"branch on {names[(np.append(children[0].processes, children[0].surpluses) != places).argmax()]}"
        self.job.log.line(f"node {self.nodes}, depth {node.depth}: in {forced}; out {kept_out}: {fate}")
        self.trace.plan()

    def _examine(self, node: Node) -> list[Node]:
        """The node's children: none if it is fathomed, or is a whole basis."""
        plant = self.plant
        forced = node.processes == IN
        budget = self.incumbent.cutoff - self.scaled.constant - float(plant.fixed[forced].sum())
        if budget <= 0:
            return self._fathom("fixed_costs")
        allowed = forced if forced.sum() == len(plant.required) else node.processes != OUT
        tight = (node.surpluses == OUT) | plant.equation
        if math.isfinite(budget):
            capacities = np.where(allowed, plant.capacities(budget - np.where(forced, 0.0, plant.fixed)), 0.0)
            passed, prices = self._test(capacities, tight, node.prices)
            if passed:
                return self._fathom("surrogate")
            node = node._replace(prices=prices)
        free = allowed & ~forced
        if not free.any() and (rows := self._rows_of_vertex(node)) is not None:
            self._try_vertex(forced, rows)
            self.fate = "a whole basis"
            return []
        sizes = self._sizes(node.prices)
        if node.depth >= self.options.lp_level or math.isinf(budget):
            answer = self.lp.solve(self._linear_costs(sizes, forced), allowed, tight)
            if answer.bound == math.inf:
                return self._fathom("infeasibility")
            if answer.x is not None:
                self.incumbent.offer(answer.x)
        return self._children(node, free, sizes)

    def _fathom(self, reason: str) -> list[Node]:
        self.fathomed[reason] += 1
        self.fate = f"fathomed by {reason.replace('_', ' ')}"
        return []

    def _test(self, capacities: Floats, tight: Flags, prices: Floats) -> tuple[bool, Floats]:
        options = self.options
        if options.test == "relaxation":
            return by_relaxation(self.plant, capacities, tight, prices, options.reflection, options.iterations)
        value, duals = by_lp(self.lp, capacities, tight)
        return value >= 1, prices if duals is None else duals

    def _sizes(self, prices: Floats) -> Floats:
        """u·b / u·A_j: the capacity at which each process alone would meet the surrogate constraint."""
        worth = prices @ self.plant.outputs
        needed = prices @ self.plant.required
        return np.clip(needed / np.maximum(worth, 1e-12), 1e-6, 1e6) if needed > 0 else np.ones(len(worth))

    def _linear_costs(self, sizes: Floats, forced: Flags) -> Floats:
        plant = self.plant
        average: Floats = plant.scale * sizes ** (plant.exponent - 1)
        if self.options.approximation == "marginal":
            return plant.exponent * average
        return average + np.where(forced, 0.0, plant.fixed) / sizes

    def _rows_of_vertex(self, node: Node) -> Flags | None:
        """The tight rows, once the node leaves no choice of them."""
        count = (node.processes == IN).sum()
        choices: tuple[Flags, Flags] = node.surpluses == OUT, node.surpluses != IN
        return next((rows for rows in choices if rows.sum() == count), None)

    def _try_vertex(self, forced: Flags, rows: Flags) -> None:
        x = np.zeros(self.scaled.width)
        try:
            x[forced] = np.linalg.solve(self.plant.outputs[rows][:, forced], self.plant.required[rows])
        except np.linalg.LinAlgError:
            return  # no vertex: any plan here is found under another choice of rows
        if x.max(initial=0) < 1e12:
            self.incumbent.offer(x)

    def _children(self, node: Node, free: Flags, sizes: Floats) -> list[Node]:
        plant = self.plant
        if free.any():
            rules = {
                "scale": plant.scale_as_given,
                "fixed": plant.fixed,
                "cost": plant.fixed + plant.scale * sizes**plant.exponent,
            }
            field = "processes"
            index = np.where(free, rules[self.options.branching], -1).argmax()
        else:
            field = "surpluses"
            index = np.where(node.surpluses == FREE, node.prices, -np.inf).argmax()
        children = []
        for place in (IN, OUT):
            places = getattr(node, field).copy()
            places[index] = place
            children.append(node._replace(depth=node.depth + 1, **{field: places}))
        return children
