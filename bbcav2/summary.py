"""What bbcav2 says at the end, and the exit code that goes with it."""

from collections.abc import Sequence
from pathlib import Path

from bbcav2.control.log import Log
from lcp_common.base.command import print_result, tell
from lcp_common.base.errors import Exit, counted
from lcp_common.exchange.solution_file import Solution


def describe(solution: Solution) -> str:
    if solution.objective is None:
        return f"{solution.name}: " + "\n  ".join(solution.why_no_plan)
    effort = f"{counted(solution.nodes, 'node')}, {solution.seconds:.2f} s"
    details = "".join(
        f"\n  {name if ' ' in name else name.replace('_', ' ')}: {value:,.10g}"
        for name, value in solution.details.items()
    )
    return f"{solution.name}: {solution.objective:,.10g}, {solution.verdict} ({effort}){details}"


def exit_code(solutions: Sequence[Solution], require_optimal: bool) -> Exit:
    statuses = {solution.status for solution in solutions}
    if not any(solution.has_plan for solution in solutions):
        return Exit.STOPPED_EARLY if "unknown" in statuses else Exit.NO_PLAN_EXISTS
    return Exit.NOT_PROVEN if require_optimal and statuses & {"feasible", "unknown"} else Exit.DONE


def announce(solutions: Sequence[Solution], matrix: Path, log: Log) -> None:
    """A run proven to have no plan, beside others that have one, is a result like them."""
    written = any(solution.has_plan for solution in solutions)
    for solution in solutions:
        text = f"{matrix}: {describe(solution)}"
        if not written or solution.status in ("feasible", "unknown"):
            complain(log, text)
            continue
        log.record(text)
        if log.on_screen:
            print_result(text + "\n")


def complain(log: Log, text: str) -> None:
    log.record(text)
    tell(f"bbcav2: {text}")
