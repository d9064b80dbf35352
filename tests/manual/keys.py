"""The manual's list of keys, from the schema. Rewrite it with: python -m tests.manual.keys"""

from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.schema import example, explanation, keys_of
from lcp_common.models.capacity import Capacity
from lcp_common.models.modular import Modular
from tests.support import ROOT

PAGE = ROOT / "docs/reference/keys.md"
_TITLES = {"OwnedVehicle": "A row of the roster"}
_INTRODUCTION = """\
# Every key of a model

A first plan needs only [fifteen of these keys](../manager/concepts.md#the-keys-of-a-first-plan). The same keys serve in
workbooks, YAML, CSV tables and `--set`. [Input](input.md#values-that-vary) says how to write a value that varies by
year or by age, and [the formulation](../analyst/formulation.md) gives each key's exact effect.

This page is generated from the schema, by `python -m tests.manual.keys`.
"""


def records():
    for kind in (Fleet, Capacity, Modular):
        yield kind
        yield from (key.record for key in keys_of(kind).values() if key.record)


def _row(record, key):
    meaning = explanation(record, key)
    written = example(record, key).replace("|", r"\|")
    return f"| `{key}` | {meaning[0].upper()}{meaning[1:]}. | `{written}` |"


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
        lines += [_row(record, key) for key in keys_of(record)]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(text(), "utf-8")
