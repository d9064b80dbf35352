"""The LP session: one HiGHS object, and all that the solver needs to know of its habits."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from bbcav2.algebra.sparse import Rows
from bbcav2.control.stopping import is_interrupted
from lcp_common.base.one_core import new_highs
from lcp_common.exchange.matrix import Flags, Floats, Indices

_Model = highspy.HighsModelStatus
_Place = highspy.HighsBasisStatus
_PLACES = np.array([_Place.kLower, _Place.kBasic, _Place.kUpper], object)
_ROW_WISE = 2
_MINIMISE = 1
_OK = highspy.HighsStatus.kOk
_ERROR = highspy.HighsStatus.kError
_DUAL_SIMPLEX = 1
_PRIMAL_SIMPLEX = 4
_LONG = 1e8
"""Rows times entries, above which one LP can take seconds."""
_START_UP = 20
"""What starting a run costs, in iterations."""
_FAST: dict[str, Any] = {
    "presolve": "off",
    "primal_simplex_bound_perturbation_multiplier": 0.0,  # undoing it costs more than it saves
    "simplex_scale_strategy": 0,  # the problem is scaled already
    "factor_pivot_threshold": 0.02,  # sparser factors; the duals are checked, and a doubtful LP is solved again
    "primal_feasibility_tolerance": 1e-8,
    "dual_feasibility_tolerance": 1e-8,
}
_CAREFUL: dict[str, Any] = {
    "simplex_scale_strategy": 2,
    "factor_pivot_threshold": 0.1,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
}


class Ending(Enum):
    """What HiGHS claims of a run. No claim is believed until it has been checked."""

    OPTIMAL = auto()
    CUT_OFF = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    STOPPED = auto()
    NODE_LIMIT = auto()
    DOUBTFUL = auto()


_ENDINGS = {
    _Model.kOptimal: Ending.OPTIMAL,
    _Model.kObjectiveBound: Ending.CUT_OFF,
    _Model.kObjectiveTarget: Ending.CUT_OFF,
    _Model.kInfeasible: Ending.INFEASIBLE,
    _Model.kUnbounded: Ending.UNBOUNDED,
    _Model.kTimeLimit: Ending.STOPPED,
    _Model.kInterrupt: Ending.STOPPED,
    _Model.kSolutionLimit: Ending.NODE_LIMIT,
}


@dataclass(frozen=True)
class Basis:
    """Columns go by their numbers in the whole problem, so a basis outlives the LP's choice of columns."""

    columns: Indices
    at_upper: Indices
    rows: Flags
    """True where the row's slack is basic."""
    suggested: bool = False
    """A user's suggestion need not be a whole basis; HiGHS completes it."""
    near: NDArray[np.uint8] | None = None
    """The columns that are likeliest to enter, and that leave its duals feasible: a packed bit for each column."""

    @property
    def memory(self) -> int:
        """Roughly, in bytes."""
        return 10 * len(self.rows) + (0 if self.near is None else len(self.near))


@dataclass(eq=False)
class LinearProgram:
    """Minimise cost·x + constant over the rows, with lower ≤ x ≤ upper."""

    rows: Rows
    cost: Floats
    lower: Floats
    upper: Floats
    constant: float = 0.0


class Session:
    """Holds an LP with only some of its columns loaded. The others stand at 0 until they are added."""

    def __init__(self, echo: Callable[[str], None] | None = None) -> None:
        self.highs = new_highs()
        self.echo = echo
        self._options: dict[str, Any] = {}
        self.set(output_flag=echo is not None, log_to_console=False, parallel="off", **_FAST)
        self.set(small_matrix_value=1e-12, large_matrix_value=1e20)
        self.holds_the_lp = False
        """False if HiGHS has refused any part of it, and so holds some other LP."""
        if echo:
            self.highs.cbLogging += lambda event: echo(event.message.rstrip("\n"))
        self.loaded: Indices = np.zeros(0, np.intp)
        self.is_watched = False
        self.work = 0
        """Iterations times entries: a measure of effort that, unlike time, is the same on every run."""

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            if self._options.get(name) != value and self.highs.setOptionValue(name, value) == _ERROR:
                raise ValueError(f"HiGHS refuses {value} for its option {name}")
            self._options[name] = value

    def _changed(self, status: Any) -> None:
        self.holds_the_lp &= status != _ERROR

    def load(self, lp: LinearProgram, chosen: Flags, basis: Basis | None, integer: Flags | None = None) -> None:
        self.width = len(chosen)
        self.loaded = loaded = np.flatnonzero(chosen)
        starts, indices, values = self._row_wise(lp.rows)
        kinds = np.zeros(len(loaded), np.int32) if integer is None else integer[loaded].astype(np.int32)
        status = self.highs.passModel(
            *(len(loaded), len(lp.rows), len(values), _ROW_WISE, _MINIMISE, lp.constant),
            *(lp.cost[loaded], lp.lower[loaded], lp.upper[loaded], lp.rows.lower, lp.rows.upper),
            *(starts, indices, values, kinds),
        )
        self.holds_the_lp = status != _ERROR
        if basis is not None and self.holds_the_lp:
            places = np.zeros(self.width, np.int8)
            places[basis.at_upper] = 2
            places[basis.columns] = 1
            start = highspy.HighsBasis()
            start.col_status = _PLACES[places[loaded]].tolist()
            start.row_status = _PLACES[basis.rows.astype(np.int8)].tolist()
            start.valid = True
            start.alien = basis.suggested
            if self.highs.setBasis(start) == _ERROR:
                self.highs.clearSolver()

    def add_rows(self, rows: Rows) -> None:
        starts, indices, values = self._row_wise(rows)
        self._changed(self.highs.addRows(len(rows), rows.lower, rows.upper, len(values), starts, indices, values))

    def change_cost(self, cost: Floats, changed: Indices) -> None:
        """The constant becomes 0."""
        positions = self._positions(self.loaded)[changed]
        is_loaded = positions >= 0
        self._changed(
            self.highs.changeColsCost(is_loaded.sum(), positions[is_loaded].astype(np.int32), cost[changed[is_loaded]])
        )
        self._changed(self.highs.changeObjectiveOffset(0.0))

    def change_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        """Of columns that are loaded."""
        positions = self._positions(self.loaded)[columns].astype(np.int32)
        self._changed(self.highs.changeColsBounds(len(columns), positions, lower, upper))

    def drop_rows(self, dropped: Indices) -> None:
        self._changed(self.highs.deleteRows(len(dropped), dropped.astype(np.int32)))

    def add_columns(self, lp: LinearProgram, new: Indices) -> None:
        positions = self._positions(new)[lp.rows.columns]
        entries = np.flatnonzero(positions >= 0)
        entries = entries[np.argsort(positions[entries], kind="stable")]
        starts = np.searchsorted(positions[entries], np.arange(len(new))).astype(np.int32)
        status = self.highs.addCols(
            *(len(new), lp.cost[new], lp.lower[new], lp.upper[new]),
            *(len(entries), starts, lp.rows.rows[entries].astype(np.int32), lp.rows.values[entries]),
        )
        self._changed(status)
        self.loaded = np.concatenate((self.loaded, new))

    def add_dense_columns(self, cost: Floats, entries: Floats) -> None:
        """Further columns from 0 up, each with its entries as a row of this array."""
        columns, rows = np.nonzero(entries)
        starts = np.searchsorted(columns, np.arange(len(cost))).astype(np.int32)
        status = self.highs.addCols(
            *(len(cost), cost, np.zeros(len(cost)), np.full(len(cost), np.inf)),
            *(len(rows), starts, rows.astype(np.int32), entries[columns, rows]),
        )
        self._changed(status)
        self.loaded = np.append(self.loaded, self.width + np.arange(len(cost)))
        self.width += len(cost)

    def _positions(self, columns: Indices) -> Indices:
        positions = np.full(self.width, -1)
        positions[columns] = np.arange(len(columns))
        return positions

    def _row_wise(self, rows: Rows) -> tuple[Any, Any, Floats]:
        positions = self._positions(self.loaded)[rows.columns]
        entries = np.flatnonzero(positions >= 0)
        starts = np.searchsorted(rows.rows[entries], np.arange(len(rows)))
        return starts.astype(np.int32), positions[entries].astype(np.int32), rows.values[entries]

    def run(self, seconds: float, cutoff: float = math.inf, primal: bool = False) -> Ending:
        """Solve from the present basis. The dual simplex may stop once its value passes `cutoff`."""
        if not self.holds_the_lp:
            return Ending.DOUBTFUL
        # HiGHS's clock counts every run of the object.
        self.set(time_limit=self.highs.getRunTime() + max(seconds, 0.0), objective_bound=cutoff)
        self.set(simplex_strategy=_PRIMAL_SIMPLEX if primal else _DUAL_SIMPLEX)
        # Python handles a signal only when it runs. A callback lets it, but would slow the LPs that are quick.
        if not self.is_watched and self.highs.getNumNz() * self.highs.getNumRow() > _LONG:
            self.highs.cbSimplexInterrupt += _stop_if_interrupted
            self.is_watched = True
        if self.highs.run() == _ERROR:
            return Ending.DOUBTFUL
        status, count = self.highs.getInfoValue("simplex_iteration_count")
        iterations = max(count, 0) if status == highspy.HighsStatus.kOk else 0
        self.work += (_START_UP + iterations) * (self.highs.getNumNz() + 1)
        return _ENDINGS.get(self.highs.getModelStatus(), Ending.DOUBTFUL)

    def run_cold(self, seconds: float, presolve: bool) -> Ending:
        """Solve from no basis, with tight tolerances: the second opinion on a doubtful answer."""
        self.highs.clearSolver()
        self.set(**_CAREFUL)
        self.set(presolve="on" if presolve else "off")
        ending = self.run(seconds)
        self.set(**_FAST)
        return ending

    @property
    def value(self) -> float:
        return float(self.highs.getObjectiveValue())

    def solution(self) -> tuple[Floats, Floats]:
        """The value of every column, and the dual of every row."""
        solution = self.highs.getSolution()
        x = np.zeros(self.width)
        x[self.loaded] = solution.col_value
        return x, np.array(solution.row_dual, float)

    def tableau_weights(self, columns: Indices) -> list[Floats]:
        """For each of these columns that is basic, the weights of the rows that make up its row of the tableau."""
        if not self.highs.getNumNz():
            return []
        status, basic = self.highs.getBasicVariables()
        if status != _OK:
            return []
        positions = np.flatnonzero((basic >= 0) & np.isin(self.loaded[np.maximum(basic, 0)], columns))
        answers = map(self.highs.getBasisInverseRow, positions.tolist())
        return [np.asarray(weights, float) for status, weights in answers if status == _OK]

    def dual_ray(self) -> Floats | None:
        _, exists, ray = self.highs.getDualRay()
        return np.array(ray, float) if exists else None

    def basis(self, x: Floats, lp: LinearProgram) -> Basis | None:
        if not (len(lp.rows) and self.highs.getNumNz()):
            return None  # HiGHS solves such an LP without a factorisation, and has none to ask
        status, basic = self.highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return None
        rows = np.zeros(len(lp.rows), bool)
        rows[-1 - basic[basic < 0]] = True
        at_upper = self.loaded[x[self.loaded] == lp.upper[self.loaded]]
        return Basis(self.loaded[basic[basic >= 0]], at_upper, rows)


def _stop_if_interrupted(event: Any) -> None:
    if is_interrupted():
        event.interrupt()
