"""What is known of each vehicle and is no guess. Nothing is proposed for a vehicle without it."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from statistics import median
from typing import Any, NamedTuple

from genlcp.drafting.cells.words import words_of
from genlcp.drafting.classes import shipped_classes
from lcp_common.base.errors import counted
from lcp_common.exchange.matrix import Floats
from lcp_common.fleet.assumed import has_a_measured_distance, is_price_guessed, still_assumed
from lcp_common.fleet.holdings.own_costs import least_costs
from lcp_common.fleet.positions import Position, positions_of
from lcp_common.fleet.schema.evidence import Assumption
from lcp_common.fleet.schema.model import Fleet, once_for_each_model
from lcp_common.fleet.schema.roster import OwnedVehicle
from lcp_common.input.document import KeyPath

_EMERGENCY = re.compile(
    r"\b(polic\w*|poliz\w*|sheriff\w*|constab\w*|gendarm\w*|marshal+|patrol|pursuit|interceptor|k ?9|law enforcement"
    r"|correction\w*|prison\w*|jail|public safety|fire|feuerwehr|pompiers?|incendie|bombei?ros?|emergency|ems"
    r"|ambulanc\w*|paramedics?|rescue)\b"
)
_EMERGENCY_BY_INITIALS = re.compile(r"\b[a-z]{0,3}(pd|fd)\b|\bfdny\b")
_IN_DOLLARS = (None, "$", "USD", "US$", "C$", "CAD")
_PRICES_IN_DOLLARS = (5_000, 500_000)
"""A fleet whose median price is outside these counts in thousands, or in another currency."""
_ROUNDING = 1e-9


class Proposals(NamedTuple):
    """Some changes to a model."""

    fleet: Fleet | None
    """The model with them typed in, or None if there are none."""
    remarks: Mapping[KeyPath, str]
    notes: Sequence[str]
    """Sentences on what was passed over and why, and on what to check."""
    lacking: Sequence[str]
    """The records that would allow more."""


class Need(NamedTuple):
    """A fact that a proposal rests on."""

    is_met: Callable[[Fleet, OwnedVehicle], bool]
    what: str
    source: str


def _has_known_upkeep(fleet: Fleet, row: OwnedVehicle) -> bool:
    return not any(f"vehicles.{row.type}.{key}" in still_assumed(fleet) for key in ("operating_cost", "distance_cost"))


DISTANCE = Need(
    has_a_measured_distance,
    "yearly distance is not measured",
    "each vehicle's distance in the last year, from a column such as 'Annual Miles', from fuel tickets or meter "
    "readings with --records, or from the two odometers in next year's update",
)
UPKEEP = Need(
    _has_known_upkeep,
    "upkeep is a guess",
    "each vehicle's upkeep, from a column such as 'Annual Maintenance', or from work orders with --records",
)
PRICE = Need(
    lambda fleet, row: not is_price_guessed(fleet, row),
    "price is a guess",
    "each vehicle's price, from a column such as 'Purchase Price', or from your corrections in the list 'assumed'",
)


def with_the_facts(
    positions: Sequence[Position], needs: Sequence[Need], noun: str = "vehicle"
) -> tuple[list[Position], list[str], list[str]]:
    """Those that meet all the needs, a sentence for each need that others do not meet, and what most of them lack."""
    without = {need: {each for each in positions if not need.is_met(each.fleet, each.row)} for need in needs}
    notes = [
        f"Nothing is proposed for {counted(len(own), noun)} whose {need.what}. It would take {need.source}."
        for need, own in without.items()
        if own
    ]
    known = [each for each in positions if not any(each in own for own in without.values())]
    return known, notes, [need.source for need, own in without.items() if 2 * len(own) > len(positions)]


def free_positions(fleet: Fleet) -> list[Position]:
    """Those that hold a vehicle today, and on which the planner has decided nothing yet."""
    return [
        position
        for position in positions_of(fleet)
        if not (position.is_new or position.pins or position.row.id in fleet.swaps)
        if all(fleet.vehicles[name].owned for name in position.successors)
    ]


def class_of(row: OwnedVehicle) -> str | None:
    return shipped_classes().of_texts((row.type, row.label or ""))


def commonest_class(positions: Sequence[Position]) -> str | None:
    return Counter(class_of(position.row) for position in positions).most_common(1)[0][0]


def is_for_emergencies(row: OwnedVehicle) -> bool:
    group, what = (" ".join(words_of(text)) for text in (row.group or "", f"{row.type} {row.label or ''}"))
    return bool(_EMERGENCY.search(f"{group} {what}") or _EMERGENCY_BY_INITIALS.search(group))


@once_for_each_model
def median_price(fleet: Fleet) -> float:
    rows = fleet.position_rows.values()
    return median(row.price or fleet.vehicles[row.type].unit_cost.at(fleet.first_year) for row in rows)


def is_in_dollars(fleet: Fleet) -> bool:
    return fleet.unit in _IN_DOLLARS and _PRICES_IN_DOLLARS[0] <= median_price(fleet) <= _PRICES_IN_DOLLARS[1]


def with_rows(fleet: Fleet, changes: Mapping[int, Mapping[str, Any]]) -> Fleet:
    """`changes` has some keys of some rows, by the number of their position."""
    rows = enumerate(fleet.roster, 1)
    return fleet.changed(roster=tuple(row.changed(**changes[at]) if at in changes else row for at, row in rows))


def with_an_assumption(fleet: Fleet, path: str, value: float, why: str) -> Fleet:
    """It goes to the top of the list, where the planner will see it."""
    return fleet.changed(assumed={path: Assumption(value=f"{value:g}", why=why), **fleet.assumed})


def gains(changed: Fleet, positions: Sequence[Position]) -> Floats:
    """What each position saves in the changed model, at its own best replacement years in both."""
    now = {position.number: position for position in positions_of(changed)}
    before = least_costs(positions[0].fleet, positions)
    saved = before - least_costs(changed, [now[position.number] for position in positions])
    return saved * (abs(saved) > _ROUNDING * abs(before))
