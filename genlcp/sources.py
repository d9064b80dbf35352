"""From whatever the user has to a validated model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from genlcp.corrections import with_corrections
from genlcp.drafting import Drafting
from genlcp.forms.curves import with_curves
from genlcp.forms.sheets.csv_reader import CSV_ENDINGS
from genlcp.forms.sheets.folder import read_folder
from genlcp.forms.sheets.sheet import Sheet, refuse_other_workbooks
from genlcp.forms.sheets.tables import document_of, draft_first
from genlcp.overrides import with_scenario, with_setting
from lcp_common.base.errors import InputError, bad_input
from lcp_common.base.files import read_bytes
from lcp_common.formats.decks.tables import TableDeck, looks_like_deck
from lcp_common.input.document import Document
from lcp_common.input.yaml_reader import LARGEST_YAML, YAML_ENDINGS, parse_yaml
from lcp_common.models.kinds import Model, tidied, validate_model


@dataclass(frozen=True)
class Source:
    """A model's file, with the changes that the command asks for."""

    path: Path
    curves: Path | None = None
    scenario: str | None = None
    settings: tuple[str, ...] = ()
    is_example: bool = False
    columns: tuple[str, ...] | None = None
    """If not None, the file is a fleet's export, and these are as --column takes them."""
    drafting: Drafting | None = None
    """How positions are to be drafted from an export. If None, it is drafted as pools."""

    @property
    def is_export(self) -> bool:
        return self.columns is not None


@dataclass(frozen=True)
class Loaded:
    """A valid model, with the places of its values and the files that it came from."""

    model: Model
    document: Document
    inputs: tuple[Path, ...]
    source: Source
    unchanged: Document
    """As it was before the scenario and the settings."""
    earlier: "Loaded | None" = None
    """The model that this one is an update of."""
    new_ids: Mapping[str, str] = field(default_factory=dict)
    """By the ids of that model, those that have taken their place."""

    @property
    def is_from_an_export(self) -> bool:
        return self.source.is_export or self.earlier is not None


def load(source: Source, given: Document | None = None) -> Loaded:
    """A model that is `given` takes the place of the source's file."""
    files: list[Path] = []
    if given:
        document = given
    elif source.path.is_dir() and not source.is_export:
        document, files = read_folder(source.path)
    else:
        document = _read(source)
        files = [source.path]
    document = with_corrections(tidied(document))
    if source.curves:
        document = with_curves(document, source.curves)
    changed = with_changes(document, source)
    return Loaded(
        validate_model(changed),
        changed,
        (*files, *filter(None, [source.curves]), *(source.drafting.files if source.drafting else ())),
        source,
        document,
    )


def load_updated(
    model: Source, export: Path | Sheet, columns: tuple[str, ...], drafting: Drafting, given: Document | None = None
) -> Loaded:
    """The model, moved on to a new export. The source's settings apply after that."""
    from genlcp.updating.update import updated

    earlier = load(replace(model, settings=()), given)
    document, new_ids = updated(earlier.model, earlier.document.source, export, columns, model.settings, drafting)
    # The model itself may be written over, since a copy of it is then kept.
    inputs = tuple(path for path in (export, *drafting.files) if isinstance(path, Path))
    return replace(load(replace(model, curves=None), document), inputs=inputs, earlier=earlier, new_ids=new_ids)


def with_changes(document: Document, source: Source, future: str | None = None) -> Document:
    for scenario in (source.scenario, future):
        if scenario is not None:
            document = with_scenario(document, scenario)
    for setting in source.settings:
        document = with_setting(document, setting)
    return document


def check_scenarios(loaded: Loaded) -> None:
    """Refuse any scenario that would not give a valid model."""
    faults = []
    for name in loaded.model.scenarios:
        try:
            validate_model(with_scenario(loaded.document, name))
        except InputError as error:
            faults += [replace(fault, problem=f"in the scenario {name}: {fault.problem}") for fault in error.faults]
    if faults:
        raise InputError(*faults)


def check_that_it_reads_back(files: Mapping[Path, object], output: Path) -> None:
    """Before a draft or an update is written as a workbook, where a cell can change what its text means."""
    if output.suffix.lower() != ".xlsx" or not isinstance(content := files[output], bytes):
        return
    from genlcp.forms.sheets.xlsx.reader import read_workbook

    try:
        load(Source(output), document_of(str(output), read_workbook(content, output)))
    except InputError as error:
        error.add_note(
            "The new workbook could not have been read, so it is not written. Try a name that ends in .yaml."
        )
        raise


def _read(source: Source) -> Document:
    """The ending tells the form, or else the content does."""
    path = source.path
    if source.columns is not None:
        from genlcp.drafting.draft import draft

        return draft(path, source.columns, source.settings, source.drafting)
    content = read_bytes(path, LARGEST_YAML)
    ending = path.suffix.lower()
    refuse_other_workbooks(content, path)
    if ending == ".xlsx" or content.startswith(b"PK\3\4"):
        from genlcp.forms.sheets.xlsx.reader import read_workbook

        return document_of(str(path), read_workbook(content, path))
    if ending in CSV_ENDINGS:
        remedy = f"{draft_first(path)} If it is one of a model's tables, name their folder: {path.parent}/"
        raise bad_input(path, "a single CSV file is not a model", remedy)
    if ending == ".deck" or (ending not in YAML_ENDINGS and looks_like_deck(content, path)):
        note = (
            "a deck has no learning curves, so every vehicle is priced at its unit cost. Add them with genlcp --curves."
        )
        return replace(TableDeck(content, path).document, notes=() if source.curves else (f"{path}: {note}",))
    return parse_yaml(content, path)
