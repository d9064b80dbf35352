"""The parts that the search calls, each kind in the order in which it is asked.

A new part is a file in its kind's folder, and an entry here. `--disable` then knows its name.
"""

from bbcav2.methods.envelope.branching.interface import BranchingRule
from bbcav2.methods.envelope.branching.pseudo_costs import PseudoCostBranching
from bbcav2.methods.envelope.heuristics import diving, fix_and_optimize, local_search, rens, successive_lp
from bbcav2.methods.envelope.heuristics.interface import Heuristic
from bbcav2.methods.envelope.propagators import cost_bounds, obbt, reduced_costs
from bbcav2.methods.envelope.propagators.interface import Propagator
from bbcav2.methods.envelope.separators import gomory, staircase, surrogate
from bbcav2.methods.envelope.separators.interface import Separator

SEPARATORS: list[type[Separator]] = [
    staircase.StaircaseSeparator,
    surrogate.SurrogateSeparator,
    gomory.GomorySeparator,
]
PROPAGATORS: list[type[Propagator]] = [
    cost_bounds.CostBounds,
    reduced_costs.ReducedCostFixing,
    obbt.Obbt,
]
HEURISTICS: list[type[Heuristic]] = [
    successive_lp.SuccessiveLp,
    local_search.LocalSearch,
    diving.Diving,
    rens.Rens,
    fix_and_optimize.FixAndOptimize,
    successive_lp.Polishing,
]
BRANCHING_RULE: type[BranchingRule] = PseudoCostBranching
