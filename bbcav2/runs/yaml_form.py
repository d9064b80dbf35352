"""Runs from YAML."""

import re
from collections.abc import Callable
from fnmatch import translate
from typing import Any, TypeVar

from bbcav2.problem.original import Problem
from bbcav2.runs.run import Range, Run, check_range, forbidden, keep_all_hint
from lcp_common.base.errors import Fault, InputError, Refusal, quote, suggest
from lcp_common.input.document import Document, KeyPath
from lcp_common.input.values import is_blank, to_name, to_number, to_plain_number, to_whole_number

_LIMITS = {"gap": "gap", "time_limit": "seconds", "node_limit": "nodes"}
_KEYS = ("name", "forbid", "bounds", *_LIMITS)

T = TypeVar("T")


def runs_from_yaml(document: Document, problem: Problem) -> list[Run]:
    document = document.with_tidy_keys((), ["runs"])
    raw_runs = document.data.get("runs") if isinstance(document.data, dict) else None
    if not isinstance(raw_runs, list) or not raw_runs:
        remedy = "Write 'runs:', then a line such as '- {name: No E60, forbid: [X04]}' for each."
        raise InputError(document.fault((), "there is no list of runs", remedy))
    for index in range(len(raw_runs)):
        document = document.with_tidy_keys(("runs", index), _KEYS)
    reader = _Reader(document, problem)
    runs = [reader.run(index, raw) for index, raw in enumerate(document.data["runs"])]
    if reader.faults:
        raise InputError(*reader.faults)
    return runs


class _Reader:
    """Reads one run at a time, and collects the faults of all."""

    def __init__(self, document: Document, problem: Problem) -> None:
        self.document = document
        self.problem = problem
        self.faults: list[Fault] = [*document.faults, *document.unknown_keys((), ["runs"])]
        self.names: dict[str, KeyPath] = {}
        self.columns = {name: index for index, name in enumerate(problem.matrix.column_names)}

    def attempt(self, path: KeyPath, read: Callable[..., T], *arguments: Any) -> T | None:
        try:
            return read(*arguments)
        except Refusal as refusal:
            self.faults.append(self.document.fault(path, refusal.problem, refusal.remedy))
            return None

    def run(self, index: int, raw: Any) -> Run:
        path = ("runs", index)
        if not isinstance(raw, dict):
            self.faults.append(self.document.fault(path, f"{quote(raw)} is not a run", "Write it as {name: ...}."))
            return Run()
        self.faults += self.document.unknown_keys(path, _KEYS)
        raw = {key: value for key, value in raw.items() if key == "name" or not is_blank(value)}
        name = self.attempt((*path, "name"), self.new_name, raw.get("name", f"Run {index + 1}"), path)
        limits = {
            field: self.attempt((*path, key), _limit, key, raw[key]) for key, field in _LIMITS.items() if key in raw
        }
        bounds: dict[int, Range] = {}
        notes = []
        if not isinstance(given := raw.get("bounds", {}), dict):
            self.faults.append(self.document.fault((*path, "bounds"), "expected columns", "Write {X05: [20, null]}."))
            given = {}
        for pattern, pair in given.items():
            matched = self.attempt((*path, "bounds", pattern), self.bounded, pattern, pair) or {}
            bounds |= matched
            if len(matched) > 1 and any(side for sides in matched.values() for side in sides):
                notes.append(
                    f"warning: {quote(pattern)} matches {len(matched):,} columns, and its bound holds for each one, "
                    "not for their sum. To limit a sum, give the model one of its 'rules'."
                )
        patterns = raw.get("forbid", [])
        for at, pattern in enumerate(patterns if isinstance(patterns, list) else [patterns]):
            bounds |= self.attempt((*path, "forbid", at), self.bounded, pattern, None) or {}
        given_limits = {field: value for field, value in limits.items() if value is not None}
        return Run(name or "", bounds, given_limits, notes=tuple(notes))

    def new_name(self, raw: Any, path: KeyPath) -> str:
        name = to_name(raw)
        if self.names.setdefault(name, path) != path:
            raise Refusal(f"{quote(name)} also names the run at {self.document.place(self.names[name])}", "Rename one.")
        return name

    def bounded(self, pattern: Any, pair: Any) -> dict[int, Range]:
        """The columns that a pattern picks, with the pair as their bounds; or forbidden, if there is no pair."""
        columns = self.matching(to_name(pattern))
        ranges = {column: forbidden(self.problem, column) if pair is None else _range(pair) for column in columns}
        for column, bounds in ranges.items():
            check_range(self.problem, column, bounds)
        return ranges

    def matching(self, pattern: str) -> list[int]:
        """A column's name; or a vehicle's, which means its total; or else a pattern on names and labels."""
        if pattern in self.columns:
            return [self.columns[pattern]]
        names = self.problem.matrix.column_names
        entries = {names[column]: entry for column, entry in self.problem.column_list.entries()}
        subjects = {entry.subject: name for name, entry in entries.items() if entry.subject}
        if pattern in subjects:
            return [self.columns[subjects[pattern]]]
        fits = re.compile(translate(pattern)).match
        labels = {name: entry.label for name, entry in entries.items()}
        found = [
            at
            for name, at in self.columns.items()
            if fits(name) or fits(labels.get(name, name)) or labels.get(name) == pattern
        ]
        if not found:
            remedy = suggest(pattern, [*subjects, *self.columns]) + keep_all_hint(self.problem)
            raise Refusal(f"no column's name or label matches {quote(pattern)}", remedy)
        return found


def _range(pair: Any) -> Range:
    if not isinstance(pair, list) or len(pair) != 2:
        raise Refusal("expected a lower and an upper bound", "Write [20, null]; null leaves that side as it is.")
    low, high = (None if is_blank(side) else to_plain_number(side) for side in pair)
    if low is not None and high is not None and low > high:
        raise Refusal(f"the lower bound, {low:g}, is above the upper one, {high:g}", "Swap them.")
    return low, high


def _limit(key: str, raw: Any) -> float:
    value = to_whole_number(raw) if key == "node_limit" else to_number(raw)
    if value < 0 or (key == "gap" and value >= 1):
        raise Refusal(f"{quote(raw)} is out of range", "Give 0 or more; a gap is a fraction below 1.")
    return value
