"""What other people's headings are likely to mean."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from lcp_common.base.errors import bad_input, quote, suggest
from lcp_common.input.document import tidy


class Meaning(NamedTuple):
    """Something that a column may hold. The patterns match a heading's letters alone, in lower case."""

    about: str
    ranks: tuple[str, ...]
    """The likeliest first. Each must match the whole heading."""
    never: str
    """No heading with this in it."""


_THING = "(vehicle|veh|equipment|equip|eq|unit|asset|fleet|car|bus|truck|inventory|property)"
_NUMBER = "(id|no|nr|num|nbr|number|code|tag)"
_ACQUIRED = "(purchase|purchased|purch|acquisition|acquired|acquire|acq|bought|delivery|delivered|received)"
_IN_SERVICE = "(inservice|inserv|insvc|service(start|entry)|commissioned|firstregist[a-z]*)"
_WHEN = "(date|dt|year|yr|fy|fiscalyear|on)"
_DISTANCE = "(miles|mileage|km|kms|kilomet(er|re)s|distance|vmt|usage)"
_YEARLY = "(annual|yearly|peryear|ayear|lastyear|fy|months?|year)"
_RUNNING = "(maintenance|maint|repairs?|upkeep)"
_TO_DATE = "cumulative|lifetime|ltd|lifetodate|todate"

MEANINGS = {
    "id": Meaning(
        "each vehicle's own number",
        (f"{_THING}*{_NUMBER}|{_THING}?unit", f"{_THING}|.*{_THING}{_NUMBER}", "vin.*|.*(plate|registration|rego).*"),
        "replac|dept|parent|date",
    ),
    "type": Meaning(
        "its class",
        (
            f"{_THING}?(class|classification|category|type)(desc|description|name)",
            f"{_THING}?(class|classification|category|type)",
            ".*(class|category|type|body|bodystyle)(desc|description|name|code|id)?",
            f"{_THING}?(desc|description|model|makemodel|makeandmodel|modelname)",
        ),
        "replac|fuel|meter|engine|owner|fund|status|power",
    ),
    "year": Meaning(
        "when it was bought",
        (
            f"{_WHEN}?(of)?{_ACQUIRED}{_WHEN}?",
            f"{_WHEN}?(placed|put)?{_IN_SERVICE}{_WHEN}?",
            f".*({_ACQUIRED}|{_IN_SERVICE}).*{_WHEN}.*|.*{_WHEN}.*({_ACQUIRED}|{_IN_SERVICE}).*",
            f"{_THING}?(model|mfg|manufacture|build)?(year|yr)(built|of(manufacture|make))?",
        ),
        "replac|price|cost",
    ),
    "price": Meaning(
        "its price",
        (
            f"{_THING}?(total|original|orig)?({_ACQUIRED}|original|orig|capital|capitali[sz]ed|unit)(price|cost|amount|amt|value)(usd|eur|gbp)?",
            f"{_THING}?(price|cost)(usd|eur|gbp)?",
            "(est|estimated|current)?replacement(price|cost|value)",
            ".*price.*",
        ),
        "fuel|sale|sold|salvage|per|replacementvehicle",
    ),
    "group": Meaning(
        "its department",
        (
            ".*(department|dept|agency)(name|desc|description)|group",
            ".*(department|dept|agency)",
            ".*(division|depot|bureau|garage|district|location|costcent(er|re))(name|desc|description)?",
            f".*(department|dept|agency|division|depot){_NUMBER}",
        ),
        "replac",
    ),
    "odometer": Meaning(
        "its odometer",
        (
            ".*odo(meter)?(reading|miles|km)?",
            f"({_TO_DATE}|total|current|last|life){_DISTANCE}|{_DISTANCE}({_TO_DATE})|.*meter(reading)?|mileage",
        ),
        "replac|date|type|start|begin|kilometer",
    ),
    "distance": Meaning(
        "what it covers in a year",
        (f".*{_YEARLY}.*{_DISTANCE}.*|.*{_DISTANCE}.*{_YEARLY}.*", "distance"),
        f"replac|cost|gallon|monthly|permonth|{_TO_DATE}",
    ),
    "operating_cost": Meaning(
        "what it costs to run for a year",
        (f".*(operating|running|opex|oandm)(costs?|expenses?)?{_YEARLY}?", f".*{_RUNNING}.*"),
        f"replac|date|hours|permile|perkm|class|shop|count|monthly|permonth|{_TO_DATE}",
    ),
    "due": Meaning(
        "the last year of its life",
        (
            f".*(replace|replacement|retire|retirement|endoflife)(due)?{_WHEN}|{_WHEN}?due(forreplacement)?{_WHEN}?|replacementdue",
        ),
        "pm|service|inspect",
    ),
    "life": Meaning(
        "its life in years",
        ("(useful|expected|service|economic|est|estimated)?life(cycle|span|expectancy)?(in)?(years|yrs|months)?",),
        "remaining",
    ),
}
REQUIRED = ("id", "type", "year")


def rank_of(heading: str, key: str) -> int | None:
    """0 for the likeliest kind of heading; None if it is not likely at all."""
    meaning = MEANINGS[key]
    letters = _letters(heading)
    if re.search(meaning.never, letters):
        return None
    return next((rank for rank, pattern in enumerate(meaning.ranks) if re.fullmatch(pattern, letters)), None)


def _letters(heading: str) -> str:
    """`Unit #` gives unitno, and `miles2020` milesyear."""
    spelt = heading[:80].lower().replace("#", "no").replace("&", "and")
    return re.sub("[^a-z]", "", re.sub(r"(fy ?)?(19|20)\d\d", "year", spelt))


def chosen_headings(options: Iterable[str]) -> dict[str, str]:
    """From --column KEY=HEADING. An empty heading says that no column holds it."""
    chosen: dict[str, str] = {}
    for option in options:
        written, equals, heading = option.partition("=")
        place = f"--column {option}"
        key = tidy(written)
        if not equals:
            raise bad_input(place, "there is no '='", "Write it as --column type=Class.")
        if key not in MEANINGS:
            raise bad_input(place, f"unknown key {quote(written)}", suggest(key, MEANINGS))
        if key in chosen:
            raise bad_input(place, f"{key} is given twice", "Keep one.")
        chosen[key] = " ".join(heading.split())
    return chosen
