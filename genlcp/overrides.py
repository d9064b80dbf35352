"""Changing values by their paths, for --set and for scenarios. The result is validated like any other input."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lcp_common.base.errors import InputError, Refusal, bad_input, quote, suggest
from lcp_common.fleet.checks.resources import where_used
from lcp_common.fleet.schema.vehicle import OF_A_SERVICE, is_a_service
from lcp_common.input.document import Document, KeyPath, tidy
from lcp_common.input.fields import Way
from lcp_common.input.schema import Key, Record, keys_of, part_of
from lcp_common.input.yaml_reader import parse_value
from lcp_common.models.kinds import schema_of, tidied

Step = tuple[Any, list[str]]
"""A name or a position that a path picks, with the rest of the path."""


def with_scenario(document: Document, name: str) -> Document:
    scenarios = part_of(document.data, "scenarios", dict)
    if name not in scenarios:
        remedy = suggest(name, scenarios) if scenarios else "Add it to the model, under 'scenarios'."
        raise bad_input(document.source, f"there is no scenario {quote(name)}", remedy)
    for path, value in part_of(scenarios, name, dict).items():
        document = _changed(document, path, value, document.place(("scenarios", name, path)))
    return document


def with_setting(document: Document, setting: str) -> Document:
    path, equals, text = setting.rpartition("=")
    if not equals:
        raise bad_input(f"--set {setting}", "there is no '='", "Write it as --set vehicles.E40.unit_cost=0.8")
    place = f"--set {path}"
    text = text.strip()
    return _changed(document, path.strip(), parse_value(text, place) if text.startswith(("{", "[")) else text, place)


def _changed(document: Document, written: str, value: Any, place: str) -> Document:
    if not isinstance(document.data, dict):
        raise InputError(document.fault((), "there is no model here to change", "Check the file."))
    schema = schema_of(document)
    try:
        paths = list(_in_record(document.data, schema, written.split("."), isinstance(value, dict)))
        if not isinstance(value, dict | list):
            _refuse_new_names(document.data, schema, paths)
    except Refusal as refusal:
        return replace(document, faults=(*document.faults, refusal.at(place)))
    if "*" in written.split("."):
        paths = [path for path in paths if not _is_barred_to_a_service(document.data, path)]
        if value == "":  # a city's roster has thousands of rows with nothing to clear
            paths = [path for path in paths if _is_given(document, path)]
    for path in paths:
        document = document.with_value(path, value, place)
    return tidied(document)


def _is_given(document: Document, path: KeyPath) -> bool:
    found = document.data
    for part in path:
        if isinstance(found, dict) and part not in found:
            return False
        found = found[part] if isinstance(found, dict) or isinstance(part, int) else None
    return True


def _is_barred_to_a_service(data: dict[str, Any], path: KeyPath) -> bool:
    """A change to every type, such as `vehicles.*.min_age`, passes over a service that cannot have that key."""
    if len(path) < 3 or path[0] != "vehicles" or path[2] in OF_A_SERVICE:
        return False
    return is_a_service(part_of(part_of(data, "vehicles", dict), str(path[1]), dict))


def _refuse_new_names(data: dict[str, Any], schema: type[Record], paths: list[KeyPath]) -> None:
    """Elsewhere a new name is checked against the list that defines it. The model's own lists do the defining."""
    for key, name in (map(str, path) for path in paths if len(path) == 2):
        defined = part_of(data, key, dict)
        if defined and name not in defined and not keys_of(schema)[key].way.is_dated:
            raise Refusal(f"there is no {quote(name)}", suggest(name, defined))


def _in_record(data: Any, schema: type[Record], parts: list[str], is_block: bool) -> Iterator[KeyPath]:
    """What the rest of a path stands for in a record. Only a whole block may add a record."""
    if not parts:
        yield ()
        return
    keys = keys_of(schema)
    if (name := tidy(parts[0])) not in keys:
        raise Refusal(f"unknown key {quote(parts[0])}", suggest(name, keys))
    key = keys[name]
    rest = parts[1:]
    if rest and not key.is_collection and key.way in (Way.NUMBER, Way.TEXT):
        raise Refusal(f"{name} is a single value, with nothing under it", f"End the path at {name}.")
    below = data.get(name) if isinstance(data, dict) else None
    if rest and name == "periods" and not below and isinstance(data, dict) and data.get("years"):
        remedy = "Set the model's own key by year, as in budget={2027: 30, 2031: 40} or tasks.NAME.demand=12."
        raise Refusal("this model has years, and no periods of its own", remedy)
    if rest and key.record:
        if name == "resources" and isinstance(below or {}, dict):  # one that is used need not be listed yet
            below = {resource: {} for _, resource in where_used(data)} | (below or {})
        for member, further in _steps(below, key, rest, may_add=is_block and len(rest) == 1):
            for path in _in_record(_under(below, member), key.record, further, is_block):
                yield name, member, *path
    else:
        yield from ((name, *path) for path in _in_value(below, key, rest))


def _in_value(data: Any, key: Key, parts: list[str]) -> Iterator[KeyPath]:
    if not parts:
        yield ()
        return
    for member, rest in _steps(data, key, parts, may_add=True):
        yield from ((member, *path) for path in _in_value(_under(data, member), key, rest))


def _under(data: Any, member: Any) -> Any:
    return data[member] if isinstance(data, list) else (data or {}).get(member)


def _steps(data: Any, key: Key, parts: list[str], may_add: bool) -> list[Step]:
    if isinstance(data, list):
        known, remedy = _positions(data)
    elif isinstance(data, dict) or not data:
        known = {name: name for name in data or ()}
        remedy = ""
    elif key.way.varies:
        whole = "{2027: 52, 2035: 40}" if key.way.is_dated else "[8, 9, 12]"
        raise Refusal(f"it is now one value, {quote(data)}", f"End the path before {parts[0]}, and write {whole}.")
    else:
        raise Refusal(f"there is nothing under {quote(data)}", "Shorten the path.")
    for length in range(len(parts), 0, -1):  # a name may hold points
        if (name := ".".join(parts[:length])) in known:
            return [(known[name], parts[length:])]
    if parts[0] == "*" and known:
        return [(name, parts[1:]) for name in dict.fromkeys(known.values())]
    if may_add and not isinstance(data, list):
        if key.way.is_dated and key.is_collection and parts[1:] and parts[-1].isdigit() and len(parts[-1]) == 4:
            return [(".".join(parts[:-1]), parts[-1:])]  # a new resource, and its first year
        return [(".".join(parts), [])]
    raise Refusal(f"there is no {quote(parts[0])}", remedy or suggest(parts[0], known))


def _positions(items: list[Any]) -> tuple[dict[str, Any], str]:
    """What a path may call each item of a list, and the remedy for any other name."""
    if ids := {item["id"]: at for at, item in enumerate(items) if part_of(item, "id", str)}:
        return ids, ""
    years = {
        item["first_year"].removesuffix(".0"): at for at, item in enumerate(items) if part_of(item, "first_year", str)
    }
    remedy = f"Give a position from 1 to {len(items)}, or * for all"
    remedy += f", or a first year: {', '.join(years)}." if years else "."
    return {str(at + 1): at for at in range(len(items))} | years, remedy
