"""Each step's vehicles, with what each saves and the facts that this rests on. What was proposed is found by comparing
the step's model with the one before.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from lcp_common.base.errors import counted
from lcp_common.fleet.holdings.own_costs import extra_year
from lcp_common.fleet.positions import Position, positions_of
from lcp_common.fleet.schema.model import Fleet
from repgen.content import Cell, Heading, Kind, Table
from repgen.fleet.tables.little_used import LittleUsed
from repgen.fleet.tables.rule import THE_RULE
from repgen.savings.outcome import Outcome
from repgen.wording import adding_up, money

_NOTHING = 1e-9
"""Of the total cost. Less is a rounding error."""
_LAST_DIGITS = 2
"""The four rounded figures that give a step's saving can be out by so many units of their last digit."""
_OTHERS = "All other vehicles"


class Explained(NamedTuple):
    """One step in words and tables."""

    action: str
    """What is done, as the subject of a sentence."""
    sentences: Sequence[str]
    tables: Sequence[Table]
    proviso: str = ""
    """It ends the sentence that gives the step's saving."""


class _Line(NamedTuple):
    """A vehicle, or a pair, with the facts that follow its saving."""

    positions: Sequence[Position]
    facts: Sequence[Cell]


def _headings(*each: tuple[str, str, Kind]) -> list[Heading]:
    return [Heading(*parts) for parts in each]


class Change:
    """From one plan of the series to the next."""

    def __init__(self, before: Outcome, after: Outcome) -> None:
        self.before = before
        self.after = after
        self.fleet = after.fleet
        self.positions = positions_of(before.fleet)
        self.cash = before.cash - after.cash
        self.penalty = before.penalty - after.penalty
        self.least = _NOTHING * abs(before.totals.total_cost)

    def order(self) -> Explained:
        moved = [
            each
            for each in self.positions
            if max(abs(self.cash[each.number]), abs(self.penalty[each.number])) > self.least
        ]
        lines = [
            _Line([each], [each.vintage.due, self.before.replaced_in(each.number), self.after.replaced_in(each.number)])
            for each in moved
        ]
        headings = _headings(
            ("due", "Due", "year"), ("by_rule", "By the rule", "year"), ("by_plan", "By the plan", "year")
        )
        note = "The years are the first without the present vehicle. Where they agree, it is a later one that moves."
        sentences = [
            f"The rule of thumb is this: {THE_RULE}. It stands for what you would do without a plan.",
            "Your model as it is chooses the years and the successors that cost least, with the penalty counted.",
        ]
        table = self._table("order", "Vehicles that the plan treats differently", headings, lines, note)
        return Explained("Planning the replacements", sentences, [table] if table.rows else [])

    def services(self) -> Explained:
        fleet = self.fleet
        opened = [
            each for each in self.positions if fleet.roster[each.number - 1].replace_with != each.row.replace_with
        ]
        name = fleet.roster[opened[0].number - 1].replace_with[-1]
        service = fleet.vehicles[name]
        rate = service.distance_cost.at(1) if service.distance_cost else 0.0
        lines = [
            _Line(
                [each],
                [
                    self.after.given_up_in(each.number),
                    *(each.distance, _source_of_the_distance(each), each.row.operating_cost, _price(each)),
                    service.operating_cost.least(0.0) + rate * each.distance,
                ],
            )
            for each in opened
        ]
        headings = _headings(
            ("given_up_in", "Give up in", "year"),
            ("distance", "Yearly distance", "count"),
            ("distance_from", "Known from", "text"),
            ("upkeep", "Upkeep a year", "money"),
            ("price", "Cost to replace", "money"),
            ("allowance", "Allowance a year", "money"),
        )
        given_up = sum(each.row.count for each in opened if self.after.given_up_in(each.number))
        unit = {"km": "km", "hours": "hour"}.get(service.distance_unit or "", "mile")
        is_assumed = f"vehicles.{name}.distance_cost" in fleet.assumed
        sentences = [
            f"Each car is sold, and its driver is paid {money(rate, fleet.unit)} a {unit}"
            f"{', which is an assumed rate that you can correct' if is_assumed else ''}. The saving is the car's "
            "purchases, upkeep and fuel, less that allowance."
            if rate
            else f"Each car is sold, and {name} takes its place. The saving is the car's costs, less the service's.",
            "It leaves out whether the driver has a car to use, and whether the job needs a marked car or one on "
            "standby. It also leaves out the insurance and the parking that would be saved.",
        ]
        table = self._table(
            "services", "Cars to give up", headings, lines, "A blank year means that the plan keeps the car."
        )
        return Explained(f"Giving up {counted(given_up, 'little-used car')}", sentences, [table])

    def swaps(self) -> Explained:
        fleet = self.fleet
        by_id = {each.row.id: each for each in self.positions}
        now = {each.number: each for each in positions_of(fleet)}
        lines = []
        for one in self.positions:
            if (partner := fleet.roster[one.number - 1].swap_with) and one.row.id not in self.before.fleet.swaps:
                other = by_id[partner]
                lives = [
                    [each.life_of(one.row.type) for each in pair]
                    for pair in ((one, other), (now[one.number], now[other.number]))
                ]
                facts: list[Cell] = [partner, one.distance, other.distance, *(f"{a} and {b}" for a, b in lives)]
                lines.append(_Line([one, other], [*facts, other.row.label]))
        headings = _headings(
            ("swap_with", "Swap with", "text"),
            ("distance", "Its distance", "count"),
            ("other_distance", "The other's", "count"),
            ("lives", "Lives now", "text"),
            ("lives_swapped", "Lives if swapped", "text"),
            ("other_label", "The other is", "text"),
        )
        is_assumed = ", which is assumed" if "swap_cost" in fleet.assumed else ""
        sentences = [
            "A busy vehicle wears out while it is young, and a quiet one grows old with distance to spare. If the two "
            f"trade jobs once a year, fewer need be bought. Each swap is charged {money(fleet.swap_cost, fleet.unit)} "
            f"a year{is_assumed}. The saving rests on each type's life and life_distance, so check those.",
            "It leaves out whether each vehicle is fitted for the other's job. Resale is taken not to depend on the "
            "odometer, which flatters a swap, since the quiet vehicle would have sold for more.",
        ]
        table = self._table("swaps", "Pairs to swap each year", headings, lines, "Each saving is for the two together.")
        return Explained(f"Swapping {counted(len(lines), 'pair')} of busy and quiet vehicles", sentences, [table])

    def grace(self) -> Explained:
        fleet = self.fleet
        types = self.before.fleet.vehicles
        longer = [
            each
            for each in self.positions
            if fleet.vehicles[each.row.type].grace > types[each.row.type].grace
            and self.after.given_up_in(each.number) != fleet.first_year
        ]
        upkeep, break_even = extra_year(self.before.fleet, longer)
        lines = [
            _Line([each], [self.before.replaced_in(each.number), self.after.replaced_in(each.number), *own])
            for each, *own in zip(longer, upkeep, break_even, strict=True)
        ]
        of_the_year = _headings(("upkeep", "Upkeep in that year", "money"), ("break_even", "Break-even", "money"))
        headings = [*_headings(("was", "Replaced in", "year"), ("now", "With the year", "year")), *of_the_year]
        note = "The upkeep and the break-even are those of a typical vehicle of its type in that job."
        by_type: dict[str, list[int]] = defaultdict(list)
        for at, each in enumerate(longer):
            by_type[each.row.type].append(at)
        counts = np.array([each.row.count for each in longer])

        def means(places: Sequence[int]) -> list[float]:
            return [float(np.average(np.array(each)[places], weights=counts[places])) for each in (upkeep, break_even)]

        of_each = self._table("grace", "Vehicles to keep a year longer", headings, lines, note)
        saved: dict[Cell, float] = defaultdict(float)
        for record in of_each.records:
            saved[record["type"]] += float(record["saving"] or 0)
        rows: list[Sequence[Cell]] = [
            [name, float(counts[own].sum()), saved[name], *means(own)] for name, own in by_type.items()
        ]
        rows.sort(key=lambda row: -saved[row[0]])
        rows += [[_OTHERS, None, saved[None], None, None]] if None in saved else []
        footer: list[Cell] = ["All", float(counts.sum()), sum(saved.values()), *means(list(range(len(longer))))]
        of_types = _headings(
            ("type", "Type", "text"), ("vehicles", "Vehicles", "count"), ("saving", "Cash saved", "money")
        )
        usual, most = (money(each, fleet.unit) for each in means(list(range(len(longer)))))
        sentences = [
            f"The saving counts the extra year's higher upkeep, which is {usual} on average, and the lower resale. "
            "It rests on each type's life, so check that those are yours.",
            "It puts no cost on breakdowns, such as lost work, towing or a spare vehicle. The break-even is what these "
            "would have to cost in a vehicle's extra year to cancel its saving.",
        ]
        note = "The last two columns are means."
        tables = [
            Table("grace_by_type", "A year longer, by type", [*of_types, *of_the_year], rows, note, [footer]),
            of_each,
        ]
        proviso = f", if breakdowns cost nothing. At {most} for each vehicle's extra year, they would cancel it"
        return Explained(f"Keeping {counted(int(counts.sum()), 'vehicle')} a year longer", sentences, tables, proviso)

    def _table(self, name: str, title: str, facts: Sequence[Heading], lines: Iterable[_Line], note: str) -> Table:
        """The largest saving comes first. A last row has whatever changes elsewhere, so that the table adds up.

        A column of text that would be empty is left out.
        """
        has_penalty = bool(abs(self.penalty).max() > self.least)
        before, after = self.before.totals, self.after.totals
        measures = [
            (self.cash, before.cash - after.cash),
            *([(self.penalty, before.penalty - after.penalty)] if has_penalty else []),
            (self.before.bought - self.after.bought, before.bought - after.bought),
        ]
        whole = [total for _, total in measures]
        lines = sorted(lines, key=lambda line: -sum(self.cash[each.number] for each in line.positions))
        saved = np.array([[sum(own[each.number] for each in line.positions) for line in lines] for own, _ in measures])
        blanks = [None] * (len(facts) + 2)
        around: list[tuple[list[Cell], Sequence[Cell]]] = [
            ([first.row.id, first.row.type], [*own, first.row.group, first.row.label]) for (first, *_), own in lines
        ]
        left = whole - saved.sum(axis=1)
        if abs(left[:-1]).max() > _LAST_DIGITS * 10.0**-self.after.places or left[-1]:
            saved = np.column_stack([saved, left])
            around.append(([_OTHERS, None], blanks))
            note += f" The row '{_OTHERS}' is what changes elsewhere, as when money is freed for other purchases."
        columns = [adding_up(own, total, self.after.places) for own, total in zip(saved.tolist(), whole, strict=True)]
        rows: list[Sequence[Cell]] = [
            [*start, *savings, *end] for (start, end), *savings in zip(around, *columns, strict=True)
        ]
        headings = [
            *_headings(("id", "Id", "text"), ("type", "Type", "text"), ("saving", "Cash saved", "money")),
            *([Heading("penalty_saved", "Penalty saved", "money")] if has_penalty else []),
            Heading("fewer_bought", "Fewer bought", "count"),
            *facts,
            *_headings(("group", "Department", "text"), ("label", "Description", "text")),
        ]
        footer: list[Cell] = ["All", None, *whole, *blanks]
        kept = [each.kind != "text" or any(row[at] for row in (*rows, footer)) for at, each in enumerate(headings)]
        rows = [list(compress(row, kept)) for row in rows]
        return Table(name, title, list(compress(headings, kept)), rows, note, footer=[list(compress(footer, kept))])


def still_little_used(before: Fleet, after: Fleet) -> LittleUsed:
    """Those for which no service is proposed."""
    pairs = zip(before.roster, after.roster, strict=True)
    return LittleUsed(before, apart_from={row.id for row, now in pairs if row.replace_with != now.replace_with})


def _price(position: Position) -> float:
    fleet = position.fleet
    return position.size * fleet.vehicles[position.row.type].unit_cost.at(fleet.first_year)


def _source_of_the_distance(position: Position) -> str:
    evidence = position.fleet.evidence.get(position.row.id)
    return (evidence and evidence.distance == position.row.distance and evidence.distance_from) or "your model"
