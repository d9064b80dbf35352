"""The records of every model's schema, what they say of their keys, and validation in the user's language."""

from collections.abc import Iterator
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, Self, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from lcp_common.base.errors import Fault, Refusal, nearest, quote, suggest
from lcp_common.input.document import Document, KeyPath
from lcp_common.input.fields import Way
from lcp_common.input.values import is_blank
from lcp_common.input.varying import Dated


class Record(BaseModel):
    """A frozen block of keys. An unknown key is a fault; an optional key left blank takes its default."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_blank_options(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        keys = keys_of(cls)
        if not (blank := [key for key, value in data.items() if is_blank(value) and key in keys]):
            return data
        dropped = {key for key in blank if not keys[key].field.is_required() and (key, data[key]) != ("name", "null")}
        return {key: value for key, value in data.items() if key not in dropped}

    def written(self) -> dict[str, Any]:
        """The least plain data that reads back as this record: no key is at its default."""
        values = vars(self)
        keys = keys_of(type(self)).items()
        return {name: _written(value, key.way) for name, key in keys if (value := values[key.attribute]) != key.default}

    def changed(self, **values: Any) -> Self:
        """A copy with some keys set, unchecked. Unlike `model_copy`, it forgets what was worked out from the old."""
        kept = {key: getattr(self, key) for key in type(self).model_fields}
        return self.model_construct(self.model_fields_set | values.keys(), **(kept | values))

    @classmethod
    def sound_part(cls, data: Any, whole: bool = False) -> Self | None:
        """The record without its faulty optional keys, so that other checks can go on; or None.

        With `whole`, only a record with no fault at all.
        """
        for _ in range(1 if whole else 2):
            try:
                return cls.model_validate(data)
            except ValidationError as error:
                if not isinstance(data, dict):
                    break
                faulty = {details["loc"][0] for details in error.errors() if details["loc"]}
                data = {key: value for key, value in data.items() if key not in faulty}
        return None


def _written(value: Any, way: Way) -> Any:
    if isinstance(value, str | int):
        return value
    if hasattr(value, "written"):  # a record, or a value that varies
        return _written(value.written(), Way.NUMBER)
    if isinstance(value, dict):
        if way is Way.NAMES and set(value.values()) == {1}:
            return list(value)
        return {key: _written(item, way) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_written(item, way) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


class Key(NamedTuple):
    """What a schema says of one of its keys."""

    attribute: str
    field: FieldInfo
    default: Any
    is_collection: bool
    """Whether it holds several things, each with its name or its place."""
    way: Way
    """How its value is written, or each of a collection's."""
    record: type[Record] | None
    """The kind of record that it holds a collection of."""


@cache
def keys_of(schema: type[Record]) -> dict[str, Key]:
    """By their names as users write them."""
    return {field.alias or attribute: _key(attribute, field) for attribute, field in schema.model_fields.items()}


def _key(attribute: str, field: FieldInfo) -> Key:
    bare, way = _unwrapped(field.annotation, field.metadata)
    is_collection = way is Way.NUMBER and get_origin(bare) in (dict, tuple)
    if is_collection and get_origin(bare) is dict:
        _, way = _unwrapped(get_args(bare)[1], [])
    default = field.get_default(call_default_factory=True)
    return Key(attribute, field, default, is_collection, way, next(_records_in(bare), None))


def _unwrapped(annotation: Any, notes: list[Any]) -> tuple[Any, Way]:
    """A type without `Annotated` and `| None`, and the way that its notes name."""
    parts = get_args(annotation)
    if get_origin(annotation) is Annotated:
        return _unwrapped(parts[0], [*notes, *parts[1:]])
    if get_origin(annotation) in (Union, UnionType) and parts[1:] == (NoneType,):
        return _unwrapped(parts[0], notes)
    return annotation, next((note for note in notes if isinstance(note, Way)), Way.NUMBER)


def scalar_keys(schema: type[Record]) -> list[str]:
    return [name for name, key in keys_of(schema).items() if not key.is_collection]


def dated_values(record: Record) -> Iterator[tuple[KeyPath, Dated]]:
    """Each of a record's values by year, with its path in the record."""
    for name, key in keys_of(type(record)).items():
        if key.way.is_dated and (value := getattr(record, key.attribute)):
            if key.is_collection:
                yield from (((name, member), each) for member, each in value.items())
            else:
                yield (name,), value


def explanation(schema: type[Record], name: str) -> str:
    """What a key means, for messages, workbooks and the reference alike."""
    key = keys_of(schema)[name]
    sentences = [str(key.field.description)]
    if key.way.varies:
        sentences.append(key.way.value)
    if key.field.is_required():
        sentences.append("It is required")
    elif key.default not in (None, (), {}, -1):
        default = _written(key.default, key.way)
        sentences.append(f"The default is {str(default).lower() if isinstance(default, bool) else default}")
    return ". ".join(sentences)


def example(schema: type[Record], name: str) -> str:
    """A value for a key, as YAML writes it on one line."""
    (written,) = keys_of(schema)[name].field.examples or [""]
    return str(written)


def with_tidy_keys(document: Document, schema: type[Record], path: KeyPath = ()) -> Document:
    """The document with the keys of all its records as the schema spells them."""
    document = document.with_tidy_keys(path, keys_of(schema))
    for name, key in keys_of(schema).items():
        if key.record:
            for member in members_of(document.at(path), name):
                document = with_tidy_keys(document, key.record, (*path, name, member))
    return document


def members_of(data: Any, key: str) -> list[Any]:
    """The names in the block, or the positions in the list, that raw input has under `key`."""
    return [*part_of(data, key, dict), *range(len(part_of(data, key, list)))]


class Flaw(NamedTuple):
    """A fault at a path in the model. The document knows the line or the cell."""

    path: KeyPath
    problem: str
    remedy: str


def part_of(data: Any, key: str, kind: type) -> Any:
    """What raw input has under `key`, or an empty `kind` if that is missing or of the wrong shape."""
    return data[key] if isinstance(data, dict) and isinstance(data.get(key), kind) else kind()


RecordT = TypeVar("RecordT", bound=Record)


def validate(schema: type[RecordT], document: Document) -> tuple[RecordT | None, list[Fault]]:
    try:
        return schema.model_validate(document.data), []
    except ValidationError as error:
        return None, [document.fault(*problem) for problem in _problems(schema, error.errors())]


def _problems(schema: type[Record], errors: list[ErrorDetails]) -> Iterator[Flaw]:
    # A misspelt required key is one mistake, not an unknown key and a missing one.
    misspelt = {
        (*error["loc"][:-1], nearest(str(error["loc"][-1]), keys_of(_record_at(schema, error["loc"][:-1]))))
        for error in errors
        if error["type"] == "extra_forbidden"
    }
    for error in errors:
        emptied = error["type"] == "too_short" and error["input"]  # by its items' faults, which are reported
        if not (emptied or (error["type"] == "missing" and error["loc"] in misspelt)):
            path = tuple(part for part in error["loc"] if part != "[key]")
            if isinstance(refusal := error.get("ctx", {}).get("error"), Refusal):
                yield Flaw(path if refusal.part is None else (*path, refusal.part), refusal.problem, refusal.remedy)
            else:
                yield Flaw(path, *_explain(schema, path, error))


def _explain(schema: type[Record], path: KeyPath, error: ErrorDetails) -> tuple[str, str]:
    value = "nothing" if is_blank(error["input"]) else quote(error["input"])
    context = error.get("ctx", {})
    match error["type"]:
        case "extra_forbidden":
            return "unknown key", _remedy_for_key(schema, path, error["input"])
        case "missing" if isinstance(path[-1], str):
            about = keys_of(_record_at(schema, path[:-1]))[path[-1]].field.description
            return "this key is required", f"Add it: {about}."
        case "missing" | "too_long":
            return "the list has the wrong length", "Write two values, as in [1965, 1969]."
        case "too_short":
            return "it is empty", "Give at least one."
        case "literal_error":
            return f"{value} is not a choice here", f"Write {context['expected']}."
        case "tuple_type":
            return f"found {value} where a list belongs", "Write [a, b], or a line with '- ' for each item."
        case "dict_type" | "model_type":
            return f"found {value} where a block of keys belongs", "Write 'key: value' lines, indented alike."
    return f"{value}: {error['msg']}", "Correct the value."


def _remedy_for_key(schema: type[Record], path: KeyPath, value: object) -> str:
    key = str(path[-1])
    here = _record_at(schema, path[:-1])
    if key[:1].isdigit() and is_blank(value):
        return "A comma inside { } starts a new key: write numbers as 1200 or 1.5, with no comma."
    for record in _records_in(schema):
        if record is not here and key in keys_of(record):
            return f"It is a key of a {record.__name__.lower()}: check its indentation."
    return suggest(key, keys_of(here))


def _record_at(schema: type[Record], path: KeyPath) -> type[Record]:
    """The kind of record that `path` leads to. Between records stands one name or list position."""
    for key in path[::2]:
        schema = next(_records_in(schema.model_fields[str(key)].annotation))
    return schema


def _records_in(annotation: Any) -> Iterator[type[Record]]:
    parts = get_args(annotation)
    if not parts and isinstance(annotation, type) and issubclass(annotation, Record):
        yield annotation
        parts = tuple(field.annotation for field in annotation.model_fields.values())
    for part in parts:
        yield from _records_in(part)
