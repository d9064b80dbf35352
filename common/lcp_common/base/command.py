"""What the commands share: --help, --version, --debug, and errors as messages with exit codes."""

import atexit
import contextlib
import functools
import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any, TextIO

import click

from lcp_common import __version__
from lcp_common.base.background import use_a_second_core
from lcp_common.base.errors import Exit, InputError, bad_input

_left_behind: list[threading.Thread] = []


def command(name: str) -> Callable[[Callable[..., Exit]], click.Command]:
    """Make a command of a function that returns its exit code."""

    def decorate(function: Callable[..., Exit]) -> click.Command:
        @functools.wraps(function)
        def guarded(debug: bool, **options: Any) -> None:
            _prepare_process()
            code = _run(name, functools.partial(function, **options), debug)
            _flush_streams()
            if any(thread.is_alive() for thread in _left_behind):
                atexit._run_exitfuncs()
                os._exit(code)
            gc.freeze()  # spares the interpreter's last collection
            sys.exit(code)

        made = click.command(name, context_settings={"help_option_names": ["-h", "--help"]})(guarded)
        click.option("--debug", is_flag=True, help="Show the traceback of an internal fault.")(made)
        return click.version_option(__version__, prog_name=name, message="%(prog)s %(version)s")(made)

    return decorate


def print_result(text: str) -> None:
    """Write to standard output. A reader that leaves early, as `head` does, is no fault."""
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        _silence(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            problem = f"cannot be written ({error.strerror})"
            raise bad_input("standard output", problem, "Send it somewhere else.") from error


def tell(text: str) -> None:
    """Write a line to standard error, if anyone is still there to read it."""
    with contextlib.suppress(OSError):
        click.echo(text, err=True)


def with_notes(text: str, error: BaseException) -> str:
    return "\n".join([text, *getattr(error, "__notes__", ())])


def leave_without_waiting_for(thread: threading.Thread) -> None:
    """For a thread that is deep in a library's own code, where Python's orderly exit would crash it."""
    _left_behind.append(thread)


def _flush_streams() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            _silence(stream)


def _silence(stream: TextIO) -> None:
    """Python flushes once more as it exits, and would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _prepare_process() -> None:
    # Names may be in any script, and cron's locale is C.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # No product here is large enough to gain from threads, and starting them slows the import of numpy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and readers make many small objects and no garbage; the default would scan them again and again.
    gc.set_threshold(200_000)
    use_a_second_core()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that drafts are cleared away, as for Ctrl-C


def _run(name: str, job: Callable[[], Exit], debug: bool) -> Exit:
    try:
        return job()
    except InputError as error:
        tell(with_notes(f"{name}: {error}", error))
        return Exit.BAD_INPUT
    except click.ClickException:
        raise
    except KeyboardInterrupt:
        tell(f"{name}: interrupted.")
        return Exit.STOPPED_EARLY
    except Exception as error:
        if debug:
            raise
        tell(with_notes(f"{name}: internal fault ({type(error).__name__}: {error}).", error))
        tell("Please report it, with the input and the traceback that --debug shows.")
        return Exit.OUR_FAULT
