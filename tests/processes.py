"""Processes that tests start, watch and kill."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

BIN = Path(sys.executable).parent


def until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def _heed_signals():
    """Under nohup, or in a shell's background, a child would inherit that these are ignored, and never end."""
    for number in (signal.SIGHUP, signal.SIGINT):
        signal.signal(number, signal.SIG_DFL)


@contextlib.contextmanager
def started(*command, **options):
    with subprocess.Popen(
        list(map(str, command)),
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=_heed_signals,
        **options,
    ) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def wait_for_a_plan(process):
    assert any(line.rstrip().endswith("*") for line in process.stderr)


@contextlib.contextmanager
def dask_cluster(folder, workers):
    """A scheduler and its workers on the loopback address, in another folder than the job's."""
    import distributed

    elsewhere = {"cwd": folder.parent, "stdout": subprocess.DEVNULL}
    listing = folder / "scheduler.json"
    local = "--host", "127.0.0.1", "--no-dashboard"
    ports = "--port", 0, "--dashboard-address", "127.0.0.1:0"
    with contextlib.ExitStack() as stack:
        command = BIN / "dask", "scheduler", *local, *ports, "--scheduler-file", listing
        scheduler = stack.enter_context(started(*command, **elsewhere))
        address = until(lambda: listing.exists() and re.search(r"tcp://[\d.:]+", listing.read_text()))[0]
        command = BIN / "dask", "worker", address, *local, "--nthreads", 1, "--no-nanny"
        processes = [stack.enter_context(started(*command, **elsewhere)) for _ in range(workers)]
        client = distributed.Client(address, set_as_default=False)
        try:
            client.wait_for_workers(workers, timeout=120)
            yield SimpleNamespace(address=address, scheduler=scheduler, workers=processes, client=client)
        finally:
            with contextlib.suppress(TimeoutError):
                client.close(timeout=0.5)
