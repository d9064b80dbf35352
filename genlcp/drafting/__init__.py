"""From a fleet's export, with a row for each vehicle, to a first model.

The modules here read the export, `history` adds what the fleet's records say, and `models` makes pools or positions of
it. All of them need pandas, so they are imported only when there is an export.
"""

from pathlib import Path
from typing import NamedTuple


class Frame(NamedTuple):
    """A Python caller's DataFrame of records."""

    source: str
    csv: str


class Drafting(NamedTuple):
    """The choices for a draft of positions."""

    electric: bool = False
    classes: Path | None = None
    """The planner's own file of classes, in place of the shipped one."""
    price_rise: str | None = None
    """As it was typed: the yearly rate by which the prices that were paid are raised."""
    records: tuple[Path | Frame, ...] = ()

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(each for each in (self.classes, *self.records) if isinstance(each, Path))


CLASSES = Path(__file__).with_name("classes.yaml")
