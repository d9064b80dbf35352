"""What an update's draft takes over from the model, so that rows which have not changed come out as they did."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from genlcp.drafting.cells.amounts import KILOMETRES, MILES
from genlcp.drafting.columns import Columns
from genlcp.drafting.export import Export
from genlcp.drafting.record import read_note
from lcp_common.fleet.schema.model import Fleet


@dataclass(frozen=True)
class Earlier:
    """It is empty for a first draft."""

    model: Fleet | None = None
    exported: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """What the last export said of each vehicle, by its id."""

    @staticmethod
    def of(model: Fleet | None) -> "Earlier":
        notes = model.last_export if model else {}
        return Earlier(model, {unit: base for unit, note in notes.items() if (base := read_note(note))})

    def spellings(self, key: str) -> set[str]:
        """The names of the types or of the groups. A new export may write them with other capitals."""
        rows = self.model.roster if self.model else ()
        return {base[key] for base in self.exported.values() if base[key]} or {getattr(row, key) or "" for row in rows}

    @property
    def distance_unit(self) -> str | None:
        """Earlier releases named it only in their reason for a guess."""
        if self.model is None:
            return None
        named: list[str] = [each.distance_unit or "" for each in self.model.vehicles.values()]
        named += [(guess.why or "").removeprefix("in ").partition(";")[0] for guess in self.model.assumed.values()]
        return next((each for each in named if each in (MILES, KILOMETRES)), None)

    def with_the_same_types(self, export: Export, columns: Columns) -> Columns:
        """A later release may prefer another column of categories than the one that the model was drafted from."""
        known = {name.casefold() for name in self.spellings("type")}
        candidates = columns.all_for("type")
        shares = {each: export.sample(each).str.casefold().isin(known).mean() for each in candidates}
        if not candidates[1:] or shares[best := max(shares, key=shares.__getitem__)] < 0.5:
            return columns
        others = [each for each in candidates if each != best]
        return replace(columns, taken=columns.taken | {"type": best}, runners_up=columns.runners_up | {"type": others})
