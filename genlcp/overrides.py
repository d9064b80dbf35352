"""Changing values by their paths, for --set and for scenarios. The result is validated like any other input."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from common.document import Document, KeyPath, tidy
from common.errors import InputError, Refusal, bad_input, quote, suggest
from common.models import schema_of, tidied
from common.schema import Record, part_of, record_within
from common.yaml_reader import parse_value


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
    place, text = f"--set {path}", text.strip()
    return _changed(document, path.strip(), parse_value(text, place) if text.startswith(("{", "[")) else text, place)


def _changed(document: Document, written: str, value: Any, place: str) -> Document:
    if not isinstance(document.data, dict):
        raise InputError(document.fault((), "there is no model here to change", "Check the file."))
    try:
        paths = list(_paths(document.data, schema_of(document), None, written.split("."), isinstance(value, dict)))
        for key, name in (path for path in paths if len(path) == 2 and not isinstance(value, dict)):
            # Elsewhere a new name is checked against the list that defines it. These lists do the defining.
            if (defined := part_of(document.data, str(key), dict)) and name not in defined:
                raise Refusal(f"there is no {quote(name)}", suggest(str(name), defined))
    except Refusal as refusal:
        return replace(document, faults=(*document.faults, refusal.at(place)))
    for path in paths:
        document = document.with_value(path, value, place)
    return tidied(document)


def _paths(
    data: Any, record: type[Record] | None, items: type[Record] | None, parts: list[str], is_block: bool
) -> Iterator[KeyPath]:
    """What the rest of a path stands for in `data`, which is a `record`, or a collection of `items`, or plain."""
    if not parts:
        yield ()
    elif record:
        if (key := tidy(parts[0])) not in record.model_fields:
            raise Refusal(f"unknown key {quote(parts[0])}", suggest(key, record.model_fields))
        inner, holds_values = record_within(record, key)
        if parts[1:] and not holds_values:
            raise Refusal(f"{key} is a single value, with nothing under it", f"End the path at {key}.")
        below = data.get(key) if isinstance(data, dict) else None
        yield from ((key, *path) for path in _paths(below, None, inner, parts[1:], is_block))
    else:
        for name, rest in _members(data, parts, may_add=items is None or (is_block and len(parts) == 1)):
            below = data[name] if isinstance(data, list) else (data or {}).get(name)
            yield from ((name, *path) for path in _paths(below, items, None, rest, is_block))


def _members(data: Any, parts: list[str], may_add: bool) -> list[tuple[Any, list[str]]]:
    """The names or positions that the path's next step picks, each with the rest of the path."""
    if isinstance(data, list):
        years = {
            str(item["first_year"]).removesuffix(".0"): at
            for at, item in enumerate(data)
            if part_of(item, "first_year", str)
        }
        known: dict[str, Any] = {str(at + 1): at for at in range(len(data))} | years
        remedy = f"Give a position from 1 to {len(data)}, or * for all" + (
            f", or a first year: {', '.join(years)}." if years else "."
        )
    elif isinstance(data, dict) or not data:
        known, remedy = {name: name for name in data or ()}, ""
    else:
        raise Refusal(f"there is nothing under {quote(data)}", "Shorten the path.")
    for length in range(len(parts), 0, -1):  # a name may hold points
        if (name := ".".join(parts[:length])) in known:
            return [(known[name], parts[length:])]
    if parts[0] == "*" and known:
        return [(name, parts[1:]) for name in dict.fromkeys(known.values())]
    if may_add and not isinstance(data, list):
        return [(".".join(parts), [])]
    raise Refusal(f"there is no {quote(parts[0])}", remedy or suggest(parts[0], known))
