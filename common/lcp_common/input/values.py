"""Numbers, truth values and names, from the text that people type."""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from lcp_common.base.errors import Refusal, quote

LARGEST_NUMBER = 1e18

DOUBTFUL_POINT = "\u2024"
"""A table's reader puts this for a point that could also part thousands, so that the number is refused."""
_BLANKS = {"", "~", "null", "Null", "NULL"}
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_WIDE_FORMS = str.maketrans("０１２３４５６７８９．－", "0123456789.-")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,_ \u202f'])\d{3}(\1\d{3})*(\.\d*)?", re.ASCII)
_DASH = re.compile(r"[$£€¥]? *[-–—] *[$£€¥]?")
_BRACKETED = re.compile(r"([$£€¥]?) *\(([^-+()]+)\) *([$£€¥%]?)")
_FISCAL_YEAR = re.compile(r"FY ?'?(\d{4}|\d{2})", re.ASCII | re.IGNORECASE)
_TWO_YEARS = re.compile(r"(?:FY ?)?(\d{4}) ?[-–/] ?(\d{4}|\d{2})", re.ASCII | re.IGNORECASE)
_CURRENCY = re.compile(r"^([-+]?)[$£€¥] ?| ?[$£€¥]$")


@dataclass(frozen=True)
class Percent:
    """A value that is written with %, where that says it is a share of something else."""

    share: float

    def __str__(self) -> str:
        return f"{(Decimal(repr(self.share)) * 100).normalize():f}%"


def cleaned(text: str) -> str:
    """One spelling for accented letters, ordinary spaces, and none at the ends."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\u00a0", " ").replace("\u200b", "").replace("\ufeff", "")
    return text.strip()


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and value in _BLANKS)


def to_number(value: object) -> float:
    """`1e6`, `1,200.50`, `$1,200`, `(3)` and `5%` are numbers. A lone `1,200` could be 1.2, and is refused."""
    if isinstance(value, str):
        number = float(value) if _PLAIN.fullmatch(value) else _decorated_number(value)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        number = value
    else:
        raise Refusal(f"{quote(value)} stands where a number belongs", "Write one number.")
    if not abs(number) <= LARGEST_NUMBER:
        raise Refusal(f"{quote(value)} is too large", f"Keep within {LARGEST_NUMBER:g}; use a larger unit.")
    return number + 0.0  # turns -0.0 and whole numbers into ordinary floats


def _decorated_number(text: str) -> float:
    if is_blank(text):
        raise Refusal("the value is empty", "Write a number.")
    if is_dash(text):
        raise Refusal(f"{quote(text)} could mean 0, or that there is no value", "Write 0, or leave it blank.")
    if DOUBTFUL_POINT in text:
        written = text.replace(DOUBTFUL_POINT, ".")
        meanings = f"{written.replace('.', '')} or {written}, since the table has both kinds of decimal mark"
        raise Refusal(f"{quote(written)} could mean {meanings}", "Use one kind throughout.")
    if negative := _BRACKETED.fullmatch(text):  # as accountants write it
        return -_decorated_number("".join(negative.groups()).strip())
    bare = _CURRENCY.sub(r"\1", text.translate(_WIDE_FORMS).replace("\u2212", "-").removesuffix("%").strip())
    if grouped := _GROUPED.fullmatch(bare):
        if grouped[1] == "," and not (grouped[2] or grouped[3] or re.search("[$£¥]", text)):
            meanings = f"{bare.replace(',', '')} or {bare.replace(',', '.')}"
            raise Refusal(f"{quote(text)} could mean {meanings}", "Write the one you mean.")
        bare = bare.replace(grouped[1], "")
    if not _PLAIN.fullmatch(bare):
        remedy = (
            "Use a point for decimals, as in 1200.5." if "," in text else "Write it in digits, as in 5500000 or 0.5."
        )
        raise Refusal(f"{quote(text)} is not a number", remedy)
    if not is_percent(text):
        return float(bare)
    # Moving the point keeps 14.3% equal to 0.143, which dividing would not.
    return float(bare) / 100 if "e" in bare.lower() else float(f"{bare}e-2")


def is_dash(text: str) -> bool:
    """What a spreadsheet's accounting format shows for 0."""
    return bool(_DASH.fullmatch(text))


def is_percent(value: object) -> bool:
    return isinstance(value, str) and value.rstrip(") ").endswith("%")


def to_plain_number(value: object) -> float:
    """Money or a count, where 20% would be a share of nothing."""
    if is_percent(value):
        raise Refusal(f"{quote(value)} is a percentage, which this key cannot be", "Write the amount itself.")
    return to_number(value)


def to_year_number(value: object) -> int:
    """`FY2027` is 2027. Which of two years names `2027/28` differs from place to place, so that is refused."""
    if isinstance(value, str) and not value.isdigit():
        if fiscal := _FISCAL_YEAR.fullmatch(value):
            if len(fiscal[1]) < 4:
                raise Refusal(f"the fiscal year {quote(value)} has no century", f"Write it as 20{fiscal[1]}.")
            return int(fiscal[1])
        if both := _TWO_YEARS.fullmatch(value):
            remedy = f"Write one, such as {both[1]}, and name every fiscal year of the model in the same way."
            raise Refusal(f"{quote(value)} names two years", remedy)
        if value and (not any(map(str.isdigit, value)) or re.search(r"[^\W\d_]{2}|\d[-/.]\d+[-/.]\d", value)):
            raise Refusal(f"{quote(value)} is not a year", "Write just the year, as in 2027.")
    return to_whole_number(value)


def to_whole_number(value: object) -> int:
    number = to_plain_number(value)
    if number != math.floor(number):
        raise Refusal(f"{quote(value)} is not a whole number", "Round it.")
    return int(number)


def to_truth(value: object) -> bool:
    if (word := str(value).lower()) not in _TRUTHS:
        raise Refusal(f"{quote(value)} is neither true nor false", "Write true or false.")
    return _TRUTHS[word]


def to_name(value: object) -> str:
    """Any text that fits on one line. Names end up in line-based files and on terminals."""
    if not isinstance(value, str):
        raise Refusal(f"{quote(value)} stands where a name belongs", "Put quotes round the name.")
    if not value:
        raise Refusal("the name is empty", "Give it a name.")
    if not value.isprintable() and any(
        unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") or character in "\ufffe\uffff"
        for character in value
    ):
        raise Refusal(f"{quote(value)} has a line break or a control character", "Remove it.")
    return value
