"""The futures of a model, and the commitments of a plan made for one of them."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from genlcp.sources import Loaded, with_changes
from lcp_common.base.errors import Fault, InputError, Refusal, a_few, bad_input
from lcp_common.base.files import sidecar
from lcp_common.exchange.solution_file import read_solution_file
from lcp_common.fleet.counts import Quantity
from lcp_common.fleet.futures import columns_of, commitments_of, disagreements
from lcp_common.fleet.plan import plan_of_names
from lcp_common.fleet.schema.model import Fleet
from lcp_common.models.kinds import read_model_file, validate_model


class Commitments(NamedTuple):
    """What a plan owns before the future is known."""

    owned: dict[Quantity, float]
    future: str
    """The one that the plan was made for, if any."""


def with_futures(loaded: Loaded, option: str) -> Fleet:
    """The model, which `option` needs to have futures."""
    if not isinstance(loaded.model, Fleet) or not loaded.model.futures:
        remedy = "Give a fleet's scenarios their chances, as in futures: {usual: 70%, boom: 30%}, and add known_from."
        raise bad_input(loaded.document.source, f"{option} needs futures, and the model has none", remedy)
    return loaded.model


def futures_of(loaded: Loaded) -> dict[str, Fleet]:
    """Each future's own model. Its changes come after those of --scenario, and before any --set."""
    model = with_futures(loaded, "--hedge")
    futures = {}
    faults: list[Fault] = []
    for name in model.futures:
        try:
            future = validate_model(with_changes(loaded.unchanged, loaded.source, future=name))
        except InputError as error:
            faults += [replace(fault, problem=f"in the future {name}: {fault.problem}") for fault in error.faults]
            continue
        assert isinstance(future, Fleet)
        futures[name] = future
    for name, future in futures.items():
        first = next(iter(futures))
        if unshared := list(disagreements(futures[first], future)):
            problem = f"the futures {first} and {name} must agree on {a_few(unshared)}, and do not"
            remedy = "Change only what is yet to come, or take this scenario out of futures."
            faults.append(loaded.document.fault(("scenarios", name), problem, remedy))
    if faults:
        raise InputError(*faults)
    return futures


def read_commitments(loaded: Loaded, path: Path) -> Commitments:
    model = with_futures(loaded, "--commit")
    file = read_solution_file(path)
    model_path = sidecar(path.parent / file.matrix, ".model.json")
    stored = read_model_file(model_path)
    solution = file.solutions[0]
    again = "Solve this model, or one of its futures, and name that solution."
    if stored.checksums["matrix"] != file.matrix_sha256:
        raise bad_input(path, f"the solution's matrix was not made from {model_path}", "Run genlcp and bbcav2 again.")
    if not solution.has_plan:
        raise bad_input(path, "its first solution has no plan to commit to", again)
    other = next(iter(stored.futures.values()), stored.model)
    if not isinstance(other, Fleet):
        raise bad_input(path, "this is not the plan of a fleet", again)
    if unshared := list(disagreements(model, other)):
        raise bad_input(path, f"its model and this one must agree on {a_few(unshared)}, and do not", again)
    try:
        plan = plan_of_names(other, columns_of(1, solution.columns) if stored.futures else solution.columns)
    except Refusal:
        raise bad_input(path, "it has a column that is no part of its model", "Run bbcav2 again.") from None
    return Commitments(commitments_of(plan), "" if stored.futures else stored.scenario or "")
