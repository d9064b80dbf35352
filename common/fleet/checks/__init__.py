"""The rules of a fleet model that span several values.

They run on whatever parts of the input are sound, so that one message lists every fault.
"""

from collections.abc import Iterator
from typing import Any

from common.fleet.checks import periods, resources, tasks, vehicles, whole
from common.fleet.checks.parts import Parts
from common.schema import Problem


def inconsistencies(data: dict[str, Any]) -> Iterator[Problem]:
    parts = Parts(data)
    problems = [problem for module in (vehicles, periods, resources, tasks) for problem in module.problems(parts)]
    yield from problems
    if fleet := parts.faultless(problems):
        yield from whole.problems(fleet)
