"""Why a vehicle goes when it does, in a few sentences."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial

from repgen.meeting import Meeting, Order, Replacement, Waiting
from repgen.wording import adding_up, count, exact_money, short_money

_WHY = {
    "due": "It goes as soon as it is due.",
    "overdue": "It is overdue already, and goes at once.",
    "early": "It goes before it is due, because that costs less, or because a budget or a rule calls for it.",
    "deferred": "It stays past its life.",
    "pinned": "It goes when its pin says.",
    "retired": "It is retired, and nothing takes its place.",
    "kept": "It stays to the end of the plan.",
    "": "It is in a pool, where the highest odometer goes first.",
}


def reason_of(vehicle: Replacement, first_year: int) -> str:
    """The table `replacements` calls a vehicle due if it goes at once, even if it was due years ago."""
    return "overdue" if vehicle.reason == "due" and vehicle.due < first_year else vehicle.reason or ""


class Storyteller:
    """For the lines of one plan's list."""

    def __init__(self, meeting: Meeting, unit: str | None, places: int) -> None:
        self._first_year = meeting.first_year
        self._short = cache(partial(short_money, unit=unit))
        self._places = places
        self._exact = partial(exact_money, unit=unit, places=places)
        self._later = defaultdict(list)
        for order in meeting.later:
            self._later[order.id].append(order)

    def of_a_vehicle(self, vehicle: Replacement, waiting: Waiting | None) -> str:
        return " ".join(self._sentences(vehicle, waiting))

    def of_a_later_purchase(self, order: Order, is_new: bool) -> str:
        if is_new:
            return f"{order.id} is added to the fleet. This is a purchase for it."
        return f"By {order.year}, the successor of {order.id} has served its time too, and this takes its place."

    def _sentences(self, vehicle: Replacement, waiting: Waiting | None) -> Iterator[str]:
        yield f"The life of {vehicle.id} {'ended' if vehicle.due < self._first_year else 'ends'} in {vehicle.due}."
        yield _WHY[reason_of(vehicle, self._first_year)]
        if waiting:
            yield from self._of_the_first_year(waiting)
        elif vehicle.delay_cost is not None and vehicle.action != "keep":
            effect = "cost" if vehicle.delay_cost >= 0 else "save"
            yield f"Keeping it through {vehicle.year + 1} would {effect} {self._short(abs(vehicle.delay_cost))}."
        if vehicle.remark:
            yield f"Note: {vehicle.remark}."
        successors = [(each.number, each.type, each.year, each.cost) for each in self._later.get(vehicle.id, ())]
        if vehicle.successor and vehicle.replaced_in and vehicle.cost is not None:
            successors.insert(0, (vehicle.number, vehicle.successor, vehicle.replaced_in, vehicle.cost))
        if listed := [
            f"{f'{count(number)} ' if number != 1 else ''}{name} in {year} for {self._short(cost)}"
            for number, name, year, cost in successors
        ]:
            yield f"Its successors: {'; '.join(listed)}."
        if vehicle.details:
            yield f"On record: {vehicle.details}."

    def _of_the_first_year(self, waiting: Waiting) -> Iterator[str]:
        parts = waiting.repairs, waiting.lost_resale, waiting.penalty, waiting.new_vehicle
        *costs, saved = adding_up(parts, waiting.delay_cost, self._places)
        repairs, resale, penalty, new = map(self._exact, (*costs, -saved))
        yield (
            f"Not ordering in {self._first_year} {'costs' if waiting.delay_cost >= 0 else 'saves'} "
            f"{self._exact(abs(waiting.delay_cost))}, or {abs(waiting.share):.1%} of its price: {repairs} in repairs, "
            f"{resale} in lost resale and {penalty} in penalty, less {new} for a year of a new one."
        )
        if waiting.cut_off is not None:
            yield f"That year's money ran out at {waiting.cut_off:.1%}."
        yield f"Verdict for {self._first_year}: {waiting.verdict}."
