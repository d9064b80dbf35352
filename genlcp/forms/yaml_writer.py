"""A model as YAML for a person to edit: a block for each vehicle, a line for each period, tables in columns."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import yaml

from common.models import Model
from genlcp.forms.plain import plain


def yaml_text(model: Model) -> str:
    lines = [
        f"# Check it with: genlcp THIS_FILE --check. The example explains the keys: genlcp --example {_EXAMPLES[model.kind]}"
    ]
    lines[0] += " -o example.yaml"
    for key, value in plain(model).items():
        if isinstance(value, dict) or key == "periods":
            lines += ["", f"{key}:  # {type(model).model_fields[key].description}", *_block(value, "  ")]
        else:
            lines.append(f"{key}: {flow(value)}")
    return "\n".join([*lines, ""])


_EXAMPLES = {"fleet": "transit", "capacity": "capacity", "modular": "modular"}


def _block(value: Any, indent: str) -> Iterator[str]:
    if isinstance(value, list):
        yield from (f"{indent}- {flow(item)}" for item in value)
        return
    for key, item in value.items():
        if key == "alternatives" and len(indent) > 2:
            yield f"{indent}{key}:"
            widths = [max(len(flow(count)) for count in column) for column in zip(*item, strict=True)]
            for row in item:
                yield f"{indent}  - [{', '.join(flow(count).rjust(width) for count, width in zip(row, widths, strict=True))}]"
        elif isinstance(item, dict) and item and len(indent) == 2:
            yield from (f"{indent}{flow(key)}:", *_block(item, indent + "  "))
        else:
            yield f"{indent}{flow(key)}: {flow(item)}"


def flow(value: Any) -> str:
    """A value on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(flow, value))}]"
    return _scalar(value, type(value))


@cache
def _scalar(value: object, kind: type) -> str:
    """PyYAML knows which names need quotes. `kind` keeps 1 and True apart in the cache."""
    return yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=10**9).strip()[1:-1]
