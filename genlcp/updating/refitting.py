"""Bringing up to date what a model has learnt from the fleet's records. What the planner has typed stays."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

from lcp_common.base.errors import a_few
from lcp_common.fleet.assumed import Subject, still_assumed, unchanged
from lcp_common.fleet.schema.model import Fleet

_OF_THE_DISTANCE = ("distance", "distance_from")


class Refitting:
    """`data` is the next model, which is changed in place, and `fresh` is a draft from the new export and records."""

    def __init__(self, model: Fleet, data: dict[str, Any], fresh: Mapping[str, Any]) -> None:
        self.model = model
        self.data = data
        self.fresh = fresh
        self.as_drafted = {*still_assumed(model), *unchanged(model, model.fitted)}

    def run(self) -> Iterator[str]:
        self.data["evidence"] = dict(self._evidence())
        refitted: dict[str, None] = {}
        kept: dict[str, None] = {}
        for path in self.fresh.get("fitted", {}):
            table, owner, key = Subject.of(path)
            if not (table and owner and owner in self.data.get(table, {})):
                continue
            if owner not in getattr(self.model, table):
                if key in self.data[table][owner]:
                    self._take(path)
            elif self._refit(path):
                refitted[owner] = None
            elif key in ("operating_cost", "distance_cost"):
                kept[owner] = None
        if refitted:
            yield f"the costs of these are fitted to your records again: {a_few(list(refitted))}."
        if kept:
            yield f"these types keep the running costs that they had, and are not fitted again: {a_few(list(kept))}."

    def _evidence(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """A row that keeps an earlier distance also keeps the word on where that came from.

        The evidence of a row that the planner has deleted stays, in case the row is typed in again.
        """
        old, new = (each.get("evidence", {}) for each in (self.data, self.fresh))
        exported = {row["id"] for row in self.fresh["roster"]}
        for row in self.data["roster"]:
            before = old.get(row["id"], {})
            now = new.get(row["id"], {}) if row["id"] in exported else before
            if "distance" in row and row["distance"] == before.get("distance") != now.get("distance"):
                now = now | {key: before[key] for key in _OF_THE_DISTANCE if key in before}
            if now:
                yield row["id"], now
        deleted = exported - {row["id"] for row in self.data["roster"]}
        yield from ((name, own) for name, own in old.items() if name in deleted)

    def _refit(self, path: str) -> bool:
        table, owner, key = Subject.of(path)
        own, drafted = self.data[table or ""][owner], self.fresh[table or ""][owner]
        if own.get("distance_unit") not in (None, drafted.get("distance_unit")):
            return False
        if key == "per_distance" and not drafted[key].keys() <= self.model.resources.keys():
            return False
        if path in self.as_drafted:
            self._take(path)
            return True
        if key == "distance_cost" and key not in own and f"vehicles.{owner}.operating_cost" in self.as_drafted:
            self._go_by_distance(str(owner))
            return True
        return False

    def _go_by_distance(self, name: str) -> None:
        """For a type whose upkeep was a share of its price, until its records showed distances."""
        own, drafted = self.data["vehicles"][name], self.fresh["vehicles"][name]
        keys = ["operating_cost", "distance_cost", *(key for key in ("distance", "distance_unit") if key not in own)]
        if f"vehicles.{name}.urgency" in self.as_drafted:
            keys += ["urgency", "urgency_of"]
        if not (own.get("per_distance") or own.get("uses")):
            keys.append("per_distance")
            for resource in drafted.get("per_distance", {}).keys() - self.data.setdefault("resources", {}).keys():
                self.data["resources"][resource] = dict(self.fresh["resources"][resource])
                self._take(f"resources.{resource}.price")
        for key in keys:
            self._take(f"vehicles.{name}.{key}")

    def _take(self, path: str) -> None:
        """The draft's value, or its lack of one, with the word on whether it is assumed or fitted."""
        table, owner, key = Subject.of(path)
        own, drafted = self.data[table or ""][owner], self.fresh[table or ""][owner]
        if key in drafted:
            own[key] = copy.deepcopy(drafted[key])
        else:
            own.pop(key, None)
        for record in ("assumed", "fitted"):
            entries = self.data.setdefault(record, {})
            if path in self.fresh.get(record, {}):
                entries[path] = self.fresh[record][path]
            else:
                entries.pop(path, None)
