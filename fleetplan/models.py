"""Reading a job's models, and refusing before any search those that could not give what was asked for."""

from collections.abc import Iterator
from dataclasses import replace

import genlcp.api
from fleetplan.budgets import refuse_unless_they_fit
from fleetplan.job import Case, Job
from genlcp.sources import Loaded, Source, load
from lcp_common.base.errors import InputError, bad_input, quote
from lcp_common.fleet.schema.model import Fleet
from lcp_common.models.kinds import Model
from repgen.wording import money


def load_cases(job: Job) -> dict[Case, Loaded]:
    own = load(Source(job.model))
    if job.budgets:
        refuse_unless_they_fit(job.budgets, own.model, job.model)
    loaded = {case: own if case == job.own_case else _changed(case, own) for case in job.cases}
    for case, each in loaded.items():
        _refuse_if_not_comparable(case, each.model, own.model)
    return loaded


def _changed(case: Case, own: Loaded) -> Loaded:
    if case.budget is not None:
        loaded = load(Source(case.model, settings=(f"budget={case.budget!r}",)), own.unchanged)
        # The reports name a plan after its scenario, and an amount is one that is given on the command line.
        title = f"Budget {money(case.budget, own.model.unit)}"
        return replace(loaded, source=replace(loaded.source, scenario=title))
    if case.scenario is None:
        return load(Source(case.model))
    try:
        return load(Source(case.model, scenario=case.scenario), own.unchanged)
    except InputError as error:
        where = f"in the scenario {quote(case.scenario)}"  # the model itself is sound, since it was read first
        raise InputError(*(replace(fault, problem=f"{where}, {fault.problem}") for fault in error.faults)) from None


def _refuse_if_not_comparable(case: Case, model: Model, own: Model) -> None:
    for key, value, own_value in (("kind", model.kind, own.kind), ("unit", model.unit, own.unit)):
        if value != own_value:
            problem = f"its {key} is {quote(value or '')}, and that of the other model is {quote(own_value or '')}"
            raise bad_input(case.title, problem, f"Plans can be compared only if they have the same {key}.")


def notes_on(loaded: Loaded) -> Iterator[str]:
    path = loaded.source.path
    # Excel and LibreOffice each keep a lock file beside a workbook that they have open.
    if any((path.parent / name).exists() for name in (f"~${path.name}", f".~lock.{path.name}#")):
        yield f"{path} is open in a spreadsheet program. The plan is made from what you last saved."
    yield from loaded.document.notes
    yield from genlcp.api.cautions_of(loaded)
    if isinstance(loaded.model, Fleet) and loaded.model.futures:
        yield (
            f"warning: {loaded.document.source}: this plan takes no account of the model's futures. For one that does, "
            "use genlcp --hedge."
        )
