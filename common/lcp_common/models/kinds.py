"""The kinds of model, their validation, and x.model.json, which carries one from genlcp to repgen."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, cast

from lcp_common.base.errors import InputError, bad_input, quote, suggest
from lcp_common.base.files import json_text, read_json
from lcp_common.fleet import checks as fleet_checks
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import Document
from lcp_common.input.schema import Flaw, Record, part_of, validate, with_tidy_keys
from lcp_common.models import capacity, modular
from lcp_common.models.capacity import Capacity
from lcp_common.models.modular import Modular

FORMAT = 4
"""Each format has added keys, and format 1 spelt out every default. One reader serves them all."""

Model = Fleet | Capacity | Modular


class _Kind(NamedTuple):
    """How one kind of model is validated."""

    schema: type[Record]
    inconsistencies: Callable[[dict[str, Any], Any], Iterable[Flaw]]
    """The rules that span several values. They run on raw input, even when some of it is wrong. They are also
    given the model if none of it is."""


_KINDS = {
    "fleet": _Kind(Fleet, fleet_checks.inconsistencies),
    "capacity": _Kind(Capacity, lambda data, _: capacity.inconsistencies(data)),
    "modular": _Kind(Modular, lambda data, _: modular.inconsistencies(data)),
}


def plain(model: Model) -> dict[str, Any]:
    """A model as the least data that says it, with its kind and its name."""
    return {"kind": model.kind, "name": model.name, **model.written()}


def schema_of(document: Document) -> type[Record]:
    return _kind_of(document).schema


def tidied(document: Document) -> Document:
    """The document with `Unit Cost` read as `unit_cost`, and so on throughout."""
    document = document.with_tidy_keys((), ["kind"])
    if (kind := part_of(document.data, "kind", str)) != kind.lower():
        document = document.with_value(("kind",), kind.lower(), document.place(("kind",)))
    return with_tidy_keys(document, schema_of(document))


def validate_model(document: Document) -> Model:
    """The model that a document describes. Raises InputError with every fault found."""
    kind = _kind_of(document)
    model, faults = validate(kind.schema, document)
    inconsistencies = kind.inconsistencies(document.data, model)
    faults = [*document.faults, *faults, *(document.fault(*each) for each in inconsistencies)]
    if faults:
        raise InputError(*faults)
    return cast(Model, model)


def _kind_of(document: Document) -> _Kind:
    if not isinstance(document.data, dict):
        remedy = "Start from an example: genlcp --example transit -o my.yaml"
        raise InputError(document.fault((), "there is no model here: expected keys such as 'vehicles:'", remedy))
    if "kind" not in document.data and "vehicles" not in document.data:
        for key, other in (("processes", "capacity"), ("applications", "modular")):
            if key in document.data:
                raise InputError(document.fault((key,), f"this is a key of a {other} model", f"Add 'kind: {other}'."))
    name = document.data.get("kind") or "fleet"
    if not isinstance(name, str) or name not in _KINDS:
        raise InputError(document.fault(("kind",), f"unknown kind {quote(name)}", suggest(str(name), _KINDS)))
    return _KINDS[name]


@dataclass(frozen=True)
class StoredModel:
    """The content of x.model.json."""

    model: Model
    checksums: Mapping[str, str]
    """The SHA-256 of the files made with it: `matrix`, `costs` and `reference`."""
    scenario: str | None = None
    futures: Mapping[str, Fleet] = field(default_factory=dict)
    """For a hedged matrix, each future's own model."""
    committed_to: str | None = None
    """The future whose plan's commitments the matrix is held to; empty if that plan is of no one future."""


def model_file_text(stored: StoredModel) -> str:
    checksums = {f"{name}_sha256": checksum for name, checksum in stored.checksums.items()}
    return json_text(
        {
            "format": FORMAT,
            **checksums,
            "scenario": stored.scenario,
            "model": plain(stored.model),
            **({"futures": {name: plain(each) for name, each in stored.futures.items()}} if stored.futures else {}),
            **({} if stored.committed_to is None else {"committed_to": stored.committed_to}),
        }
    )


def read_model_file(path: Path) -> StoredModel:
    data = read_json(path, "genlcp", FORMAT)
    if not isinstance(data.get("model"), dict):
        raise bad_input(path, "it holds no model", "Run genlcp again.")
    scenario = part_of(data, "scenario", str) or None
    checksums = {name: str(data.get(f"{name}_sha256")) for name in ("matrix", "costs", "reference")}
    model = validate_model(Document(str(path), data["model"]))
    futures = {name: validate_model(Document(str(path), raw)) for name, raw in part_of(data, "futures", dict).items()}
    fleets = {name: each for name, each in futures.items() if isinstance(each, Fleet)}
    if futures and not (isinstance(model, Fleet) and list(fleets) == list(model.futures)):
        raise bad_input(path, "its futures are not those of its model", "Run genlcp again.")
    committed_to = part_of(data, "committed_to", str) if "committed_to" in data else None
    return StoredModel(model, checksums, scenario, fleets, committed_to)
