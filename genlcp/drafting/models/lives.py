"""Each vehicle's life: the export's if it has one, and otherwise its class's."""

import pandas as pd

from genlcp.drafting.models.sketch import Estimate, assumed, vehicles_of_the_export
from genlcp.drafting.models.sorting import Sorting
from lcp_common.base.errors import quote

_FAR_FROM_USUAL = 2
"""A replacement year that gives a life of over twice its type's, or under half, speaks of that one vehicle alone."""
_FEWEST = 0.25
"""A type's life is the export's if at least this share of its vehicles have one there."""
_SECOND_HAND = 3
"""A vehicle that was acquired over so many years after it was made was not new."""


class Lives:
    """`year`, `own` and `due` are what the roster's rows say. `of_types` has each type's life."""

    def __init__(self, sorting: Sorting) -> None:
        self.sorting = sorting
        units = sorting.units
        table = units.table
        stated = table["life"].fillna(sorting.stated_lives).round().clip(lower=1)
        until_replaced = (table["due"] - table["year"]).clip(lower=1)
        bases = units.earlier.exported
        followers = [unit for unit, base in bases.items() if not (base["life"] or base["due"])]
        self._followed_their_type = table["id"].isin(followers)
        self.known = stated.fillna(until_replaced)
        self.of_types = {str(name): self._of_type(str(name), own) for name, own in self.known.groupby(sorting.types)}
        usual = sorting.types.map(lambda name: self.of_types[name].value)
        is_like_its_type = until_replaced.between(usual / _FAR_FROM_USUAL, usual * _FAR_FROM_USUAL)
        self.of_each = stated.fillna(until_replaced.where(is_like_its_type)).fillna(usual)
        is_from_the_class = sorting.types.map(lambda name: self.of_types[name].is_assumed).astype(bool)
        self.own = self.of_each.where((self.of_each != usual) | (is_from_the_class & self.known.eq(usual)))
        self.due = (table["year"] + until_replaced - 1).where(until_replaced != self.of_each)
        is_second_hand = self.known.isna() & (table["year"] - table["made"] > _SECOND_HAND)
        self.year = table["year"].mask(is_second_hand, table["made"])
        units.rows.tell(
            is_second_hand,
            f"the vehicle was made over {_SECOND_HAND} years before it was bought, so its age counts from its "
            "model year",
        )
        units.rows.tell(
            sorting.stated_lives.notna() & table["life"].isna(), "the description gives a life, which is used"
        )
        if table["due"].count():
            units.rows.say(f"{quote(units.columns.taken['due'])} is taken as the year in which the successor arrives")

    def _of_type(self, name: str, lives: "pd.Series[float]") -> Estimate:
        """An update keeps the last draft's choice, since a row has a life of its own only if it differs from that."""
        known = lives.dropna()
        figures = self.sorting.figures[name]
        model = self.sorting.units.earlier.model
        if model and (guess := model.assumed.get(f"vehicles.{name}.life")) and guess.value.isdecimal():
            return assumed("life", int(guess.value), figures.source_of("life"))
        followers = known[self._followed_their_type[known.index]]
        if followers.empty and len(known) < max(_FEWEST * len(lives), 1):
            return assumed("life", figures.life, figures.source_of("life"))
        commonest = (known if followers.empty else followers).mode()
        life = int(commonest.iloc[len(commonest) // 2])
        own = known[known != life]
        others = f". The roster has {len(own):,} with another life" if len(own) else ""
        return Estimate("life", life, f"the commonest among {vehicles_of_the_export(known)}{others}")
