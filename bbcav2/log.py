"""The solver's log: the problem's size, a table of progress, and on request a line for each node."""

import math
import sys
import time
from collections.abc import Callable
from typing import TextIO

from bbcav2.limits import relative_gap

NORMAL, NODES, LP = range(3)
_HEADER = f"{'seconds':>9} {'nodes':>9} {'open':>8} {'best plan':>17} {'bound':>17} {'gap':>9}"
_ROW_EVERY, _REDRAW_EVERY = 5.0, 0.1


class Log:
    """Writes to standard error and, if given, to a file, which gets the log even when the screen is quiet."""

    def __init__(self, verbosity: int = NORMAL, file: TextIO | None = None, quiet: bool = True) -> None:
        self.on_screen, self.file = not quiet, file
        self.verbosity = verbosity
        self.live = self.on_screen and sys.stderr.isatty()
        self.drawn = False
        self.begin()

    def begin(self, verbosity: int = NORMAL) -> None:
        """Start a new table, and its clock. A run may ask for more than the command line did."""
        self.traces = max(verbosity, self.verbosity) >= NODES
        self.lp_echo: Callable[[str], None] | None = self.line if max(verbosity, self.verbosity) >= LP else None
        self.started = time.perf_counter()
        self.last_row = self.last_drawn = -math.inf
        self.best = math.inf

    def line(self, text: str) -> None:
        self.clear()
        if self.on_screen:
            print(text, file=sys.stderr, flush=True)
        self.record(text)

    def record(self, text: str) -> None:
        """To the file alone."""
        if self.file:
            print(text, file=self.file, flush=True)

    def clear(self) -> None:
        if self.drawn:
            print("\r" + " " * len(_HEADER) + "\r", end="", file=sys.stderr, flush=True)
            self.drawn = False

    def progress(self, nodes: int, open_nodes: int | None, best: float, bound: float, last: bool = False) -> None:
        """A row every few seconds and for each plan that is clearly better; between them, a live line."""
        now = time.perf_counter() - self.started
        better = math.isfinite(best) and best != self.best and (self.traces or relative_gap(best, self.best) > 1e-3)
        lasting = last or better or now - self.last_row >= _ROW_EVERY
        if not (lasting or (self.live and now - self.last_drawn >= _REDRAW_EVERY)):
            return
        gap = f"{100 * relative_gap(best, bound):.3f}%" if math.isfinite(best - bound) else "-"
        row = f"{now:9.2f} {nodes:9,} {'-' if open_nodes is None else f'{open_nodes:,}':>8}"
        row += f" {_number(best):>17} {_number(bound):>17} {gap if len(gap) < 10 else 'large':>9}"
        if lasting:
            if self.last_row == -math.inf:
                self.line(_HEADER)
            self.line(row + " *" * better)
            self.last_row, self.best = now, best
        else:
            print("\r" + row, end="", file=sys.stderr, flush=True)
            self.drawn, self.last_drawn = True, now


def _number(value: float) -> str:
    return f"{value:,.10g}" if math.isfinite(value) else "-"
