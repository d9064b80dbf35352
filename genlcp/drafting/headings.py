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
    perhaps: str = ""
    """A heading that could as well mean something else. It is asked about, and never taken."""


_THING = "(vehicle|veh|equipment|equip|eq|unit|asset|fleet|car|bus|truck|plant|inventory|property)"
_NUMBER = "(id|no|nr|num|nbr|number|code|tag)"
_NAME = "(name|desc|description)"
_ACQUIRED = "(purchased?|purch|acquisition|acquired?|acq|bought|delivery|delivered|received)"
_IN_SERVICE = "(inservice|inserv|insr?vc|service(start|entry)|startup|commissioned)"
_REGISTERED = "(first)?(reg|registration|registered)"
_WHEN = "(date|dt|year|yr|fy|fiscalyear)"
_MONEY = "(price|cost|amount|amt|value)"
_DISTANCE = "(miles|mileage|km|kms|kilomet(er|re)s|distance|vmt|usage)"
_YEARLY = "(annual|yearly|peryear|ayear|lastyear|fy|months|year)"
_RUNNING = "(maintenance|maint|repairs?|upkeep|operating|running|opex|oandm)"
_TO_DATE = "cumulative|lifetime|life|ltd|lifetodate|todate"
_NOT_YEARLY = f"monthly|permonth|perweek|perday|{_TO_DATE}"
_GROUP = "(department|dept|agency|directorate)"
_SMALLER_GROUP = (
    "(division|depot|bureau|garage|district|location|costcent(er|re)|organi[sz]ation|businessunit|servicearea)"
)
_REPLACED = "(replace|replacement|retire|retirement|changeover|endoflife)"

MEANINGS = {
    "id": Meaning(
        "each vehicle's own number",
        (
            f"{_THING}*{_NUMBER}|{_THING}?unit",
            f"{_THING}|.*{_THING}{_NUMBER}|{_THING}?name",
            "vin.*|vrm|reg|.*(plate|registration|rego).*",
        ),
        never="replac|dept|parent|date",
    ),
    "type": Meaning(
        "its class",
        (
            f"{_THING}?(class|classification|category|type){_NAME}",
            f"{_THING}?(class|classification|category|type)",
            f".*(class|category|type|body|bodystyle)({_NAME}|code|id)?|class.*",
            f"{_THING}?(desc|description|model|makemodel|makepermodel|makeandmodel|modelname)",
        ),
        never="replac|fuel|meter|engine|owner|fund|status|power",
    ),
    "year": Meaning(
        "when it was bought",
        (
            f"{_WHEN}?(of)?{_ACQUIRED}({_WHEN}|on)?",
            f"{_WHEN}?(placed|put)?{_IN_SERVICE}({_WHEN}|on)?",
            f".*({_ACQUIRED}|{_IN_SERVICE}).*{_WHEN}.*|.*{_WHEN}.*({_ACQUIRED}|{_IN_SERVICE}).*",
            f"{_WHEN}(of)?{_REGISTERED}|{_REGISTERED}{_WHEN}|first{_REGISTERED}",
            f"{_THING}?(model|mfg|manufacture|build|construct|construction)?(year|yr)(built|of(manufacture|make))?",
        ),
        never=f"replac|{_MONEY}",
    ),
    "price": Meaning(
        "its price",
        (
            f"{_THING}?(total|original|orig)?({_ACQUIRED}|original|orig|historical|capital|capitali[sz]ed|unit){_MONEY}",
            f"{_THING}?(price|cost)",
            f"(est|estimated|current)?replacement{_MONEY}",
            ".*price.*",
        ),
        never="fuel|sale|sold|salvage|per|replacementvehicle",
    ),
    "group": Meaning(
        "its department",
        (
            f".*{_GROUP}{_NAME}|group",
            f".*{_GROUP}",
            f".*{_SMALLER_GROUP}{_NAME}?",
            f".*({_GROUP}|{_SMALLER_GROUP}){_NUMBER}",
        ),
        never="replac",
    ),
    "odometer": Meaning(
        "its odometer",
        (
            ".*odo(meter)?(reading|miles|km)?",
            f"({_TO_DATE}|total|current|last){_DISTANCE}|{_DISTANCE}({_TO_DATE})|(current|last|latest)?meter(reading)?|mileage",
        ),
        never="replac|date|type|start|begin|estimated",
    ),
    "distance": Meaning(
        "what it covers in a year",
        (f".*{_YEARLY}.*{_DISTANCE}.*|.*{_DISTANCE}.*{_YEARLY}.*", "distance"),
        never=f"replac|cost|gallon|{_NOT_YEARLY}",
    ),
    "operating_cost": Meaning(
        "what it costs to run for a year",
        (f".*{_YEARLY}.*{_RUNNING}.*|.*{_RUNNING}.*{_YEARLY}.*", f"({_RUNNING}(and)?)+(costs?|expenses?|spend)?"),
        never=f"replac|date|hours|permile|perkm|class|shop|count|interval|orders|plant|{_NOT_YEARLY}",
        perhaps=f".*{_RUNNING}.*(costs?|expenses?|spend)|total{_RUNNING}",
    ),
    "due": Meaning(
        "the last year of its life",
        (
            f".*{_REPLACED}(due)?{_WHEN}|{_WHEN}?due(for{_REPLACED}|year)?|{_REPLACED}due|(scheduled|planned){_REPLACED}",
        ),
        never="pm|service|inspect",
        perhaps="duedate",
    ),
    "life": Meaning(
        "its life in years",
        (
            "(useful|expected|economic|est|estimated)?(service)?life(cycle|span|expectancy)?(in)?(years|yrs|months|mo)?|replacementcycle",
        ),
        never=f"remaining|{_DISTANCE}|meter|hours",
    ),
}
REQUIRED = ("id", "type", "year")
PERHAPS = 99
"""The rank of a heading that is only asked about."""

_UNIT = re.compile(r"[(\[].*|\b(usd|eur|gbp|cad|aud|(ex|excl?|incl?)\.? ?(vat|gst|tax))\b")


def rank_of(heading: str, key: str) -> int | None:
    """0 for the likeliest kind of heading; None if it is not likely at all."""
    meaning = MEANINGS[key]
    whole = _letters(heading)
    if re.search(meaning.never, whole):
        return None
    spellings = whole, _letters(_UNIT.sub("", heading.lower()))
    patterns = [*enumerate(meaning.ranks), (PERHAPS, meaning.perhaps)]
    return next(
        (rank for rank, pattern in patterns for each in spellings if each and re.fullmatch(pattern, each)), None
    )


def _letters(heading: str) -> str:
    """`Unit #` gives unitno, `Miles/Month` milespermonth, and `miles2020` milesyear."""
    spelt = heading[:80].lower().replace("#", "no").replace("&", "and").replace("/", "per")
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
