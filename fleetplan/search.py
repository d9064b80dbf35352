"""The search for one case, and the three programs' files, which are written meanwhile and are never read back."""

import shutil
from functools import cached_property, partial
from pathlib import Path
from typing import Self

from bbcav2.saving import Origin, rescuing, save
from fleetplan.job import Case
from fleetplan.pipeline import Pipeline
from genlcp.forms.matrix_files import Generated, MatrixFiles
from lcp_common.base.atomic import move_in, write_whole
from lcp_common.base.background import Background
from lcp_common.exchange.mps.writer import mps_pieces
from lcp_common.exchange.solution_file import Solution
from repgen.content import Plan


class Search:
    """Leaving its `with` block abandons any file that is not yet written."""

    def __init__(self, case: Case, pipeline: Pipeline) -> None:
        self.case = case
        self.unit = pipeline.unit
        self.solutions: list[Solution] = []
        self._pipeline = pipeline
        self._drafts = case.matrix.with_name(f".{case.matrix.stem}.part")
        """The matrix waits here, so that a run which ends with nothing leaves the last one's files as they were."""
        self._writing = Background(partial(_write_matrix, self._pipeline.generated, self._drafts / case.matrix.name))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._writing.__exit__()
        shutil.rmtree(self._drafts, ignore_errors=True)

    def solve(self) -> None:
        batch = self._pipeline.batch
        with rescuing(batch, self.case.title, lambda: self._origin, self.case.solution):
            self.solutions = batch.solve_all()
        batch.forget()

    def plans(self) -> list[Plan]:
        return self._pipeline.plans(self.solutions)

    def save(self) -> None:
        """Wait for the matrix's files, and write the solution beside them."""
        origin = self._origin
        with rescuing(self._pipeline.batch, self.case.title, lambda: origin, self.case.solution):
            save(self.solutions, origin, self.case.solution)

    @cached_property
    def _origin(self) -> Origin:
        origin = self._writing.result()
        move_in(sorted(self._drafts.iterdir()), self.case.matrix.parent)
        return origin._replace(matrix=self.case.matrix)


def _write_matrix(generated: Generated, path: Path) -> Origin:
    files = MatrixFiles(generated)
    write_whole(files.at(path, mps_pieces(files.matrix)))
    return Origin(path, files.checksums["matrix"], files.checksums["costs"])
