"""Cards, from a file in whatever state it survived, and the fields on them."""

import re
from dataclasses import dataclass
from pathlib import Path

from lcp_common.base.errors import InputError, bad_input, quote
from lcp_common.base.files import MEGABYTE, decode

LARGEST_DECK = 16 * MEGABYTE
WIDTH = 80
_SERIAL_NUMBER = 72
"""Columns 73 to 80 may hold a card's serial number, on a card whose fields end before them."""

_INTEGER = re.compile(r"[-+]?\d{1,18}", re.ASCII)
_REAL = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED] ?([-+]?\d{1,3})|([-+]\d{1,3}))?", re.ASCII | re.IGNORECASE)


@dataclass(frozen=True)
class Field:
    """Some columns of a card."""

    text: str
    place: str

    def refused(self, problem: str, remedy: str) -> InputError:
        return bad_input(self.place, problem, remedy)

    def integer(self, what: str) -> int:
        if self.text and not _INTEGER.fullmatch(self.text):
            raise self._unexpected(f"{what}, a whole number")
        return int(self.text or 0)

    def real(self, what: str) -> float:
        """FORTRAN writes 150 as 150., 1.5E2, 1.5D+02 or 1.5+2."""
        if not (match := _REAL.fullmatch(self.text or "0")):
            raise self._unexpected(f"{what}, a number")
        return float(f"{match[1]}e{match[2] or match[3] or 0}")

    def _unexpected(self, what: str) -> InputError:
        remedy = "Line the fields up with their columns; if they are, a card above is missing or extra."
        return self.refused(f"expected {what}, but found {quote(self.text)}", remedy)


@dataclass(frozen=True)
class Card:
    """One line of a deck."""

    source: str
    number: int
    text: str

    def field(self, start: int, end: int) -> Field:
        """The columns after `start`, up to `end`."""
        place = f"{self.source}, card {self.number} {self.text.rstrip()!r}, columns {start + 1}-{end}"
        return Field(self.text[start:end].strip(), place)

    @property
    def whole(self) -> Field:
        return self.field(0, _SERIAL_NUMBER)

    def fields(self, widths: list[int]) -> list[Field]:
        """Fields that columns rule: they may touch, or be blank. Nothing may follow them."""
        if "\t" in self.text:
            at = self.text.index("\t")
            raise self.field(at, at + 1).refused("there is a tab, so the columns cannot be told", "Use spaces.")
        found = []
        at = 0
        for width in widths:
            found.append(self.field(at, at := at + width))
        rest = self.field(at, _SERIAL_NUMBER if at <= _SERIAL_NUMBER - 2 else max(WIDTH, len(self.text)))
        if rest.text:
            remedy = "Correct the count that says how many fields there are; or a card above is missing."
            raise rest.refused(f"expected nothing after {len(widths)} fields, but found {quote(rest.text)}", remedy)
        return found

    def words(self) -> list[Field]:
        """Fields whose widths are not known, split at blanks."""
        return [self.field(*match.span()) for match in re.finditer(r"\S+", self.text[:_SERIAL_NUMBER])]


def deck_text(content: bytes, path: Path) -> str:
    """EBCDIC shows itself by its blank, 0x40, which is '@' in ASCII."""
    if content.count(b"\x40") > content.count(b"\x20"):
        content = content.rstrip(b"\x1a\x3f\0").decode("cp037").replace("\x85", "\n").encode()
    return decode(content, path).partition("\x1a")[0].replace("Ø", "O").replace("ø", "o")


def read_cards(content: bytes, path: Path) -> list[Card]:
    text = deck_text(content, path).removesuffix("\n")
    lines = text.split("\n")
    if len(lines) == 1:  # records with no line ends
        lines = [text[at : at + WIDTH] for at in range(0, len(text), WIDTH)]
    return [Card(str(path), number, line) for number, line in enumerate(lines, 1)]


class Hopper:
    """Hands out a deck's cards in order."""

    def __init__(self, content: bytes, path: Path) -> None:
        self.path = path
        self.cards = read_cards(content, path)
        self.taken = 0
        self._last = max((card.number for card in self.cards if card.text.strip()), default=0)

    @property
    def is_empty(self) -> bool:
        """Whether only blank cards are left."""
        return self.taken >= self._last

    def take(self, what: str) -> Card:
        if self.taken == len(self.cards):
            place = self.cards[-1].whole.place if self.cards else self.path
            raise bad_input(place, f"the deck ends here, but {what} should follow", "Add the missing cards.")
        self.taken += 1
        return self.cards[self.taken - 1]

    def take_punched(self, what: str) -> Card:
        """The next card that is not blank."""
        while not (card := self.take(what)).whole.text:
            pass
        return card
