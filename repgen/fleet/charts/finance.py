"""The charts of the capital plan, the funds, the charges and the economic lives."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lcp_common.exchange.matrix import Floats
from repgen.charts import Bars, Chart, Lines, Series
from repgen.content import Table
from repgen.fleet.decode import FleetPlan
from repgen.fleet.tables.lives import annual_costs, with_assumed_costs
from repgen.fleet.tables.money import undiscounted
from repgen.shortening import FEW


def capital_plan_chart(plan: FleetPlan, table: Table, labels: Sequence[str], budget: Bars | None) -> Bars:
    """It takes the place of the budget's own chart, if one is given."""
    fleet = plan.fleet
    lengths = np.array([len(period.years) for period in fleet.timeline])
    by_group: dict[str, Floats] = defaultdict(lambda: np.zeros(len(labels)))
    for group, _, *amounts in table.rows:
        by_group[str(group)] += np.array(amounts, float) / lengths
    return Bars(
        "Spending on vehicles, by department",
        labels,
        _largest(by_group, "departments"),
        f"{fleet.unit or 'cost'} a year",
        f"{undiscounted(fleet)} {budget.note if budget else ''}".strip(),
        marks=budget.marks if budget else None,
        is_leading=True,
    )


def finance_charts(plan: FleetPlan, tables: Mapping[str, Table]) -> Iterator[Chart]:
    """None for a fleet with no roster."""
    fleet = plan.fleet
    if not fleet.roster:
        return
    money = fleet.unit or "cost"
    years = [str(year) for year in range(fleet.first_year, fleet.last_year + 1)]
    if "funds" in tables:
        balances = _by_first_column(tables["funds"], "balance")
        note = "After each year's payments."
        yield Lines("What each fund holds", years, _largest(balances, "funds"), money, note)
    charges = _largest(_by_first_column(tables["charges"], "charge"), "groups")
    yield Bars(
        "Charges to groups",
        years,
        charges,
        f"{money} a year",
        "What each must put by to replace its vehicles when due.",
    )
    yield from _economic_lives(plan)


def _by_first_column(table: Table, key: str) -> dict[str, Floats]:
    values = defaultdict(list)
    for row, record in zip(table.rows, table.records, strict=True):
        values[str(row[0])].append(record[key])
    return {name: np.array(own, float) for name, own in values.items()}


def _largest(values: Mapping[str, Floats], plural: str) -> list[Series]:
    """The largest few, and then the sum of the rest."""
    names = sorted((name for name in values if values[name].any()), key=lambda name: -np.abs(values[name]).sum())
    shown = names if len(names) <= FEW + 1 else names[:FEW]
    series = [Series(name, values[name].tolist(), rank=rank) for rank, name in enumerate(shown)]
    if rest := names[len(shown) :]:
        total = np.sum([values[name] for name in rest], axis=0)
        series.append(Series(f"{len(rest):,} other {plural}", total.tolist(), is_rest=True))
    return series


def _economic_lives(plan: FleetPlan) -> Iterator[Lines]:
    """Each curve is set against its own type's price, so that a sedan and a fire engine fit on one chart."""
    fleet = plan.fleet
    prices = {name: fleet.vehicles[name].unit_cost.at(fleet.first_year) for name in fleet.types_of()}
    owned = plan.counted("owned")
    names = sorted((name for name in prices if prices[name]), key=lambda name: -owned[name, 1] * prices[name])[:FEW]
    curves = {name: (100 * annual_costs(fleet, name) / prices[name]).tolist() for name in names}
    if not curves:
        return
    ages = max(map(len, curves.values()))
    # Each has a colour by its rank, since two types may share theirs, and a line has no room for hatching.
    series = [
        Series(name, [*own, *[math.nan] * (ages - len(own))], rank=rank)
        for rank, (name, own) in enumerate(curves.items())
    ]
    note = "The lowest point of each curve is that type's economic life."
    if with_assumed_costs(fleet) & curves.keys():
        note += " Running costs or resale values are assumed, and so these curves are too."
    labels = [str(age) for age in range(1, ages + 1)]
    yield Lines("Yearly cost, by the age at replacement", labels, series, "% of the price", note)
