"""Matching an export's ids to the model's, and saying why that may be if too few of them match."""

from collections import defaultdict
from collections.abc import Callable, Collection

from genlcp.drafting.columns import counts_the_rows
from genlcp.drafting.export import Export
from genlcp.drafting.headings import rank_of
from genlcp.drafting.history.joining import loosely
from genlcp.updating.unnamed import Exported
from lcp_common.base.errors import a_few, bad_input, quote
from lcp_common.fleet.schema.model import Fleet

_ENOUGH = 0.5
"""No fleet replaces half of its vehicles between two plans."""


def refuse_if_few_match(known: Collection[str], new: Collection[str], read: Callable[[], Export]) -> None:
    """`read` gives the export's own table, which is needed only to find the cause."""
    matched = len(set(known) & set(new))
    enough = _ENOUGH * len(known)
    if matched >= enough:
        return
    export = read()
    problem = f"only {matched:,} of the model's {len(known):,} ids are in this export"
    spellings = {loosely(each): each for each in known}
    in_columns = {heading: len(set(known) & set(export.table[heading])) for heading in export.table.columns}
    heading = max(in_columns, key=in_columns.__getitem__)
    alike = [each for each in new if loosely(each) in spellings and each not in known]
    if in_columns[heading] >= enough and in_columns[heading] > matched + len(alike):
        remedy = f"They stand under {quote(heading)}. Add --column {quote(f'id={heading}')}."
        remedy += " If that column is taken already, check whether the export marks most of them as sold."
    elif matched + len(alike) >= enough:
        example = f"{quote(alike[0])} is {quote(spellings[loosely(alike[0])])} in the model"
        remedy = (
            f"They are written in another way: {example}. A spreadsheet drops leading zeros, so export the ids as text."
        )
    elif matched >= _ENOUGH * len(new):
        remedy = "It seems to hold only a part of the fleet, such as one department. Export the whole fleet."
    else:
        examples = (
            f"The model has {a_few(list(map(quote, known)), 3)}, and the export {a_few(list(map(quote, new)), 3)}"
        )
        remedy = f"{examples}. If it is another fleet, or the vehicles were renumbered, start again with --draft."
    raise bad_input(export.source, problem, remedy)


def row_numbers_taken_for_ids(model: Fleet, read: Callable[[], Export]) -> str | None:
    """The heading of a column that only counts the rows, if an earlier release drafted the model's ids from it."""
    known = set(model.last_export)
    if not known or not all(unit.isdecimal() and int(unit) <= len(known) / _ENOUGH for unit in known):
        return None
    export = read()
    matched = {heading: len(known & set(export.table[heading])) for heading in export.table.columns}
    candidates = [heading for heading in matched if rank_of(heading, "id") is not None]
    best = max(candidates, key=lambda heading: (matched[heading], not counts_the_rows(export, heading)), default=None)
    return best if best and candidates[1:] and counts_the_rows(export, best) else None


def other_capitals(old: Exported, new: Exported) -> dict[str, str]:
    """For each new id that is an old one but for its capitals, that old id."""
    missing = {unit.casefold(): unit for unit in old if unit not in new}
    return {unit: missing.pop(unit.casefold()) for unit in new if unit not in old and unit.casefold() in missing}


def lost_zeros(old: Exported, new: Exported) -> dict[str, str]:
    """For each new id that is an old one without its leading zeros, that old id. Saving in Excel does this.

    The years must agree, since a fleet may have both a vehicle 007 and a vehicle 7.
    """
    candidates = defaultdict(list)
    for unit in old.keys() - new.keys():
        candidates[unit.lstrip("0"), old[unit]["year"]].append(unit)
    return {unit: own[0] for unit in new if unit not in old and len(own := candidates[unit, new[unit]["year"]]) == 1}
