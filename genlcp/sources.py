"""From whatever the user has to a validated model."""

from dataclasses import dataclass, replace
from pathlib import Path

from common.decks.tables import TableDeck, looks_like_deck
from common.document import Document
from common.files import read_bytes
from common.models import Model, validate_model
from common.yaml_reader import LARGEST_YAML, YAML_ENDINGS, parse_yaml
from genlcp.forms.curves import with_curves


@dataclass(frozen=True)
class Source:
    path: Path
    curves: Path | None = None


@dataclass(frozen=True)
class Loaded:
    model: Model
    document: Document
    inputs: tuple[Path, ...]


def load(source: Source) -> Loaded:
    document = _read(source)
    if source.curves:
        document = with_curves(document, source.curves)
    return Loaded(validate_model(document), document, (source.path, *filter(None, [source.curves])))


def _read(source: Source) -> Document:
    """The ending tells the form, or else the content does."""
    path = source.path
    content, ending = read_bytes(path, LARGEST_YAML), path.suffix.lower()
    if ending == ".deck" or (ending not in YAML_ENDINGS and looks_like_deck(content, path)):
        note = (
            "a deck has no learning curves, so every vehicle is priced at its unit cost. Add them with --curves FILE."
        )
        return replace(TableDeck(content, path).document, notes=() if source.curves else (f"{path}: {note}",))
    return parse_yaml(content, path)
