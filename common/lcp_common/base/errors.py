"""Exit codes, and the errors that tell a user where the input is wrong and what to do about it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from enum import IntEnum

MOST_FAULTS_SHOWN = 50


class Exit(IntEnum):
    """The exit codes of all the commands."""

    DONE = 0
    OUR_FAULT = 1
    BAD_INPUT = 2
    NO_PLAN_EXISTS = 3
    STOPPED_EARLY = 4
    NOT_PROVEN = 5


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input."""

    place: str
    problem: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.place}: {self.problem}. {self.remedy}"


class InputError(Exception):
    """Input that cannot be used, or output that cannot be written. `faults` lists every reason found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return str(self.faults[0])
        lines = [f"{len(self.faults)} faults:", *(f"  {fault}" for fault in self.faults[:MOST_FAULTS_SHOWN])]
        if len(self.faults) > MOST_FAULTS_SHOWN:
            lines.append(f"  and {len(self.faults) - MOST_FAULTS_SHOWN} more")
        return "\n".join(lines)


class Refusal(ValueError):
    """A wrong value, raised by code that does not know where the value stands. The caller adds the place."""

    def __init__(self, problem: str, remedy: str, part: str | int | None = None) -> None:
        """`part` is the key or the position at fault, if the value is a block or a list."""
        super().__init__(problem, remedy, part)
        self.part = part
        self.problem = problem
        self.remedy = remedy

    def at(self, place: object) -> Fault:
        return Fault(str(place), self.problem, self.remedy)


def bad_input(place: object, problem: str, remedy: str) -> InputError:
    return InputError(Fault(str(place), problem, remedy))


def quote(value: object) -> str:
    """A user's value as a message shows it: quoted, short, and with no control characters."""
    if isinstance(value, dict):
        return "a block of keys"
    if isinstance(value, list | tuple):
        return "a list"
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def a_few(names: Sequence[str], most: int = 4) -> str:
    """`A, B, C, D and 12 more`."""
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most:,} more"


def counted(number: int, noun: str) -> str:
    """`1 plan`, `1,200 plans`."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def nearest(name: str, known: Iterable[str]) -> str | None:
    by_folded = {candidate.casefold(): candidate for candidate in known}
    matches = get_close_matches(name.casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else the choices."""
    choices = list(known)
    if (match := nearest(name, choices)) is not None:
        return f"Did you mean {quote(match)}?"
    if not choices:
        return "Define it first."
    return f"Use one of: {', '.join(choices[:20])}{', ...' if len(choices) > 20 else ''}."


@contextmanager
def in_part(part: str | int) -> Iterator[None]:
    """Place any Refusal at this key or position of the value that is being read."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(refusal.problem, refusal.remedy, part) from None
