"""Which of a model's values are still the ones that its draft guessed."""

from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from lcp_common.base.errors import InputError
from lcp_common.fleet.schema.evidence import MEASURED, Assumption
from lcp_common.fleet.schema.model import Fleet, once_for_each_model
from lcp_common.fleet.schema.roster import OwnedVehicle
from lcp_common.input.schema import Key, Record, keys_of
from lcp_common.input.yaml_reader import parse_value

PRICE_RISE = "roster.*.price"
"""The path under which a draft records the yearly rate by which it raised the prices that were paid."""
SAME_AS = "the same as for "
"""Starts the reason for a guess that was copied from another type, whose name follows."""
ELECTRIC_TARGET = "electric target"
"""The name of the rule in which an electric draft lets the planner set one."""
LITTLE_USE = "6,000 miles (9,700 km)"
_LITTLE_USE = {None: 6000, "miles": 6000, "km": 9700}
"""In a year. It is the threshold by which the City of Sacramento's auditor judged its fleet."""
_UNREADABLE = object()


class Subject(NamedTuple):
    """What a path leads to: a key of the model itself, or of one record in one of its tables."""

    table: str | None
    owner: str | None
    """The record's name, or for the roster its id."""
    key: str

    @staticmethod
    def of(path: str) -> "Subject":
        """A name may hold points, but neither a table nor a key does."""
        table, _, rest = path.partition(".")
        owner, _, key = rest.rpartition(".")
        return Subject(table, owner, key) if rest else Subject(None, None, path)

    @property
    def schema(self) -> type[Record] | None:
        """None if no model has such a key."""
        holder = keys_of(Fleet).get(self.table or "")
        schema = Fleet if self.table is None else holder.record if holder else None
        return schema if schema and self.key in keys_of(schema) else None

    @property
    def about(self) -> Key | None:
        return keys_of(self.schema)[self.key] if self.schema else None

    def read(self, written: Any) -> Any:
        """A value for this key, as the schema would hold it. Two ways to write one value give equal results."""
        if self.schema is None:
            return _UNREADABLE
        try:
            is_a_block = isinstance(written, str) and written.startswith(("{", "["))
            return _reader(self.schema, self.key).validate_python(parse_value(written, "") if is_a_block else written)
        except (ValidationError, InputError):
            return _UNREADABLE


@cache
def _reader(schema: type[Record], key: str) -> TypeAdapter[Any]:
    field = keys_of(schema)[key].field
    kind: Any = Annotated[field.annotation, *field.metadata, key]
    return TypeAdapter(kind)


@once_for_each_model
def still_assumed(fleet: Fleet) -> dict[str, Subject]:
    """By path, in the order of the model's record. A value that is gone, or has been changed, is not among them."""
    return unchanged(fleet, fleet.assumed)


def unchanged(fleet: Fleet, drafted: Mapping[str, Assumption]) -> dict[str, Subject]:
    """Those of a draft's values that the model still has."""
    rows = {row.id: row for row in fleet.roster}
    found = {}
    for path, assumption in drafted.items():
        subject = Subject.of(path)
        if about := subject.about:
            record: Record | None = fleet
            if subject.table:
                table = rows if subject.table == "roster" else getattr(fleet, subject.table)
                record = table.get(subject.owner or "") if isinstance(table, dict) else None
            if record is not None and getattr(record, about.attribute) == subject.read(assumption.value):
                found[path] = subject
    return found


def has_a_measured_distance(fleet: Fleet, row: OwnedVehicle) -> bool:
    """Whether a row's yearly distance is from the records or from the planner, and is no estimate of a draft's."""
    if row.distance is None or f"roster.{row.id}.distance" in still_assumed(fleet):
        return False
    evidence = fleet.evidence.get(row.id)
    if evidence and evidence.distance is not None:
        return evidence.distance_from in MEASURED or evidence.distance != row.distance
    # Earlier releases kept no evidence, but their estimate can be worked out again.
    age = max(fleet.first_year - row.year, 1)
    return not (row.id in fleet.last_export and row.odometer and abs(row.odometer / age - row.distance) <= 1)


def goes_little(fleet: Fleet, row: OwnedVehicle) -> bool:
    """A type that does not say what its distances are in is taken to be in miles. Hours are not judged."""
    least = _LITTLE_USE.get(fleet.vehicles[row.type].distance_unit, 0)
    return row.distance is not None and row.distance < least and has_a_measured_distance(fleet, row)


def is_price_guessed(fleet: Fleet, row: OwnedVehicle) -> bool:
    path = f"vehicles.{row.type}.unit_cost" if row.price is None else f"roster.{row.id}.price"
    return path in still_assumed(fleet)


def in_words(subject: Subject) -> str:
    """Such as `the life of Sedan`."""
    if subject == ("rules", ELECTRIC_TARGET, "at_least"):
        return f"the {ELECTRIC_TARGET}"
    what = _WORDS.get(subject.key, subject.key.replace("_", " "))
    owner = f"vehicle {subject.owner}" if subject.table == "roster" else subject.owner
    return f"the {what} of {owner}" if owner else f"the {what}"


_WORDS = {
    "unit_cost": "price",
    "operating_cost": "running cost",
    "distance_cost": "upkeep by distance",
    "life_distance": "life in distance",
    "distance": "yearly distance",
    "per_distance": "energy use",
    "min_age": "least age at sale",
    "year": "year of purchase",
    "at_least": "least share",
    "emits": "emissions",
}
