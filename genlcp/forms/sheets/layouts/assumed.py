"""The table of what a draft assumed. It has a column in which the planner can correct each value."""

import re
from dataclasses import dataclass
from typing import Any

from genlcp.forms.sheets.gathering import Gathering
from genlcp.forms.sheets.layouts.layout import Written, from_cell
from genlcp.forms.sheets.sheet import Sheet
from lcp_common.base.errors import quote
from lcp_common.fleet.assumed import PRICE_RISE, Subject, in_words
from lcp_common.input.fields import Way

CORRECTION = "your_value"
_ASSUMPTION = "assumption"
_TAKEN_AS = ", taken as "


@dataclass(frozen=True)
class Assumed:
    """A row for each value, with those that matter most first."""

    name: str = "assumed"
    key: str = "path"

    def write(self, data: dict[str, Any]) -> Written:
        headings = [
            (_ASSUMPTION, "what the draft had to guess, with the values that matter most first"),
            (
                "your value",
                "type the right value here, or change it on its own sheet. Leave it blank to keep the guess",
            ),
            ("why", "where the guess came from"),
            (self.key, "where the value stands in the model; leave it as it is"),
            ("value", "the guess, by which reports know that it is unchanged; leave it as it is"),
        ]
        rows = [
            [_sentence(path, each["value"]), None, each.get("why"), path, each["value"]]
            for path, each in data.get(self.name, {}).items()
        ]
        return Written(headings, rows)

    def read(self, sheet: Sheet, into: Gathering) -> None:
        entries = into.data.setdefault(self.name, {})
        for line in into.lines(sheet, self.key, [_ASSUMPTION, CORRECTION, "why", "value"]):
            path = line.key.text
            entry: dict[str, Any] = {"why": line.cells["why"].text} if "why" in line.cells else {}
            if value := line.cells.get("value"):
                entry["value"] = value.number
            if correction := line.cells.get(CORRECTION):
                about = Subject.of(path).about
                entry[CORRECTION] = from_cell(correction, about.way if about else Way.NUMBER, into)
                into.places[self.name, path, CORRECTION] = correction.place
            elif value and (said := line.cells.get(_ASSUMPTION)) and _differs(path, said.text, value.number):
                problem = f"the guess on this row has been changed to {quote(value.text)}, which changes no plan"
                into.refuse(said.place, problem, "Type the right value under 'your value'.")
            into.put(entries, (self.name, path), entry, line.key.place)


def _sentence(path: str, value: str) -> str:
    words = "the yearly rise in the prices that were paid" if path == PRICE_RISE else in_words(Subject.of(path))
    shown = f"{int(value):,}" if re.fullmatch(r"[1-9]\d{4,17}", value) else value
    return f"{words[0].upper()}{words[1:]}{_TAKEN_AS}{shown}"


def _differs(path: str, sentence: str, value: str) -> bool:
    """A correction that is typed over the guess itself would otherwise be lost in silence."""
    subject = Subject.of(path)
    shown = sentence.rpartition(_TAKEN_AS)[2]
    return _TAKEN_AS in sentence and shown.replace(",", "") != value and subject.read(shown) != subject.read(value)
