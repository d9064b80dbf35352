"""Proposing a mileage allowance in place of a car that hardly moves."""

from collections.abc import Sequence
from itertools import compress

from fleetplan.savings import facts
from fleetplan.savings.facts import Proposals
from lcp_common.base.errors import counted
from lcp_common.fleet.assumed import LITTLE_USE, goes_little
from lcp_common.fleet.positions import Position
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.vehicle import Vehicle
from lcp_common.input.document import PROPOSED, KeyPath

_ALLOWANCE = "Mileage allowance"
_CARS = ("Sedan", "SUV")
_RATES = {"miles": (0.70, "a mile, the US tax authority's"), "km": (0.72, "a km, the Canadian tax authority's")}
_YEAR_OF_THE_RATES = 2025
_RISE = 0.03
"""The same by which a draft raises old prices."""
_OWN_RATE = (
    "No allowance is proposed, because the usual rates are in dollars and your model's money is not. Add a vehicle "
    "type whose owned is false, with your own rate as its distance_cost."
)


def propose(fleet: Fleet) -> Proposals:
    """Each proposal only opens the service to that row. The plan then chooses whether to take it, and when."""
    cars = [each for each in facts.free_positions(fleet) if facts.class_of(each.row) in _CARS]
    civilian = [each for each in cars if not facts.is_for_emergencies(each.row)]
    known, notes, lacking = facts.with_the_facts(civilian, [facts.DISTANCE, facts.UPKEEP, facts.PRICE], "car")
    if barred := sum(goes_little(fleet, each.row) for each in cars if facts.is_for_emergencies(each.row)):
        notes.append(f"The emergency services have {counted(barred, 'little-used car')}, for which none is proposed.")
    quiet = [each for each in known if goes_little(fleet, each.row)]
    if not quiet:
        if known or not civilian:
            notes.append(f"No other car or SUV is known to go less than {LITTLE_USE} in a year.")
        return Proposals(None, {}, notes, lacking)
    name = next((name for name, each in fleet.vehicles.items() if not each.owned), None)
    if name is None and (not facts.is_in_dollars(fleet) or _ALLOWANCE in fleet.vehicles):
        return Proposals(None, {}, [*notes, _OWN_RATE], lacking)
    with_service = fleet if name else _with_an_allowance(fleet, quiet[0])
    name = name or _ALLOWANCE
    paying = list(compress(quiet, facts.gains(_opened(with_service, quiet, name), quiet) > 0))
    if len(paying) < len(quiet):
        notes.append(f"For {counted(len(quiet) - len(paying), 'little-used car')}, the service would cost more.")
    if any(not fleet.vehicles[each.row.type].per_distance for each in paying):
        notes.append(
            "The model counts no fuel for some of these cars. An allowance covers it, so they would save more."
        )
    remark = f"{PROPOSED}: give it up for the service. To keep it, take {name} out of this list"
    remarks: dict[KeyPath, str] = {("roster", each.number - 1, "replace_with"): remark for each in paying}
    return Proposals(_opened(with_service, paying, name) if paying else None, remarks, notes, lacking)


def _with_an_allowance(fleet: Fleet, like: Position) -> Fleet:
    unit = fleet.vehicles[like.row.type].distance_unit or "miles"
    usual, whose = _RATES[unit]
    rate = round(usual * (1 + _RISE) ** (fleet.first_year - _YEAR_OF_THE_RATES), 2)
    service = Vehicle.model_validate({"owned": False, "distance_cost": rate, "distance_unit": unit})
    why = f"{usual:.2f} {whose} rate for {_YEAR_OF_THE_RATES}, moved by {_RISE:.0%} a year. It covers fuel"
    fleet = fleet.changed(vehicles={**fleet.vehicles, _ALLOWANCE: service})
    return facts.with_an_assumption(fleet, f"vehicles.{_ALLOWANCE}.distance_cost", rate, why)


def _opened(fleet: Fleet, positions: Sequence[Position], service: str) -> Fleet:
    return facts.with_rows(fleet, {each.number: {"replace_with": (*each.successors, service)} for each in positions})
