"""A model as YAML for a person to edit: a block for each vehicle, a line for each period, tables in columns."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import yaml

from lcp_common.input.schema import keys_of
from lcp_common.input.values import Percent
from lcp_common.models.kinds import Model, plain


def yaml_text(model: Model) -> str:
    example = "transit" if model.kind == "fleet" else model.kind
    lines = [f"# The example explains the keys: genlcp --example {example} -o example.yaml"]
    keys = keys_of(type(model))
    for key, value in plain(model).items():
        if keys[key].record or (keys[key].is_collection and isinstance(value, dict)):
            lines += [
                "",
                f"{key}:  # {keys[key].field.description}",
                *_block(value, "  ", key == "scenarios"),
            ]
        else:
            lines.append(f"{key}: {flow(value)}")
    return "\n".join([*lines, ""])


def _block(value: Any, indent: str, as_typed: bool) -> Iterator[str]:
    if isinstance(value, list):
        yield from (f"{indent}- {flow(item)}" for item in value)
        return
    for key, item in value.items():
        if key == "alternatives" and len(indent) > 2:
            yield f"{indent}{key}:"
            widths = [max(len(flow(count)) for count in column) for column in zip(*item, strict=True)]
            for row in item:
                counts = (flow(count).rjust(width) for count, width in zip(row, widths, strict=True))
                yield f"{indent}  - [{', '.join(counts)}]"
        elif isinstance(item, dict) and item and len(indent) == 2:
            yield from (f"{indent}{flow(key)}:", *_block(item, indent + "  ", as_typed))
        else:
            yield f"{indent}{flow(key)}: {flow(item, as_typed)}"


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
