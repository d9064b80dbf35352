"""What --budgets asks for: shares of the model's own money, and amounts for its budget."""

import re
from typing import NamedTuple

from bbcav2.runs.budgets import LARGEST_FACTOR, budget_factors, parts_of
from lcp_common.base.errors import Refusal, bad_input, quote
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.values import is_percent, to_number
from lcp_common.models.kinds import Model

_REMEDY = "Give shares with their sign, and amounts without commas, as in 80%,100%,150000."
_LEAST_SHARE = 0.01
"""A smaller amount is a percentage without its sign, or a piece of a number that had commas in it."""


class Budget(NamedTuple):
    """One of the plans to compare."""

    figure: float
    is_an_amount: bool = False


OWN_BUDGET = Budget(1.0)


def budgets_in(text: str) -> tuple[Budget, ...]:
    budgets: list[Budget] = []
    for part in parts_of(text):
        if re.fullmatch(r"0\d\d", part):
            raise bad_input("--budgets", f"{quote(part)} seems to be the end of a number with commas", _REMEDY)
        amount = _amount(part)
        budget = Budget(budget_factors([part])[0]) if amount is None else Budget(amount, is_an_amount=True)
        if budget in budgets:
            raise bad_input("--budgets", f"{quote(part)} is given twice", "Keep one.")
        budgets.append(budget)
    return tuple(budgets)


def _amount(part: str) -> float | None:
    try:
        number = to_number(part)
    except Refusal as refusal:
        raise bad_input("--budgets", refusal.problem, _REMEDY) from None
    return number if number > LARGEST_FACTOR and not is_percent(part) else None


def has_money_to_scale(model: Model) -> bool:
    return isinstance(model, Fleet) and (bool(model.funds) or model.timeline[0].budget is not None)


def refuse_unless_they_fit(budgets: tuple[Budget, ...], model: Model, place: object) -> None:
    amounts = [each.figure for each in budgets if each.is_an_amount]
    has_shares = len(amounts) < len(budgets)
    if not isinstance(model, Fleet) or (has_shares and not has_money_to_scale(model)):
        raise bad_input(place, "--budgets has no budget to scale", "Give the model a budget or a fund.")
    if amounts and any(period.budget is not None for period in model.periods):
        raise bad_input(place, "its periods have budgets of their own", "Give --budgets shares of them, such as 80%.")
    first = model.timeline[0]
    if not (amounts and first.budget):
        return
    least = min(amounts)
    yearly = first.budget / len(first.years)
    if least < _LEAST_SHARE * yearly:
        raise bad_input("--budgets", f"{least:g} is under 1% of the model's budget, {first.budget:,.0f}", _REMEDY)
