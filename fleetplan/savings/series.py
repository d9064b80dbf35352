"""Planning a model with each kind of proposal in turn, each on top of the one before."""

from collections.abc import Callable
from dataclasses import replace

from bbcav2.settings import Settings
from fleetplan.pipeline import Pipeline
from fleetplan.savings import grace, services, swaps
from fleetplan.savings.facts import Proposals
from genlcp.sources import Loaded, Source, load
from lcp_common.base.progress import step
from lcp_common.exchange.solution_file import Solution
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import Document, KeyPath
from lcp_common.input.python_data import as_written
from lcp_common.models.kinds import plain
from repgen.savings.outcome import Outcome, Step, StepKind

_PROPOSERS: dict[StepKind, Callable[[Fleet], Proposals]] = {
    "services": services.propose,
    "swaps": swaps.propose,
    "grace": grace.propose,
}
_PREFACE = (
    "This is {source} with the proposals of fleetplan --savings typed in. Each is marked as proposed. Delete those "
    "that you reject, and plan it like any other model."
)


class Series:
    """`proposed` is the model of the last step that was taken. It is planned just as it will be written."""

    def __init__(self, loaded: Loaded, pipeline: Pipeline, solution: Solution, settings: Settings) -> None:
        """The solution is that of the model as it is."""
        self._original = loaded
        self._settings = settings
        self._remarks: dict[KeyPath, str] = {}
        priced = pipeline.priced(solution)
        self._rule = Outcome.of_the_rule(priced)
        self.steps = [Step("rule", self._rule), Step("order", Outcome(priced, self._rule, solution))]
        self.proposed = self._loaded(self._rule.fleet, {})

    @property
    def has_proposals(self) -> bool:
        return bool(self._remarks)

    def run(self) -> None:
        for kind, propose in _PROPOSERS.items():
            with step(f"Looking for savings from {kind}. Ctrl-C stops, and keeps those that were found"):
                self.steps.append(self._step(kind, propose(self.steps[-1].outcome.fleet)))

    def _step(self, kind: StepKind, proposals: Proposals) -> Step:
        """Proposals that gain by themselves may still lose together, under a budget or a rule."""
        before = self.steps[-1].outcome
        if proposals.fleet is None:
            return Step(kind, before, proposals.notes, proposals.lacking)
        loaded = self._loaded(proposals.fleet, {**self._remarks, **proposals.remarks})
        pipeline = Pipeline(loaded, self._settings)
        (solution,) = pipeline.batch.solve_all()
        if solution.has_plan:
            after = Outcome(pipeline.priced(solution), self._rule, solution)
            # A grace waives some of the penalty, so a lower total cost alone would prove nothing.
            is_real = kind != "grace" or after.totals.cash < before.totals.cash
            if is_real and after.totals.total_cost < before.totals.total_cost:
                self.proposed = loaded
                self._remarks |= proposals.remarks
                return Step(kind, after, proposals.notes)
        why = "no cheaper plan was found with them under your budget and your other limits"
        if solution.status in ("feasible", "unknown"):
            why = "the search was stopped before it had found a cheaper plan with them"
        return Step(kind, before, [f"Some proposals were tried and are dropped, because {why}.", *proposals.notes])

    def _loaded(self, fleet: Fleet, remarks: dict[KeyPath, str]) -> Loaded:
        original = self._original
        source = original.document.source
        notes = (_PREFACE.format(source=original.source.path.name),)
        document = Document(source, as_written(plain(fleet), source), notes=notes, remarks=remarks)
        return replace(load(Source(original.source.path), document), inputs=original.inputs, earlier=original)
