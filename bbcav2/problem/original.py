"""A problem as the user gave it: the matrix, its cost terms, and where they came from."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from bbcav2.algebra.propagation import propagate
from bbcav2.algebra.sparse import Rows
from lcp_common.base.errors import Fault, InputError, quote, suggest
from lcp_common.base.files import read_bytes, sha256, sidecar
from lcp_common.exchange.cost_file import CostFile, parse_cost_file
from lcp_common.exchange.matrix import Floats, Matrix
from lcp_common.exchange.mps.reader import parse_mps
from lcp_common.exchange.reference import THINNED, Entry, parse_reference
from lcp_common.exchange.tape9 import parse_tape9
from lcp_common.exchange.terms import Term


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise the matrix's linear cost plus the terms, in the user's own units."""

    matrix: Matrix
    terms: Mapping[int, Term]
    """By column index."""
    column_entries: Mapping[str, Entry] = field(default_factory=dict)
    row_entries: Mapping[str, Entry] = field(default_factory=dict)

    def vector(self, columns: Mapping[str, float]) -> Floats:
        return np.array([columns.get(name, 0.0) for name in self.matrix.column_names])

    def named(self, x: Floats) -> dict[str, float]:
        """The nonzero values, by column name."""
        return {self.matrix.column_names[column]: float(x[column]) for column in np.flatnonzero(x).tolist()}

    def describe_column(self, column: int) -> str:
        name = self.matrix.column_names[column]
        return f"{name} ({self.column_entries[name].label})" if name in self.column_entries else name

    def rows_tagged(self, tag: str) -> list[int]:
        entries = (self.row_entries.get(name) for name in self.matrix.row_names)
        return [row for row, entry in enumerate(entries) if entry and tag in entry.tags]

    @cached_property
    def thinned_columns(self) -> set[int]:
        """The columns of the rows from which others were dropped."""
        return set(self.matrix.entry_columns[np.isin(self.matrix.entry_rows, self.rows_tagged(THINNED))].tolist())

    @cached_property
    def rows(self) -> Rows:
        matrix = self.matrix
        order = np.argsort(matrix.entry_rows, kind="stable")
        entries = matrix.entry_rows[order], matrix.entry_columns[order], matrix.entry_values[order]
        return Rows(*entries, matrix.row_lower, matrix.row_upper)

    @property
    def is_modular(self) -> bool:
        return any(term.exp for term in self.terms.values())

    def objective(self, x: Floats) -> float:
        if self.is_modular:  # the product of two sums, which the method always leaves equal
            return (sum(term.exp * math.exp(x[column]) for column, term in self.terms.items()) / 2) ** 2
        nonlinear = sum(term.value(float(x[column])) for column, term in self.terms.items())
        return float(self.matrix.cost @ x) + self.matrix.constant + nonlinear


@dataclass(frozen=True)
class ProblemFiles:
    """A problem, with the files that it was read from."""

    problem: Problem
    paths: tuple[Path, ...]
    matrix_sha256: str
    costs_sha256: str | None


def read_problem(matrix_path: Path, costs_path: Path | None = None) -> ProblemFiles:
    """Read a matrix with the given cost file, or the one beside it, or none."""
    content = read_bytes(matrix_path)
    columns, rows = (_entries(sidecar(matrix_path, ending)) for ending in (".ref", ".rows"))
    checksum = sha256(content)
    if ".tape9" in matrix_path.name.lower() or matrix_path.name.upper() == "TAPE9":
        matrix = parse_tape9(content, matrix_path, list(columns), list(rows))
    else:
        matrix = parse_mps(content, matrix_path)
    if costs_path is None and (beside := sidecar(matrix_path, ".costs.yaml")).exists():
        costs_path = beside
    if costs_path is None:
        return ProblemFiles(Problem(matrix, {}, columns, rows), (matrix_path,), checksum, None)

    costs_content = read_bytes(costs_path)
    costs = parse_cost_file(costs_content, costs_path)
    if costs.matrix_sha256 not in (None, checksum):
        problem = f"these costs were made for another version of {matrix_path}"
        remedy = "Run genlcp again; or, if you edited the matrix on purpose, delete this line."
        raise InputError(costs.document.fault(("matrix_sha256",), problem, remedy))
    loaded = Problem(matrix, _terms_by_column(matrix, costs), columns, rows)
    if faults := list(_not_concave(loaded, costs)):
        raise InputError(*faults)
    return ProblemFiles(loaded, (matrix_path, costs_path), checksum, sha256(costs_content))


def _entries(path: Path) -> dict[str, Entry]:
    return parse_reference(read_bytes(path), path) if path.exists() else {}


def _terms_by_column(matrix: Matrix, costs: CostFile) -> dict[int, Term]:
    columns = {name: index for index, name in enumerate(matrix.column_names)}
    if unknown := [name for name in costs.terms if name not in columns]:
        faults = [
            costs.document.fault(("terms", name), f"the matrix has no column {quote(name)}", suggest(name, columns))
            for name in unknown[:20]
        ]
        raise InputError(*faults)
    return {columns[name]: term for name, term in costs.terms.items() if term != Term()}


def _not_concave(problem: Problem, costs: CostFile) -> Iterator[Fault]:
    """Terms that are concave by themselves, but not as this matrix uses them."""
    matrix = problem.matrix
    if matrix.maximize and problem.terms:
        remedy = "Negate the objective row and minimise, or solve without the cost file."
        yield costs.document.fault(("terms",), "maximising with concave terms is not supported", remedy)
        return
    lower = matrix.lower
    if any(lower[column] < term.lowest for column, term in problem.terms.items()):
        lower = propagate(problem.rows, matrix.lower, matrix.upper, matrix.integer)[0]
    for column, term in problem.terms.items():
        if lower[column] < term.lowest - 1e-7:
            name = matrix.column_names[column]
            reason = f"this term is concave only from {term.lowest:g} up, and {name} may be {lower[column]:g}"
            yield costs.document.fault(("terms", name), reason, f"Give it a lower bound of {term.lowest:g} or more.")
