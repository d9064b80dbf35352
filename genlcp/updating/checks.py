"""Whether a new export is believable beside the model. What is not is told, with the most money at stake first."""

from collections.abc import Iterator, Sequence
from statistics import median

from genlcp.drafting.cells.amounts import currency_of
from genlcp.drafting.measures import are_different_currencies
from genlcp.updating.unnamed import Exported
from lcp_common.base.errors import a_few, bad_input
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.roster import PINS

_PRICE_JUMP = 1.5
"""A vehicle's price is what was once paid for it, and a year's rise adds only a few per cent to that."""
_MOST_NAMED = 8
_SLID = 0.05
"""A few vehicles take over an old id in any year. If more than this share have another year, the ids have moved."""
_FEWEST_SLID = 3


def refuse_other_money(model: Fleet, currency: str, settings: Sequence[str], export: str) -> None:
    """No rate of exchange is known, and the budget and the corrected prices are in the model's money."""
    own = currency_of(model.unit or "")
    is_settled = any(each.partition("=")[0].strip() == "unit" for each in settings)
    if own and currency and are_different_currencies(own, currency) and not is_settled:
        remedy = (
            f"Export them in {own}. Or convert the model's budget, funds and prices, and set its unit to {currency}. "
            "To leave the export's prices out, add --column price="
        )
        raise bad_input(export, f"its sums are in {currency}, and the model's are in {own}", remedy)


class Checks:
    """`before` and `now` are what the two exports say. Only the vehicles that are in both are looked at."""

    def __init__(self, model: Fleet, before: Exported, now: Exported, moved: int) -> None:
        self.model = model
        self.moved = moved
        self.rows = {row.id: row for row in sorted(model.roster, key=lambda row: -self._price(row.type, row.price))}
        self.pairs = {unit: (before[unit], now[unit]) for unit in self.rows if unit in before and unit in now}

    def _price(self, name: str, own: float | None) -> float:
        return self.model.vehicles[name].unit_cost.at(self.model.first_year) if own is None else own

    @property
    def other_vehicles(self) -> list[str]:
        """The ids that now stand for a vehicle of another year, but not for a new one that has taken them over."""
        start = self.model.first_year
        return [
            unit
            for unit, (old, new) in self.pairs.items()
            if old["year"] != new["year"] and int(new["year"]) < start - 1
        ]

    @property
    def have_ids_slid(self) -> bool:
        return len(self.other_vehicles) >= max(_SLID * len(self.pairs), min(_FEWEST_SLID, len(self.pairs)), 1)

    def warnings(self) -> Iterator[str]:
        if self.have_ids_slid:
            yield self._of_slid_ids()
        else:
            yield from self._of_prices()

    def _of_slid_ids(self) -> str:
        slid = self.other_vehicles
        problem = (
            f"{len(slid):,} of {len(self.pairs):,} ids now belong to a vehicle of another year ({a_few(slid)}). "
            "The ids may have slid, as row numbers do, or the years may come from another column"
        )
        pinned = [row.id for row in self.rows.values() if any(getattr(row, key) is not None for key in PINS)]
        check = f"The pins of {a_few(pinned, _MOST_NAMED)} may now be on other vehicles. " if pinned else ""
        return f"warning: {problem}. {check}Check them, and each row that you have corrected."

    def _of_prices(self) -> Iterator[str]:
        ratios = {
            unit: float(new["price"]) / float(old["price"])
            for unit, (old, new) in self.pairs.items()
            if old["year"] == new["year"] and _is_a_sum(old["price"]) and _is_a_sum(new["price"])
        }
        limit = _PRICE_JUMP * 1.1 ** max(self.moved - 1, 0)
        if not (odd := [unit for unit, ratio in ratios.items() if not 1 / limit < ratio < limit]):
            return
        if 2 * len(odd) > len(ratios) > 1:
            problem = f"most prices are now about {median(ratios.values()):.2g} times what the last export gave"
            yield f"warning: {problem}. Check that the column is the same, and in the same money."
        else:
            named = [f"{unit} from {self.pairs[unit][0]['price']} to {self.pairs[unit][1]['price']}" for unit in odd]
            yield f"warning: check these prices, which have changed a great deal: {a_few(named, _MOST_NAMED)}."


def _is_a_sum(text: str) -> bool:
    return text.replace(".", "", 1).isdecimal() and float(text) > 0
