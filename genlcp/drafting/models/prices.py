"""What it would cost to replace each vehicle, like for like, in the plan's first year."""

import re

import pandas as pd

from genlcp.drafting.classes import Classes
from genlcp.drafting.columns import money_left_unused
from genlcp.drafting.models.sketch import Estimate, assumed, percent, rounded, vehicles_of_the_export
from genlcp.drafting.models.sorting import Sorting
from lcp_common.base.errors import a_few, quote

_DOLLARS = ("", "$", "USD")
_FAR_OFF = 4
_ENOUGH = 5
"""If so many prices are four times the usual ones, or a quarter of them, they are in another money than dollars."""
_TOKEN = 0.03
"""A price under this share of its class's usual one was a transfer, or for a part."""
_STRIKING = 20
"""A price of so many times its type's median is pointed out."""
_DEAR = 10
"""A guessed price of so many times the fleet's median is worth a telephone call."""
_OUTSIZE = 2.5
_SIZES = [rf"(\d+(?:\.\d+)?) ?-?(?:{unit})\b" for unit in ("ft|foot|feet", "lbs?", "tons?", "hp", "yd|cuyd|yard", "kw")]
_REPLACEMENT_PRICE = re.compile(r"replac(?!.*(part|t[iy]re|batter|labou?r)).*(price|cost)", re.IGNORECASE)
"""A heading for the price of a whole successor, and not for the parts that were replaced."""


class Prices:
    """`own` has the prices that the export gives, and `alike` those of rows that are described like one of them."""

    def __init__(self, sorting: Sorting, classes: Classes, rise: float) -> None:
        self.sorting = sorting
        self.units = units = sorting.units
        self.rise = rise
        table = units.table
        first_year = units.this_year + 1
        self.since_the_classes = (1 + rise) ** (first_year - classes.price_year)
        own = table["replacement_cost"].fillna(table["price"] * (1 + rise) ** (first_year - table["year"]))
        usual = sorting.types.map(lambda name: sorting.figures[name].price * self.since_the_classes)
        is_classed = sorting.types.map(sorting.class_names).notna()
        self.level = self._level((own / usual)[is_classed].dropna())
        """What a dollar of the classes' prices is in the export's money."""
        is_token = (
            is_classed
            & (own < _TOKEN * self.level * usual)
            & (own < _TOKEN * own.groupby(sorting.types).transform("max"))
        )
        units.rows.tell(is_token, "the price is far too low for its class, so it counts as blank")
        self.own = own.mask(is_token)
        self.is_raised = bool((self.own.notna() & table["replacement_cost"].isna()).any())
        described = [sorting.types, sorting.described.str.replace(r"\b(19|20)\d\d\b", "", regex=True)]
        by_first = self.own.groupby([sorting.types, table["type"]]).transform("median")
        self.of_type = self.own.groupby(sorting.types).transform("median")
        alike = self.own.groupby(described).transform("median").fillna(by_first)
        self.alike = alike.where(self.own.isna() & (alike != self.of_type))
        self.of_each = self.own.fillna(self.alike).fillna(self.of_type).fillna(self.level * usual)
        self._tell()

    def _level(self, ratios: "pd.Series[float]") -> float:
        currency = self.units.measures.currency
        if ratios.empty:
            return 1.0
        level = float(ratios.median())
        if currency in _DOLLARS and (len(ratios) < _ENOUGH or 1 / _FAR_OFF < level < _FAR_OFF):
            return 1.0
        scaled = f"the classes' usual prices are multiplied by {rounded(level, 2):,} to match"
        if currency in _DOLLARS or level < _TOKEN:
            check = "Check that the column holds what was paid, and whether it is in thousands"
            self.units.rows.say(f"the prices are far from the usual ones in dollars, and {scaled}. {check}", True)
        else:
            self.units.rows.say(f"the export's prices are in {currency}, and {scaled}")
        return level

    def _tell(self) -> None:
        rows = self.units.rows
        if self.is_raised:
            rows.say(
                f"the prices that were paid are raised by {percent(self.rise)} a year. To change that, add --price-rise"
            )
        is_striking = self.own > _STRIKING * self.of_type
        rows.tell(
            is_striking,
            f"the price is over {_STRIKING} times the usual one for its type. It is used, so check it",
        )
        if self.own.count():
            self._point_out_unused_replacement_prices()
            self._point_out_doubtful_guesses()
            rows.tell(self.alike.notna(), "there is no price, so that of vehicles with a similar description is used")
            rows.tell(self.own.isna() & self.alike.isna(), "there is no price, so the type's unit_cost is used")

    def _point_out_doubtful_guesses(self) -> None:
        """Those that are among the dearest vehicles of the fleet, and those for a far larger one than is on record."""
        is_guessed = self.own.isna()
        is_outsize = pd.Series(False, self.own.index)
        for pattern in _SIZES:
            sizes = self.sorting.described.str.replace(",", "").str.extract(pattern, expand=False).astype(float)
            usual = sizes.mask(is_guessed).groupby(self.sorting.types).transform("median")
            is_outsize |= is_guessed & self.alike.isna() & (sizes > _OUTSIZE * usual)
        is_dear = is_guessed & (self.of_each > _DEAR * self.of_each.median())
        self.units.rows.tell(is_dear, "the price is a guess, and a large one. Type the right one into the roster", True)
        what = (
            "the vehicle is far larger than those from which its price is guessed. Type the right one into the roster"
        )
        self.units.rows.tell(is_outsize & ~is_dear, what, is_a_warning=True)

    def _point_out_unused_replacement_prices(self) -> None:
        """Such a column may price another kind of vehicle, such as an electric one, so it is not taken unasked."""
        columns = self.units.columns
        for heading in money_left_unused(self.units.rows.export, columns):
            if "replacement_cost" not in columns.taken and _REPLACEMENT_PRICE.search(heading):
                problem = f"{quote(heading)} is not used, so the prices are worked out from those that were paid"
                remedy = f'If it holds what you will pay for each successor, add --column "replacement_cost={heading}"'
                self.units.rows.say(f"{problem}. {remedy}", is_a_warning=True)

    @property
    def alarm(self) -> str | None:
        """What is said first, if the export has no prices at all."""
        if self.own.count():
            return None
        rows = self.units.rows
        unused = money_left_unused(rows.export, self.units.columns)
        remedy = "Export again with the prices, or correct each type's unit_cost."
        if unused:
            remedy = f"These columns hold money, and are not used: {a_few(list(map(quote, unused)), 8)}."
            remedy += " If one has the prices, add --column price=HEADING."
        problem = "NO PRICES were found, so every price in this draft is assumed, in US dollars"
        return f"warning: {rows.export.source}: {problem}. {remedy}"

    def unit_cost(self, name: str, weight: float) -> Estimate:
        """It is assumed if it stands for the price of any vehicle. `weight` is what rests on those vehicles."""
        is_of_type = self.sorting.types == name
        priced = self.own[is_of_type].dropna()
        unpriced = self.own.index[is_of_type & self.own.isna() & self.alike.isna()]
        figures = self.sorting.figures[name]
        if priced.empty:
            source = f"{figures.source_of('price')}, raised by {percent(self.rise)} a year"
            return assumed("unit_cost", rounded(self.level * figures.price * self.since_the_classes, 3), source, weight)
        median = rounded(priced.median())
        if unpriced.empty:
            return Estimate("unit_cost", median, "the export's median. Each vehicle has its own price, in the roster")
        return assumed(
            "unit_cost", median, f"the type's median, for the {vehicles_of_the_export(unpriced)} with no price", weight
        )
