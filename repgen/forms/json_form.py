"""The report as JSON: `plans`, each with its tables as lists of row objects."""

from collections.abc import Sequence
from typing import Any

from repgen.tables import Plan

FORMAT = 1


def as_data(plans: Sequence[Plan]) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "plans": [{**plan_summary(plan), **_remarks(plan), "tables": _tables(plan)} for plan in plans],
    }


def plan_summary(plan: Plan) -> dict[str, Any]:
    solution = plan.solution
    return {
        "name": solution.name,
        "model": plan.model_name,
        "unit": plan.unit,
        "status": solution.status,
        "stopped_by": solution.stopped_by,
        "objective": plan.findings.objective if plan.findings else None,
        "bound": solution.bound,
        "gap": solution.gap,
    }


def _remarks(plan: Plan) -> dict[str, list[str]]:
    return {"warnings": list(plan.findings.warnings if plan.findings else ()), "reasons": list(plan.solution.reasons)}


def _tables(plan: Plan) -> dict[str, list[dict[str, Any]]]:
    return {
        table.name: [
            {heading.key: cell for heading, cell in zip(table.headings, row, strict=True)} for row in table.rows
        ]
        for table in plan.tables
    }
