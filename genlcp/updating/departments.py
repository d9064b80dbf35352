"""Keeping funds and rules on their departments, when an export renames or drops those."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from lcp_common.base.errors import quote
from lcp_common.fleet.schema.model import Fleet


def follow_the_departments(data: dict[str, Any], model: Fleet) -> Iterator[str]:
    present = {row.get("group") for row in data["roster"]}
    successors = _renamings(data, model)
    for table, noun in (("funds", "fund"), ("rules", "rule")):
        taken = set()
        for name, record in list(data.get(table, {}).items()):
            for group in [each for each in record.get("for", ()) if each not in present or each in successors]:
                record["for"] = [each for each in record["for"] if each != group or each in present]
                what = f"warning: no vehicle is in {quote(group)} any more"
                if group in present:
                    what = f"warning: the export has renamed {quote(group)}"
                if (new := successors.get(group)) and not (table == "funds" and new in taken):
                    record["for"] = list(dict.fromkeys([*record["for"], new]))
                    taken.add(new)
                    yield f"{what}. Its vehicles are now in {quote(new)}, so the {noun} {name} is for that. Check it."
                elif record["for"]:
                    yield f"{what}, and the {noun} {name} is no longer for its vehicles."
                else:  # with nothing under `for`, it would be for the whole fleet
                    del data[table][name]
                    yield f"{what}, so the {noun} {name} is left out. Your earlier model still has its figures."


def _renamings(data: dict[str, Any], model: Fleet) -> dict[str | None, str]:
    """The department to which most of an old one's vehicles have gone. Rows that were typed in keep the old name."""
    now = {row["id"]: row.get("group") for row in data["roster"] if row["id"] in data["last_export"]}
    earlier = {row.group for row in model.roster}
    moves: dict[str | None, Counter[str]] = defaultdict(Counter)
    for row in model.roster:
        if row.id in now:
            moves[row.group][now[row.id]] += 1
    usual = {group: counts.most_common(1)[0][0] for group, counts in moves.items()}
    return {group: new for group, new in usual.items() if new and new not in earlier}
