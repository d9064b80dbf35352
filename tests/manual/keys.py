"""The manual's list of keys, from the schema. Rewrite it with: python -m tests.manual.keys"""

import re

from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.schema import example, explanation, keys_of
from lcp_common.models.capacity import Capacity
from lcp_common.models.modular import Modular
from tests.support import ROOT

PAGE = ROOT / "docs/reference/keys.md"
_TITLES = {"OwnedVehicle": "A row of the roster"}
_KEPT_BY_DRAFTS = {"Assumption", "Evidence"}
"""Nobody types these records, and a workbook explains their headings."""
_NOTES_OF_DRAFTS = {"export_columns", "last_export"}
_SHORTER = {
    r"\. It is required": ". Required",
    r"\. The default is": ". Default:",
    r"\. It may vary by (year|age)": r". By \1",
    r"\. It may change in the years that you name": ". In steps",
}
_INTRODUCTION = """\
# The keys of a model

A first plan needs only [fifteen of these keys](../manager/concepts.md#the-keys-of-a-first-plan). The same keys serve in
workbooks, YAML, CSV tables and `--set`. "By year", "By age" and "In steps" mark the
[values that may vary](input.md#values-that-vary), and [the formulation](../analyst/formulation.md) gives each key's
exact effect. `python -m tests.manual.keys` generates this page.
"""


def records():
    for kind in (Fleet, Capacity, Modular):
        yield kind
        yield from (key.record for key in keys_of(kind).values() if key.record)


def _row(record, key):
    """An example is shown for a list or a mapping whose form no other table or page gives."""
    meaning = explanation(record, key)
    for sentence, phrase in _SHORTER.items():
        meaning = re.sub(sentence, phrase, meaning)
    written = example(record, key)
    is_explained = keys_of(record)[key].record or key in _NOTES_OF_DRAFTS or written.startswith("{2027")
    is_shown = written.startswith(("[", "{")) and not is_explained
    return f"| `{key}` | {meaning[0].upper()}{meaning[1:]}.{f' Example: `{written}`' if is_shown else ''} |"


def text():
    lines = [_INTRODUCTION]
    first_listed = {}
    for record in records():
        if record.__name__ in _KEPT_BY_DRAFTS:
            continue
        title = _TITLES.get(record.__name__, record.__name__)
        rows, shared = [], {}
        for key in keys_of(record):
            row = _row(record, key)
            if (owner := first_listed.setdefault(row, title)) == title:
                rows.append(row)
            else:
                shared.setdefault(owner, []).append(f"`{key}`")
        rows += [f"| {', '.join(names)} | As under {owner}. |" for owner, names in shared.items()]
        level = "##" if "kind" in keys_of(record) else "###"
        lines += [f"{level} {title}", "", "| Key | Meaning |", "|---|---|", *rows, ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(text(), "utf-8")
