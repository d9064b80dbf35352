"""The GENLCP deck as a Document, and the REPGEN deck, which is the same cards less the counts and the tasks."""

import re
from pathlib import Path
from typing import Any

from lcp_common.base.errors import InputError, quote
from lcp_common.formats.decks.cards import Card, Field, Hopper, deck_text
from lcp_common.input.document import Document, KeyPath

NO_BUDGET = 1e8
"""The 1972 report turns budgets off with a huge first one."""
PER_CARD = 8
HEADERS = ("VEHICLE", "PERIOD", "TASK", "ENDTABLE")
COST_FIELDS = ("salvage_value", "operating_cost", "development_cost", "retention", "unit_cost")

_DESIGNATED = re.compile(r"[ \d]{4}\d[ \d]{4}\d([A-Z\d]\d)( |$)", re.IGNORECASE)


def looks_like_deck(content: bytes, path: Path) -> bool:
    try:
        text = deck_text(content[:100_000], path)
    except InputError:
        return False
    return bool(re.search(r"(^|\n|^(.{80})+?) *(VEHICLE|PERIOD|ENDTABLE)( {8}| *\n| *$)", text, re.IGNORECASE))


def task_name(number: int) -> str:
    return f"T{number:02}"


class TableDeck:
    """Reads the vehicle, period and task tables of a GENLCP or REPGEN deck into a Document."""

    def __init__(self, content: bytes, path: Path, for_report: bool = False) -> None:
        self.hopper = Hopper(content, path)
        self.for_report = for_report
        self.places: dict[KeyPath, str] = {}
        self.data: dict[str, Any] = {"attrition_from": "purchase", "past_periods": [], "vehicles": {}, "periods": []}
        self.tasks: dict[int, dict[str, Any]] = {}
        self.designators: list[tuple[int, Field]] = []
        """The first year of each period that has a designator, and the designator."""
        self._read()
        self.document = Document(str(path), self.data, self.places)

    def _read(self) -> None:
        title = self.hopper.take_punched("the title card")
        self.data["name"], numbers = _name_and_numbers(title, 5, "a name, two years and three counts of tables")
        self.data["name"] = self.data["name"] or "FLEET"
        self.start = numbers[0].integer("the first year")
        end = numbers[1].integer("the last year")
        promised = dict(zip(("VEHICLE", "TASK", "PERIOD"), numbers[2:], strict=True))
        self.places[()] = title.whole.place
        found = dict.fromkeys(promised, 0)
        while (kind := (card := self.hopper.take_punched("ENDTABLE")).whole.text.upper()) != "ENDTABLE":
            if kind not in found:
                problem = f"expected VEHICLE, PERIOD, TASK or ENDTABLE, but found {quote(card.whole.text)}"
                raise card.whole.refused(problem, "Add the header; or the table above has more cards than it counts.")
            found[kind] += 1
            {"VEHICLE": self._vehicle, "PERIOD": self._period, "TASK": self._task}[kind]()
        if not self.hopper.is_empty:
            raise self.hopper.take_punched("").whole.refused("expected nothing after ENDTABLE", "Put ENDTABLE last.")
        for kind, field in promised.items():
            count = field.integer(f"the number of {kind} tables")
            if count != found[kind] and not (self.for_report and kind == "TASK"):
                problem = f"expected {count} {kind} tables, but ENDTABLE (card {card.number}) comes after {found[kind]}"
                raise field.refused(problem, "Correct the count, or restore the table.")
        self._finish(numbers[0], numbers[1], end)

    def _finish(self, first: Field, last: Field, end: int) -> None:
        periods = self.data["periods"]
        for field, key, index, year in ((first, "first_year", 0, self.start), (last, "last_year", -1, end)):
            if periods and periods[index][key] != year:
                problem = f"expected {periods[index][key]}, as the period tables have it, but found {year}"
                raise field.refused(problem, "Make the title card and the period tables agree.")
        if periods and periods[0]["budget"] >= NO_BUDGET:
            for period in periods:
                del period["budget"]
        names = {name.upper(): name for name in self.data["vehicles"]}
        for task in self.tasks.values():
            task["vehicles"] = [names.get(name.upper(), name) for name in task["vehicles"]]
        self.data["tasks"] = {task_name(number): self.tasks[number] for number in sorted(self.tasks)}

    def _take(self, what: str) -> Card:
        """A card of a table. A header in its place is where a dropped card shows."""
        card = self.hopper.take(what)
        if card.whole.text.upper() in HEADERS:
            problem = f"expected {what}, but found the header {card.whole.text}"
            raise card.whole.refused(problem, "Restore the missing card, or correct the count.")
        return card

    def _run_of(self, count: int, widths: list[int], what: str) -> list[Field]:
        """`count` items, eight to a card, over as many cards as that takes."""
        fields: list[Field] = []
        for done in range(0, count, PER_CARD):
            fields += self._take(what).fields(widths * min(PER_CARD, count - done))
        return fields

    def _note(self, path: KeyPath, field: Field, value: Any) -> Any:
        self.places[path] = field.place
        return value

    def _vehicle(self) -> None:
        card = self._take("a vehicle's name card")
        name, (first, life) = _name_and_numbers(card, 2, "a name, a first year and a life")
        if name.upper() in map(str.upper, self.data["vehicles"]):
            raise card.whole.refused(f"the vehicle {quote(name)} has a table already", "Rename one of them.")
        path = ("vehicles", name)
        year = first.integer("the first year")
        vehicle = self.data["vehicles"][name] = self._note(path, card.whole, {})
        vehicle["life"] = self._note((*path, "life"), life, life.integer("the life"))
        if year > self.start:
            vehicle["available"] = self._note((*path, "available"), first, year)
        elif not self.for_report:
            what = f"the numbers of {name} bought in each year from {year}"
            counts = enumerate(self._run_of(self.start - year, [10], what), year)
            owned = {str(y): self._note((*path, "inherited", str(y)), each, each.integer(what)) for y, each in counts}
            vehicle["inherited"] = {bought: count for bought, count in owned.items() if count}
        for key, field in zip(COST_FIELDS, self._take(f"the cost card of {name}").fields([10] * 5), strict=True):
            vehicle[key] = self._note((*path, key), field, field.real(f"the {key.replace('_', ' ')} of {name}"))
        vehicle["operating_cost"] = float(f"{vehicle['operating_cost'] / 10:.15g}")  # the card has ten years' worth

    def _period(self) -> None:
        card = self._take("a period's years")
        words, designator = _period_words(card)
        if not 2 <= len(words) <= 3:
            raise card.whole.refused(
                "expected a first year, a last year and a budget", "Punch them with blanks between."
            )
        first = words[0].integer("the first year")
        last = words[1].integer("the last year")
        if designator:
            self.designators.append((first, designator))
        if first < self.start:
            spans = self.data["past_periods"]
            spans.append(self._note(("past_periods", len(spans)), card.whole, [first, last]))
            return
        path = ("periods", len(self.data["periods"]))
        period = self._note(path, card.whole, {"first_year": first, "last_year": last, "budget": 0.0})
        self.data["periods"].append(period)
        if words[2:]:
            period["budget"] = self._note((*path, "budget"), words[2], words[2].real("the budget"))
        if not self.for_report:
            self._workload(path, period)

    def _workload(self, path: KeyPath, period: dict[str, Any]) -> None:
        year = period["first_year"]
        card = self._take(f"the number of tasks in {year}")
        count, scale = card.fields([10, 10])
        period["scale"] = self._note((*path, "scale"), scale, scale.real("the scale"))
        what = f"the tasks of {year}, which card {card.number} counts"
        fields = self._run_of(_count(count, "the number of tasks", 0), [5, 5], what)
        tasks = {}
        for number, times in zip(fields[::2], fields[1::2], strict=True):
            name = task_name(_count(number, f"one of {what}", 1))
            if name in tasks:
                raise number.refused(f"task {number.text} is in this period twice", "Keep one, or add them up.")
            tasks[name] = self._note((*path, "tasks", name), number, times.real("how often the task is done"))
        period["tasks"] = tasks

    def _task(self) -> None:
        card = self._take("a task's number and size")
        whats = "the task's number", "the number of columns", "the number of alternatives"
        number, width, height = (_count(*each, 1) for each in zip(card.fields([10] * 3), whats, strict=True))
        if number in self.tasks:
            raise card.field(0, 10).refused(f"task {number} has a table already", "Renumber one of them.")
        path = ("tasks", task_name(number))
        names = enumerate(self._run_of(width, [10], f"the vehicle names of task {number}"))
        vehicles = [self._note((*path, "vehicles", at), field, field.text) for at, field in names]
        task = self.tasks[number] = self._note(path, card.whole, {"vehicles": vehicles, "alternatives": []})
        for row in range(height):
            what = f"alternative {row + 1} of the {height} that card {card.number} counts"
            fields = enumerate(self._run_of(width, [10], what))
            counts = [self._note((*path, "alternatives", row, at), field, field.real(what)) for at, field in fields]
            task["alternatives"].append(counts)


def _count(field: Field, what: str, least: int) -> int:
    if (count := field.integer(what)) < least:
        raise field.refused(f"expected {what}, {least} or more, but found {count}", "Correct it; or a card is missing.")
    return count


def _name_and_numbers(card: Card, count: int, what: str) -> tuple[str, list[Field]]:
    words = card.words()
    if len(words) < count + (count == 2):
        raise card.whole.refused(f"expected {what}", "Punch them with blanks between; or a card above is missing.")
    return " ".join(word.text for word in words[:-count]), words[-count:]


def _period_words(card: Card) -> tuple[list[Field], Field | None]:
    """The years and the budget, and REPGEN's designator if columns 11 and 12 hold one."""
    if _DESIGNATED.match(card.text):
        budget = card.field(12, 72)
        return [card.field(0, 5), card.field(5, 10), *([budget] if budget.text else [])], card.field(10, 12)
    return card.words(), None
