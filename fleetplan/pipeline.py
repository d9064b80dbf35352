"""One model's way through the three programs, in memory."""

from collections.abc import Sequence
from functools import partial

from bbcav2.batch import Batch
from bbcav2.control.log import Log
from bbcav2.problem.original import Problem
from bbcav2.settings import Settings
from fleetplan.waiting import show_search
from genlcp.api import generated_from
from genlcp.sources import Loaded
from lcp_common.exchange.solution_file import Solution
from repgen.content import Plan
from repgen.fleet.pricing.priced import Priced
from repgen.loading import plans_of, priced_of


class Pipeline:
    """The matrix is built at once. `batch` solves it, as often as it is asked to, and `plans` reads the solutions."""

    def __init__(self, loaded: Loaded, settings: Settings) -> None:
        self.generated = generated_from(loaded)
        self.unit = loaded.model.unit
        self.batch = Batch(Problem.of(self.generated.instance), settings, Log(watch=partial(show_search, self.unit)))

    def plans(self, solutions: Sequence[Solution]) -> list[Plan]:
        return plans_of(self.generated.stored, solutions, self.generated.legend)

    def priced(self, solution: Solution) -> Priced:
        """A fleet's plan, checked against the model like any other, but with no report made of it."""
        return priced_of(self.generated.stored, solution, self.generated.legend)
