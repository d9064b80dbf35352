"""The last release, installed from the repository's history into an environment of its own."""

import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

_RELEASE = "6ce15ae"
_ROOT = Path(__file__).parent.parent
TODAY = Path(sys.executable).parent
"""The folder of today's commands."""


@cache
def released(folder: Path) -> Path:
    """The folder of the release's commands."""
    subprocess.run(["git", "archive", "-o", folder / "release.tar", _RELEASE], cwd=_ROOT, check=True)
    shutil.unpack_archive(folder / "release.tar", folder / "release")
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    commands = folder / "venv" / "bin"
    subprocess.run([commands / "pip", "install", "-q", folder / "release"], check=True, capture_output=True)
    return commands
