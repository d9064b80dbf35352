"""A run for each of several budgets. It knows them only as the rows that are tagged so."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from bbcav2.problem.original import Problem
from bbcav2.runs.run import DEFAULT_NAME, Run
from lcp_common.base.errors import InputError, Refusal, bad_input, quote
from lcp_common.exchange.reference import BUDGET
from lcp_common.input.values import Percent, is_percent, to_number

LARGEST_FACTOR = 10
"""A bare number above this is a percentage without its sign, or a sum of money."""
_REMEDY = "Give shares of the model's own budget, as in 70%,100%,130%."


def parts_of(text: str) -> list[str]:
    return re.split(r"\s*[,;]\s*|(?<=%)\s+", text.strip())


def budget_factors(given: str | Iterable[object]) -> tuple[float, ...]:
    """From `70%,100%`, or from a list of such shares or of numbers."""
    factors: list[float] = []
    for each in parts_of(given) if isinstance(given, str) else given:
        try:
            factor = to_number(each)
        except Refusal as refusal:
            raise InputError(Refusal(refusal.problem, _REMEDY).at("--budgets")) from None
        if not 0 <= factor <= (math.inf if is_percent(each) else LARGEST_FACTOR):
            raise bad_input("--budgets", f"{quote(each)} is out of range", _REMEDY)
        if factor in factors:
            raise bad_input("--budgets", f"{quote(each)} is given twice", "Keep one.")
        factors.append(factor)
    return tuple(factors)


def for_each_budget(runs: Sequence[Run], factors: Sequence[float], problem: Problem) -> list[Run]:
    if not problem.rows_tagged(BUDGET):
        remedy = "Give the model a budget or funds, and run genlcp again. Keep the .rows file beside the matrix."
        raise Refusal("--budgets has no budget to scale", remedy)
    return [
        replace(
            run, budget=factor, name=f"{'' if run.name == DEFAULT_NAME else f'{run.name}: '}Budget {Percent(factor)}"
        )
        for run in runs
        for factor in factors
    ]
