"""How to solve, as the user asked. Checked once, here."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from bbcav2.control.parameters import DEFAULTS, Parameters
from bbcav2.control.stopping import StoppingRules
from bbcav2.job.surrogate_options import SurrogateOptions
from lcp_common.base.errors import bad_input, quote, suggest

METHOD_NAMES = ("auto", "envelope", "falk-soland", "surrogate", "konig")


@dataclass(frozen=True)
class Settings:
    """The options that hold for every matrix of one command."""

    method: str = "auto"
    stopping: StoppingRules = field(default_factory=StoppingRules)
    is_gap_given: bool = False
    """If not, a matrix's own gap takes the default's place."""
    surrogate: SurrogateOptions = field(default_factory=SurrogateOptions)
    parameters: Parameters = DEFAULTS
    costs: Path | None = None
    no_costs: bool = False
    checkpoint: Path | None = None
    runs: Path | None = None
    budgets: tuple[float, ...] = ()
    sensitivity: bool = False
    alternatives: int = 0
    within: float = math.inf
    always_write: bool = False

    def __post_init__(self) -> None:
        if self.method not in METHOD_NAMES:
            raise bad_input("--method", f"unknown method {quote(self.method)}", suggest(self.method, METHOD_NAMES))
        if self.surrogate != SurrogateOptions() and self.method != "surrogate":
            raise bad_input(
                "--method", "the surrogate method's options were given for another method", "Add --method surrogate."
            )
        if self.costs and self.no_costs:
            raise bad_input("--no-costs", "a cost file is named too", "Give either --costs or --no-costs.")
        if not self.within >= 0:
            raise bad_input(
                "--within", f"{self.within:g} is out of range", "Give a fraction: 0.05 is 5% above the best."
            )
        if math.isfinite(self.within) and not self.alternatives:
            raise bad_input("--within", "this option has no effect without --alternatives", "Add --alternatives K.")
        if self.surrogate.test_budget is not None and not 0 < self.surrogate.test_budget < math.inf:
            raise bad_input("--test-budget", f"{self.surrogate.test_budget:g} is out of range", "Give a cost above 0.")
        if not 0 < self.surrogate.reflection <= 2:
            raise bad_input(
                "--reflection", f"{self.surrogate.reflection:g} is out of range", "Give a number above 0 and at most 2."
            )


def stopping_rules(gap: float | None, time_limit: float | None, node_limit: float | None) -> StoppingRules:
    gap = StoppingRules.gap if gap is None else gap
    if not 0 <= gap < 1:
        raise bad_input("--gap", f"{gap:g} is out of range", "Give a fraction from 0 to below 1: 0.01 is 1%.")
    for option, limit in (("--time-limit", time_limit), ("--node-limit", node_limit)):
        if limit is not None and not limit >= 0:
            raise bad_input(option, f"{limit} is out of range", "Give 0 or more.")
    return StoppingRules(gap, *(math.inf if limit is None else limit for limit in (time_limit, node_limit)))
