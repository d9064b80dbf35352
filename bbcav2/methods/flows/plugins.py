"""The parts that the search of flows calls in each round, in the order in which they are asked.

A new part is a file in its kind's folder, and an entry here. `--disable` then knows its name.
"""

from bbcav2.methods.flows.bounds import core_search, knapsack_cuts, probing
from bbcav2.methods.flows.heuristics import beam_search, clusters, simple_plans
from bbcav2.methods.flows.relaxation.plugin import Plugin

PROPAGATORS: list[type[Plugin]] = [probing.Probing]
HEURISTICS: list[type[Plugin]] = [simple_plans.SimplePlans, beam_search.BeamSearch, clusters.Clusters]
SEPARATORS: list[type[Plugin]] = [knapsack_cuts.KnapsackCuts]
ENUMERATORS: list[type[Plugin]] = [core_search.CoreSearch]
