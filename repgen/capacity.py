"""All that a report says about a capacity plan."""

from collections.abc import Mapping, Sequence

from lcp_common.base.errors import Refusal, quote
from lcp_common.exchange.solution_file import AGAIN, Solution
from lcp_common.models.capacity import Capacity, process_columns, product_rows
from repgen.charts import Bars, Series
from repgen.content import LOCAL, Analysis, Cell, Heading, Table


def analyse(model: Capacity, solution: Solution) -> Analysis:
    columns = solution.columns
    built = {name: columns[column] for name, column in process_columns(model).items() if columns.get(column)}
    if min(built.values(), default=0) < 0:
        raise Refusal("the plan has a negative capacity", AGAIN)
    fixed = {name: model.processes[name].fixed_cost for name in built}
    sized = {name: model.processes[name].scale * x ** model.processes[name].exponent for name, x in built.items()}
    total = sum(fixed.values()) + sum(sized.values())

    def share(amount: float) -> float:
        return amount / total if total else 0.0

    costs = Table(
        "processes",
        "Processes to build",
        [
            Heading("process", "Process", "text"),
            Heading("capacity", "Capacity", "count"),
            Heading("fixed_cost", "Fixed cost", "money"),
            Heading("variable_cost", "Variable cost", "money"),
            Heading("total", "Total", "money"),
            Heading("share", "Share", "share"),
        ],
        [
            [name, x, fixed[name], sized[name], (cost := fixed[name] + sized[name]), share(cost)]
            for name, x in built.items()
        ],
        footer=[["Total cost", None, sum(fixed.values()), sum(sized.values()), total, share(total)]],
    )
    highlights = [
        f"Build {', '.join(built) or 'nothing'}.",
        f"Fixed costs are {share(sum(fixed.values())):.1%} of the total.",
    ]
    parts = [Series("Fixed", list(fixed.values())), Series("Variable", list(sized.values()))]
    return Analysis(
        objective=total,
        turnover=total,
        highlights=highlights,
        tables=[costs, _products(model, built, solution.duals)],
        breakdown={"fixed": sum(fixed.values()), "variable": sum(sized.values())},
        quantities={name: built.get(name, 0.0) for name in model.processes},
        charts=[Bars("Cost of each process built", list(built), parts, model.unit or "cost", across=True)],
    )


def _products(model: Capacity, built: Mapping[str, float], duals: Mapping[str, float] | None) -> Table:
    rows: list[Sequence[Cell]] = []
    for product, row in product_rows(model).items():
        required = model.requirements[product]
        dual = None if duals is None else duals.get(row, 0.0)
        flows = [model.processes[name].outputs.get(product, 0.0) * x for name, x in built.items()]
        surplus = sum(flows) - required
        size = sum(map(abs, flows)) + abs(required)
        if surplus < -1e-5 * size:
            raise Refusal(f"the plan does not meet the requirement for {quote(product)}", AGAIN)
        rows.append([product, required, sum(flows), surplus if surplus > 1e-9 * size else 0.0, dual])
    headings = [
        Heading("product", "Product", "text"),
        Heading("required", "Required", "count"),
        Heading("net_output", "Net output", "count"),
        Heading("surplus", "Surplus", "count"),
        Heading("marginal_cost", "Marginal cost", "rate"),
    ]
    note = f"An input is negative. Marginal cost is the rise in total cost if one more were required. {LOCAL}"
    return Table("products", "Products", headings, rows, note)
