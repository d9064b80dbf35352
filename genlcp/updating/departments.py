"""Keeping funds and rules on their departments, when an export renames or drops those."""

from collections.abc import Iterator, Mapping
from typing import Any

from lcp_common.base.errors import quote
from lcp_common.fleet.schema.model import Fleet


def follow_the_departments(data: dict[str, Any], model: Fleet) -> Iterator[str]:
    """A fund or a rule may name a department that no vehicle has any more. It follows most of that one's vehicles."""
    now: Mapping[str, str | None] = {row["id"]: row.get("group") for row in data["roster"]}
    present, earlier = set(now.values()), {row.group for row in model.roster}
    successors = {}
    for group in earlier - present - {None}:
        moved = [now[row.id] for row in model.roster if row.group == group and row.id in now]
        if moved and (usual := max(moved, key=moved.count)) not in earlier:
            successors[group] = usual
    for table, noun in (("funds", "fund"), ("rules", "rule")):
        taken: set[str | None] = set()
        for name, record in list(data.get(table, {}).items()):
            for group in [each for each in record.get("for", ()) if each not in present]:
                record["for"] = [each for each in record["for"] if each != group]
                what = f"warning: no vehicle is in {quote(group)} any more"
                if (new := successors.get(group)) and not (table == "funds" and new in taken):
                    record["for"] = list(dict.fromkeys([*record["for"], new]))
                    taken.add(new)
                    yield f"{what}. Its vehicles are now in {quote(new)}, so the {noun} {name} is for that. Check it."
                elif record["for"]:
                    yield f"{what}, so the {noun} {name} no longer names it."
                else:  # with nothing under `for`, it would be for the whole fleet
                    del data[table][name]
                    yield f"{what}, so the {noun} {name} is left out. Your earlier model still has its figures."
