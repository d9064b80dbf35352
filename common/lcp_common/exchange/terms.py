"""A column's nonlinear cost: the 1972 report's GETPHI, as data."""

import math
from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import pairwise


@dataclass(frozen=True)
class Term:
    """The sum of three concave parts, any of which may be absent.

    - 0 at x = 0, else fixed + scale·((x + offset)^exponent − offset^exponent), where 0^0 counts as 0;
    - quadratic·x²;
    - the broken line through `points`, whose first and last pieces go on without end.

    Or else exp·e^x, which is convex, and serves modular design alone.
    """

    fixed: float = 0.0
    scale: float = 0.0
    exponent: float = 1.0
    offset: float = 0.0
    quadratic: float = 0.0
    points: tuple[tuple[float, float], ...] = ()
    exp: float = 0.0

    @property
    def jump(self) -> float:
        """The step up from x = 0 to any x above it."""
        return self.fixed + (self.scale if self.exponent == 0 and self.offset == 0 else 0.0)

    @property
    def has_power(self) -> bool:
        return self.scale != 0 and self.exponent not in (0, 1)

    @property
    def lowest(self) -> float:
        """The least x for which the term is defined and concave."""
        if self.jump:
            return 0.0
        return 0.0 - self.offset if self.has_power else -math.inf

    @property
    def slopes(self) -> list[float]:
        return [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(self.points)]

    def times(self, weight: float) -> "Term":
        return replace(
            self,
            fixed=weight * self.fixed,
            scale=weight * self.scale,
            quadratic=weight * self.quadratic,
            points=tuple((x, weight * y) for x, y in self.points),
            exp=weight * self.exp,
        )

    def multiple_of(self, other: "Term") -> float:
        """The factor above 0 by which this is the other term; 0 if there is none."""
        size = other.value(1.0)
        factor = self.value(1.0) / size if size else 0.0
        if factor <= 0 or len(self.points) != len(other.points):
            return 0.0
        pairs = zip(self._numbers, other.times(factor)._numbers, strict=True)
        return factor if all(math.isclose(*pair, rel_tol=1e-12) for pair in pairs) else 0.0

    @property
    def _numbers(self) -> list[float]:
        corners = [number for point in self.points for number in point]
        return [self.fixed, self.scale, self.exponent, self.offset, self.quadratic, *corners]

    def slope(self, x: float) -> float:
        """The slope just above x, which is above 0 and may be infinite."""
        total = self.scale * self.exponent * (x + self.offset) ** (self.exponent - 1) if self.scale else 0.0
        if self.quadratic:
            total += 2 * self.quadratic * x
        if self.points:
            total += self.slopes[self._piece(x) - 1]
        return float(total)

    def value(self, x: float) -> float:
        return self.smooth(x) + (self.jump if x else 0.0)

    def smooth(self, x: float) -> float:
        """The value without the jump."""
        total = self.quadratic * x * x
        if self.has_power:
            total += self.scale * (max(x + self.offset, 0.0) ** self.exponent - self.offset**self.exponent)
        elif self.exponent == 1:
            total += self.scale * x
        if self.points:
            piece = self._piece(x)
            (x0, y0), (x1, y1) = self.points[piece - 1 : piece + 1]
            total += y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        return total

    def _piece(self, x: float) -> int:
        """The index of the point that ends the piece on which x lies."""
        return bisect_right(self.points, (x, math.inf), 1, len(self.points) - 1)
