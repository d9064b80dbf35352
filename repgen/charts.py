"""What a chart shows, apart from how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Series:
    """One value for each bar."""

    name: str
    values: Sequence[float]
    is_type: bool = False
    """A vehicle type keeps its colour throughout the report."""
    pale: bool = False
    is_rest: bool = False
    """The sum of many small ones."""
    rank: int | None = None
    """For a group, a fund or a plan: its place among those of its chart, which picks its colour."""


@dataclass(frozen=True)
class Bars:
    """Stacked bars: positive values upwards, and negative ones downwards."""

    title: str
    labels: Sequence[str]
    series: Sequence[Series]
    measure: str
    note: str = ""
    marks: Series | None = None
    """A level to draw across each bar, such as its budget. NaN where there is none."""
    across: bool = False
    is_leading: bool = False
    """It comes before the list of vehicles, and the others after it."""


@dataclass(frozen=True)
class Lines:
    """A line for each series. A value of NaN is left out."""

    title: str
    labels: Sequence[str]
    series: Sequence[Series]
    measure: str
    note: str = ""


@dataclass(frozen=True)
class PriceChart:
    """The average price against the number bought, with the plan's point on it if it buys any."""

    title: str
    name: str
    counts: Sequence[float]
    prices: Sequence[float]
    point: tuple[float, float] | None
    measure: str
    note: str = ""


Point = tuple[float, float]


@dataclass(frozen=True)
class Scatter:
    """A dot for each vehicle by its age, with the mean at each age and the model's curve."""

    title: str
    dots: Sequence[Point]
    means: Sequence[Point]
    curve: Sequence[Point]
    measure: str
    note: str = ""


@dataclass(frozen=True)
class Waterfall:
    """Each step's bar starts where the one before it ends. A last bar shows them all together."""

    title: str
    labels: Sequence[str]
    """For the steps, and then for their sum."""
    steps: Sequence[float]
    figures: Sequence[str]
    """What is written beside each bar."""
    measure: str
    note: str = ""


Chart = Bars | Lines | PriceChart | Scatter | Waterfall
