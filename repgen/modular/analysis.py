"""All that a report says about a modular design."""

from collections.abc import Sequence

import numpy as np

from lcp_common.exchange.solution_file import Solution
from lcp_common.models.modular import Modular
from repgen.charts import Bars, Series
from repgen.content import Analysis, Cell, Heading, Table
from repgen.modular.design import Design, decode, rounded

_PART = Heading("part", "Part", "text")
_APPLICATION = Heading("application", "Application", "text")
_MOST_BARS = 20
_ROUNDED = Heading("rounded", "Rounded design", "count")


def analyse(model: Modular, solution: Solution) -> Analysis:
    design = decode(model, solution.columns)
    bound = solution.bound
    whole = rounded(design)
    exact = float(design.exact_costs.sum())
    waste = design.cost - exact
    distance = whole.cost / bound - 1 if bound else None
    comparison = Table(
        "designs",
        "The design beside the alternatives",
        [
            Heading("design", "Design", "text"),
            Heading("cost", "Cost", "money"),
            Heading("above_bound", "Above the bound", "share"),
        ],
        [
            ["Exact supply, with no module", exact, None],
            ["This design", design.cost, max(design.cost / bound - 1, 0.0) if bound else None],
            ["Whole numbers, by rounding", whole.cost, distance],
        ],
        "No module can beat the bound. The rounded one is not proven best.",
    )
    highlights = [
        f"{max(waste, 0) / design.cost:.1%} of the cost is waste, against supplying each application exactly.",
        *([] if distance is None else [f"Rounded to whole numbers: {max(distance, 0):.1%} above the bound."]),
    ]
    tables = [_module(model, design, whole), _applications(model, design, whole), comparison, _binding(model, design)]
    quantities = dict(zip(model.parts, design.module.tolist(), strict=True))
    chart = _chart(model, design)
    return Analysis(
        design.cost, design.cost, highlights, tables, {"exact_supply": exact, "waste": waste}, quantities, [chart]
    )


def _chart(model: Modular, design: Design) -> Bars:
    dearest = np.argsort(-design.totals, kind="stable")[:_MOST_BARS]
    names = list(model.applications)
    exact = design.exact_costs[dearest]
    series = [Series("Exact supply", exact.tolist()), Series("Waste", (design.totals[dearest] - exact).tolist())]
    title = "Cost of each application" if len(dearest) == len(names) else f"The {_MOST_BARS} dearest applications"
    return Bars(title, [names[at] for at in dearest], series, model.unit or "cost", across=True)


def _module(model: Modular, design: Design, whole: Design) -> Table:
    costs = design.costs * design.module
    return Table(
        "module",
        "The module",
        [_PART, Heading("count", "Count", "count"), Heading("cost", "Cost", "money"), _ROUNDED],
        list(zip(model.parts, design.module.tolist(), costs.tolist(), whole.module.tolist(), strict=True)),
        "Twice the module, taken half as often, costs the same. Scaled so that the least application takes 1.",
        [["One module", None, float(costs.sum()), None]],
    )


def _applications(model: Modular, design: Design, whole: Design) -> Table:
    totals = design.totals
    exact = design.exact_costs
    columns = design.demands, design.multiples, whole.multiples, exact, totals - exact, totals
    headings = [
        _APPLICATION,
        Heading("demand", "Demand", "count"),
        Heading("modules", "Modules each", "count"),
        _ROUNDED,
        Heading("exact_cost", "Exact supply", "money"),
        Heading("waste", "Waste", "money"),
        Heading("total", "Total", "money"),
    ]
    rows = list(zip(model.applications, *(column.tolist() for column in columns), strict=True))
    sums: list[Cell] = ["Total cost", None, None, None, *(float(column.sum()) for column in columns[3:])]
    return Table("applications", "Modules for each application", headings, rows, footer=[sums])


def _binding(model: Modular, design: Design) -> Table:
    parts = list(model.parts)
    applications = list(model.applications)
    pairs = np.argwhere((design.needs > 0) & (design.supplied <= design.needs * (1 + 1e-8))).tolist()
    rows: list[Sequence[Cell]] = [[parts[i], applications[j], float(design.needs[i, j])] for i, j in pairs]
    note = "These needs are met with nothing to spare: they shape the module."
    return Table("binding", "Binding needs", [_PART, _APPLICATION, Heading("need", "Need", "count")], rows, note)
