"""bbcav2's job, as a function."""

import math
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from os import PathLike
from pathlib import Path

from bbcav2.batch import Batch
from bbcav2.control.log import Log
from bbcav2.control.stopping import StoppingRules
from bbcav2.methods.techniques import without
from bbcav2.parallel.workers import Workers
from bbcav2.problem.reading import read_problem
from bbcav2.runs.budgets import budget_factors
from bbcav2.runs.checkpoint import Checkpoint, CheckpointParameters
from bbcav2.runs.run import Run
from bbcav2.saving import Origin, rescuing, save
from bbcav2.settings import Settings, stopping_rules
from lcp_common.base.arguments import optional_amount, optional_path, path_text, wrong_kind
from lcp_common.base.atomic import check_outputs
from lcp_common.base.errors import bad_input
from lcp_common.base.files import sidecar
from lcp_common.base.progress import step
from lcp_common.exchange.solution_file import Solution
from lcp_common.formats.overwriting import refuse_a_model

_NOT_SOLUTIONS = (".yaml", ".yml", ".xlsx", ".csv", ".deck", ".mps", ".tape9", ".ref", ".rows", ".model.json")


def solve(
    matrix: str | PathLike[str],
    output: str | PathLike[str] | None = None,
    *,
    costs: str | PathLike[str] | None = None,
    runs: str | PathLike[str] | None = None,
    method: str = "auto",
    gap: float | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    sensitivity: bool = False,
    alternatives: int = 0,
    within: float | None = None,
    checkpoint: str | PathLike[str] | None = None,
    no_costs: bool = False,
    budgets: str | Iterable[float | str] = (),
    disable: str | Iterable[str] = (),
) -> list[Solution]:
    """Solve an MPS file, with `costs` or else the cost file beside it, and return its solutions.

    They are written to `output` (by default x.sol.json, beside the matrix) if any has a plan. Raises InputError
    for bad input; an infeasible problem is no error, but a solution with that status.
    """
    if not isinstance(method, str):
        raise wrong_kind("method", method, "a method's name")
    if not isinstance(budgets, Iterable):
        raise wrong_kind("budgets", budgets, "a list of shares, such as [0.7, 1, 1.3]")
    share = optional_amount("within", within)
    settings = Settings(
        method=method,
        stopping=checked_rules(gap, time_limit, node_limit),
        is_gap_given=gap is not None,
        parameters=without(disable),
        costs=optional_path("costs", costs),
        no_costs=no_costs,
        runs=optional_path("runs", runs),
        budgets=budget_factors(budgets),
        sensitivity=sensitivity,
        alternatives=int(optional_amount("alternatives", alternatives, below=math.inf) or 0),
        within=math.inf if share is None else share,
        checkpoint=optional_path("checkpoint", checkpoint),
    )
    return solve_file(Path(path_text("matrix", matrix)), optional_path("output", output), settings, Log())


def checked_rules(gap: object, time_limit: object, node_limit: object) -> StoppingRules:
    """From a Python caller's arguments."""
    return stopping_rules(
        optional_amount("gap", gap, below=1),
        optional_amount("time_limit", time_limit),
        optional_amount("node_limit", node_limit),
    )


def default_output(matrix: Path) -> Path:
    return sidecar(matrix, ".sol.json")


def solve_file(
    matrix: Path, output: Path | None, settings: Settings, log: Log, workers: Workers | None = None
) -> list[Solution]:
    with step("Reading the matrix"):
        files = read_problem(matrix, settings.costs, settings.no_costs)
    output = output or default_output(matrix)
    problem = files.problem
    inputs = [*files.paths, *filter(None, [settings.runs])]
    check_outputs([output], [*inputs, *filter(None, [settings.checkpoint])])
    check_outputs(filter(None, [settings.checkpoint]), inputs)
    if output.name.lower().endswith(_NOT_SOLUTIONS):
        raise bad_input(output, "this is the name of a model or a matrix file", "End a solution's name in .sol.json.")
    refuse_a_model(output, "solution")
    for note in files.notes:
        log.line(note)
    runs = [Run()]
    if settings.runs:
        from bbcav2.runs.reading import read_runs

        runs = read_runs(settings.runs, files)
    saving = settings.parameters.of(CheckpointParameters)
    checkpoint = Checkpoint(settings.checkpoint, files, log.warn, saving) if settings.checkpoint else None

    whole = problem.matrix.integer.sum()
    log.line(f"{matrix}: {problem.matrix.size}, {len(problem.terms_on):,} nonlinear, {whole:,} integer")
    if problem.matrix.integer.any() and math.isinf(min(settings.stopping.seconds, settings.stopping.nodes)):
        log.line("With whole numbers, the proof can take a long time. Ctrl-C stops it, and keeps the best plan so far.")
    batch = Batch(problem, settings, log, workers, checkpoint)
    origin = Origin(matrix, files.matrix_sha256, files.costs_sha256)
    with rescuing(batch, matrix, lambda: origin, output):
        solutions = batch.solve_all(runs)
        if settings.always_write or any(solution.has_plan for solution in solutions):
            save(solutions, origin, output)
    return [solution.named() for solution in solutions]


@contextmanager
def workers_for(jobs: int, scheduler: str | None) -> Iterator[Workers | None]:
    if scheduler is not None:
        from bbcav2.parallel.cluster import ClusterWorkers

        with closing(ClusterWorkers(scheduler)) as cluster:
            yield cluster
    elif jobs > 1:
        from bbcav2.parallel.local import LocalWorkers

        with closing(LocalWorkers(jobs)) as pool:
            yield pool
    else:
        yield None
