"""The kinds of model, their validation, and x.model.json, which carries one from genlcp to repgen."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from common import capacity, modular
from common.capacity import Capacity
from common.document import Document
from common.errors import InputError, bad_input, quote, suggest
from common.files import json_text, read_json
from common.fleet import checks as fleet_checks
from common.fleet.model import Fleet
from common.modular import Modular
from common.schema import Problem, validate

FORMAT = 1

Model = Fleet | Capacity | Modular


@dataclass(frozen=True)
class _Kind:
    schema: type[Any]
    check_parts: Callable[[dict[str, Any]], Iterable[Problem]]
    """Checks that run on the raw input, even when some of it is wrong."""
    check_whole: Callable[[Any], Iterable[Problem]] = lambda model: ()
    """Checks that need a model with no other fault."""


_KINDS = {
    "fleet": _Kind(Fleet, fleet_checks.inconsistencies, fleet_checks.impossible_tasks),
    "capacity": _Kind(Capacity, capacity.inconsistencies),
    "modular": _Kind(Modular, modular.inconsistencies, modular.nothing_needed),
}


def validate_model(document: Document) -> Model:
    """The model that a document describes. Raises InputError with every fault found."""
    if not isinstance(document.data, dict):
        remedy = "Start from an example: genlcp --example transit -o my.yaml"
        raise InputError(document.fault((), "there is no model here: expected keys such as 'vehicles:'", remedy))
    name = document.data.get("kind") or "fleet"
    if "kind" not in document.data and "vehicles" not in document.data:
        for key, other in (("processes", "capacity"), ("applications", "modular")):
            if key in document.data:
                raise InputError(document.fault((key,), f"this is a key of a {other} model", f"Add 'kind: {other}'."))
    if not isinstance(name, str) or name not in _KINDS:
        raise InputError(document.fault(("kind",), f"unknown kind {quote(name)}", suggest(str(name), _KINDS)))
    kind = _KINDS[name]
    model, faults = validate(kind.schema, document)
    faults = [*document.faults, *faults, *(document.fault(*each) for each in kind.check_parts(document.data))]
    if model and not faults:
        faults = [document.fault(*each) for each in kind.check_whole(model)]
    if faults:
        raise InputError(*faults)
    return cast(Model, model)


@dataclass(frozen=True)
class StoredModel:
    model: Model
    checksums: Mapping[str, str]
    """The SHA-256 of the files made with it: `matrix`, `costs` and `reference`."""


def model_file_text(stored: StoredModel) -> str:
    checksums = {f"{name}_sha256": checksum for name, checksum in stored.checksums.items()}
    return json_text({"format": FORMAT, **checksums, "model": stored.model.model_dump(exclude_none=True)})


def read_model_file(path: Path) -> StoredModel:
    data = read_json(path, "genlcp", FORMAT)
    if not isinstance(data.get("model"), dict):
        raise bad_input(path, "it holds no model", "Run genlcp again.")
    checksums = {name: str(data.get(f"{name}_sha256")) for name in ("matrix", "costs", "reference")}
    return StoredModel(validate_model(Document(str(path), data["model"])), checksums)
