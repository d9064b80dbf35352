"""A capacity model as a matrix: a row for each product, and a column for each process."""

import math
from collections.abc import Iterator

from genlcp.builder import Builder
from lcp_common.exchange.reference import DECISION, LIMIT, tagged
from lcp_common.exchange.terms import Term
from lcp_common.models.capacity import Capacity, process_columns, product_rows


def build(model: Capacity, keep_all: bool) -> Builder:
    out = Builder("COST")
    rows = {}
    for product, row in product_rows(model).items():
        amount = model.requirements[product]
        label = f"limit on {product}" if amount < 0 else f"requirement for {product}"
        rows[product] = out.add_row(row, tagged(label, LIMIT), amount, math.inf)
    for name, column in process_columns(model).items():
        process = model.processes[name]
        out.add_column(
            column,
            tagged(f"{name}: capacity", DECISION),
            {rows[product]: amount for product, amount in process.outputs.items()},
        )
        if process.fixed_cost or process.scale:
            out.add_term(column, Term(process.fixed_cost, process.scale, process.exponent if process.scale else 1.0))
    return out


def summarise(model: Capacity) -> Iterator[tuple[str, str]]:
    limits = sum(amount < 0 for amount in model.requirements.values())
    yield "products", f"{len(model.requirements)}, of which {limits} are limited inputs"
    yield "processes", str(len(model.processes))
