"""The rules of a fleet model that span several values.

They run on whatever parts of the input are sound, so that one message lists every fault.
"""

from collections.abc import Iterator
from typing import Any

from common.fleet.checks import periods, resources, roster, rules, tasks, vehicles, whole
from common.fleet.checks.parts import Parts
from common.schema import Problem


def inconsistencies(data: dict[str, Any]) -> Iterator[Problem]:
    parts = Parts(data)
    checkers = vehicles, periods, resources, tasks, rules, roster
    problems = [problem for checker in checkers for problem in checker.problems(parts)]
    yield from problems
    if fleet := parts.faultless(problems):
        yield from whole.problems(fleet)
