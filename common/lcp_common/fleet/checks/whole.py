"""The checks that need the fleet as a whole. They see only the records that have no fault of their own."""

from collections import Counter
from collections.abc import Iterator

from lcp_common.base.errors import quote
from lcp_common.fleet.checks import positions
from lcp_common.fleet.cohorts import types_on_hand
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import KeyPath
from lcp_common.input.schema import Flaw

MOST_ENTRIES = 30_000_000
"""Enough for 130,000 vehicles with one successor each, over 15 years. Such a plan takes about 7 GB."""
_FEW_SUCCESSORS = 2
_ENTRIES_OF_AN_ARC = 2
"""A position's column has about four entries, and min_age leaves about half of the columns."""


def problems(fleet: Fleet) -> Iterator[Flaw]:
    if _entries(fleet) > MOST_ENTRIES:
        problem = f"the matrix would be over the limit of {MOST_ENTRIES:,} entries"
        yield _with_the_most_successors(fleet, problem) or Flaw(
            ("years" if fleet.years else "periods",),
            problem,
            "Use fewer, longer periods, or fewer vehicles or alternatives.",
        )
        return
    yield from _tasks_left_undone(fleet)
    yield from positions.left_empty(fleet)


def _with_the_most_successors(fleet: Fleet, problem: str) -> Flaw | None:
    """None unless the matrix would fit if each position had only a few."""
    lengths = {number: len(fleet.successors_of(row)) for number, row in fleet.position_rows.items()}
    if not lengths or _entries(fleet) * _FEW_SUCCESSORS * len(lengths) / sum(lengths.values()) > MOST_ENTRIES:
        return None
    number = max(lengths, key=lengths.__getitem__)
    row = fleet.position_rows[number]
    path: KeyPath = ("roster", number - 1) if row.replace_with else ("vehicles", row.type)
    remedy = "List under replace_with only the few types that could really take each vehicle's place."
    return Flaw((*path, "replace_with"), f"with {lengths[number]:,} successors to choose from, {problem}", remedy)


def _tasks_left_undone(fleet: Fleet) -> Iterator[Flaw]:
    """A task's demand is one fault, however many periods it spans."""
    faulted: set[KeyPath] = set()
    for index, (period, on_hand) in enumerate(zip(fleet.timeline, types_on_hand(fleet), strict=True)):
        for name in period.workload:
            task = fleet.tasks.get(name)
            if not task or any(mix.keys() <= on_hand for mix in task.mixes):
                continue
            is_listed = name in fleet.bare_periods[index].tasks
            path = ("periods", index, "tasks", name) if is_listed else ("tasks", name, "demand")
            if path not in faulted:
                faulted.add(path)
                lacking = ", ".join(vehicle for vehicle in task.types if vehicle not in on_hand)
                yield Flaw(
                    path,
                    f"no vehicle available in {period.label} can do task {quote(name)}: "
                    f"{lacking} can be neither bought nor kept by then",
                    "Check available, last_available, lead_time and life; or add an alternative, or an overdue_cost.",
                )


def _entries(fleet: Fleet) -> float:
    """About how many entries the matrix has, before dominated alternatives are dropped."""
    count = len(fleet.bare_periods)
    years = fleet.last_year - fleet.first_year + 1
    rows_open_to = Counter(name for row in fleet.position_rows.values() for name in fleet.successors_of(row))
    entries = 0.0
    for name, vehicle in fleet.vehicles.items():
        vintages = len(vehicle.inherited) + len({(row.year, row.due) for row in fleet.pooled_rows.get(name, ())})
        span = min(count, vehicle.oldest * count / years + 1)
        if name in fleet.positions_open_to:
            entries += rows_open_to[name] * count * min(span, count / 2) * _ENTRIES_OF_AN_ARC
        else:
            entries += (count + vintages) * span * (span / 2 + 2)
    sizes = {name: sum(len(mix) + 1 for mix in task.mixes) for name, task in fleet.tasks.items()}
    for name, task in fleet.tasks.items():
        periods = count if task.demand else sum(name in period.tasks for period in fleet.periods)
        entries += periods * sizes[name]
    return entries
