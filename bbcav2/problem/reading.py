"""A matrix and the files that go with it, read as one set. A part of the set is refused."""

import contextlib
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bbcav2.problem.costs import with_costs
from bbcav2.problem.original import Problem
from lcp_common.base.errors import InputError, bad_input
from lcp_common.base.files import read_bytes, sha256, sidecar
from lcp_common.exchange.cost_file import cost_file_text, parse_cost_file
from lcp_common.exchange.matrix import Matrix
from lcp_common.exchange.mps.reader import parse_mps
from lcp_common.exchange.reference import LazyReference, Reference, parse_reference
from lcp_common.exchange.tape9 import parse_tape9
from lcp_common.exchange.texts import Texts, texts_at
from lcp_common.input.yaml_reader import YAML_ENDINGS

_OR_LINEAR = "To solve with the linear costs alone, add --no-costs."


@dataclass(frozen=True)
class ProblemFiles:
    """A problem, with the files that it was read from."""

    problem: Problem
    paths: tuple[Path, ...]
    matrix_sha256: str
    costs_sha256: str | None
    notes: tuple[str, ...] = ()
    lacks_costs: bool = False
    """No cost file was found, and the user did not ask for that."""


def read_problem(matrix_path: Path, costs_path: Path | None = None, no_costs: bool = False) -> ProblemFiles:
    """Read a matrix with the given cost file, or the one beside it, or none."""
    content = read_bytes(matrix_path)
    checksum = sha256(content)
    made_with = _checksums_of_its_set(matrix_path, checksum)
    columns = _labels(sidecar(matrix_path, ".ref"), made_with.get("reference_sha256"))
    rows = _labels(sidecar(matrix_path, ".rows"), made_with.get("rows_sha256"))
    is_tape9 = ".tape9" in matrix_path.name.lower() or matrix_path.name.upper() == "TAPE9"
    matrix = (
        parse_tape9(content, matrix_path, list(columns), list(rows)) if is_tape9 else parse_mps(content, matrix_path)
    )
    notes = [f"{matrix_path}: {note}" for note in matrix.notes]
    if "reference_sha256" not in made_with:
        notes += _lists_of_another_matrix(matrix_path, matrix, columns)
    lists = _reference(columns, matrix.column_names), _reference(rows, matrix.row_names)
    linear = ProblemFiles(Problem(matrix, {}, *lists), (matrix_path,), checksum, None, tuple(notes))
    if no_costs:
        return linear

    candidates = [costs_path] if costs_path else _cost_files_beside(matrix_path)
    if not candidates:
        no_terms = sha256(cost_file_text({}, checksum).encode())
        missing = sidecar(matrix_path, ".costs.yaml")
        if matrix.has_cost_file or made_with.get("costs_sha256", no_terms) != no_terms:
            problem = f"its nonlinear costs are in a file of their own, and {missing} is missing"
            raise bad_input(matrix_path, problem, f"Copy it too, or name it with --costs. {_OR_LINEAR}")
        if is_tape9:
            notes.append(f"warning: {missing} is missing, so only linear costs count. A TAPE9 file holds no others.")
        return replace(linear, notes=tuple(notes), lacks_costs=True)

    chosen, *others = candidates
    notes += (f"warning: {other} is not read, since {chosen.name} is there too." for other in others)
    costs_content = read_bytes(chosen)
    costs = parse_cost_file(costs_content, chosen)
    if costs.matrix_sha256 not in (None, checksum):
        problem = f"these costs were made for another version of {matrix_path}"
        remedy = "Run genlcp again; or, if you edited the matrix on purpose, delete this line."
        raise InputError(costs.document.fault(("matrix_sha256",), problem, remedy))
    whole = with_costs(linear.problem, costs)
    return ProblemFiles(whole, (matrix_path, chosen), checksum, sha256(costs_content), tuple(notes))


def _cost_files_beside(matrix: Path) -> list[Path]:
    """x.costs.yaml first, then other spellings of it. A file that only looks like one is refused."""
    usual = sidecar(matrix, ".costs.yaml")
    stems = usual.name.lower().removesuffix(".costs.yaml"), matrix.name.lower()
    starts = tuple(f"{stem}.{word}" for stem in stems for word in ("costs", "cost"))
    names = []
    with contextlib.suppress(OSError):
        names = sorted(name for name in os.listdir(matrix.parent) if name != usual.name)
    alike = [
        matrix.parent / name for name in names if f"{name.lower()}.".startswith(tuple(f"{each}." for each in starts))
    ]
    spellings = {start + ending for start in starts for ending in YAML_ENDINGS}
    found = [usual] if os.path.lexists(usual) else []
    found += (path for path in alike if path.name.lower() in spellings)
    doubtful = [path for path in alike if path.name.lower().endswith((*YAML_ENDINGS, ".txt", ".gz", ".costs"))]
    if doubtful and not found:
        remedy = f"Rename it {usual.name}, or name it with --costs. {_OR_LINEAR}"
        raise bad_input(doubtful[0], f"this looks like the cost file of {matrix.name}", remedy)
    return found


def _checksums_of_its_set(matrix: Path, checksum: str) -> dict[str, str]:
    """As the x.model.json beside it has them, if that was made with this very matrix."""
    with contextlib.suppress(OSError, ValueError, RecursionError):
        stored = json.loads(sidecar(matrix, ".model.json").read_bytes())
        if isinstance(stored, dict) and stored.get("matrix_sha256") == checksum:
            return {key: value for key, value in stored.items() if key.endswith("_sha256")}
    return {}


def _labels(path: Path, checksum: str | None) -> Mapping[str, str]:
    if not path.exists():
        return {}
    content = read_bytes(path)
    if checksum not in (None, sha256(content)):
        raise bad_input(path, "this list was not made with the matrix beside it", "Run genlcp again.")
    return parse_reference(content, path) if checksum is None else LazyReference(content, path)


def _reference(labels: Mapping[str, str], names: Sequence[str]) -> Reference:
    """In the matrix's order, which need not be the list's."""
    if not labels:
        return Reference()
    return Reference(Texts.spelt_by(lambda at: [labels.get(name, "") for name in texts_at(names, at)], len(names)))


def _lists_of_another_matrix(path: Path, matrix: Matrix, columns: Mapping[str, str]) -> Iterator[str]:
    if strangers := len(columns.keys() - set(matrix.column_names)):
        problem = f"{strangers:,} of its names are not in {path.name}, so it may be another matrix's"
        yield f"warning: {sidecar(path, '.ref')}: {problem}. Run genlcp again."
