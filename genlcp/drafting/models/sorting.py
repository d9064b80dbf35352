"""Sorting an export's vehicles into tens of types, each with the usual figures of its class."""

import re
from collections.abc import Mapping

import pandas as pd

from genlcp.drafting.cells.words import plain
from genlcp.drafting.classes import Classes, Figures
from genlcp.drafting.columns import MOST_TYPES, are_codes
from genlcp.drafting.units import NO_TYPE, Units
from lcp_common.base.errors import a_few, quote

OTHER = "Other"
_STATED_LIFE = re.compile(r"(?<![\d.,])(\d\d?)(?: ?-?(?:yrs?|years?|ans|jahre|anos)|y)\b(?! old| warranty)")
_IS_ELECTRIC = (
    r"\b(?:b?ev|elec|elect|ele[ck]?tri(?:c|que|co|sch)|elektro|battery)\b"
    r"(?!\W+(?:dept|department|div|division|utility(?! cart| vehicle)|crew|line|meter"
    r"|winch|start|brakes?|hoist|crane|lift ?gate))"
    r"|\b(?:electroliner|tesla|rivian|polestar|proterra|nissan leaf|leaf nissan|bolt(?: euv)?(?! on)|mach-? ?e"
    r"|lightning|e-transit|ioniq [56]|zoe|id\.? ?[34])\b"
)
"""A word for electric, unless it is said of an owner or a fitting, or a model that is made in no other form."""
_IS_HYBRID = r"hybrid|\bp?hev\b"
_ALIKE = 1.4
"""Two classes whose usual prices are within this factor can share a type."""
_NEARLY_ALL = 0.9
_FEWEST_TO_GO_BY = 3
"""If nearly all the vehicles that have a class have one class, and there are so many, the rest are taken to have it."""


class Sorting:
    """`types` has each vehicle's type, and `figures` each type's class.

    If the export has no prices, a type's price is its class's. A type is then split wherever its rows' own words call
    for another price: into its classes, and into its electric and hybrid vehicles.
    """

    def __init__(self, units: Units, classes: Classes, has_electric_types: bool) -> None:
        """With `has_electric_types`, the electric vehicles get their types later."""
        self.units = units
        self._classes = classes
        texts = units.descriptions
        self._texts = pd.Series(list(map(tuple, texts.to_numpy().tolist())), texts.index, dtype=object)
        self.described = self._texts.map(" ".join).map(plain)
        said = self.described + " " + units.table["fuel"].map(plain)
        self.is_hybrid = said.str.contains(_IS_HYBRID)
        self.is_electric = said.str.contains(_IS_ELECTRIC) & ~self.is_hybrid
        by_words = self._texts.map(classes.of_texts).astype(object)
        self.types, self.are_the_exports_own = self._types(by_words)
        self.class_names: dict[str, str | None] = {}
        self.figures: dict[str, Figures] = {}
        self._find_classes(by_words)
        as_written = self.types
        if not (units.table["price"].count() or units.table["replacement_cost"].count()):
            self._split_by_class(by_words)
            self._split_by_drive("hybrid", self.is_hybrid)
            if not has_electric_types:
                self._split_by_drive("electric", self.is_electric)
        self._keep_earlier_guesses((self.types != as_written) | (not self.are_the_exports_own), by_words)
        self._tell_of_the_unknown()

    def _types(self, by_words: "pd.Series[str]") -> "tuple[pd.Series[str], bool]":
        """The export's own classes serve if they are few, and readable. So do descriptions of which few are known."""
        columns, rows = self.units.columns, self.units.rows
        written = self.units.table["type"]
        is_few = written.nunique() <= MOST_TYPES
        guessed = self._with_the_fleets_usual_class(by_words)
        are_known = 2 * guessed.count() >= len(guessed)
        is_readable = not (are_known and are_codes(written)) or 2 * written.map(self._classes.of_text).count() >= len(
            written
        )
        is_as_before = written.isin(self.units.earlier.spellings("type")).mean() >= 0.5
        is_taken = "type" in columns.taken and ((is_few and is_readable) or is_as_before or "type" in columns.chosen)
        if self._was_sorted_by_words(written) or not (is_taken or (is_few and not are_known)):
            headings = a_few(list(map(quote, self.units.descriptions.columns)))
            rows.say(f"the vehicles are sorted into classes by the words under {headings}")
            rows.tell(guessed.notna() & by_words.isna(), "the words fit no class, so it is taken to be like the rest")
            return guessed.fillna(OTHER), False
        if "type" in columns.taken:
            rows.say(f"the types are the export's own, from {quote(columns.taken['type'])}")
        else:
            rows.say(f"the types are the descriptions under {quote(columns.taken['description'])}")
        spellings = {name.casefold(): name for name in written.unique()}
        instead = by_words.fillna(OTHER).map(lambda name: spellings.get(name.casefold(), name))
        rows.tell(written == NO_TYPE, "there is no type, so the description is used to find one")
        return written.mask(written == NO_TYPE, instead), True

    def _with_the_fleets_usual_class(self, by_words: "pd.Series[str]") -> "pd.Series[str]":
        counts = by_words.value_counts()
        if len(counts) and counts.iloc[0] >= max(_NEARLY_ALL * counts.sum(), _FEWEST_TO_GO_BY):
            return by_words.fillna(str(counts.index[0]))
        return by_words

    def _was_sorted_by_words(self, written: "pd.Series[str]") -> bool:
        """An update keeps to the model's own way, even where a first draft would now take the export's categories."""
        before = self.units.earlier.spellings("type") if self.units.earlier.exported else set()
        classes = {re.sub(r" (EV|\((electric|hybrid)\))$", "", name) for name in before}
        are_classes = bool(before) and classes <= {*self._classes.classes, OTHER}
        return are_classes and "type" not in self.units.columns.chosen and not written.isin(before).any()

    def _find_classes(self, by_words: "pd.Series[str]") -> None:
        """For each type that has none yet: the class of its own name, or else that of most of its vehicles."""
        for name, own in by_words.groupby(self.types):
            if name not in self.class_names:
                most = own.mode().iloc[0] if 2 * own.count() >= len(own) else None
                self._add(str(name), str(name) if name in self._classes.classes else most)

    def _add(self, name: str, found: str | None, figures: Figures | None = None) -> None:
        self.class_names[name] = found
        self.figures[name] = figures or (self._classes.classes[found] if found else self._classes.other)

    def _split_by_class(self, by_words: "pd.Series[str]") -> None:
        """A description goes against its category only with a word for a more special class, and not with a model."""
        if not self.are_the_exports_own or self.units.descriptions.shape[1] < 2:
            return
        order = [*self._classes.classes, None]
        stated = self._texts.map(lambda texts: self._classes.of_texts(texts[1:], by_words_alone=True))
        cases = list(zip(self.types, stated, by_words, strict=True))
        names = {}
        for name, found, by_all_its_words in set(cases):
            if not isinstance(found, str) or self._is_like(self.figures[name], self._classes.classes[found]):
                continue
            if found == by_all_its_words or order.index(found) < order.index(self.class_names[name]):
                names[name, found, by_all_its_words] = f"{name} ({found})"
                self._add(f"{name} ({found})", found)
        self.types = pd.Series([names.get(case, case[0]) for case in cases], self.types.index, dtype=object)

    @staticmethod
    def _is_like(one: Figures, other: Figures) -> bool:
        return 1 / _ALIKE < one.price / other.price < _ALIKE and one.criticality == other.criticality

    def _split_by_drive(self, drive: str, has_it: "pd.Series[bool]") -> None:
        names = {}
        for name in self.types[has_it].unique():
            figures = self.figures[name]
            premium = figures.hybrid_premium if drive == "hybrid" else figures.electric and figures.electric.premium
            if premium:
                names[name] = (
                    name if has_it[self.types == name].all() and self.are_the_exports_own else f"{name} ({drive})"
                )
                sources = figures.sources | {
                    "price": f"{figures.source_of('price')}, and {premium:.0%} more if {drive}"
                }
                dearer = figures.changed(price=figures.price * (1 + premium), sources=sources)
                self._add(names[name], self.class_names[name], dearer)
        self.types = self.types.mask(has_it, self.types.replace(names) if names else self.types)

    def _keep_earlier_guesses(self, is_guessed: "pd.Series[bool]", by_words: "pd.Series[str]") -> None:
        """A new guess from the same words is no news, and would undo what the planner has corrected in the old type."""

        def earlier_type(unit: str, texts: tuple[str, ...]) -> str | None:
            base: Mapping[str, str] = self.units.earlier.exported.get(unit, {})
            is_the_same = base and (
                not base["label"] or base["label"].replace("/", "|") in {each.replace("/", "|") for each in texts}
            )
            return base["type"] if is_the_same and not base["type"].endswith(" EV") else None

        if self.units.earlier.exported:
            before = pd.Series(
                list(map(earlier_type, self.units.table["id"], self._texts)), self.types.index, dtype=object
            )
            self.types = self.types.mask(is_guessed & before.notna(), before)
            self._find_classes(by_words)
        used = set(self.types)
        self.class_names = {name: found for name, found in self.class_names.items() if name in used}
        self.figures = {name: self.figures[name] for name in self.class_names}

    def _tell_of_the_unknown(self) -> None:
        unknown = self.types.isin([name for name, found in self.class_names.items() if found is None])
        if unknown.any():
            commonest = a_few(list(map(quote, self.words[unknown].value_counts().index)), 2)
            self.units.rows.tell(
                unknown,
                f"the vehicle fits no known class. Examples are {commonest}. Each keeps its own price, and its own "
                "life if it has one",
            )

    @property
    def words(self) -> "pd.Series[str]":
        """The export's most readable words for each vehicle."""
        described = self.units.rows.cells("description")
        return described.mask(described == "", self.units.table["type"])

    @property
    def stated_lives(self) -> "pd.Series[float]":
        """A description may hold the life itself, as in `PICKUP 1/2 TON - 10 YR` or `SEDAN 8Y UNLEAD`."""
        lives = self.described.str.extract(_STATED_LIFE, expand=False).astype(float)
        return lives.where(lives > 0)
