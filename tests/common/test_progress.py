import io
import sys
import threading

import pytest

from lcp_common.base.progress import show_progress, step


class Screen(io.StringIO):
    def __init__(self, is_a_terminal):
        super().__init__()
        self.isatty = lambda: is_a_terminal
        self.is_drawn = threading.Event()

    def flush(self):
        self.is_drawn.set()


@pytest.mark.parametrize(("is_a_terminal", "is_wanted"), [(True, True), (True, False), (False, True)])
def test_a_long_step_shows_itself_only_on_a_terminal_and_wipes_its_line(monkeypatch, is_a_terminal, is_wanted):
    monkeypatch.setattr(sys, "stderr", screen := Screen(is_a_terminal))
    is_shown = is_a_terminal and is_wanted
    show_progress(is_wanted)
    try:
        with step("Reading"):
            assert screen.is_drawn.wait(120 if is_shown else 0.8) == is_shown
    finally:
        show_progress(False)
    parts = screen.getvalue().split("\r")
    if is_shown:
        assert parts[1].startswith("Reading... ")
        assert parts[-2:] == [" " * len(parts[-3]), ""]
    else:
        assert parts == [""]
