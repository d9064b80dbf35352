"""The note that shows each type beside its words and its worth, so that a wrong class is seen at once."""

import pandas as pd

from genlcp.drafting.models.prices import Prices
from genlcp.drafting.models.sketch import rounded
from genlcp.drafting.models.sorting import Sorting
from lcp_common.base.errors import quote

_OF_CLASSES = "Check the classes. To correct one, change those vehicles' type in the roster."
_OF_TYPES = "Check the types. To correct one, change its row on the sheet 'vehicles'."


def types_to_check(sorting: Sorting, prices: Prices) -> list[str]:
    """There is none if the export gives both the types and their prices."""
    is_unpriced = prices.own.isna().groupby(sorting.types).all()
    if sorting.are_the_exports_own and not is_unpriced.any():
        return []
    counts = sorting.units.table["count"]
    table = pd.DataFrame({"count": counts, "worth": counts * prices.of_each, "words": sorting.words})
    lines = [f"{_OF_TYPES if sorting.are_the_exports_own else _OF_CLASSES} The dearest come first."]
    for name, own in sorted(table.groupby(sorting.types), key=lambda each: -each[1]["worth"].sum()):
        number, worth = int(own["count"].sum()), own["worth"].sum()
        figures = f"{number:,}, worth {rounded(worth, 2):,}"
        if sorting.are_the_exports_own and is_unpriced[str(name)]:
            figures += f" as {sorting.class_names[str(name)] or 'unknown'} at {rounded(worth / number, 3):,}"
        lines.append(f"  {name} ({figures}), such as {quote(own['words'].value_counts().index[0])}")
    return ["\n".join(lines)]
