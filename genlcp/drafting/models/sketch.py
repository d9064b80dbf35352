"""A model that is being drafted, with a remark on each value that is not simply the export's."""

import math
from collections.abc import Iterable, Mapping, Sized
from itertools import compress
from typing import Any, NamedTuple

from genlcp.drafting.units import Units
from genlcp.forms.yaml_writer import flow
from lcp_common.base.errors import counted
from lcp_common.input.document import ASSUMED, KeyPath
from lcp_common.input.varying import curve_in_words, is_a_curve

USUAL_PRACTICE = "replace at end of life"
_USUAL_PRACTICE = "the usual practice, in which each vehicle is replaced just as its life ends, whatever the budget"
_DEFAULTS = (("count", 1), ("low_use", False))


class Estimate(NamedTuple):
    """A value for a key, and where it comes from."""

    key: str
    value: Any
    remark: str = ""
    weight: float = 0.0
    """For an assumed value, roughly how much of the plan rests on it. The heaviest are put first for correcting."""
    is_fitted: bool = False

    @property
    def is_assumed(self) -> bool:
        return self.remark.startswith(ASSUMED)


def assumed(key: str, value: Any, why: str, weight: float = 0.0) -> Estimate:
    return Estimate(key, value, f"{ASSUMED}: {why}", weight)


def fitted(key: str, value: Any, source: str) -> Estimate:
    return Estimate(key, value, source, is_fitted=True)


class Sketch:
    """`data` is shaped like the YAML."""

    def __init__(self, name: str, units: Units, years: range) -> None:
        self.units = units
        self.data: dict[str, Any] = {"name": name, "years": [years[0], years[-1]], "gap": "0.1%", "vehicles": {}}
        self.remarks: dict[KeyPath, str] = {
            ("gap",): "the search stops once no plan can be cheaper by this share",
            ("scenarios", USUAL_PRACTICE): _USUAL_PRACTICE,
        }
        self._guesses: dict[str, Estimate] = {}
        # It moves a plan about as much as the life of a class that is a fiftieth of the spending.
        self.enter(
            (),
            [
                assumed(
                    "discount_rate",
                    "4%",
                    "the yearly return that your money could earn elsewhere, above inflation",
                    0.02,
                )
            ],
        )

    def enter(self, path: KeyPath, estimates: Iterable[Estimate]) -> None:
        """Put values into the record at `path`, which is made if it is not there."""
        record = self.data
        for part in path:
            record = record[part] if isinstance(part, int) else record.setdefault(part, {})  # type: ignore[index]
        names = ["roster", record["id"]] if path[:1] == ("roster",) else list(map(str, path))
        for estimate in estimates:
            record[estimate.key] = estimate.value
            if estimate.remark:
                self.remarks[*path, estimate.key] = estimate.remark
            if estimate.is_assumed or estimate.is_fitted:
                self.record(".".join([*names, estimate.key]), estimate)

    def record(self, path: str, guess: Estimate) -> None:
        self._guesses[path] = guess

    def free_name(self, name: str) -> str:
        return self.free_name(f"{name} (new)") if name in self.data["vehicles"] else name

    def copy_type(self, name: str, new: str) -> None:
        for key, value in self.data["vehicles"][name].items():
            plain = Estimate(key, value, self.remarks.get(("vehicles", name, key), ""))
            self.enter(("vehicles", new), [self._guesses.get(f"vehicles.{name}.{key}", plain)._replace(weight=0.0)])

    def move_rows(self, which: Iterable[bool], new_type: str) -> None:
        for row in compress(self.data["roster"], which):
            row["type"] = new_type

    def add_roster(self, rows: Iterable[Mapping[Any, Any]]) -> None:
        """One for each of the export's vehicles, in their order."""
        self.data["roster"] = [{key: value for key, value in row.items() if _is_known(key, value)} for row in rows]
        numbers = {place: at for at, place in enumerate(self.units.table.index)}
        for (place, key), what in self.units.assumed.items():
            at = numbers[place]
            if key == "id":
                self.remarks["roster", at, key] = what
            else:
                self.enter(("roster", at), [assumed(key, int(self.data["roster"][at][key]), what)])

    def finished(self) -> dict[str, Any]:
        guesses = sorted(self._guesses.items(), key=lambda item: -item[1].weight)
        records: dict[str, dict[str, Any]] = {"assumed": {}, "fitted": {}}
        for path, guess in guesses:
            entry = {"value": _as_one_cell(guess.value), "why": guess.remark.removeprefix(f"{ASSUMED}: ")}
            records["fitted" if guess.is_fitted else "assumed"][path] = entry
        return self.data | records


def _as_one_cell(value: Any) -> str:
    if is_a_curve(value):
        return curve_in_words({key: str(figure) for key, figure in value.items()})
    return flow(value, as_typed=True)


def _is_known(key: str, value: object) -> bool:
    return value != "" and not (isinstance(value, float) and math.isnan(value)) and (key, value) not in _DEFAULTS


def vehicles_of_the_export(rows: Sized) -> str:
    return f"{counted(len(rows), 'vehicle')} of the export"


def rounded(amount: float, digits: int = 4) -> float:
    """To so many significant digits, and as a whole number if it is one."""
    value = float(f"{amount:.{digits}g}")
    return int(value) if value.is_integer() else value


def percent(share: float) -> str:
    return f"{rounded(100 * share, 2)}%"
