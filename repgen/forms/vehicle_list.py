"""The page's list of vehicles. Its rows are written here, since a template is several times as slow."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial
from html import escape
from typing import NamedTuple

from markupsafe import Markup

from repgen.content import Meeting, Order, Replacement
from repgen.wording import count, short_money, shown

_MOST_LAID_OUT = 5000
"""A browser lays out so many rows in about a second. It leaves the rest as text until the page's script wants them."""
_WHY = {
    "due": "It goes as soon as it is due.",
    "overdue": "It is overdue already, and goes at once.",
    "early": "It goes before it is due, because that costs less, or because a budget or a rule calls for it.",
    "deferred": "It stays past its life, because the money does more good elsewhere or keeping it costs less.",
    "pinned": "It goes when its pin says.",
    "retired": "It is retired, and nothing takes its place.",
    "kept": "It stays to the end of the plan.",
}


class Column(NamedTuple):
    """One column of the list."""

    title: str
    is_text: bool
    cell: Callable[[Replacement], object]


class VehicleList:
    """A row for each line of the plan's replacements, with only the columns that say something."""

    def __init__(self, meeting: Meeting, unit: str | None, places: int) -> None:
        lines = meeting.replacements
        self.groups = sorted({line.group for line in lines if line.group}, key=_alphabetical)
        self.types = sorted({line.type for line in lines}, key=_alphabetical)
        self.years = [*sorted({line.year + 1 for line in lines if line.action != "keep"}), "kept"]
        self.has_successors = any(line.reason for line in lines)
        has_counts = any(line.number != 1 for line in lines)
        columns = (
            (True, Column("Id", True, lambda line: line.id)),
            (True, Column("Type", True, lambda line: line.type)),
            (self.groups, Column("Department", True, lambda line: line.group or "")),
            (has_counts, Column("Count", False, lambda line: shown(line.number, "count", 0))),
            (True, Column("Bought", False, lambda line: line.bought)),
            (True, Column("Due", False, lambda line: line.due)),
            (True, Column("Goes in", False, _goes)),
            (self.has_successors, Column("Successor", True, lambda line: line.successor or "")),
            (self.has_successors, Column("Cost", False, lambda line: shown(line.cost, "money", places))),
            (self.has_successors, Column("Reason", True, lambda line: line.reason or "")),
            (any(line.advice for line in lines), Column("Advice", True, lambda line: line.advice or "")),
            (any(line.label for line in lines), Column("Description", True, lambda line: line.label or "")),
        )
        self.columns = [column for is_needed, column in columns if is_needed]
        self._money = cache(partial(short_money, unit=unit))
        self._escaped = cache(escape)
        self._orders = defaultdict(list)
        for order in meeting.orders:
            self._orders[order.id].append(order)
        rows = self._rows(lines)
        self.first_rows = Markup("".join(rows[:_MOST_LAID_OUT]))
        self.other_rows = Markup("".join(rows[_MOST_LAID_OUT:]))

    def _rows(self, lines: Sequence[Replacement]) -> list[str]:
        """The page's script relies on this form: a row to a line, with its three filters first."""
        safe = self._escaped
        starts = [
            f'<tr data-group="{safe(line.group or "")}" data-type="{safe(line.type)}" data-goes="{_goes(line)}" '
            f'title="{escape(self._story(line, self._orders[line.id]))}"><th class=text>{escape(line.id)}</th>'
            for line in lines
        ]
        cells = [
            [
                f"<td class=text>{safe(str(cell))}</td>" if is_text else f"<td>{cell}</td>"
                for cell in map(cell_of, lines)
            ]
            for _, is_text, cell_of in self.columns[1:]
        ]
        return [f"{''.join(parts)}</tr>\n" for parts in zip(starts, *cells, strict=True)]

    def _story(self, line: Replacement, orders: Sequence[Order]) -> str:
        """Why a vehicle goes when it does, and what follows it."""
        sentences = [f"Its life {'ended' if line.due < line.year else 'ends'} in {line.due}."]
        reason = "overdue" if line.reason == "due" and line.due < line.year else line.reason
        sentences.append(_WHY.get(reason or "", "It is in a pool, where the highest odometer goes first."))
        if line.delay_cost is not None and line.action != "keep":
            effect = "cost" if line.delay_cost >= 0 else "save"
            sentences.append(f"Keeping it a year longer would {effect} {self._money(abs(line.delay_cost))}.")
        if line.remark:
            sentences.append(f"Note: {line.remark}.")
        successors = [
            f"{count(each.number) + ' ' if each.number != 1 else ''}{each.type} in {each.year} "
            f"for {self._money(each.cost)}"
            for each in orders
        ]
        return " ".join([*sentences, *([f"Its successors: {'; '.join(successors)}."] if successors else [])])


def _goes(line: Replacement) -> int | str:
    """The first year without the vehicle."""
    return "kept" if line.action == "keep" else line.year + 1


def _alphabetical(name: str) -> tuple[str, str]:
    return name.casefold(), name
