"""The checks of vehicle types and programs."""

from collections.abc import Iterator
from typing import Any

from lcp_common.fleet.checks.parts import Parts, centuries, dropped_keys, given_keys, listed_names, rivals
from lcp_common.fleet.schema.vehicle import Vehicle
from lcp_common.input.document import KeyPath
from lcp_common.input.schema import Flaw, part_of
from lcp_common.input.varying import OverLife, amount_of

_LEARNING = ("first_unit_cost", "learning_exponent", "learning_rate")


def problems(parts: Parts) -> Iterator[Flaw]:
    is_whole = parts.settings and parts.settings.changed(roster=tuple(parts.roster.values())).is_whole
    for name, vehicle in parts.vehicles.items():
        path = ("vehicles", name)
        yield from _replaced_keys(path, vehicle)
        yield from _years(path, vehicle, parts.start)
        yield from _over_life(path, vehicle, parts.start or 0)
        yield from _grant(path, vehicle, [period.first_year for period in parts.dated if period])
        if is_whole:
            yield from _fractions(path, vehicle)
    for name, raw in parts.named("vehicles").items():
        yield from _curve(("vehicles", name), raw)
        yield from rivals(("vehicles", name), raw, "resale", ["salvage_value", "salvage_decay"])
        yield from rivals(("vehicles", name), raw, "urgency", ["overdue_cost"])
    for name, raw in parts.named("programs").items():
        members = enumerate(part_of(raw, "vehicles", list))
        yield from listed_names(("programs", name, "vehicles"), members, parts.named("vehicles"), "vehicle")
        yield from _curve(("programs", name), raw)
    yield from _rebuilds(parts)
    yield from _inflation(parts)
    yield from _outlay(parts)


def _rebuilds(parts: Parts) -> Iterator[Flaw]:
    sources = {name: vehicle.made_from for name, vehicle in parts.vehicles.items() if vehicle.made_from}
    seen: set[str] = set()
    for name, source in sources.items():
        yield from listed_names(("vehicles", name), [("made_from", source)], parts.named("vehicles"), "vehicle")
        chain = [name]
        while chain[-1] in sources and chain[-1] not in seen:
            seen.add(chain[-1])
            chain.append(sources[chain[-1]])
        if chain[-1] in chain[:-1]:
            cycle = " from ".join(chain[chain.index(chain[-1]) :])
            remedy = "Give the rebuilt vehicle a type of its own, made from one that is not made from it."
            yield Flaw(
                ("vehicles", chain[-1], "made_from"),
                f"these types are made from each other in a circle: {cycle}",
                remedy,
            )
    for name, raw in parts.named("vehicles").items():
        if "made_from_ages" in (given := given_keys(raw)) and "made_from" not in given:
            remedy = "Add made_from, with the type that is given up."
            yield Flaw(("vehicles", name, "made_from_ages"), "this key has no effect without made_from", remedy)


def _inflation(parts: Parts) -> Iterator[Flaw]:
    """If later money weighed more, a running total's cost would not be concave."""
    if parts.settings is None or parts.settings.inflation <= parts.settings.discount_rate:
        return
    if "discount_rate" in dropped_keys(parts.data, parts.settings):
        return
    if name := _with_a_curve(parts):
        problem = f"it is above the discount rate, and {name} has a development cost or a curve"
        yield Flaw(("inflation",), problem, "Give a discount_rate that includes inflation, and so is at least as high.")


def _outlay(parts: Parts) -> Iterator[Flaw]:
    """What a curve costs up to a period is concave. What it costs within one, or at changing prices, is not."""
    settings = parts.settings
    if settings is None or settings.budget_counts != "outlay" or not (name := _with_a_curve(parts)):
        return
    because = f"since {name} has a development cost or a curve"
    if not settings.budget_carryover:
        remedy = "Set budget_carryover to true, or budget_counts to unit_cost."
        yield Flaw(("budget_counts",), f"a budget that lapses cannot count the outlay, {because}", remedy)
    if settings.inflation:
        remedy = "Leave out inflation, and give the budgets in today's money; or set budget_counts to unit_cost."
        yield Flaw(("budget_counts",), f"with inflation a budget cannot count the outlay, {because}", remedy)


def _with_a_curve(parts: Parts) -> str | None:
    curves = *parts.vehicles.items(), *parts.programs.items()
    return next((name for name, curve in curves if curve.development_cost or curve.is_curved), None)


def _grant(path: KeyPath, vehicle: Vehicle, years: list[int]) -> Iterator[Flaw]:
    if vehicle.grant is None:
        return
    for year in filter(vehicle.on_sale, years):
        grant = vehicle.grant_in(year)
        price = vehicle.unit_cost.at(year)
        if grant > price * (1 + 1e-12):
            place = (*path, "grant", str(year)) if year in vehicle.grant.years else (*path, "grant")
            problem = f"in {year} the grant, {grant:,.10g}, is above the price, {price:,.10g}"
            yield Flaw(place, problem, "Lower it. For a share of the price, write it with %.")
            return


def _curve(path: KeyPath, raw: Any) -> Iterator[Flaw]:
    yield from rivals(path, raw, "learning_rate", ["learning_exponent"])
    yield from rivals(path, raw, "price_points", [*_LEARNING, "prior_units"])


def _replaced_keys(path: KeyPath, vehicle: Vehicle) -> Iterator[Flaw]:
    goes_by_age = isinstance(vehicle.operating_cost, OverLife) or vehicle.operating_cost.is_list
    if goes_by_age and "operating_growth" in vehicle.model_fields_set:
        problem = "operating_cost is given by age, which replaces it"
        yield Flaw((*path, "operating_growth"), problem, "Remove it, or give operating_cost as one number.")
    for key in (*_LEARNING, "price_points") if vehicle.unit_cost.years else ():
        if getattr(vehicle, key) not in (None, ()):
            problem = "a price that falls with the number bought cannot go with a unit_cost by year"
            yield Flaw((*path, key), problem, "Remove it, or give unit_cost as one number.")


def _over_life(path: KeyPath, vehicle: Vehicle, start: int) -> Iterator[Flaw]:
    """Where one end is money and the other a share, they are compared at the first year's price."""
    price = vehicle.unit_cost.at(start) or 1.0
    for key in ("operating_cost", "resale"):
        if isinstance(ends := getattr(vehicle, key), OverLife):
            first, at_life = (amount_of(figure, price) for figure in ends.figures)
            place = (*path, key, "at_life")
            as_a_list = "Or give a list by age, as in [8, 9, 12]."
            if key == "operating_cost" and at_life < first:
                problem = f"it is below first, {ends.first}, and running costs can only rise"
                yield Flaw(place, problem, f"Swap the two. {as_a_list}")
            elif key == "resale" and at_life <= 0:
                problem = "a resale that is given by two values falls by the same share each year, so it cannot reach 0"
                yield Flaw(place, problem, f"End it at a small value, such as 1%. {as_a_list}")
            elif key == "resale" and at_life > first:
                yield Flaw(
                    place, f"it is above first, {ends.first}, and a resale can only fall", f"Swap the two. {as_a_list}"
                )


def _years(path: KeyPath, vehicle: Vehicle, start: int | None) -> Iterator[Flaw]:
    if vehicle.last_available is not None and vehicle.last_available < (vehicle.available or 0):
        problem = f"{vehicle.last_available} is before available, {vehicle.available}"
        yield Flaw((*path, "last_available"), problem, "Correct one of the two years.")
    yield from centuries(path, vehicle, start, "available", "last_available")
    if start is None:
        return
    for year in vehicle.inherited:
        place = (*path, "inherited", str(year))
        if year >= start:
            problem = f"{year} is not before the plan, which starts in {start}"
            yield Flaw(place, problem, "List only vehicles bought earlier.")
        elif 0 < year < 100 and start >= 1000:
            yield Flaw(place, f"the year {year} has no century", "Write all four of its digits.")


def _fractions(path: KeyPath, vehicle: Vehicle) -> Iterator[Flaw]:
    for year, count in vehicle.inherited.items():
        if not count.is_integer():
            remedy = "Round it, or set whole_vehicles to false."
            yield Flaw((*path, "inherited", str(year)), f"{count:g} is not a whole number", remedy)
