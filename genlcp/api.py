"""genlcp's jobs, as functions."""

import json
import logging
import re
import textwrap
from collections.abc import Iterable, Mapping
from itertools import count
from os import PathLike
from os.path import commonpath
from pathlib import Path
from typing import Any

from genlcp.drafting import Drafting, Frame
from genlcp.forms.listing import listing_text
from genlcp.forms.matrix_files import Generated
from genlcp.forms.sheets.frames import document_from, sheet_of
from genlcp.forms.sheets.sheet import Sheet
from genlcp.futures import futures_of, with_futures
from genlcp.kinds import KINDS
from genlcp.outputs import Options, Work, writer_for
from genlcp.sources import Loaded, Source, check_scenarios, check_that_it_reads_back, load, load_updated
from lcp_common.base.arguments import optional_path, path_text, wrong_kind
from lcp_common.base.atomic import Content, check_outputs, write_whole
from lcp_common.base.errors import InputError, Refusal, bad_input, counted
from lcp_common.base.files import json_text, read_bytes
from lcp_common.fleet.schema.model import Fleet
from lcp_common.formats.overwriting import refuse_a_model
from lcp_common.models.kinds import plain

_WIDTH, _SCREEN = 120, 44
"""The characters and the lines of a terminal's window."""
_LONGEST_NOTE = 2 * _WIDTH
_TYPES_SHOWN = 10
_OF_ROWS = re.compile(r"(?!warning: ).*?: in [\d,]+ rows? \(")


def generate(
    model: str | PathLike[str] | Mapping[Any, Any],
    output: str | PathLike[str],
    *,
    keep_all: bool = False,
    curves: str | PathLike[str] | None = None,
    scenario: str | None = None,
    overrides: Iterable[str] = (),
    hedge: bool = False,
    commit: str | PathLike[str] | None = None,
    fixed: bool = False,
) -> None:
    """Write `output` for a model: a matrix with its sidecar files, or the model in another form.

    `model` is a path, a mapping shaped like the YAML, or a mapping of table names to DataFrames.
    `overrides` are as --set takes them, and apply after the scenario's.
    Raises InputError if the model is wrong or the files cannot be written; earlier files are then untouched.
    """
    options = Options(keep_all, hedge, optional_path("commit", commit), fixed)
    destination = path_text("output", output)
    write(load_given(model, optional_path("curves", curves), scenario, overrides), destination, None, options)


def load_given(model: object, curves: Path | None, scenario: object, overrides: Iterable[str]) -> Loaded:
    """From a Python caller's arguments."""
    if not isinstance(model, str | PathLike | Mapping):
        raise wrong_kind("model", model, "a path, or a mapping")
    if not isinstance(scenario, str | None):
        raise wrong_kind("scenario", scenario, "a name")
    path = Path() if isinstance(model, Mapping) else Path(path_text("model", model))
    source = Source(path, curves, scenario, _settings(overrides))
    return load(source, document_from(model) if isinstance(model, Mapping) else None)


def generated_from(loaded: Loaded) -> Generated:
    """The model's matrix, in memory."""
    try:
        return Work(loaded, Options()).generated
    except Refusal as refusal:
        raise InputError(refusal.at(loaded.document.source)) from None


def draft(
    export: Any,
    output: str | PathLike[str] | None = None,
    *,
    electric: bool = False,
    columns: Mapping[str, str] | None = None,
    overrides: Iterable[str] = (),
    price_rise: float | str | None = None,
    classes: str | PathLike[str] | None = None,
    records: Any = (),
) -> dict[str, Any]:
    """Draft a model of positions from a fleet's export, which is a path or a DataFrame with a row for each vehicle.

    Returns the model as a mapping that `generate` takes, and writes it to any `output`. `columns` maps keys to
    headings, as --column does. How the export was read goes to the logger `genlcp`, with each doubt as a warning.
    `records` is a file or a DataFrame of work orders, fuel tickets, readings or totals, or a list of them.
    Raises InputError if the export cannot be read.
    """
    from genlcp.drafting.draft import draft as document_of_draft

    table = _export(export)
    chosen = _columns(columns)
    drafting = _drafting(electric, classes, price_rise, records)
    source = Source(
        table if isinstance(table, Path) else Path(), settings=_settings(overrides), columns=chosen, drafting=drafting
    )
    given = None if isinstance(table, Path) else document_of_draft(table, chosen, source.settings, drafting)
    return _written_and_told(load(source, given), output)


def update(
    model: str | PathLike[str] | Mapping[Any, Any],
    export: Any,
    output: str | PathLike[str] | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    overrides: Iterable[str] = (),
    price_rise: float | str | None = None,
    classes: str | PathLike[str] | None = None,
    records: Any = (),
) -> dict[str, Any]:
    """Move a model on to a new export, which is a path or a DataFrame, and keep all that was corrected or added.

    Returns the next model as a mapping that `generate` takes, and writes it to any `output`. What came, went and
    changed goes to the logger `genlcp`. Raises InputError if either cannot be read, or if few of the ids match.
    """
    if not isinstance(model, str | PathLike | Mapping):
        raise wrong_kind("model", model, "a path, or a mapping")
    path = Path() if isinstance(model, Mapping) else Path(path_text("model", model))
    given = document_from(model) if isinstance(model, Mapping) else None
    drafting = _drafting(False, classes, price_rise, records)
    source = Source(path, settings=_settings(overrides))
    return _written_and_told(load_updated(source, _export(export), _columns(columns), drafting, given), output)


def _drafting(electric: bool, classes: str | PathLike[str] | None, price_rise: object, records: Any) -> Drafting:
    is_one = isinstance(records, str | PathLike) or hasattr(records, "itertuples")
    if not (is_one or records is None or isinstance(records, list | tuple)):
        raise wrong_kind("records", records, "a path or a DataFrame, or a list of them")
    files = tuple(_records(each, at) for at, each in enumerate([records] if is_one else records or ()))
    return Drafting(electric, optional_path("classes", classes), None if price_rise is None else str(price_rise), files)


def _records(records: Any, number: int) -> Path | Frame:
    if hasattr(records, "itertuples"):
        return Frame(f"records[{number}]", records.to_csv(index=any(records.index.names), lineterminator="\n"))
    if not isinstance(records, str | PathLike):
        raise wrong_kind("records", records, "a path or a DataFrame, or a list of them")
    return Path(path_text("records", records))


def _export(export: Any) -> Path | Sheet:
    if hasattr(export, "itertuples"):
        return sheet_of("export", "export", export)
    if not isinstance(export, str | PathLike):
        raise wrong_kind("export", export, "a path, or a DataFrame")
    return Path(path_text("export", export))


def _columns(columns: object) -> tuple[str, ...]:
    if not isinstance(columns, Mapping | None):
        raise wrong_kind("columns", columns, "a mapping of keys to headings")
    return tuple(f"{key}={'' if heading is None else heading}" for key, heading in (columns or {}).items())


def _written_and_told(loaded: Loaded, output: str | PathLike[str] | None) -> dict[str, Any]:
    said = write(loaded, None if output is None else path_text("output", output), None, Options())
    log_notes(logging.getLogger("genlcp"), (*loaded.document.notes, *cautions_of(loaded), *said))
    drafted: dict[str, Any] = json.loads(json_text(plain(loaded.model)))
    return drafted


def log_notes(logger: logging.Logger, notes: Iterable[str]) -> None:
    for note in notes:
        logger.log(logging.WARNING if note.startswith("warning: ") else logging.INFO, note)


def _settings(overrides: Iterable[str]) -> tuple[str, ...]:
    settings = tuple(overrides) if isinstance(overrides, Iterable) else None
    if settings is None or isinstance(overrides, str | Mapping) or not all(isinstance(each, str) for each in settings):
        raise wrong_kind("overrides", overrides, "a list of 'PATH=VALUE' strings")
    return settings


def write(loaded: Loaded, output: str | None, listing: Path | None, options: Options) -> list[str]:
    """Write the output and the listing, all or nothing, and say what was made."""
    work = Work(loaded, options)
    files: Mapping[Path, Content] = {}
    said = []
    try:
        if output is not None:
            files, summary, is_model, warnings = writer_for(output, options)(work, Path(output))
            if is_model and loaded.source.is_example:
                _refuse_to_replace(files)
            said.append(f"{output}: {summary}")
            if is_model and loaded.is_from_an_export:
                check_that_it_reads_back(files, Path(output))
            if is_model and (earlier := _set_aside(files, Path(output))):
                files = {**earlier, **files}
                said.append(f"What stood there before is kept as {commonpath(earlier)}.")
            said += warnings
        if listing is not None:
            refuse_a_model(listing, "listing")
            if listing.resolve() in map(Path.resolve, files):
                raise bad_input(listing, "the listing would replace another output", "Give it another name.")
            files = {listing: listing_text(loaded.document, loaded.model, work.generated.instance).encode(), **files}
    except Refusal as refusal:
        raise InputError(refusal.at(loaded.document.source)) from None
    check_outputs(files, loaded.inputs)
    write_whole(files)
    return said


def _refuse_to_replace(files: Mapping[Path, Content]) -> None:
    """What stands where an example is to go is most likely that example, with the user's work in it."""
    for path, content in files.items():
        if path.is_file() and read_bytes(path) != content:
            raise bad_input(path, "the example would replace this file", "Delete it first, or choose another name.")


def _set_aside(files: Mapping[Path, Content], output: Path) -> dict[Path, bytes]:
    """Copies of what a model would replace, which may be another model with the user's work in it."""
    standing = {path: read_bytes(path) for path in files if path.is_file()}
    if all(content == files[path] for path, content in standing.items()):
        return {}
    whole = output if output.name else output.resolve()
    names = (whole.with_name(f"{whole.stem}.old-{number}{whole.suffix}") for number in count(1))
    aside = next(name for name in names if not name.exists())
    return {aside / path.relative_to(output): content for path, content in standing.items()}


def check(loaded: Loaded) -> None:
    """Refuse any scenario that would not give a valid model, and futures that could not be hedged."""
    check_scenarios(loaded)
    if isinstance(loaded.model, Fleet) and loaded.model.futures:
        futures_of(loaded)


def likeliest_first(loaded: Loaded) -> list[str]:
    chances = with_futures(loaded, "--list-futures").futures
    return sorted(chances, key=chances.__getitem__, reverse=True)


def summary_of(loaded: Loaded) -> str:
    model = loaded.model
    facts = [("name", model.name), *KINDS[model.kind].summarise(model)]
    facts += [("scenarios", ", ".join(model.scenarios))] if model.scenarios else []
    if isinstance(model, Fleet) and model.futures:
        chances = ", ".join(f"{name} {100 * chance:g}%" for name, chance in model.futures.items())
        facts.append(("futures", f"{chances}; known from {model.known_from}"))
    heading = f"{loaded.document.source}: a valid {model.kind} model\n"
    return heading + "".join(f"  {what:15}{value}\n" for what, value in facts)


def for_the_screen(notes: Iterable[str], is_kept_whole: bool) -> list[str]:
    """An export's account, with the warnings last, where a terminal leaves them in view.

    If the draft keeps it whole, it is cut down to about one screen. No warning is left out.
    """
    notes = sorted(notes, key=lambda note: note.startswith("warning: "))
    if not is_kept_whole:
        return [
            note if len(note) <= 2 * _LONGEST_NOTE or "\n" in note else textwrap.fill(note, _WIDTH) for note in notes
        ]
    notes = list(map(_shortened, notes))
    of_rows = [at for at, note in enumerate(notes) if _OF_ROWS.match(note)]
    left_out = 0
    while of_rows and sum(len(textwrap.wrap(line, _WIDTH)) for note in notes for line in note.splitlines()) > _SCREEN:
        del notes[last := of_rows.pop()]
        left_out += 1
    if left_out:
        notes.insert(last, f"The draft has {counted(left_out, 'more note')}, with less money at stake.")
    return notes


def _shortened(note: str) -> str:
    lines = note.splitlines()
    if note.startswith("Check the ") and len(lines) > _TYPES_SHOWN + 2:
        return "\n".join([*lines[: _TYPES_SHOWN + 1], f"  The draft lists {len(lines) - _TYPES_SHOWN - 1} more."])
    if lines[1:] or " left out " not in note:
        return note
    return textwrap.shorten(note, _LONGEST_NOTE, placeholder=" ... (the draft has the whole list).")


def cautions_of(loaded: Loaded) -> list[str]:
    return [f"warning: {loaded.document.fault(*each)}" for each in KINDS[loaded.model.kind].cautions(loaded.model)]
