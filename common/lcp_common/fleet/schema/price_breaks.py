"""Prices that fall in steps: along all that is ever bought (`price_points`), or within one order (discounts)."""

import math
from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import PlainValidator

from lcp_common.base.errors import Refusal, in_part, quote
from lcp_common.input.fields import between, to_plain_amount
from lcp_common.input.values import Percent, to_whole_number

Point = tuple[float, float]

_SAME = 1e-9
"""Prices that differ by this share or less are one price, but for rounding."""
_to_threshold = between(0, math.inf, "Write a number of vehicles, 0 or more.", to_whole_number)
_to_discount = between(0, 1, "Write the share taken off the price, such as 8%.")


def _read_price_points(written: Any) -> tuple[Point, ...]:
    """`[[10, 750], [25, 1600]]`; or as a table gives them, `{10: 750, 25: 1600}`."""
    if not isinstance(written, dict | list | tuple):
        raise Refusal(f"found {quote(written)} where points belong", "Write [count, total cost] pairs: [[10, 750]].")
    pairs = (
        {key: (key, cost) for key, cost in written.items()} if isinstance(written, dict) else dict(enumerate(written))
    )
    points = {}
    for part, pair in pairs.items():
        with in_part(part):
            if not isinstance(pair, list | tuple) or len(pair) != 2:
                raise Refusal("this is not a pair", "Write [count, total cost] pairs: [[10, 750], [25, 1600]].")
            points[part] = to_plain_amount(pair[0]), to_plain_amount(pair[1])
    parts = sorted(points, key=points.__getitem__) if isinstance(written, dict) else list(points)
    in_order = {part: points[part] for part in parts if points[part] != (0, 0)}
    _refuse_unless_concave(in_order)
    return tuple(in_order.values())


def _refuse_unless_concave(points: dict[Any, Point]) -> None:
    last_count = last_cost = 0.0
    last_price = math.inf
    for part, (count, cost) in points.items():
        if count <= last_count:
            raise Refusal(
                f"the count {count:g} follows {last_count:g}", "List them in rising order, from above 0.", part
            )
        if cost < last_cost:
            problem = f"{count:g} would cost less in all than {last_count:g}"
            raise Refusal(problem, "Give what they cost together, not the price of each.", part)
        price = (cost - last_cost) / (count - last_count)
        if price > last_price * (1 + _SAME):
            problem = f"the curve is not concave: the price rises from {last_price:g} to {price:g} after {last_count:g}"
            raise Refusal(problem, "Each stretch must cost no more for one vehicle than the one before.", part)
        last_count = count
        last_cost = cost
        last_price = price


def _read_discounts(written: Any) -> dict[int, Percent]:
    if not isinstance(written, dict):
        raise Refusal(
            f"found {quote(written)} where discounts belong", "Write count: discount, as in {5: 8%, 12: 20%}."
        )
    keys: dict[int, str] = {}
    discounts: dict[int, Percent] = {}
    for key, share in written.items():
        with in_part(key):
            if (threshold := int(_to_threshold(key))) in keys:
                raise Refusal(f"{threshold} is given twice", "Keep one.")
            keys[threshold] = key
            discounts[threshold] = Percent(_to_discount(share))
    last = Percent(0)
    for threshold in sorted(discounts):
        if discounts[threshold].share < last.share:
            problem = f"the discount falls from {last} to {discounts[threshold]}"
            raise Refusal(problem, "A larger order must get at least the discount of a smaller one.", keys[threshold])
        last = discounts[threshold]
    return dict(sorted(discounts.items()))


PricePoints = Annotated[tuple[Point, ...], PlainValidator(_read_price_points)]
Discounts = Annotated[dict[int, Percent], PlainValidator(_read_discounts)]


def corners(points: Iterable[Point]) -> tuple[Point, ...]:
    """The concave line from (0, 0) through the points, without those at which it does not bend."""
    line: list[Point] = [(0.0, 0.0)]
    for point in points:
        if len(line) > 1 and math.isclose(_slope(line[-2], line[-1]), _slope(line[-1], point), rel_tol=_SAME):
            line.pop()
        line.append(point)
    return tuple(line)


def savings(discounts: dict[int, Percent], price: float) -> tuple[Point, ...]:
    """What an order's discounts take off its cost, as a line that falls ever faster. Empty if they take nothing."""
    if not price or not any(each.share for each in discounts.values()):
        return ()
    ends = [*list(discounts)[1:], 2 * max(discounts) + 1]
    points = [(float(min(discounts)), 0.0)]
    for (start, discount), end in zip(discounts.items(), ends, strict=True):
        points.append((float(end), points[-1][1] - (end - start) * discount.share * price))
    return corners(point for point in points if point[0])


def _slope(start: Point, end: Point) -> float:
    return (end[1] - start[1]) / (end[0] - start[0])
