"""docs/keys.md, from the schema. Rewrite it with: python -m tests.key_reference"""

from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.schema import example, explanation, keys_of
from lcp_common.models.capacity import Capacity
from lcp_common.models.modular import Modular
from tests.support import ROOT

PAGE = ROOT / "docs/keys.md"
_TITLES = {"OwnedVehicle": "A row of the roster"}
_INTRODUCTION = """\
# Every key of a model

The same keys serve YAML, CSV tables, workbooks and `--set`. [The model](model.md) gives the exact rules, and says how
to write a value [by year, as a limit by year, or by age](model.md#four-ways-to-write-a-value).
This page is written from the schema, by `python -m tests.key_reference`.
"""


def records():
    for kind in (Fleet, Capacity, Modular):
        yield kind
        yield from (key.record for key in keys_of(kind).values() if key.record)


def text():
    lines = [_INTRODUCTION]
    for record in records():
        level = "##" if "kind" in keys_of(record) else "###"
        lines += [
            f"{level} {_TITLES.get(record.__name__, record.__name__)}",
            "",
            "| Key | Meaning | Example |",
            "|---|---|---|",
        ]
        lines += [f"| `{key}` | {explanation(record, key)} | `{example(record, key)}` |" for key in keys_of(record)]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(text(), "utf-8")
