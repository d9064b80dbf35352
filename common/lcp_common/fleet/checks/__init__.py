"""The rules of a fleet model that span several values. It may use the rest of `fleet`.

They run on whatever parts of the input are sound, so that one message lists every fault.
"""

from collections.abc import Iterator
from typing import Any

from lcp_common.fleet.checks import (
    futures,
    paying,
    periods,
    positions,
    resources,
    roster,
    rules,
    savings,
    tasks,
    vehicles,
    whole,
)
from lcp_common.fleet.checks.parts import Parts
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.schema import Flaw


def inconsistencies(data: dict[str, Any], model: Fleet | None) -> Iterator[Flaw]:
    parts = Parts(data, model)
    checkers = vehicles, periods, resources, tasks, rules, roster, positions, savings, paying, futures
    problems = [problem for checker in checkers for problem in checker.problems(parts)]
    yield from problems
    if fleet := parts.faultless(problems):
        yield from whole.problems(fleet)
