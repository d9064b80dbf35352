"""A hedged plan: what to commit to now, and how the plan goes on in each future."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from lcp_common.base.errors import Refusal, a_few
from lcp_common.exchange.solution_file import AGAIN, Solution
from lcp_common.fleet.futures import columns_of, commitments_of
from lcp_common.fleet.plan import Plan, plan_of_names
from lcp_common.fleet.schema.model import Fleet
from repgen.content import Analysis, Cell, Future, Heading, Table, stacked
from repgen.fleet import ledger
from repgen.fleet.analysis import analyse_priced
from repgen.fleet.assumed import Assumptions
from repgen.fleet.decision import first_moves, lead_times
from repgen.fleet.decode import FleetPlan
from repgen.fleet.fates import fates_of
from repgen.fleet.pricing.priced import Priced
from repgen.fleet.tables.brief import UNITS_IN_TEXT, without_needless_columns
from repgen.fleet.tables.replacements import replacement_tables, replacements_of
from repgen.fleet.tables.vehicles import disposed, ordered, period_headings
from repgen.regret import futures_table
from repgen.shortening import largest_few, without_empty_rows

_AGREEMENT = 1e-5


def analyse(model: Fleet, solution: Solution, futures: Mapping[str, Fleet]) -> Analysis:
    columns = {name: columns_of(number, solution.columns) for number, name in enumerate(futures, 1)}
    plans = {name: plan_of_names(fleet, columns[name]) for name, fleet in futures.items()}
    _check_commitments(list(plans.values()))
    parts = []
    priced = {}
    for number, (name, plan) in enumerate(plans.items(), 1):
        chance = model.futures[name]
        duals = None
        if solution.duals is not None:  # given that this future has come
            duals = {row: dual / chance for row, dual in columns_of(number, solution.duals).items()}
        priced[name] = Priced(plan, duals).if_sound()
        parts.append(Future(name, chance, analyse_priced(priced[name])))

    likeliest = priced[max(plans, key=model.futures.__getitem__)].plan
    commitments = _commitments_table(likeliest)
    chances = futures_table(parts, own_best={}, unhedged={})
    of_futures = stacked(Heading("future", "Future", "text"), [(each.name, each.analysis.tables) for each in parts])
    return Analysis(
        objective=sum(each.chance * each.analysis.objective for each in parts),
        turnover=sum(each.chance * each.analysis.turnover for each in parts),
        highlights=list(_highlights(likeliest)),
        tables=[commitments, chances, *of_futures],
        breakdown=_expected([(each.chance, each.analysis.breakdown) for each in parts]),
        quantities=_expected([(each.chance, each.analysis.quantities) for each in parts]),
        charts=[],
        warnings=_warnings(parts),
        assumed=max(parts, key=lambda each: each.chance).analysis.assumed,
        brief=[largest_few(without_empty_rows(commitments), "types"), chances, *_first_to_go(likeliest)],
        futures=parts,
    )


def _check_commitments(plans: Sequence[Plan]) -> None:
    first, *others = map(commitments_of, plans)
    for other in others:
        for quantity in first.keys() | other.keys():
            if not math.isclose(first.get(quantity, 0), other.get(quantity, 0), rel_tol=_AGREEMENT, abs_tol=_AGREEMENT):
                raise Refusal(f"the plan's futures own different {quantity.subject} before they are known", AGAIN)


def _highlights(plan: FleetPlan) -> Iterator[str]:
    fleet = plan.fleet
    if not fleet.committed_periods:
        yield f"The future is known from {fleet.known_from}, so nothing is committed before it."
        return
    yield f"Commit now to what follows, up to {plan.periods[fleet.committed_periods[-1]].last_year}."
    yield from first_moves(plan, ledger.outlays(fleet, ledger.payments(plan)), fleet.committed_periods)
    yield from lead_times(plan)


def _commitments_table(plan: FleetPlan) -> Table:
    periods = plan.fleet.committed_periods
    titles = period_headings(plan, "count")
    bought = ordered(plan, plan.acquired)
    sold = disposed(plan)
    headings = [Heading("vehicle", "Vehicle", "text")]
    headings += [Heading(f"buy {titles[each].key}", f"Buy {titles[each].title}", "count") for each in periods]
    for each in periods:
        when = f"after {plan.periods[each - 1].last_year}" if each > 1 else "at once"
        headings.append(Heading(f"sell {when}", f"Sell {when}", "count"))
    rows: list[Sequence[Cell]] = [
        [name, *(bought[name, each] for each in periods), *(sold[name, each - 1] for each in periods)]
        for name in plan.fleet.vehicles
    ]
    note = "The same in every future. A rebuild counts as bought."
    if any(vehicle.lead_time for vehicle in plan.fleet.vehicles.values()):
        note += " A vehicle with a lead time is shown in the year of its order."
    return Table("commitments", "What to commit to now", headings, rows, note, place="lead")


def _first_to_go(plan: FleetPlan) -> list[Table]:
    """The vehicles of the roster that leave whichever future comes."""
    fates = [fate for fate in fates_of(plan) if fate.held.disposal < len(plan.fleet.committed_periods)]
    title = "Vehicles to go in every future"
    tables = map(without_needless_columns, replacement_tables(plan, replacements_of(plan, fates, Assumptions(plan))))
    return [replace(table, title=title, most_in_text=UNITS_IN_TEXT) for table in tables]


def _expected(weighted: Sequence[tuple[float, Mapping[str, float]]]) -> dict[str, float]:
    sums: dict[str, float] = defaultdict(float)
    for chance, values in weighted:
        for key, value in values.items():
            sums[key] += chance * value
    return dict(sums)


def _warnings(parts: Sequence[Future]) -> list[str]:
    """One for each cause, in the words of the first future that has it."""
    by_cause = defaultdict(list)
    for each in parts:
        for warning in each.analysis.warnings:
            by_cause[warning.partition(":")[0]].append((each.name, warning))
    return [f"If {a_few([name for name, _ in own])} comes. {own[0][1]}" for own in by_cause.values()]
