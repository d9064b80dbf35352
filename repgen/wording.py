"""Numbers and plans in words, for the forms that people read."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle, islice

from lcp_common.exchange.solution_file import Solution
from repgen.content import Analysis, Cell, Future, Kind, Plan, Savings, Table

_SIGNS = ("$", "€", "£", "¥", "₹", "R$", "C$", "A$")
"""These stand before the figure."""


def money_places(plan: Plan | Savings) -> int:
    if isinstance(plan, Savings):
        return plan.places
    return places_for(plan.analysis.turnover if plan.analysis else 0.0)


def places_for(size: float) -> int:
    """Enough decimals to give a total of that size six digits, whether the unit is a dollar or a billion."""
    return min(max(5 - math.floor(math.log10(size)), 0), 12) if size > 0 else 2


def shown(cell: Cell, kind: Kind, places: int) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    if kind == "year":
        return f"{cell:.0f}"
    if kind == "share":
        return f"{100 * cell:.1f}%"
    if kind == "rate":
        return f"{cell:,.{max(3 - math.floor(math.log10(abs(cell))), 0)}f}" if abs(cell) > 1e-12 else "-"
    if kind == "count":
        return count(cell) if abs(cell) > 1e-9 else "-"
    return f"{cell:,.{places}f}" if round(cell, places) else "-"


def count(number: float) -> str:
    return f"{number:,.2f}".rstrip("0").rstrip(".") if abs(number) >= 0.005 else f"{number:.1g}"


def money(amount: float, unit: str | None) -> str:
    """For a sentence: whole units, or else four digits."""
    figure = f"{amount:,.0f}" if abs(amount) >= 1000 else f"{amount:.4g}"
    return _with_unit(figure, unit)


def exact_money(amount: float, unit: str | None, places: int) -> str:
    """As a table shows it."""
    return _with_unit(f"{amount + 0.0:,.{places}f}", unit)


def adding_up(parts: Sequence[float], whole: float, places: int) -> list[float]:
    """The parts, rounded so that they add up to the rounded whole. This is the largest remainder method."""
    scale = 10**places
    units = [round(part * scale) for part in parts]
    short = round(whole * scale) - sum(units)
    if short:
        step = 1 if short > 0 else -1
        neediest = sorted(range(len(parts)), key=lambda at: (not parts[at], step * (units[at] - parts[at] * scale)))
        for at in islice(cycle(neediest), abs(short)):
            units[at] += step
    return [each / scale for each in units]


def cash_and_penalty(analysis: Analysis, places: int) -> tuple[float, float]:
    """As they are shown, so that they add up to the total cost as that is shown."""
    penalty = round(analysis.penalty, places)
    return round(round(analysis.objective, places) - penalty, places), penalty


def percent(part: float, whole: float) -> str:
    """With two digits however small it is, as in 0.048%."""
    share = 100 * part / abs(whole) if whole else 0.0
    return f"{share:,.{min(max(1 - math.floor(math.log10(abs(share))), 1), 6) if share else 0}f}%"


def _with_unit(figure: str, unit: str | None) -> str:
    """Such as -$1,200, or 1,200 CHF."""
    if unit in _SIGNS:
        return f"-{unit}{figure[1:]}" if figure.startswith("-") else f"{unit}{figure}"
    return f"{figure} {unit}" if unit else figure


def short_money(amount: float, unit: str | None) -> str:
    """As people say it: $6.6M, or 48,000 CHF. Under a unit such as $K, no further letter is added."""
    is_a_sign = unit in _SIGNS
    size = abs(amount)
    if size >= 999_500 and (is_a_sign or not unit or (len(unit) == 3 and unit.isupper() and unit.isalpha())):
        millions = size / 1e6
        figure = f"{millions:,.1f}M" if millions < 99.95 else f"{millions:,.0f}M"
    else:
        figure = f"{float(f'{size:.3g}'):,.0f}" if size >= 100 else f"{size:.3g}"
    return _with_unit(f"-{figure}" if amount < 0 else figure, unit)


def caption(table: Table, plan: Plan | Savings) -> str:
    in_money = plan.unit and any(heading.kind == "money" for heading in table.headings)
    return f"{table.title} ({plan.unit})" if in_money else table.title


def future_title(future: Future, plan: Plan) -> str:
    cost = exact_money(future.analysis.objective, plan.unit, money_places(plan))
    return f"If {future.name} comes ({100 * future.chance:g}%): {cost}"


def left_to_save(solution: Solution, unit: str | None) -> str:
    """A further sentence, with a space before it, for a plan that is not proven. It is empty for any other."""
    if solution.status != "feasible" or solution.objective is None or solution.bound is None:
        return ""
    return f" A better plan could save at most {money(abs(solution.objective - solution.bound), unit)}."


def headline(plan: Plan) -> Iterator[str]:
    if plan.analysis is None:
        lead, *reasons = plan.solution.why_no_plan
        yield from (lead[0].upper() + lead[1:], *(f"- {reason}" for reason in reasons))
        return
    places = money_places(plan)
    total = exact_money(plan.analysis.objective, plan.unit, places)
    first = f"{'Expected' if plan.analysis.futures else 'Total'} cost {total}: {plan.solution.verdict}."
    first += left_to_save(plan.solution, plan.unit)
    if plan.analysis.penalty:
        parts = cash_and_penalty(plan.analysis, places)
        cash, penalty = (exact_money(each, plan.unit, places) for each in parts)
        first += f" Of that, {cash} is cash, and {penalty} is a penalty for overdue vehicles."
    yield first
    yield from plan.analysis.assumed
    yield from plan.analysis.highlights
    yield from plan.analysis.from_records.sentences if plan.analysis.from_records else ()
