"""Charts as inline SVG. Legends are left to the page, where they can wrap."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from repgen.charts import Bars, Chart, Lines, PriceChart, Scatter, Series, Waterfall
from repgen.forms.axes import INK, Axes, Categories, Scale

# Paul Tol's "muted" scheme, which readers with any common kind of colour blindness can tell apart.
_COLOURS = ("#332288", "#DDCC77", "#44AA99", "#CC6677", "#88CCEE", "#882255", "#117733", "#999933", "#AA4499")
# Okabe and Ito's, for categories of cost, so that they are not taken for vehicle types.
_BLUE = "#0072B2"
_ORANGE = "#D55E00"
_NAVY = "#003F63"
_PALE_DOT = "#88B8D8"
_CATEGORY_COLOURS = {
    **dict.fromkeys(("Development", "Fixed", "Waste"), _ORANGE),
    "Operating": "#BBBBBB",
    "Swaps": "#994F00",
    "Mothballing": "#009E73",
    "Salvage": "#E69F00",
    "Truncation": "#56B4E9",
    "Rebuilds": _NAVY,
    "Instalments": "#56B4E9",
    "Still owed": _NAVY,
    "Orders": "#000000",
    "Grants": "#F0E442",
    "Resources": "#777777",
    "Overdue": "#CC79A7",
}
_HATCHES = (None, 45, -45)
"""The slopes of the lines that tell apart types which share a colour."""
_DASHES = ("none", "6 3", "2 3")
"""The same for lines."""
_REST = "#C8C8C8"
_PALE = 0.35
_LARGE = 390, 230
_SMALL = 260, 175
_WIDE = 520
_FOR_A_BAR_ACROSS = 22
"""These four sizes are in the units of the drawing, in which text is 10.5 high."""
_FOR_A_FIGURE = 0.15
"""The share of an axis that is added, to leave room for the figure beside the longest bar."""


class Look(NamedTuple):
    """How a series is told from the others."""

    colour: str
    hatch: int = 0


class Drawing(NamedTuple):
    """A chart, with its legend apart so that the page can wrap it."""

    svg: str
    legend: dict[str, Look]


class _Piece(NamedTuple):
    """The part of one bar that belongs to one series."""

    series: Series
    bar: int
    start: float
    end: float


class Artist:
    """Draws all of a report's charts, so that a type has one look in every one of them."""

    def __init__(self, charts: Iterable[Chart]) -> None:
        names = dict.fromkeys(
            each.name for chart in charts if isinstance(chart, Bars | Lines) for each in chart.series if each.is_type
        )
        self.types = {
            name: Look(_COLOURS[at % len(_COLOURS)], at // len(_COLOURS) % len(_HATCHES))
            for at, name in enumerate(names)
        }
        self.drawn = 0

    def draw(self, chart: Chart) -> Drawing:
        self.drawn += 1
        if isinstance(chart, PriceChart):
            return Drawing(self._curve(chart), {})
        if isinstance(chart, Scatter):
            return Drawing(_scatter(chart), {})
        if isinstance(chart, Waterfall):
            return Drawing(_waterfall(chart), {})
        legend = {series.name: self._look(series) for series in chart.series}
        return Drawing(self._lines(chart) if isinstance(chart, Lines) else self._bars(chart), legend)

    def _look(self, series: Series) -> Look:
        if series.is_rest:
            return Look(_REST)
        if series.rank is not None:
            return Look(_COLOURS[series.rank % len(_COLOURS)], series.rank // len(_COLOURS) % len(_HATCHES))
        return self.types[series.name] if series.is_type else Look(_CATEGORY_COLOURS.get(series.name, _BLUE))

    def _bars(self, chart: Bars) -> str:
        pieces = list(_stacked(chart))
        marks = chart.marks.values if chart.marks else ()
        values = Scale([*(piece.end for piece in pieces), *marks], chart.measure)
        bars = Categories(chart.labels)
        if chart.across:
            axes = Axes(values, bars, (_LARGE[0], 50 + _FOR_A_BAR_ACROSS * len(chart.labels)))
        else:
            axes = Axes(bars, values, _LARGE)

        def corners(bar: int, half_width: float, start: float, end: float) -> list[tuple[float, float]]:
            left, right = bar - half_width, bar + half_width
            points = [(left, start), (right, start), (right, end), (left, end)]
            return [(value, place) for place, value in points] if chart.across else points

        shapes = []
        hatches = set()
        for series, own in groupby(pieces, key=lambda piece: piece.series):
            outline = "".join(axes.path(corners(piece.bar, 0.4, piece.start, piece.end)) + "z" for piece in own)
            look = self._look(series)
            style = f'stroke="#fff" stroke-width=".4" opacity="{_PALE if series.pale else 1}"'
            shapes.append(f'<path d="{outline}" fill="{look.colour}" {style}/>')
            if look.hatch:
                hatches.add(look.hatch)
                shapes.append(f'<path d="{outline}" fill="url(#hatch{look.hatch}-{self.drawn})"/>')
        levels = (corners(bar, 0.45, mark, mark)[:2] for bar, mark in enumerate(marks) if math.isfinite(mark))
        shapes.append(f'<path d="{"".join(map(axes.path, levels))}" stroke="{INK}" stroke-width="2"/>')
        return axes.svg([*map(self._pattern, sorted(hatches)), *shapes])

    def _pattern(self, hatch: int) -> str:
        return (
            f'<pattern id="hatch{hatch}-{self.drawn}" width="4" height="4" patternUnits="userSpaceOnUse" '
            f'patternTransform="rotate({_HATCHES[hatch]})"><path d="M2 0v4" stroke="#fff"/></pattern>'
        )

    def _lines(self, chart: Lines) -> str:
        values = Scale([value for series in chart.series for value in series.values], chart.measure)
        axes = Axes(Categories(chart.labels), values, _LARGE)
        shapes = []
        for series in chart.series:
            for is_known, run in groupby(enumerate(series.values), key=lambda point: math.isfinite(point[1])):
                if is_known:
                    points = list(run)
                    shapes += [
                        _line(axes, points, self._look(series)),
                        _dots(axes, points, self._look(series).colour, 4),
                    ]
        return axes.svg(shapes)

    def _curve(self, chart: PriceChart) -> str:
        look = Look(self.types.get(chart.name, Look("#777777")).colour)
        axes = Axes(Scale(chart.counts, "number bought"), Scale(chart.prices, chart.measure, ticks=4), _SMALL)
        shapes = [_line(axes, list(zip(chart.counts, chart.prices, strict=True)), look)]
        if chart.point:
            shapes += [_dots(axes, [chart.point], INK, 10), _dots(axes, [chart.point], look.colour, 8)]
        return axes.svg(shapes)


def _scatter(chart: Scatter) -> str:
    points = [*chart.dots, *chart.means, *chart.curve]
    axes = Axes(Scale([x for x, _ in points], "age"), Scale([y for _, y in points], chart.measure, ticks=4), _SMALL)
    dots = [_dots(axes, chart.dots, _PALE_DOT, 3), _dots(axes, chart.means, INK, 5)]
    return axes.svg([*dots, _line(axes, chart.curve, Look(_ORANGE))])


def _waterfall(chart: Waterfall) -> str:
    ends = list(accumulate(chart.steps))
    spans = [*zip([0.0, *ends], ends, strict=False), (0.0, ends[-1])]
    low, high = min(0.0, *ends), max(0.0, *ends)
    values = Scale([low, high + _FOR_A_FIGURE * (high - low)], chart.measure)
    axes = Axes(values, Categories(chart.labels), (_WIDE, 50 + _FOR_A_BAR_ACROSS * len(spans)))
    shapes = []
    for bar, ((start, end), figure) in enumerate(zip(spans, chart.figures, strict=True)):
        colour = _ORANGE if end < start else _BLUE if bar < len(ends) else _NAVY
        outline = axes.path([(start, bar - 0.35), (end, bar - 0.35), (end, bar + 0.35), (start, bar + 0.35)])
        shapes += [
            f'<path d="{outline}z" fill="{colour}" stroke="{colour}"/>',
            axes.beside(max(start, end), bar, figure),
        ]
    return axes.svg(shapes)


def _stacked(chart: Bars) -> Iterator[_Piece]:
    """Positive values go on top of each other, and negative ones below."""
    ends = {True: [0.0] * len(chart.labels), False: [0.0] * len(chart.labels)}
    for series in chart.series:
        for bar, size in enumerate(series.values):
            if size and math.isfinite(size):
                start = ends[size > 0][bar]
                ends[size > 0][bar] += size
                yield _Piece(series, bar, start, start + size)


def _line(axes: Axes, points: Sequence[tuple[float, float]], look: Look) -> str:
    style = f'stroke="{look.colour}" stroke-width="2" stroke-dasharray="{_DASHES[look.hatch]}"'
    return f'<path d="{axes.path(points)}" fill="none" {style}/>'


def _dots(axes: Axes, points: Iterable[tuple[float, float]], colour: str, size: float) -> str:
    """A line of no length, with round ends, is a dot. Those that fall on one spot are drawn once."""
    outline = "".join(dict.fromkeys(axes.path([point]) + "h0" for point in points))
    return f'<path d="{outline}" stroke="{colour}" stroke-width="{size}" stroke-linecap="round"/>'
