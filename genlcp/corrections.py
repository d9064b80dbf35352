"""A draft's assumed values: taking the planner's corrections, and marking the guesses that are left."""

from dataclasses import replace
from typing import Any

from genlcp.forms.sheets.layouts.assumed import CORRECTION
from lcp_common.fleet.assumed import PRICE_RISE, Subject, still_assumed, unchanged
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import ASSUMED, Document, KeyPath
from lcp_common.input.schema import part_of
from lcp_common.models.kinds import Model

_KEY = "assumed"


def with_corrections(document: Document) -> Document:
    """Each value that is typed beside its guess takes that guess's place in the model."""
    entries = part_of(document.data, _KEY, dict)
    for path, entry in entries.items():
        if isinstance(entry, dict) and CORRECTION in entry:
            document = _corrected(document, path, entry)
    return document


def _corrected(document: Document, path: str, entry: dict[str, Any]) -> Document:
    where = (_KEY, path, CORRECTION)
    place = document.place(where)
    subject = Subject.of(path)
    correction = entry[CORRECTION]
    record = {key: value for key, value in entry.items() if key != CORRECTION}
    cleared = document.with_value((_KEY, path), record, document.place((_KEY, path)))

    def refused(problem: str, remedy: str) -> Document:
        return replace(cleared, faults=(*cleared.faults, document.fault(where, problem, remedy)))

    if path == PRICE_RISE:
        return refused("the prices have been raised already", "Draft again with --price-rise, and clear this cell.")
    if (target := _place_in(document.data, subject)) is None:
        return refused("the model no longer has this value", "Clear this cell, or delete its row.")
    standing = subject.read(document.at(target[:-1]).get(subject.key, record.get("value")))
    if standing not in (subject.read(record.get("value")), subject.read(correction)):
        problem = f"it is also changed at {document.place(target)}, which no longer holds the guess"
        return refused(problem, "Type the value that you want there, and clear this cell.")
    if subject.read(correction) == subject.read(record.get("value")):  # the planner has confirmed the guess
        others = {other: entry for other, entry in cleared.data[_KEY].items() if other != path}
        cleared = replace(cleared, data={**cleared.data, _KEY: others})
    return cleared.with_value(target, correction, place)


def _place_in(data: dict[str, Any], subject: Subject) -> KeyPath | None:
    if subject.schema is None:
        return None
    if subject.table is None or subject.owner is None:
        return (subject.key,)
    owners: dict[Any, Any] = {name: name for name in part_of(data, subject.table, dict)}
    owners |= {part_of(row, "id", str): at for at, row in enumerate(part_of(data, subject.table, list))}
    if subject.owner not in owners or not isinstance(data[subject.table][owners[subject.owner]], dict):
        return None
    return subject.table, owners[subject.owner], subject.key


def remarks_on(model: Model, document: Document) -> dict[KeyPath, str]:
    """What is written beside the values: a draft's own remarks, and a mark on each guess that is still unchanged."""
    remarks = {}
    if isinstance(model, Fleet):
        rows = {row.id: at for at, row in enumerate(model.roster)}

        def place_of(subject: Subject) -> KeyPath:
            table, owner, key = subject
            return (table, rows[owner] if table == "roster" else owner, key) if table and owner else (key,)

        for path, subject in unchanged(model, model.fitted).items():
            remarks[place_of(subject)] = model.fitted[path].why or "fitted to your records"
        for path, subject in still_assumed(model).items():
            why = model.assumed[path].why
            remarks[place_of(subject)] = f"{ASSUMED}: {why}" if why else ASSUMED
    return remarks | dict(document.remarks)


def outdated_remarks(model: Model) -> set[str]:
    """The remarks that a draft wrote beside the guesses which have since been corrected, each after its key."""
    if not isinstance(model, Fleet):
        return set()
    corrected = {path: guess for path, guess in model.assumed.items() if path not in still_assumed(model)}
    return {f"{Subject.of(path).key}: {ASSUMED}: {guess.why}" for path, guess in corrected.items()}
