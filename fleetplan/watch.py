"""fleetplan --watch: a new plan after each save, on a page that refreshes itself.

A page that was opened from a file may not read other files, but it may load a script. So it keeps loading a tiny one,
which says which version of the page is the current one. That needs no server.
"""

import html
import io
import json
import re
import sys
import time
from contextlib import redirect_stderr, suppress
from pathlib import Path
from typing import TextIO
from urllib.parse import quote

from bbcav2.control.stopping import INTERRUPT, IS_DISMISSED, stop_on_signals
from fleetplan.desk import Desk
from fleetplan.job import Job
from fleetplan.steps import run
from lcp_common.base.atomic import refuse_if_held_open, write_whole
from lcp_common.base.command import tell
from lcp_common.base.errors import Exit, InputError
from lcp_common.base.files import sha256

_PAUSE = 0.25
"""Seconds between two looks at the model. A save is over once nothing has changed for so long."""
_SCRIPT = Path(__file__).with_name("watch.js")
_OURS = re.compile(rb"<!--watch-->.*?<!--/watch-->", re.DOTALL)
_NO_PLAN_YET = (
    b'<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>No plan yet</title></head><body></body></html>'
)
_BANNER = "border-left: 5px solid #d55e00; background: #fdf3ea; padding: .6rem 1rem; white-space: pre-wrap"

_Stamps = list[tuple[int, int, int] | None]


def watch(job: Job, time_limit: float | None, quiet: bool, afterwards: list[str]) -> Exit:
    """It goes on until a signal comes. The lines `afterwards` are told once, after the first plan."""
    desk = _LiveDesk(job)
    desk.check()
    stop_on_signals()
    try:
        while not INTERRUPT.is_set():
            changes = _Changes(job)
            _plan_once(desk, changes, time_limit, quiet)
            for line in () if quiet else (*afterwards, f"Watching {job.model}. Ctrl-C ends this."):
                tell(line)
            afterwards = []
            while not (INTERRUPT.wait(_PAUSE) or changes.are_saved()):
                desk.try_the_workbook_again()
    finally:
        desk.close()
    return Exit.DONE


def _plan_once(desk: "_LiveDesk", changes: "_Changes", time_limit: float | None, quiet: bool) -> None:
    """A save during the search ends it, since its plan is no longer wanted."""
    desk.say_that_it_is_busy()
    said = _Echo(sys.stderr)
    dismissal = IS_DISMISSED.set(changes.have_begun)
    try:
        with redirect_stderr(said):
            code = run(desk, time_limit, quiet)
        trouble = "" if code == Exit.DONE else said.getvalue().partition("Nothing new was written")[0]
    except InputError as error:
        tell(f"fleetplan: {error}")
        trouble = str(error)
    finally:
        IS_DISMISSED.reset(dismissal)
    if trouble and not (changes.have_begun() or INTERRUPT.is_set()):
        desk.show(trouble[max(trouble.find("fleetplan: "), 0) :].removeprefix("fleetplan: "))


class _Echo(io.StringIO):
    """Keeps a copy of what is told on the terminal."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream = stream

    def write(self, text: str) -> int:
        written = super().write(text)
        self._stream.write(text)
        self._stream.flush()
        return written


class _Changes:
    """Whether the models have been saved since this was made."""

    def __init__(self, job: Job) -> None:
        self._models = list(dict.fromkeys(case.model for case in job.cases))
        self._at_first = self._latest = self._stamps()
        self._next_look = 0.0

    def _stamps(self) -> _Stamps:
        files = (
            each for model in self._models for each in (sorted(model.glob("*.?sv")) if model.is_dir() else [model])
        )
        return list(map(_stamp, files))

    def have_begun(self) -> bool:
        """A search asks this thousands of times a second."""
        if time.monotonic() >= self._next_look:
            self._next_look = time.monotonic() + _PAUSE
            self._latest = self._stamps()
        return self._latest != self._at_first

    def are_saved(self) -> bool:
        before, self._latest = self._latest, self._stamps()
        return self._at_first != self._latest == before


def _stamp(path: Path) -> tuple[int, int, int] | None:
    """Excel saves under another name and then renames, so the file is missing for a moment."""
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size, status.st_ino
    return None


class _LiveDesk(Desk):
    """The page always shows the last good plan, with a banner for whatever has gone wrong since."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self._beacon = job.folder / "watch.js"
        self._last_good = _OURS.sub(b"", self.page.read_bytes()) if self.page.is_file() else b""
        self._unwritten: bytes | None = None
        """The workbook, while another program holds its file."""
        self._trouble = ""
        self._version = ""

    def check(self) -> None:
        self.check_the_names()

    def write(self, page: bytes, workbook: bytes) -> None:
        self.check_the_names()
        self._last_good, self._unwritten = page, workbook
        self._write_the_workbook()
        if self._unwritten:
            tell(f"{self.workbook} is open in another program, so it is written once you have closed it.")
        self.show("")

    def try_the_workbook_again(self) -> None:
        if self._unwritten:
            self._write_the_workbook()
            if not self._unwritten:
                self.show(self._trouble)

    def _write_the_workbook(self) -> None:
        with suppress(InputError):
            refuse_if_held_open(self.workbook)
            write_whole({self.workbook: self._unwritten or b""})
            self._unwritten = None

    def show(self, trouble: str) -> None:
        self._trouble = trouble
        banners = self._banners()
        self._version = sha256(self._last_good + banners.encode())
        address = quote(self._beacon.relative_to(self.page.parent).as_posix())
        arguments = f'data-beacon="{address}" data-version="{self._version}"'
        self._write_the_page(f"{banners}<script {arguments}>{_SCRIPT.read_text('utf-8')}</script>")
        self._signal(is_busy=False)

    def say_that_it_is_busy(self) -> None:
        if self._version:
            self._signal(is_busy=True)

    def close(self) -> None:
        """The page that stays can be sent on, so it no longer looks for a newer one."""
        if self._version:
            self._write_the_page(self._banners())
            self._signal(is_busy=False)

    def _banners(self) -> str:
        notices = []
        if self._trouble:
            beneath = " The plan below is the last one that could be made." if self._last_good else ""
            notices.append(f"Your last save of {self.job.model.name} gives no plan.{beneath}\n{self._trouble.strip()}")
        if self._unwritten:
            notices.append(f"{self.workbook.name} was open in another program, and still holds an earlier plan.")
        return "".join(f'<p role="alert" style="{_BANNER}">{html.escape(each)}</p>' for each in notices)

    def _write_the_page(self, ours: str) -> None:
        block = f"<!--watch-->{ours}<!--/watch-->".encode(errors="backslashreplace") if ours else b""
        write_whole({self.page: (self._last_good or _NO_PLAN_YET).replace(b"<body>", b"<body>" + block, 1)})

    def _signal(self, is_busy: bool) -> None:
        write_whole({self._beacon: f"planIs({json.dumps(self._version)}, {json.dumps(is_busy)});\n".encode()})
