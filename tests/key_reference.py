"""docs/keys.md, from the schema. Rewrite it with: python -m tests.key_reference"""

from common.capacity import Capacity, Process
from common.fleet.model import Fleet, Period, Program, Task, Vehicle
from common.modular import Application, Modular
from common.schema import explanation
from tests.support import ROOT

PAGE = ROOT / "docs/keys.md"
_INTRODUCTION = """\
# Every key of a model

The same keys serve YAML, CSV tables, workbooks and `--set`. [The model](model.md) gives the exact rules.
This page is written from the schema, by `python -m tests.key_reference`.
"""


def text():
    lines = [_INTRODUCTION]
    for record in (Fleet, Vehicle, Program, Period, Task, Capacity, Process, Modular, Application):
        level = "##" if "kind" in record.model_fields else "###"
        lines += [f"{level} {record.__name__}", "", "| Key | Meaning |", "|---|---|"]
        lines += [
            "| `{}` | {} |".format(key, explanation(record, key).replace("*", "×")) for key in record.model_fields
        ]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(text(), "utf-8")
