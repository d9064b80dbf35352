"""What spares every test some time, and the option --quick.

`pytest --quick` samples all parts of the product in well under a minute. It collects only the files in `SAMPLE` (or
those on the command line), runs only the first case of each parametrised test, and skips a test as soon as it tries to
start another program, be that a command, a browser or a cluster. No test needs a mark.
"""

import gc
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the commands do; it must come before numpy is imported
# Without cached bytecode, each of the commands that the tests start would compile the product again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

SAMPLE = (
    "test_fleetplan.py",
    "common/*",
    "faults/test_misread_*",
    *(f"genlcp/test_{name}.py" for name in ("decks", "model_input", "overrides", "position_input")),
    *(f"bbcav2/test_{name}.py" for name in ("branch_and_price", "input", "optima", "runs")),
    *(f"repgen/test_{name}.py" for name in ("pricing", "report", "statements")),
    *(f"end_to_end/test_{name}.py" for name in ("1972", "capacity", "modular", "savings_keys", "stored_files")),
)
"""Patterns within this folder."""


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run a sample of the tests; see tests/conftest.py")


def pytest_configure():
    """Files in memory make a small plan a quarter quicker. TMPDIR chooses another place."""
    memory = "/dev/shm"
    if "TMPDIR" in os.environ or not os.access(memory, os.W_OK):
        return
    if shutil.disk_usage(memory).free > 4e9 and not os.statvfs(memory).f_flag & os.ST_NOEXEC:
        tempfile.tempdir = memory


def pytest_ignore_collect(collection_path, config):
    if config.getoption("quick") and collection_path.match("test_*.py"):
        return not any(collection_path.match(f"{Path(__file__).parent.name}/{each}") for each in SAMPLE) or None
    return None


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        firsts = {}
        for item in items:
            firsts.setdefault((item.parent, item.originalname), item)
        items[:] = firsts.values()


@pytest.fixture(scope="session", autouse=True)
def _no_other_programs_if_quick(pytestconfig):
    with pytest.MonkeyPatch.context() as patches:
        if pytestconfig.getoption("quick"):
            patches.setattr(subprocess.Popen, "__init__", lambda *_, **__: pytest.skip("--quick starts no program"))
        yield


@pytest.fixture(scope="session", autouse=True)
def _less_overhead():
    """Garbage is collected seldom, as in the commands. No test cuts the power, so this process waits for no disk."""
    gc.freeze()
    gc.set_threshold(50_000)
    with patch("os.fsync", lambda _: None):
        yield


@pytest.fixture
def narrow_beams(monkeypatch):
    """Only the first round of beam searches. On a tiny fleet, the wider ones take ten times as long as the proof.

    They only offer plans, so the optimum is the same without them. tests/bbcav2/test_flows.py has tests with them all.
    """
    from bbcav2.methods.flows.heuristics.beam_search import BeamSearch

    wants_to_run = BeamSearch.wants_to_run
    monkeypatch.setattr(BeamSearch, "wants_to_run", lambda self, round_: round_ == 0 and wants_to_run(self, round_))
