"""The checkpoint file: the solutions that are finished, and how far the others have come."""

import json
import math
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from bbcav2.problem.reading import ProblemFiles
from bbcav2.runs.run import Run
from lcp_common.base.atomic import write_whole
from lcp_common.base.errors import InputError, bad_input
from lcp_common.base.files import read_json, sha256
from lcp_common.exchange.solution_file import Solution

FORMAT = 1

Box = tuple[float, int, Mapping[str, Sequence[float]]]
"""An open node: its bound, its depth, and the ranges in which it differs from the root."""


class CheckpointParameters(NamedTuple):
    """How often the search is saved."""

    seconds: float = 2.0
    """Between saves, at least. So little work is not worth saving more often."""
    share: float = 0.05
    """No more than this share of the time goes on saving, however large the tree."""


@dataclass(frozen=True)
class Progress:
    """How far one unfinished search has come, in the user's names and units."""

    plan: Mapping[str, float] | None
    nodes: int
    gap: float
    closed: float = math.inf
    """The least bound of the nodes that are closed."""
    boxes: Sequence[Box] | None = None
    """None for a method whose search starts again, from the plan."""


class Checkpoint:
    """The file, which all the runs of one matrix share."""

    def __init__(
        self, path: Path, files: ProblemFiles, warn: Callable[[str], None], tuning: CheckpointParameters
    ) -> None:
        self.tuning = tuning
        self.path = path
        self.warn = warn
        self.is_failing = False
        self.names = files.problem.matrix.column_names
        self.header = {"format": FORMAT, "matrix_sha256": files.matrix_sha256, "costs_sha256": files.costs_sha256}
        self.runs: dict[str, Any] = self._read() if path.exists() else {}
        self.lock = threading.Lock()
        self.next_save = time.monotonic() + tuning.seconds

    def saver(self, run: Run) -> "Saver":
        """A run is known by its bounds, so renaming or reordering the runs loses nothing."""
        bounds = sorted((self.names[column], *sides) for column, sides in run.bounds.items())
        key = [bounds, run.ceiling, *([] if run.budget is None else [run.budget])]
        return Saver(self, sha256(json.dumps(key).encode()))

    def store(self, key: str, record: dict[str, Any]) -> None:
        with self.lock:
            started = time.monotonic()
            self.runs[key] = record
            content = {**self.header, "runs_sha256": _checksum(self.runs), "runs": self.runs}
            try:
                write_whole({self.path: json.dumps(content, allow_nan=False).encode()})
                self.is_failing = False
            except InputError as error:
                if not self.is_failing:
                    self.warn(f"warning: the checkpoint {self.path} {error.faults[0].problem}. The search goes on.")
                self.is_failing = True
            self.next_save = time.monotonic() + max(
                self.tuning.seconds, (time.monotonic() - started) / self.tuning.share
            )

    def _read(self) -> dict[str, Any]:
        data = read_json(self.path, "bbcav2", FORMAT)
        remedy = "Delete it to start afresh, or name another file."
        if "runs" not in data or data.get("runs_sha256") != _checksum(data["runs"]):
            raise bad_input(self.path, "this is not a checkpoint, or it has been changed", remedy)
        if any(data.get(key) != self.header[key] for key in ("matrix_sha256", "costs_sha256")):
            raise bad_input(self.path, "this checkpoint is of another problem: the matrix or the costs differ", remedy)
        return dict(data["runs"])


class Saver:
    """One run's part of the checkpoint."""

    def __init__(self, checkpoint: Checkpoint, key: str) -> None:
        self.checkpoint = checkpoint
        self.key = key
        record = checkpoint.runs.get(key, {})
        self.finished = Solution(**record["solution"]) if "solution" in record else None
        self.progress = _progress(record["progress"]) if "progress" in record else None
        """As it was when this run began."""
        self._latest = self.progress
        """As it stands in the file."""

    @property
    def plan(self) -> Mapping[str, float] | None:
        if self.finished:
            return self.finished.columns if self.finished.has_plan else None
        return self.progress.plan if self.progress else None

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self.checkpoint.next_save

    def save(self, progress: Progress) -> None:
        boxes = (
            None
            if progress.boxes is None
            else [
                [_text(bound), depth, {name: list(map(_text, sides)) for name, sides in ranges.items()}]
                for bound, depth, ranges in progress.boxes
            ]
        )
        plan = None if progress.plan is None else dict(progress.plan)
        record = {**vars(progress), "plan": plan, "closed": _text(progress.closed), "boxes": boxes}
        self.checkpoint.store(self.key, {"progress": record})
        self._latest = progress

    @property
    def saved_plan(self) -> Mapping[str, float] | None:
        return self._latest.plan if self._latest else None

    def save_plan(self, plan: Mapping[str, float], nodes: int, gap: float) -> None:
        """A plan that is no worse than the saved one. Open nodes that were saved with that one hold for it too."""
        latest = self._latest
        self.save(replace(latest, plan=plan) if latest and latest.boxes is not None else Progress(plan, nodes, gap))

    def conclude(self, solution: Solution, gap: float) -> None:
        if solution.status in ("optimal", "infeasible", "unbounded"):
            self.checkpoint.store(self.key, {"solution": vars(solution.named())})
        elif solution.has_plan and (self._latest is None or self._latest.boxes is None):
            self.save_plan(solution.columns, solution.nodes, gap)


def _progress(record: dict[str, Any]) -> Progress:
    boxes = record["boxes"] and [
        (float(bound), depth, {name: list(map(float, sides)) for name, sides in ranges.items()})
        for bound, depth, ranges in record["boxes"]
    ]
    return Progress(**{**record, "closed": float(record["closed"]), "boxes": boxes})


def _text(number: float) -> float | str:
    """JSON has no infinity."""
    return float(number) if math.isfinite(number) else str(number)


def _checksum(runs: Any) -> str:
    return sha256(json.dumps(runs).encode())
