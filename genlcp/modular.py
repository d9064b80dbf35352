"""A modular design as a matrix, in logarithms: log(parts in a module) + log(modules used) ≥ log(need)."""

import math
from collections.abc import Iterator

from genlcp.builder import Builder
from lcp_common.exchange.terms import Term
from lcp_common.models.modular import Modular, application_columns, part_columns


def build(model: Modular, keep_all: bool) -> Builder:
    out = Builder("COST")
    parts = part_columns(model)
    applications = application_columns(model)
    entries: dict[str, dict[int, float]] = {column: {} for column in (*parts.values(), *applications.values())}
    for name, column in applications.items():
        for part in parts:
            if need := model.applications[name].needs.get(part):
                row = out.add_row(parts[part] + column, f"need of {name} for {part}", math.log(need), math.inf)
                entries[parts[part]][row] = entries[column][row] = 1.0
    for name, column in parts.items():
        out.add_column(column, f"{name}: log of the number in a module", entries[column], lower=-math.inf)
        out.add_term(column, Term(exp=model.parts[name]))
    for name, column in applications.items():
        out.add_column(column, f"{name}: log of the modules it takes", entries[column], lower=-math.inf)
        out.add_term(column, Term(exp=model.applications[name].demand))
    return out


def summarise(model: Modular) -> Iterator[tuple[str, str]]:
    yield "parts", str(len(model.parts))
    yield "applications", str(len(model.applications))
    yield "needs above 0", f"{sum(need > 0 for each in model.applications.values() for need in each.needs.values()):,}"
