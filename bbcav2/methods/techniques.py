"""The techniques that --disable can turn off. None changes an optimum; each is there only to save time."""

from collections.abc import Iterable

from bbcav2.control.parameters import Parameters
from bbcav2.lp.column_generation import PRICING
from bbcav2.lp.crash import CRASH_BASIS
from bbcav2.methods.envelope import plugins
from bbcav2.methods.envelope.branching.pseudo_costs import PSEUDO_COSTS, STRONG_BRANCHING
from bbcav2.methods.envelope.phases import DUAL_DECOMPOSITION, RELAXATION_FIRST
from bbcav2.methods.envelope.relaxation.node_lp import PARENT_ROWS
from bbcav2.methods.flows.method import DANTZIG_WOLFE
from bbcav2.problem.presolve import PRESOLVE
from lcp_common.base.arguments import wrong_kind
from lcp_common.base.errors import bad_input, quote, suggest


def groups() -> dict[str, list[str]]:
    """The names that stand for several techniques."""
    return {
        "cuts": [kind.name for kind in plugins.SEPARATORS],
        "propagation": [kind.name for kind in plugins.PROPAGATORS],
        "heuristics": [kind.name for kind in plugins.HEURISTICS],
        "decomposition": [DANTZIG_WOLFE, DUAL_DECOMPOSITION],
    }


def techniques() -> list[str]:
    others = [PSEUDO_COSTS, STRONG_BRANCHING, RELAXATION_FIRST, PRESOLVE, PRICING, CRASH_BASIS, PARENT_ROWS]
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
