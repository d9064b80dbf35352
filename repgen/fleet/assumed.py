"""What a plan takes from its draft's guesses, and how much of its spending rests on them."""

import copy
from collections import defaultdict
from collections.abc import Iterator, Sequence

from lcp_common.fleet.assumed import PRICE_RISE, Subject, in_words, still_assumed
from lcp_common.fleet.schema.roster import OwnedVehicle
from repgen.content import Cell, Heading, Table
from repgen.fleet import ledger
from repgen.fleet.decode import FleetPlan
from repgen.meeting import NO_GROUP
from repgen.wording import money

_MAIN_FIGURES = {"unit_cost": "prices", "life": "lives", "operating_cost": "running costs", "resale": "resale values"}
"""The keys of a type that a report's first lines speak of."""
_PART_OF = {"distance_cost": "operating_cost"}
_STALE = 3
"""Years before the plan. A draft warns of its export at the same age."""
_NAMED_GUESSES = 3
"""The list's remarks mark all the others."""
_NAMED_SETTINGS = ("budget", "discount_rate", "swap_cost")


class Assumptions:
    """The guesses that are still in a plan's model."""

    def __init__(self, plan: FleetPlan) -> None:
        self.fleet = plan.fleet
        self.rows: Sequence[OwnedVehicle] = plan.fleet.roster
        self.subjects = still_assumed(plan.fleet)
        self._guessed = set(self.subjects.values())
        self._guessed_of: dict[tuple[str | None, ...], Sequence[Subject]] = {}
        for each in self.subjects.values():
            figure = each._replace(key=_PART_OF.get(each.key, each.key))
            self._guessed_of[figure] = (*self._guessed_of.get(figure, ()), each)
        self.spending: dict[tuple[int, str], float] = defaultdict(float)
        """By position, or 0 for a pool, and by the type that is bought."""
        self.first_spending: dict[tuple[int, str], float] = defaultdict(float)
        """The same, for the vehicles that are ordered in the first period."""
        for held, price in zip(plan.holdings, ledger.prices(plan).tolist() if self.subjects else (), strict=False):
            if held.is_inherited or not self.fleet.vehicles[held.name].owned:
                continue
            self.spending[held.holding.position, held.name] += held.count * price
            ordered = held.holding.year - self.fleet.vehicles[held.name].lead_time
            if self.fleet.first_year <= ordered <= self.fleet.period_ends[1]:
                self.first_spending[held.holding.position, held.name] += held.count * price

    def of_groups(self) -> dict[str, "Assumptions"]:
        """For each department, the same over its own vehicles alone. There are none if nothing is assumed."""
        rows = defaultdict(list)
        for row in self.rows if self.subjects else ():
            rows[row.group or NO_GROUP].append(row)
        parts = {group: copy.copy(self) for group in rows}
        for group, part in parts.items():
            part.rows, part.spending, part.first_spending = rows[group], {}, {}
        for place, spent in self.spending.items():
            if owner := self._row(place[0]):
                part = parts[owner.group or NO_GROUP]
                part.spending[place] = spent
                if place in self.first_spending:
                    part.first_spending[place] = self.first_spending[place]
        return parts

    def is_price_guessed(self, row: OwnedVehicle, successor: str) -> bool:
        return bool(self._guesses_behind("unit_cost", row, successor))

    def _guesses_behind(self, key: str, row: OwnedVehicle | None, name: str) -> Sequence[Subject]:
        """The guesses that set a type's key for a vehicle of that type, in this row's position or in a pool."""
        of_the_type = self._guessed_of.get(("vehicles", name, key), ())
        if row and key == "unit_cost" and row.price is not None:
            own = self._guessed_of.get(("roster", row.id, "price"), ())
            if name == row.type:
                return own
            # Its price, against its type's, sizes its successors.
            return [*own, *of_the_type, *self._guessed_of.get(("vehicles", row.type, key), ())]
        if row and key == "life" and row.life is not None and name == row.type:
            return self._guessed_of.get(("roster", row.id, "life"), ())
        return of_the_type

    def _row(self, position: int) -> OwnedVehicle | None:
        return self.fleet.roster[position - 1] if position else None

    def sentences(self) -> Iterator[str]:
        parts = [part for key, words in _MAIN_FIGURES.items() if (part := self._reach_of(key, words))]
        parts += [in_words(each) for each in self.subjects.values() if each.key in _NAMED_SETTINGS]
        services = {("vehicles", name) for name, vehicle in self.fleet.vehicles.items() if not vehicle.owned}
        parts += [f"the rate of {each.owner}" for each in self.subjects.values() if each[:2] in services]
        told = {*_MAIN_FIGURES, *_PART_OF, *_NAMED_SETTINGS}
        others = [each for each in self._guessed if each.key not in told and each[::2] != ("roster", "price")]
        if others and self.rows is self.fleet.roster:
            parts.append(f"{len(others):,} {'other ' if parts else ''}value{'s' if others[1:] else ''}")
        if parts:
            listed = f"{', '.join(parts[:-1])}, and {parts[-1]}" if parts[1:] else parts[0]
            yield f"These are assumed, and not from your records: {listed}. The proof holds only if they are right."
        yield from self._largest_guesses()
        newest = max((row.year for row in self.fleet.roster if row.year < self.fleet.first_year), default=None)
        if self.fleet.last_export and newest and newest < self.fleet.first_year - _STALE:
            yield (
                f"The newest vehicle on record is from {newest}. If the records are that old, many of the vehicles "
                "that seem overdue have been replaced already."
            )
        if rise := self.fleet.assumed.get(PRICE_RISE):
            yield f"The prices that were paid are raised by {rise.value} a year, to those of {self.fleet.first_year}."

    def _largest_guesses(self) -> Iterator[str]:
        """A vehicle with no price on record is often an odd one, such as an antique, that nobody means to replace."""
        guesses: dict[str, float] = defaultdict(float)
        for (at, name), spent in self.first_spending.items():
            row = self._row(at)
            if self._guesses_behind("unit_cost", row, name):
                guesses[row.id if row else f"the pool of {name}"] += spent
        if guesses:
            unit = self.fleet.unit
            largest = sorted(guesses, key=guesses.__getitem__, reverse=True)[:_NAMED_GUESSES]
            named = ", ".join(f"{each} ({money(guesses[each], unit)})" for each in largest)
            yield (
                f"Of the orders in {self.fleet.first_year}, {money(sum(guesses.values()), unit)} is at prices that "
                f"are guesses. Check these vehicles first: {named}."
            )

    def _reach_of(self, key: str, words: str) -> str | None:
        """Such as `the prices of 212 of 4,004 vehicles (3% of the spending)`."""
        rows = self.rows
        vehicles = sum(row.count for row in rows if self._guesses_behind(key, row, row.type))
        everyone = sum(row.count for row in rows)
        resting = [
            spent for (at, name), spent in self.spending.items() if self._guesses_behind(key, self._row(at), name)
        ]
        if vehicles == everyone > 0 and len(resting) == len(self.spending):
            return f"all {words}"
        if not (vehicles or resting):
            return None
        share = sum(resting) / (sum(self.spending.values()) or 1.0)
        of_spending = f"{'under 1%' if 0 < share < 0.005 else f'{share:.0%}'} of the spending"
        if not vehicles:
            return f"the {words} of new types ({of_spending})"
        guessed_types = {owner for table, owner, figure in self._guessed_of if (table, figure) == ("vehicles", key)}
        changes = (name for at, name in self.spending if at and self.fleet.roster[at - 1].type != name)
        new_types = "" if guessed_types.isdisjoint(changes) else " and of new types"
        return f"the {words} of {vehicles:,} of {everyone:,} vehicles{new_types} ({of_spending})"

    def tables(self) -> list[Table]:
        """None if nothing is assumed. The values with the most money at stake come first."""
        resting: dict[Subject, float] = defaultdict(float)
        for (position, name), spent in self.spending.items():
            for key in _MAIN_FIGURES:
                for subject in self._guesses_behind(key, self._row(position), name):
                    resting[subject] += spent
        whole = sum(self.spending.values())
        at_stake = resting | {each: whole for each in self._guessed if each.key == "budget"}
        rows: list[list[Cell]] = []
        for path, subject in sorted(self.subjects.items(), key=lambda each: -at_stake.get(each[1], 0.0)):
            share = resting[subject] / (whole or 1.0) if subject in resting else None
            guess, words = self.fleet.assumed[path], in_words(subject)
            rows.append([path, guess.value, share, guess.why, words[0].upper() + words[1:], at_stake.get(subject)])
        headings = [
            Heading("path", "Assumed", "text"),
            Heading("value", "Value", "text"),
            Heading("share", "Share of spending", "share"),
            Heading("why", "Why", "text"),
            Heading("what", "What", "text"),
            Heading("at_stake", "Spending at stake", "money"),
        ]
        note = (
            "Correct these on the model's sheet 'assumed'. The spending at stake is that on the purchases to which the "
            "value applies."
        )
        return [Table("assumed", "What is assumed", headings, rows, note, place="detail")] if rows else []
