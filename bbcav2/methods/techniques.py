"""The techniques that --disable can turn off. None changes an optimum; each is there only to save time."""

from collections.abc import Iterable, Sequence
from typing import Any

from bbcav2.control.parameters import Parameters
from bbcav2.lp.column_generation import PRICING
from bbcav2.lp.crash import CRASH_BASIS
from bbcav2.methods.envelope import plugins
from bbcav2.methods.envelope.branching.pseudo_costs import PSEUDO_COSTS, STRONG_BRANCHING
from bbcav2.methods.envelope.phases import DUAL_DECOMPOSITION, RELAXATION_FIRST
from bbcav2.methods.envelope.relaxation.node_lp import PARENT_ROWS
from bbcav2.methods.flows import plugins as of_flows
from bbcav2.methods.flows.method import DANTZIG_WOLFE
from bbcav2.problem.presolve import PRESOLVE
from lcp_common.base.arguments import wrong_kind
from lcp_common.base.errors import bad_input, quote, suggest


def groups() -> dict[str, list[str]]:
    """The names that stand for several techniques."""
    return {
        "cuts": _names(plugins.SEPARATORS, of_flows.SEPARATORS),
        "propagation": _names(plugins.PROPAGATORS, of_flows.PROPAGATORS),
        "heuristics": _names(plugins.HEURISTICS, of_flows.HEURISTICS),
        "decomposition": [DANTZIG_WOLFE, DUAL_DECOMPOSITION],
    }


def _names(*lists: Sequence[Any]) -> list[str]:
    """Two methods may each have a plug-in of one name."""
    return list(dict.fromkeys(kind.name for kinds in lists for kind in kinds))


def techniques() -> list[str]:
    others = [PSEUDO_COSTS, STRONG_BRANCHING, RELAXATION_FIRST, PRESOLVE, PRICING, CRASH_BASIS, PARENT_ROWS]
    others += _names(of_flows.ENUMERATORS)
    return [*(name for names in groups().values() for name in names), *others]


def without(names: object) -> Parameters:
    """From names of techniques or of groups, as a list or as one text with commas."""
    texts = [names] if isinstance(names, str) else list(names) if isinstance(names, Iterable) else [names]
    known = groups() | {name: [name] for name in techniques()}
    disabled: set[str] = set()
    for text in texts:
        if not isinstance(text, str):
            raise wrong_kind("disable", names, "a list of names, such as ['cuts', 'obbt']")
        for name in filter(None, (each.strip().lower().replace("_", "-") for each in text.split(","))):
            if name not in known:
                raise bad_input("--disable", f"unknown technique {quote(name)}", suggest(name, known))
            disabled.update(known[name])
    return Parameters(frozenset(disabled))
