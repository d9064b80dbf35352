"""A chart's frame in SVG: its two axes, their ticks and titles, and the way from values to places in the drawing."""

import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from wcwidth import wcswidth

INK = "#222"
_GRID = "#e4e4e4"
_FONT = 10.5
_CHARACTER = 0.62 * _FONT
"""The width of a digit in the widest of the usual fonts. The browser draws the text, so it cannot be measured here."""
_LINE = 1.4 * _FONT
_GAP = 5
_SLANT = math.sqrt(0.5)
"""Labels that do not fit side by side are turned by 45 degrees."""
_MOST_LABELS = 15
_LONGEST_LABEL = 24
_LONGEST_TITLE = 30
_HEADROOM = 0.05

Tick = tuple[float, str]


class Scale:
    """An axis of amounts. It always shows 0."""

    def __init__(self, values: Iterable[float], title: str, ticks: int = 5) -> None:
        known = [0.0, *filter(math.isfinite, values)]
        self.title = title[:_LONGEST_TITLE]
        span = max(known) - min(known) or 1.0
        self.low = min(known) - _HEADROOM * span if min(known) < 0 else 0.0
        self.high = min(known) + (1 + _HEADROOM) * span
        power = 10.0 ** math.floor(math.log10(span / ticks))
        step = next(each * power for each in (1, 2, 2.5, 5, 10) if each * power * ticks >= span)
        multiples = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        self.ticks: list[Tick] = [(each * step, _figure(each * step)) for each in multiples]


class Categories:
    """An axis with a place for each label, at 0, 1, 2 and so on."""

    def __init__(self, labels: Sequence[str], title: str = "") -> None:
        self.title = title
        self.low, self.high = -0.6, max(len(labels), 1) - 0.4
        shortened = (label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…" for label in labels)
        self.ticks: list[Tick] = list(enumerate(shortened))


class Axes:
    """Categories run from left to right, or from the top down."""

    def __init__(self, x: Scale | Categories, y: Scale | Categories, size: tuple[int, int]) -> None:
        self.x = x
        self.y = y
        self.width, self.height = size
        self.x_ticks = x.ticks[:: math.ceil(len(x.ticks) / _MOST_LABELS) or 1]
        widest = _widest(self.x_ticks)
        self.left = (_LINE if y.title else 0) + _widest(y.ticks) + 2 * _GAP
        self.is_slanted = len(self.x_ticks) * (widest + _GAP) > self.width - self.left
        if self.is_slanted:
            self.left = max(self.left, _SLANT * _widest(self.x_ticks[:1]))
        below = _SLANT * (widest + _FONT) + _GAP if self.is_slanted else _LINE + _GAP
        self.right = self.width - (_GAP if self.is_slanted or isinstance(x, Categories) else widest / 2)
        self.top = _FONT
        self.bottom = self.height - below - (_LINE if x.title else 0)

    def path(self, points: Iterable[tuple[float, float]]) -> str:
        """A line through these values, as SVG writes it."""
        return "M" + " ".join(f"{self._across(x):.1f},{self._down(y):.1f}" for x, y in points)

    def beside(self, x: float, y: float, text: str) -> str:
        """A label to the right of a point."""
        return _text(text, self._across(x) + _GAP, self._down(y) + 0.35 * _FONT, "start")

    def svg(self, shapes: Iterable[str]) -> str:
        parts = [*self._grid(), *shapes, *self._frame(), *self._labels()]
        box = f'viewBox="0 0 {self.width} {self.height}" font-size="{_FONT}" fill="{INK}"'
        return f'<svg {box} aria-hidden="true">{"".join(parts)}</svg>'

    def _across(self, x: float) -> float:
        return self.left + (self.right - self.left) * (x - self.x.low) / (self.x.high - self.x.low)

    def _down(self, y: float) -> float:
        share = (y - self.y.low) / (self.y.high - self.y.low)
        return self.top + (self.bottom - self.top) * (share if isinstance(self.y, Categories) else 1 - share)

    def _lines_at(self, xs: Iterable[float], ys: Iterable[float]) -> str:
        upright = (f"M{self._across(x):.1f},{self.top:.1f}V{self.bottom:.1f}" for x in xs if isinstance(self.x, Scale))
        level = (f"M{self.left:.1f},{self._down(y):.1f}H{self.right:.1f}" for y in ys if isinstance(self.y, Scale))
        return "".join((*upright, *level))

    def _grid(self) -> Iterator[str]:
        lines = self._lines_at((x for x, _ in self.x.ticks), (y for y, _ in self.y.ticks))
        yield f'<path d="{lines}" stroke="{_GRID}"/>'

    def _frame(self) -> Iterator[str]:
        edges = f"M{self.left:.1f},{self.top:.1f}V{self.bottom:.1f}H{self.right:.1f}"
        yield f'<path d="{edges}{self._lines_at([0], [0])}" fill="none" stroke="{INK}" stroke-width=".8"/>'

    def _labels(self) -> Iterator[str]:
        for y, label in self.y.ticks:
            yield _text(label, self.left - _GAP, self._down(y) + 0.35 * _FONT, "end")
        for x, label in self.x_ticks:
            if self.is_slanted:
                yield _text(label, self._across(x) + 0.3 * _FONT, self.bottom + _FONT, "end", turn=-45)
            else:
                yield _text(label, self._across(x), self.bottom + _LINE, "middle")
        if self.x.title:
            yield _text(self.x.title, (self.left + self.right) / 2, self.height - _GAP, "middle")
        if self.y.title:
            yield _text(self.y.title, _FONT, (self.top + self.bottom) / 2, "middle", turn=-90)


def _text(text: str, x: float, y: float, anchor: str, turn: int = 0) -> str:
    turned = f' transform="rotate({turn} {x:.1f} {y:.1f})"' if turn else ""
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{turned}>{escape(text)}</text>'


def _widest(ticks: Sequence[Tick]) -> float:
    return _CHARACTER * max((max(wcswidth(label), len(label)) for _, label in ticks), default=0)


def _figure(value: float) -> str:
    for size, letter in ((1e9, "bn"), (1e6, "m")):
        if abs(value) >= size:
            return f"{value / size:,.9g}{letter}"
    return f"{value + 0:,.9g}"
