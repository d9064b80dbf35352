"""The solver's log: the problem's size, a table of progress, and on request a line for each node."""

import contextlib
import math
import sys
import time
from collections.abc import Callable
from typing import TextIO

from bbcav2.control.stopping import relative_gap

NORMAL, NODES, COLUMNS, LP = range(4)
"""Each says all that the one before does. COLUMNS adds the solution of each node's LP."""
_HEADER = f"{'seconds':>9} {'nodes':>9} {'open':>8} {'best plan':>17} {'bound':>17} {'gap':>9}"
_ROW_EVERY = 5.0
_REDRAW_EVERY = 0.1
"""Seconds. Rows come seldom enough for a log file, and the live line often enough to look alive."""


class Log:
    """Writes to standard error and, if given, to a file, which gets the log even when the screen is quiet.

    A log that cannot be written, on a full disk or a closed terminal, is no reason to lose a search.
    """

    def __init__(
        self,
        verbosity: int = NORMAL,
        file: TextIO | None = None,
        quiet: bool = True,
        label: str = "",
        warns: bool = False,
        watch: Callable[[float, float], None] | None = None,
    ) -> None:
        """`watch` is given the best cost and the bound, for a caller that shows progress in its own way."""
        self.watch = watch
        self.warns = warns
        self.verbosity = verbosity
        self.file = file
        self.on_screen = not quiet
        self.label = label
        self.traces = verbosity >= NODES
        self.lists_columns = verbosity >= COLUMNS
        self.lp_echo: Callable[[str], None] | None = self.line if verbosity >= LP else None
        self.live = self.on_screen and not label and sys.stderr.isatty()
        self.drawn = False
        self.started = time.perf_counter()
        self.last_row = self.last_drawn = -math.inf
        self.best = math.inf

    def for_run(self, verbosity: int = NORMAL, label: str = "") -> "Log":
        """A new table, with its own clock. Runs that overlap in time are told apart by labels."""
        labels = ": ".join(filter(None, (self.label, label)))
        return Log(max(verbosity, self.verbosity), self.file, not self.on_screen, labels, self.warns, self.watch)

    def line(self, text: str) -> None:
        text += f"  [{self.label}]" if self.label else ""
        self.clear()
        if self.on_screen:
            _write(sys.stderr, text + "\n")
        self.record(text)

    def warn(self, text: str) -> None:
        """For what even a quiet command must say."""
        self.clear()
        if self.warns:
            _write(sys.stderr, text + "\n")
        self.record(text)

    def record(self, text: str) -> None:
        """To the file alone."""
        if self.file:
            _write(self.file, text + "\n")

    def clear(self) -> None:
        if self.drawn:
            _write(sys.stderr, "\r" + " " * len(_HEADER) + "\r")
            self.drawn = False

    def progress(self, nodes: int, open_nodes: int | None, best: float, bound: float, last: bool = False) -> None:
        """A row every few seconds and for each plan that is clearly better; between them, a live line."""
        if self.watch:
            self.watch(best, bound)
        now = time.perf_counter() - self.started
        better = math.isfinite(best) and best != self.best and (self.traces or relative_gap(best, self.best) > 1e-3)
        lasting = last or better or now - self.last_row >= _ROW_EVERY
        if not (lasting or (self.live and now - self.last_drawn >= _REDRAW_EVERY)):
            return
        gap = f"{100 * relative_gap(best, bound):.3f}%" if math.isfinite(best) and math.isfinite(bound) else "-"
        row = f"{now:9.2f} {nodes:9,} {'-' if open_nodes is None else f'{open_nodes:,}':>8}"
        row += f" {_number(best):>17} {_number(bound):>17} {gap if len(gap) < 10 else 'large':>9}"
        if lasting:
            if self.last_row == -math.inf:
                self.line(_HEADER)
            self.line(row + (" *" if better else ""))
            self.last_row = now
            self.best = best
        else:
            _write(sys.stderr, "\r" + row)
            self.drawn = True
            self.last_drawn = now


def _write(stream: TextIO, text: str) -> None:
    with contextlib.suppress(OSError):
        stream.write(text)
        stream.flush()


def _number(value: float) -> str:
    return f"{value:,.10g}" if math.isfinite(value) else "-"
