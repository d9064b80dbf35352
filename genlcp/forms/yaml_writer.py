"""A model as YAML for a person to edit: a block for each vehicle, a line for each period, tables in columns."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

import yaml

from lcp_common.input.document import KeyPath
from lcp_common.input.schema import keys_of
from lcp_common.input.values import Percent
from lcp_common.models.kinds import Model, plain

_ON_ONE_LINE = ("assumed", "fitted", "evidence")
"""The tables that have many short records."""


def yaml_text(model: Model, remarks: Mapping[KeyPath, str], preface: Iterable[str] = ()) -> str:
    example = "transit" if model.kind == "fleet" else model.kind
    lines = [f"# {line}" for note in preface for line in note.splitlines()]
    lines.append(f"# The example explains the keys: genlcp --example {example} -o example.yaml")
    keys = keys_of(type(model))
    for key, value in plain(model).items():
        if keys[key].record or (keys[key].is_collection and isinstance(value, dict)):
            lines += ["", f"{key}:  # {keys[key].field.description}", *_block(value, (key,), remarks)]
        else:
            lines.append(_remarked(f"{key}: {flow(value)}", remarks.get((key,))))
    return "\n".join([*lines, ""])


def _block(value: Any, path: KeyPath, remarks: Mapping[KeyPath, str]) -> Iterator[str]:
    indent = "  " * len(path)
    if isinstance(value, list):
        for at, item in enumerate(value):
            own = (f"{key}: {remarks[*path, at, key]}" for key in item if (*path, at, key) in remarks)
            yield _remarked(f"{indent}- {flow(item)}", ". ".join(own))
        return
    for key, item in value.items():
        remark = remarks.get((*path, key))
        if key == "alternatives" and len(path) > 1:
            yield f"{indent}{key}:"
            widths = [max(len(flow(count)) for count in column) for column in zip(*item, strict=True)]
            for row in item:
                counts = (flow(count).rjust(width) for count, width in zip(row, widths, strict=True))
                yield f"{indent}  - [{', '.join(counts)}]"
        elif isinstance(item, dict) and item and len(path) == 1 and path[0] not in _ON_ONE_LINE:
            yield _remarked(f"{indent}{flow(key)}:", remark)
            yield from _block(item, (*path, key), remarks)
        else:
            yield _remarked(f"{indent}{flow(key)}: {flow(item, as_typed=path[0] == 'scenarios')}", remark)


def _remarked(line: str, remark: str | None) -> str:
    return f"{line}  # {remark}" if remark else line


def flow(value: Any, as_typed: bool = False) -> str:
    """A value on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key)}: {flow(item, as_typed)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(flow(item, as_typed) for item in value)}]"
    if isinstance(value, Percent):
        return str(value)
    # A scenario's values are kept as they were typed, and a number should look like one.
    return value if as_typed and isinstance(value, str) and re.fullmatch(r"-?[\w.][\w.+%-]*", value) else _scalar(value)


@lru_cache(maxsize=4096, typed=True)
def _scalar(value: object) -> str:
    """PyYAML knows which names need quotes."""
    return yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=10**9).strip()[1:-1]
