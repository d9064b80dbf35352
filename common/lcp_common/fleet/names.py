"""The 1972 report's symbolic names for rows and columns (Figs. 4-3 and 4-4).

Each subscript takes two characters: 01 to 99, then A0 to W8 for 100 to 288. Past periods are 00, M1, M2 and so
on backwards, which continues along the same code (M9, N0, ...). A name with a subscript past 288 spells all its
subscripts between underscores instead: P_01_289_03.
"""

from enum import Enum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from lcp_common.exchange.matrix import Indices

_TENS = "0123456789ABCDEFGHJKLMNPQRTUW"
_CODES = [tens + units for tens in _TENS for units in "0123456789"][:289]
_NUMBERS = {code: number for number, code in enumerate(_CODES)}
_PAST = _NUMBERS["M0"]

OBJECTIVE = "COST"


class Column(Enum):
    """The letter and the number of subscripts."""

    TOTAL = "X", 1  # vehicle: the master variable
    TOTAL_SO_FAR = "X", 2  # vehicle, period: the masters that discounting adds
    PROGRAM = "G", 1  # program: the total of its vehicles
    PROGRAM_SO_FAR = "G", 2  # program, period
    ORDER = "O", 2  # vehicle, period: the number bought then
    ORDERS = "N", 2  # vehicle, period: above 0 if any is bought then
    BOUGHT = "X", 3  # vehicle, period bought, period disposed of
    INHERITED = "W", 3  # vehicle, past period bought, period disposed of
    INHERITED_DUE = "W", 4  # the same, then the number of the due year, for roster vehicles that have their own
    BOUGHT_REBUILT = "X", 4  # as BOUGHT, then the type that it is given up for
    INHERITED_REBUILT = "W", 5  # as INHERITED_DUE, with 0 for no due year of its own, then that type
    PRESENT = "U", 2  # position, period disposed of: the vehicle that stands in it at the start
    SUCCESSOR = "V", 4  # position, vehicle, period bought, period disposed of
    OWNED = "H", 2  # vehicle, period: the number held, where that is whole
    FLEET = "H", 1  # period: the same for all vehicles
    SHARE = "P", 3  # task, alternative, period
    MOTHBALLED = "S", 2  # vehicle, period
    SPARE_FUNDS = "P", 1  # period
    FUND = "K", 2  # fund, period: what it holds after that period's payments, or for period 0 at the start
    BASE = "B", 1  # a running number: the count of which a rule's limit is a share


class Row(Enum):
    """The text before each subscript."""

    TOTAL = ("SUMX",)
    TOTAL_SO_FAR = ("SUMX", "")
    PROGRAM = ("SUMG",)
    PROGRAM_SO_FAR = ("SUMG", "")
    ORDER = ("SUMO", "")
    OWNED = ("SUMH", "")
    FLEET = ("SUMH",)
    BUDGET = ("PC",)
    OUTLAY = ("PO",)
    OPERATING = ("OC",)
    RESOURCE = ("R", "P")
    RATE = ("MB", "P")
    LEAST_ORDER = ("MO", "P")
    ORDERS = ("MN", "P")
    MOST = ("MT",)
    AT_LEAST = ("GE", "P")
    AT_MOST = ("LE", "P")
    BASE = ("SUMB",)
    VINTAGE = ("IW", "P")
    VINTAGE_DUE = ("IW", "P", "D")
    REBUILD = ("RB", "P")
    BALANCE = ("X", "P")
    CONSISTENCY = ("T", "P")
    COMMITMENT = ("CM",)
    POSITION = ("Q", "P")
    FUND = ("FD", "P")
    PIN = ("PN", "K")


def column_name(kind: Column, *subscripts: int) -> str:
    return kind.value[0] + "".join(_codes(subscripts))


def column_names(kind: Column, *subscripts: Indices) -> list[str]:
    """`column_name` for many columns at once, given an array for each subscript."""
    return _joined([kind.value[0], *[""] * (len(subscripts) - 1)], subscripts)


def row_names(kind: Row, *subscripts: Indices) -> list[str]:
    """`row_name` for many rows at once."""
    return _joined(list(kind.value), subscripts)


def _joined(texts: list[str], subscripts: tuple[Indices, ...]) -> list[str]:
    numbers = np.array(subscripts)
    numbers = np.where(numbers >= 0, numbers, _PAST - numbers)
    is_wide = (numbers.max(axis=0) >= len(_CODES)).astype(np.intp)
    parts = [
        _spellings(text, max(len(_CODES), 1 << int(own.max(initial=0)).bit_length()))[own, is_wide].tolist()
        for text, own in zip(texts, numbers, strict=True)
    ]
    return list(map("".join, zip(*parts, strict=True)))


@lru_cache
def _spellings(text: str, count: int) -> NDArray[np.object_]:
    """The text with each of so many subscripts, as it stands in a short name and in a wide one."""
    codes = [*_CODES, *range(len(_CODES), count)]
    return np.array([[f"{text}{code}", f"{text}_{code}"] for code in codes], object)


def row_name(kind: Row, *subscripts: int) -> str:
    return "".join(text + code for text, code in zip(kind.value, _codes(subscripts), strict=True))


def period_code(period: int) -> str:
    return _codes((period,))[0]


def decode_column(name: str) -> tuple[Column, tuple[int, ...]]:
    """The inverse of `column_name`. Raises ValueError for any other text."""
    wide = name[1:2] == "_"
    codes = name[2:].split("_") if wide else [name[at : at + 2] for at in range(1, len(name), 2)]
    kind = Column((name[:1], len(codes)))
    numbers = [_NUMBERS[code] if code in _NUMBERS else int(code) for code in codes]
    if kind in (Column.INHERITED, Column.INHERITED_DUE, Column.INHERITED_REBUILT) and numbers[1]:
        numbers[1] = _PAST - numbers[1]
    if column_name(kind, *numbers) != name:
        raise ValueError(name)
    return kind, tuple(numbers)


def _codes(subscripts: tuple[int, ...]) -> list[str]:
    numbers = [number if number >= 0 else _PAST - number for number in subscripts]
    if max(numbers) < len(_CODES):
        return [_CODES[number] for number in numbers]
    return [f"_{_CODES[number] if number < len(_CODES) else number}" for number in numbers]
