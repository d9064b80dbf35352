"""A line on the terminal that says what a long step is doing, and for how long it has run."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_QUICK = 0.5
"""Seconds. A step that is over sooner shows nothing, and a longer one is redrawn so often."""
_is_shown = False
_steps: list[str] = []
"""Those that are under way, with the innermost last."""
_standing = ""


def show_progress(is_wanted: bool) -> None:
    """For a command to call. Nothing is ever shown unless standard error is a terminal."""
    global _is_shown
    _is_shown = is_wanted and sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def step(doing: str) -> Iterator[None]:
    """The line is wiped when the step ends, so the step must print nothing itself.

    There is one line, so a step within another takes it over for a time.
    """
    if not _is_shown or threading.current_thread() is not threading.main_thread():
        yield
        return
    has_ended = threading.Event()
    drawer = None if _steps else threading.Thread(target=_draw, args=(has_ended,), daemon=True)
    _steps.append(doing)
    try:
        if drawer:
            drawer.start()
        yield
    finally:
        has_ended.set()
        if drawer:
            drawer.join()
        _steps.pop()
        show_standing("")


def show_standing(words: str) -> None:
    """How far the step has come. It is shown until the step ends."""
    global _standing
    _standing = words if _steps else ""


def _draw(has_ended: threading.Event) -> None:
    started = time.monotonic()
    line = ""
    with suppress(OSError):
        while not has_ended.wait(_QUICK):
            text = f"{_standing or _steps[-1]}... {time.monotonic() - started:.0f} s"
            line = text.ljust(len(line))
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
