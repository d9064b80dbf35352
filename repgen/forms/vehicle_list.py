"""The page's list of vehicles. Its rows are written here, since a template is several times as slow.

The list has a line for each vehicle of today's fleet, for each later purchase, and for any other spending. Its costs
therefore add up to the plan's spending, in each year and in each department.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from html import escape
from typing import NamedTuple

from markupsafe import Markup

from repgen.comparing.outlook import KEPT, years_of_leaving
from repgen.content import Plan
from repgen.forms.stories import Storyteller, reason_of
from repgen.meeting import NO_GROUP, Meeting, Replacement, Waiting
from repgen.wording import money_places, shown

_MOST_LAID_OUT = 5000
"""A browser lays out so many rows in about a second. It leaves the rest as text until the page's script wants them."""


class _Line(NamedTuple):
    """One row of the list."""

    id: str
    type: str
    group: str | None
    number: float | None
    goes: int | str
    successor: str | None
    cost: float | None
    reason: str
    label: str | None
    story: str
    vehicle: Replacement | None = None
    """None unless the line is for a vehicle of today's fleet."""
    waiting: Waiting | None = None


class Column(NamedTuple):
    """One column of the list. It is left out if it says nothing."""

    title: str
    is_text: bool
    cells: Sequence[object]


class VehicleList:
    """In a comparison, it also has each vehicle's year under every plan, and the same order for all of them."""

    def __init__(self, plan: Plan, compared: Sequence[Plan], base: Plan) -> None:
        assert plan.meeting is not None
        self.meeting = meeting = plan.meeting
        self.places = money_places(plan)
        self._others = {each.name: years_of_leaving(each.meeting) for each in compared if each.meeting}
        lines = list(_lines(meeting, Storyteller(meeting, plan.unit, self.places)))
        if len(self._others) > 1 and base.meeting:
            places = {line.id: at for at, line in enumerate(base.meeting.replacements)}
            lines.sort(key=lambda line: places.get(line.id, len(places)) if line.vehicle else len(places) + 1)
        else:
            self._others = {}
            lines.sort(key=lambda line: (line.goes == KEPT, str(line.goes)))
        self.groups = list(meeting.departments) or sorted(
            {line.group for line in lines if line.group}, key=str.casefold
        )
        self.types = sorted({line.type for line in lines} - {""}, key=lambda name: (name.casefold(), name))
        self.years = sorted({str(line.goes) for line in lines})
        self.has_costs = any(line.reason for line in lines)
        self.total = shown(sum(line.cost or 0.0 for line in lines), "money", self.places)
        self.columns = [column for column in self._columns(lines) if any(column.cells)]
        rows = self._rows(lines)
        self.first_rows = Markup("".join(rows[:_MOST_LAID_OUT]))
        self.other_rows = Markup("".join(rows[_MOST_LAID_OUT:]))

    def _columns(self, lines: Sequence[_Line]) -> Iterator[Column]:
        def of_todays(title: str, cell: Callable[[Replacement], object], is_text: bool = False) -> Column:
            return Column(title, is_text, [(cell(line.vehicle) or "") if line.vehicle else "" for line in lines])

        in_money = cache(partial(shown, kind="money", places=self.places))
        whole = cache(partial(shown, kind="money", places=0))
        yield Column("Id", True, [line.id for line in lines])
        yield Column("Type", True, [line.type for line in lines])
        yield Column("Department", True, [line.group or "" for line in lines])
        if any(line.number not in (1, None) for line in lines):
            yield Column("Count", False, [shown(line.number, "count", 0) for line in lines])
        yield of_todays("Bought", lambda vehicle: vehicle.bought)
        yield of_todays("Due", lambda vehicle: vehicle.due)
        yield Column("Goes in", False, [line.goes for line in lines])
        for name, years in self._others.items():
            yield Column(name, False, [years.get(line.id, "") if line.vehicle else "" for line in lines])
        if lead_times := self.meeting.lead_times:
            leads = (lead_times.get(line.successor or "", 0) for line in lines)
            ordered = [int(line.goes) - lead if line.successor else "" for line, lead in zip(lines, leads, strict=True)]
            yield Column("Ordered", False, ordered)
        yield Column("Successor", True, [line.successor or "" for line in lines])
        if self.has_costs:
            yield Column("Cost", False, [in_money(line.cost) for line in lines])
        yield Column("Reason", True, [line.reason for line in lines])
        yield Column("Cost of waiting", False, [f"{line.waiting.share:.1%}" if line.waiting else "" for line in lines])
        yield of_todays("Odometer", lambda vehicle: whole(vehicle.odometer))
        yield of_todays("Yearly distance", lambda vehicle: whole(vehicle.distance))
        yield of_todays("Yearly repairs", lambda vehicle: in_money(vehicle.repairs))
        yield Column("Description", True, [line.label or "" for line in lines])
        yield of_todays("Notes", _notes, is_text=True)

    def _rows(self, lines: Sequence[_Line]) -> list[str]:
        """The page's script relies on this form: a row to a line, with its five data attributes first."""
        safe = cache(escape)
        for_none = NO_GROUP if self.meeting.departments else ""
        starts = [
            f'<tr data-group="{safe(line.group or for_none)}" data-type="{safe(line.type)}" data-goes="{line.goes}" '
            f'data-cost="{line.cost or 0:.{self.places}f}" data-words="{escape(self._hidden_words(line.vehicle))}" '
            f'title="{escape(line.story)}"><th class=text>{escape(line.id)}</th>'
            for line in lines
        ]
        cells = [
            [f"<td class=text>{safe(str(cell))}</td>" if is_text else f"<td>{cell}</td>" for cell in own]
            for _, is_text, own in self.columns[1:]
        ]
        return [f"{''.join(parts)}</tr>\n" for parts in zip(starts, *cells, strict=True)]

    def _hidden_words(self, vehicle: Replacement | None) -> str:
        """Those by which the search finds a vehicle, although no column has them."""
        if vehicle is None:
            return ""
        return f"{vehicle.details or ''}{' overdue' if vehicle.due < self.meeting.first_year else ''}"


def _lines(meeting: Meeting, storyteller: Storyteller) -> Iterator[_Line]:
    ranking: Mapping[str, Waiting] = {each.id: each for each in reversed(meeting.ranking)}
    for each in meeting.replacements:
        waiting = ranking.get(each.id)
        goes = KEPT if each.action == "keep" else each.year + 1
        what = each.successor, each.cost, reason_of(each, meeting.first_year), each.label
        story = storyteller.of_a_vehicle(each, waiting)
        yield _Line(each.id, each.type, each.group, each.number, goes, *what, story, each, waiting)
    labels = {each.id: each.label for each in meeting.replacements}
    for order in meeting.later:
        is_new = order.id not in labels
        what = order.type, order.cost, "added" if is_new else "next cycle", labels.get(order.id)
        story = storyteller.of_a_later_purchase(order, is_new)
        yield _Line(order.id, order.type, order.group, order.number, order.year, *what, story)
    for other in meeting.others:
        group = None if other.group == NO_GROUP else other.group
        story = f"{other.title}. This line makes the list add up to the spending of {other.year}."
        yield _Line("(other)", "", group, None, other.year, None, other.amount, "other", other.title, story)


def _notes(vehicle: Replacement) -> str:
    """A due year that the mileage has moved is told in the vehicle's story."""
    remarks = (vehicle.remark or "").split("; ")
    return "; ".join(each for each in (vehicle.advice, *remarks) if each and not each.startswith("its mileage"))
