"""What genlcp can write. The output's ending picks the job."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from genlcp.builder import Builder
from genlcp.corrections import outdated_remarks, remarks_on
from genlcp.fleet.hedging import build_committed, build_hedged
from genlcp.forms.curves import curves_text
from genlcp.forms.deck_writer import DeckWriter
from genlcp.forms.matrix_files import Generated, MatrixFiles
from genlcp.forms.sheets.layouts.layout import Written
from genlcp.forms.sheets.tables import tables_of
from genlcp.forms.yaml_writer import yaml_text
from genlcp.futures import Commitments, futures_of, read_commitments, with_futures
from genlcp.kinds import KINDS
from genlcp.sources import Loaded, Source
from lcp_common.base.atomic import Content, names_folder
from lcp_common.base.errors import InputError, bad_input, quote
from lcp_common.base.files import read_bytes, sidecar
from lcp_common.exchange.matrix import Matrix
from lcp_common.exchange.mps.writer import fixed_mps_text, mps_pieces
from lcp_common.exchange.tape9 import tape9_text
from lcp_common.fleet.schema.model import Fleet
from lcp_common.formats.csv_text import csv_bytes
from lcp_common.input.document import KeyPath, tidy
from lcp_common.models.kinds import StoredModel

if TYPE_CHECKING:
    from genlcp.updating.workbook import OwnWork


@dataclass(frozen=True)
class Options:
    """How a matrix is to be made."""

    keep_all: bool = False
    hedge: bool = False
    commit: Path | None = None
    fixed: bool = False


@dataclass
class Work:
    """A model, and its matrix once something asks for it."""

    loaded: Loaded
    options: Options

    @cached_property
    def remarks(self) -> dict[KeyPath, str]:
        return remarks_on(self.loaded.model, self.loaded.document)

    @cached_property
    def futures(self) -> dict[str, Fleet]:
        return futures_of(self.loaded) if self.options.hedge else {}

    @cached_property
    def commitments(self) -> Commitments | None:
        return read_commitments(self.loaded, self.options.commit) if self.options.commit else None

    @cached_property
    def generated(self) -> Generated:
        model = self.loaded.model
        built = self._built()
        committed_to = self.commitments.future if self.commitments else None
        stored = StoredModel(model, {}, self.loaded.source.scenario, self.futures, committed_to)
        return Generated(built.finished(model.name, model.gap), stored, built.legend, built.notes)

    def _built(self) -> Builder:
        model = self.loaded.model
        keep_all = self.options.keep_all
        if self.futures:
            return build_hedged(with_futures(self.loaded, "--hedge"), self.futures, keep_all)
        if self.commitments:
            return build_committed(with_futures(self.loaded, "--commit"), self.commitments.owned, keep_all)
        return KINDS[model.kind].build(model, keep_all)

    @cached_property
    def matrix_files(self) -> MatrixFiles:
        return MatrixFiles(self.generated)

    @property
    def matrix(self) -> Matrix:
        return self.matrix_files.matrix


class Made(NamedTuple):
    """Files that are yet to be written, and what to say of them."""

    files: Mapping[Path, Content]
    summary: str
    is_model: bool = True
    warnings: Sequence[str] = ()


def _ending(output: str) -> str:
    return "/" if names_folder(output) else Path(output).suffix.lower()


def keeps_notes(output: str | None) -> bool:
    """Whether a draft that is written there holds the account of its export."""
    return output is not None and _WRITERS.get(_ending(output)) in (_yaml, _workbook)


def writer_for(output: str, options: Options) -> Callable[[Work, Path], Made]:
    ending = _ending(output)
    if ending not in _WRITERS:
        raise bad_input(
            output, "genlcp cannot write this kind of file", f"End the name in one of: {' '.join(_WRITERS)}"
        )
    for option, is_given in (("--hedge", options.hedge), ("--commit", options.commit), ("--fixed", options.fixed)):
        if is_given and ending != ".mps":
            raise bad_input(output, f"{option} makes an MPS file", "End the name in .mps.")
    if options.hedge and options.commit:
        raise bad_input("--commit", "a hedged plan makes its own commitments", "Give either --hedge or --commit.")
    return _WRITERS[ending]


def _matrix_files(work: Work, output: Path, text: Iterable[str]) -> Made:
    size = f"{len(work.matrix.row_names):,} rows, {len(work.matrix.column_names):,} columns"
    files = work.matrix_files.at(output, text)
    return Made(files, ", ".join([size, *work.generated.notes]), is_model=False)


def _mps(work: Work, output: Path) -> Made:
    if not work.options.fixed:
        return _matrix_files(work, output, mps_pieces(work.matrix))
    text, change = fixed_mps_text(work.matrix)
    made = _matrix_files(work, output, [text])
    rounding = f"numbers are rounded by at most {change:.1e} of their size" if change else "no number needed rounding"
    return made._replace(summary=f"{made.summary}; in fixed MPS, {rounding}")


def _tape9(work: Work, output: Path) -> Made:
    made = _matrix_files(work, output, [tape9_text(work.matrix)])
    if (gap := work.matrix.gap) is None:
        return made
    return made._replace(summary=f"{made.summary}; it has no place for the gap, so give bbcav2 --gap {gap:g}")


def _yaml(work: Work, output: Path) -> Made:
    source = work.loaded.source
    if source == Source(source.path, is_example=True):  # as it is, since its comments teach the format
        return Made({output: source.path.read_bytes()}, f"the {source.path.stem} example")
    text = yaml_text(work.loaded.model, work.remarks, _preface(work))
    return Made({output: text.encode(errors="backslashreplace")}, "the model, as YAML")


def _preface(work: Work) -> tuple[str, ...]:
    """A draft keeps the account of how its export was read."""
    return work.loaded.document.notes if work.loaded.is_from_an_export else ()


def _csv(work: Work, output: Path) -> Made:
    tables = tables_of(work.loaded.model, work.remarks).items()
    files = {
        output / f"{name}.csv": csv_bytes([[text for text, _ in each.headings], *each.rows]) for name, each in tables
    }
    return Made(files, f"the model, as {len(files)} CSV tables")


def _workbook(work: Work, output: Path) -> Made:
    from genlcp.forms.sheets.xlsx.writer import model_workbook

    model = work.loaded.model
    tables = tables_of(model, work.remarks)
    content = model_workbook(model, tables, _preface(work))
    if (earlier := work.loaded.earlier) and earlier.source.path.suffix.lower() == ".xlsx":
        own_work = _own_work(earlier, tables, work.loaded.new_ids)
        made = Made({output: own_work.around(content)}, "the model, in a copy of your workbook")
        lost = f"warning: {output}: these are only in your earlier workbook: {'; '.join(own_work.lost)}."
        return made._replace(warnings=[lost]) if own_work.lost else made
    return Made({output: content}, "the model, as a workbook")


def _own_work(earlier: Loaded, tables: Mapping[str, Written], new_ids: Mapping[str, str]) -> "OwnWork":
    from genlcp.updating.workbook import OwnWork

    # A sheet that has a table's name, but was not read as that table, is the planner's own.
    not_read = [note.partition(": not read")[0] for note in earlier.document.notes if ": not read" in note]
    own = {name for name in tables if any(tidy(place.rpartition("sheet ")[2].strip("'")) == name for place in not_read)}
    if clashing := sorted(name for name in own if tables[name].rows):
        problem = f"your own sheet {quote(clashing[0])} has the name of a table that the model now needs"
        raise bad_input(earlier.source.path, problem, "Rename that sheet.")
    generated = tables_of(earlier.model, remarks_on(earlier.model, earlier.document))
    return OwnWork(read_bytes(earlier.source.path), own, generated, outdated_remarks(earlier.model), new_ids)


def _deck(work: Work, output: Path) -> Made:
    fleet = work.loaded.model
    document = work.loaded.document
    if not isinstance(fleet, Fleet):
        raise bad_input(output, f"cards cannot hold a {fleet.kind} model", "Keep it as YAML, CSV or a workbook.")
    deck = DeckWriter(fleet)
    if deck.problems:
        raise InputError(*(document.fault(*problem) for problem in deck.problems))
    files = {output: "\n".join([*deck.cards, ""]).encode()}
    notes = [f"{len(deck.cards):,} cards"]
    if curves := curves_text(fleet):
        files = {(beside := sidecar(output, ".curves.yaml")): curves.encode(), **files}
        notes.append(f"read it with --curves {beside}, which has the learning curves")
    if not deck.keeps_task_names:
        notes.append(
            "tasks are numbered: " + ", ".join(f"{name} is {number}" for name, number in deck.task_numbers.items())
        )
    if fleet.unit:
        notes.append(f"cards have no place for the unit's label, {fleet.unit}")
    return Made(files, "; ".join(notes))


_WRITERS: dict[str, Callable[[Work, Path], Made]] = {
    ".mps": _mps,
    ".tape9": _tape9,
    ".yaml": _yaml,
    ".yml": _yaml,
    ".xlsx": _workbook,
    ".deck": _deck,
    "/": _csv,
}
