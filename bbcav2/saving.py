"""Getting plans to the disk: where they were asked for, or failing that, anywhere."""

import contextlib
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from bbcav2.problem.reading import ProblemFiles
from lcp_common.base.atomic import is_stream, write_whole
from lcp_common.base.errors import InputError
from lcp_common.exchange.solution_file import Solution, SolutionFile, solution_file_text


def save(solutions: Sequence[Solution], files: ProblemFiles, output: Path) -> None:
    file = SolutionFile(_way_to(files.paths[0], output), files.matrix_sha256, files.costs_sha256, tuple(solutions))
    write_whole({output: solution_file_text(file).encode(errors="backslashreplace")})


def rescue(solutions: Sequence[Solution], files: ProblemFiles, output: Path) -> Path | None:
    """Save under a new name, beside the output or else among the temporary files. Earlier output is untouched."""
    name = f"{output.name.removesuffix('.json').removesuffix('.sol')}.rescued-{os.getpid()}.sol.json"
    folders = [] if is_stream(output) else [output.parent]
    with contextlib.suppress(OSError):
        folders.append(Path(tempfile.gettempdir()))
    for folder in folders:
        with contextlib.suppress(InputError):
            save(solutions, files, folder / name)
            return folder / name
    return None


def _way_to(matrix: Path, output: Path) -> str:
    """Relative, so that a folder can be moved. There is no such way from a stream, or from another drive."""
    whole = matrix.parent.resolve() / matrix.name
    if not is_stream(output):
        with contextlib.suppress(ValueError):
            return Path(os.path.relpath(whole, output.resolve().parent)).as_posix()
    return whole.as_posix()
