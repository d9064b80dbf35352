"""The choices that the paper leaves open. The defaults are those of its Example II."""

from dataclasses import dataclass

TESTS = ("relaxation", "lp")
APPROXIMATIONS = ("marginal", "average")
BRANCHING_RULES = ("cost", "scale", "fixed")


@dataclass(frozen=True)
class SurrogateOptions:
    """Each field is a command-line option of the same name."""

    test: str = TESTS[0]
    reflection: float = 1.5
    iterations: int = 50
    approximation: str = APPROXIMATIONS[0]
    branching: str = BRANCHING_RULES[0]
    lp_level: int = 3
    """The paper's Do_LP_level: the depth from which a node's LP is solved, to look for plans."""
    test_budget: float | None = None
    duals: bool = False
