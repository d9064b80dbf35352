"""Sorting an export's vehicles into tens of types, each with the usual figures of its class."""

import re

import pandas as pd

from genlcp.drafting.cells.words import plain
from genlcp.drafting.classes import Classes, Figures
from genlcp.drafting.units import NO_TYPE, Units
from lcp_common.base.errors import a_few, quote

OTHER = "Other"
_SAMPLES = 2
"""So many descriptions fit on one line of a terminal."""
_MOST_TYPES = 60
"""More than this are too many for a planner to look through."""
_STATED_LIFE = re.compile(r"(?<![\d.,])(\d\d?) ?-?(?:yrs?|years?|ans|jahre|anos)\b(?! old| warranty)")


class Sorting:
    """`types` has each vehicle's type, and `figures` each type's class."""

    def __init__(self, units: Units, classes: Classes) -> None:
        self.units = units
        texts = units.descriptions
        by_words = pd.Series(
            list(map(classes.of_texts, map(tuple, texts.to_numpy().tolist()))), texts.index, dtype=object
        )
        self.types = self._types(by_words)
        self.class_names: dict[str, str | None] = {}
        for name, own in by_words.groupby(self.types):
            most = own.mode()
            is_most = 2 * own.count() >= len(own) and len(most)
            self.class_names[str(name)] = classes.of_text(str(name)) or (most.iloc[0] if is_most else None)
        self.figures: dict[str, Figures] = {
            name: classes.classes[found] if found else classes.other for name, found in self.class_names.items()
        }
        self.described = texts.agg(" ".join, axis="columns").map(plain)
        self.samples = None if self.types.equals(units.table["type"]) else self._samples()
        self._tell()

    def _types(self, by_words: "pd.Series[str]") -> "pd.Series[str]":
        """The export's own classes serve if they are few. So do its descriptions, if few of their words are known."""
        columns = self.units.columns
        written = self.units.table["type"]
        is_few = written.nunique() <= _MOST_TYPES
        if "type" in columns.taken and (is_few or "type" in columns.chosen):
            self.how = f"the types are the export's own, from {quote(columns.taken['type'])}"
        elif is_few and 2 * by_words.count() < len(by_words):
            self.how = f"the types are the descriptions under {quote(columns.taken['description'])}"
        else:
            headings = a_few(list(map(quote, self.units.descriptions.columns)))
            self.how = f"the vehicles are sorted into classes by the words under {headings}"
            return by_words.fillna(OTHER)
        spellings = {name.casefold(): name for name in written.unique()}
        instead = by_words.fillna(OTHER).map(lambda name: spellings.get(name.casefold(), name))
        self.units.rows.tell(written == NO_TYPE, "there is no type, so the description is used to find one")
        return written.mask(written == NO_TYPE, instead)

    def _tell(self) -> None:
        rows = self.units.rows
        rows.say(self.how)
        if self.samples:
            rows.notes.append(self.samples)
        unknown = self.types.isin([name for name, found in self.class_names.items() if found is None])
        if unknown.any():
            commonest = a_few(list(map(quote, self.units.table["type"][unknown].value_counts().index)), 3)
            rows.tell(
                unknown,
                f"the vehicle fits no known class. Examples are {commonest}. Each keeps its own price, and its own "
                "life if it has one",
            )

    def _samples(self) -> str:
        """A patrol car that is described only as a Ford Taurus becomes a sedan, and only its manager can see that."""
        lines = ["Check the classes. To correct one, change those vehicles' type in the roster."]
        for name, count in self.types.value_counts().items():
            commonest = self.units.table["type"][self.types == name].value_counts().index[:_SAMPLES]
            lines.append(f"  {name} ({count:,}), such as {' and '.join(map(quote, commonest))}")
        return "\n".join(lines)

    @property
    def stated_lives(self) -> "pd.Series[float]":
        """A description may end in the life itself, as in `PICKUP 1/2 TON - 10 YR`."""
        lives = self.described.str.extract(_STATED_LIFE, expand=False).astype(float)
        return lives.where(lives > 0)
