"""What a heuristic is, and what it is given.

Effort is shared out by work done, and not by time, so that runs repeat exactly.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import Enum, auto
from functools import cached_property
from typing import ClassVar, NamedTuple

from bbcav2.methods.envelope.heuristics.sub_mips import SubMips
from bbcav2.methods.envelope.heuristics.tangents import TangentLp
from bbcav2.methods.envelope.relaxation.context import Context
from lcp_common.exchange.matrix import Floats


class Occasion(Enum):
    """Why the heuristics are being asked."""

    FIRST_RELAXED_POINT = auto()
    """An earlier phase has just found a point of the continuous relaxation, and is still at work."""
    ROOT = auto()
    NODE = auto()
    END = auto()


class Situation(NamedTuple):
    """Where the search stands."""

    occasion: Occasion
    bound: float
    nodes: int
    point: Floats | None = None
    """The values of the concave columns in a node's LP. It is None where there is no such LP, or no such column."""
    depth: int = 0


class Tools:
    """What the heuristics of one search share. `report` brings the progress line up to date."""

    def __init__(self, context: Context, report: Callable[[], None]) -> None:
        self.context = context
        self.report = report
        self.tangents = TangentLp(context)

    @cached_property
    def sub_mips(self) -> SubMips:
        return SubMips(self.context, self.tangents)


class Heuristic(ABC):
    """It offers its points to the incumbent, which checks them. A new one is listed in `plugins.py`."""

    name: ClassVar[str]
    """For --disable."""

    def __init__(self, tools: Tools) -> None:
        self.tools = tools
        self.incumbent = tools.context.incumbent
        self.parameters = tools.context.job.parameters

    @abstractmethod
    def wants_to_run(self, situation: Situation) -> bool: ...

    @abstractmethod
    def run(self, situation: Situation) -> None: ...

    @property
    def rounding_could_gain(self) -> bool:
        """Whether there are whole columns, and a point of the continuous relaxation that is under the cutoff."""
        return self.incumbent.relaxed_value < self.incumbent.cutoff and bool(self.incumbent.scaled.integer.any())

    def relaxed_point_is_new(self, since: float) -> bool:
        """Whether the best relaxed point has improved enough on the value `since` to be worth another start."""
        value = self.incumbent.relaxed_value
        return value < since - self.tools.tangents.tuning.new_start * abs(value)
