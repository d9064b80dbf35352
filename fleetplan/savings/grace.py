"""Proposing one more year of service for the types whose upkeep is on record."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from fleetplan.savings import facts
from fleetplan.savings.facts import Proposals
from lcp_common.base.errors import a_few, counted
from lcp_common.fleet.holdings.arrays import Holdings
from lcp_common.fleet.holdings.choices import as_measured
from lcp_common.fleet.holdings.life_costs import LifeCosts
from lcp_common.fleet.holdings.own_costs import extra_year
from lcp_common.fleet.positions import Position, positions_of
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import PROPOSED, KeyPath

_MUST_NOT_FAIL = ("Police patrol", "Fire engine", "Fireboat", "Ambulance")


def propose(fleet: Fleet) -> Proposals:
    by_type: dict[str, list[Position]] = defaultdict(list)
    for position in positions_of(fleet):
        may_be_given_up = not all(fleet.vehicles[name].owned for name in position.successors)
        if not (position.is_new or position.pins or may_be_given_up or fleet.vehicles[position.row.type].grace):
            by_type[position.row.type].append(position)
    critical = [name for name, own in by_type.items() if facts.commonest_class(own) in _MUST_NOT_FAIL]
    others = [each for name, own in by_type.items() if name not in critical for each in own]
    known, notes, lacking = facts.with_the_facts(others, [facts.UPKEEP])
    # The year is given to a whole type, so most of its prices must be real.
    unpriced = [name for name in dict.fromkeys(each.row.type for each in known) if _is_mostly_guessed(by_type[name])]
    flat = [name for name in dict.fromkeys(each.row.type for each in known) if not _costs_more_with_age(by_type[name])]
    known = [each for each in known if each.row.type not in (*unpriced, *flat)]
    saved: dict[str, float] = defaultdict(float)
    if known:
        gains = facts.gains(_with_grace(fleet, {each.row.type for each in known}), known)
        for position, gain in zip(known, gains.tolist(), strict=True):
            saved[position.row.type] += gain * position.row.count
    paying = [name for name, gain in saved.items() if gain > 0 and _has_a_cheap_extra_year(by_type[name])]
    passed_over = {
        "a breakdown may cost lives": critical,
        f"most of the prices are guesses. It would take {facts.PRICE.source}": unpriced,
        "the model's upkeep does not rise with age, which would make the year look free": flat,
        "it would not pay": [name for name in saved if name not in paying],
    }
    notes += [
        f"No longer life is proposed for {a_few(names)}, because {why}." for why, names in passed_over.items() if names
    ]
    if urgent := sum(each.row.count for name in paying for each in by_type[name] if facts.is_for_emergencies(each.row)):
        notes.append(
            f"The proposal covers {counted(urgent, 'vehicle')} of the emergency services, since a year is given to a "
            "whole type. To leave out any that answer calls, give them a type of their own."
        )
    remark = f"{PROPOSED}: keep these vehicles a year longer. To strike that, delete this figure"
    remarks: dict[KeyPath, str] = {("vehicles", name, "grace"): remark for name in paying}
    return Proposals(_with_grace(fleet, paying) if paying else None, remarks, notes, lacking)


def _is_mostly_guessed(positions: Collection[Position]) -> bool:
    return 2 * sum(facts.PRICE.is_met(each.fleet, each.row) for each in positions) < len(positions)


def _costs_more_with_age(positions: list[Position]) -> bool:
    costs = LifeCosts(positions[0].fleet, Holdings.of(list(map(as_measured, positions))))
    return bool(costs.running(costs.holdings.life + 1).sum() > costs.running(np.ones(len(positions), np.intp)).sum())


def _has_a_cheap_extra_year(positions: list[Position]) -> bool:
    """Otherwise the gain would be only the penalty that the grace waives, or an effect of where the plan ends."""
    _, break_even = extra_year(positions[0].fleet, positions)
    return bool(np.dot(break_even, [each.row.count for each in positions]) > 0)


def _with_grace(fleet: Fleet, names: Collection[str]) -> Fleet:
    types = fleet.vehicles.items()
    return fleet.changed(vehicles={name: each.changed(grace=1) if name in names else each for name, each in types})
