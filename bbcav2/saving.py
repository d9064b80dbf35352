"""Getting plans to the disk: where they were asked for, or failing that, anywhere."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from bbcav2.batch import Batch
from lcp_common.base.atomic import is_stream, write_whole
from lcp_common.base.errors import InputError, Refusal
from lcp_common.exchange.solution_file import Solution, SolutionFile, solution_file_text


class Origin(NamedTuple):
    """The matrix that a solution file speaks of, with the checksums of its files."""

    matrix: Path
    matrix_sha256: str
    costs_sha256: str | None


def save(solutions: Sequence[Solution], origin: Origin, output: Path) -> None:
    file = SolutionFile(_way_to(origin.matrix, output), origin.matrix_sha256, origin.costs_sha256, tuple(solutions))
    write_whole({output: solution_file_text(file).encode(errors="backslashreplace")})


@contextlib.contextmanager
def rescuing(batch: Batch, place: object, origin: Callable[[], Origin], output: Path) -> Iterator[None]:
    """After any fault within it, what the batch has found is saved. `place` is blamed for a Refusal."""
    try:
        yield
    except BaseException as error:
        failure = InputError(error.at(place)) if isinstance(error, Refusal) else error
        with contextlib.suppress(InputError):  # the matrix itself could not be written
            if (plans := batch.plans_so_far()) and (rescued := _rescue(plans, origin(), output)):
                failure.add_note(f"What had been found is saved in {rescued}.")
        raise failure from failure.__cause__


def _rescue(solutions: Sequence[Solution], origin: Origin, output: Path) -> Path | None:
    """Save under a new name, beside the output or else among the temporary files. Earlier output is untouched."""
    name = f"{output.name.removesuffix('.json').removesuffix('.sol')}.rescued-{os.getpid()}.sol.json"
    folders = [] if is_stream(output) else [output.parent]
    with contextlib.suppress(OSError):
        folders.append(Path(tempfile.gettempdir()))
    for folder in folders:
        with contextlib.suppress(InputError):
            save(solutions, origin, folder / name)
            return folder / name
    return None


def _way_to(matrix: Path, output: Path) -> str:
    """Relative, so that a folder can be moved. There is no such way from a stream, or from another drive."""
    whole = matrix.parent.resolve() / matrix.name
    if not is_stream(output):
        with contextlib.suppress(ValueError):
            return Path(os.path.relpath(whole, output.resolve().parent)).as_posix()
    return whole.as_posix()
