"""What other people's headings are likely to mean."""

import re
from collections.abc import Iterable
from functools import lru_cache

from genlcp.drafting.cells.amounts import span_in
from genlcp.drafting.cells.words import plain
from genlcp.drafting.headings.of_exports import MEANINGS
from genlcp.drafting.headings.of_records import OF_RECORDS
from genlcp.drafting.headings.patterns import THING, VEHICLE
from lcp_common.base.errors import bad_input, quote, suggest
from lcp_common.input.document import tidy

_EVERY_MEANING = MEANINGS | OF_RECORDS
PERHAPS = 99
"""The rank of a heading that is only pointed out."""
MODEL_YEAR = 4
"""The rank, among those of `year`, of the year in which a vehicle was made."""

_UNIT = re.compile(r"[(\[].*|\b(usd|eur|gbp|cad|aud|chf|brl|k?[$€£]|(ex|excl?|incl?)\.? ?(vat|gst|tax))\b")
_SMALL_WORDS = re.compile(r"(?<![a-z])(de|du|des|del|da|do|d|la|le|l|der)(?![a-z])")


def rank_of(heading: str, key: str) -> int | None:
    """0 for the likeliest kind of heading; None if it is not likely at all."""
    ranks = [rank for rank in _ranks(heading[:120], key) if rank is not None]
    return min(ranks, default=None)


def names_a_vehicle(heading: str) -> bool:
    return bool(re.search(f"{THING}|{VEHICLE}", _letters(plain(heading))))


def tells_which_vehicle(heading: str) -> bool:
    """Whether it is for a plate, a VIN, a make or a model. A date of registration is none of those."""
    is_a_plate = rank_of(heading, "id") == 2 or _ranks(heading[:120], "id")[1] == 1
    return (is_a_plate and rank_of(heading, "year") is None) or rank_of(heading, "description") in (1, 2)


def is_foreign(heading: str, key: str) -> bool:
    in_english, in_another_language = _ranks(heading[:120], key)
    return in_english is None and in_another_language is not None


@lru_cache(maxsize=8192)
def _ranks(heading: str, key: str) -> tuple[int | None, int | None]:
    """In English, and in the other languages."""
    meaning = _EVERY_MEANING[key]
    text = plain(heading)
    if re.search(meaning.never, _letters(text)):
        return None, None
    spellings = text, _UNIT.sub("", text)
    in_english = _first_match([*enumerate(meaning.ranks), (PERHAPS, meaning.perhaps)], spellings)
    return in_english, _first_match(enumerate(meaning.foreign), [_SMALL_WORDS.sub("", each) for each in spellings])


def _first_match(patterns: Iterable[tuple[int, str]], spellings: Iterable[str]) -> int | None:
    letters = list(filter(None, map(_letters, spellings)))
    return next((rank for rank, pattern in patterns for each in letters if re.fullmatch(pattern, each)), None)


def _letters(heading: str) -> str:
    """`unit #` gives unitno, `miles/month` milespermonth, and `miles2020` milesyear."""
    spelt = heading[:80].replace("#", "no").replace("&", "and").replace("/", "per")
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
        if key not in _EVERY_MEANING:
            raise bad_input(place, f"unknown key {quote(written)}", suggest(key, _EVERY_MEANING))
        if key in chosen:
            raise bad_input(place, f"{key} is given twice", "Keep one.")
        chosen[key] = " ".join(heading.split())
    return chosen


def year_in(heading: str) -> int | None:
    """2020 for a heading such as `miles2020`, or `miles 2018-2022`."""
    if span := span_in(heading):
        return span[len(span) // 2]
    named = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", heading)
    return int(named[0]) if named else None
