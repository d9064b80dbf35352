"""The building blocks of every model's schema, and validation that speaks the user's language."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Annotated, Any, NamedTuple, Self, TypeVar, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from common.document import Document, KeyPath
from common.errors import Fault, Refusal, nearest, quote, suggest
from common.values import is_blank, to_name, to_number, to_truth, to_whole_number


def within(low: float, high: float, remedy: str, convert: Callable[[object], float] = to_number) -> BeforeValidator:
    """A validator for a number from `low` to `high`, both included."""

    def check(value: object) -> float:
        number = convert(value)
        if not low <= number <= high:
            raise Refusal(f"{quote(value)} is too {'small' if number < low else 'large'}", remedy)
        return number

    return BeforeValidator(check)


Name = Annotated[str, BeforeValidator(to_name)]
Truth = Annotated[bool, BeforeValidator(to_truth)]
Number = Annotated[float, BeforeValidator(to_number)]
Amount = Annotated[float, within(0, math.inf, "Write 0 or more.")]
Share = Annotated[float, within(0, 1, "Write a share from 0 to 1, such as 0.9 or 90%.")]
PositiveShare = Annotated[float, within(1e-9, 1, "Write a number above 0 and at most 1, such as 0.9.")]
Year = Annotated[int, within(0, 9999, "Write a year such as 2027.", to_whole_number)]
Unit = Annotated[Name | None, Field(description="the unit of money: a label for reports")]
Scenarios = Annotated[
    dict[Name, Annotated[dict[str, Any], BeforeValidator(lambda changes: {} if is_blank(changes) else changes)]],
    Field(description="name: {path: value}, the changes that each scenario makes"),
]


def lower_case(value: object) -> object:
    return value.lower() if isinstance(value, str) else value


class Record(BaseModel):
    """A frozen block of keys. An unknown key is a fault; an optional key left blank takes its default."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_blank_options(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        blank = [key for key, value in data.items() if is_blank(value) and key in cls.model_fields]
        dropped = {
            key for key in blank if not cls.model_fields[key].is_required() and (key, data[key]) != ("name", "null")
        }
        return {key: value for key, value in data.items() if key not in dropped}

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


@cache
def record_within(schema: type[Record], key: str) -> tuple[type[Record] | None, bool]:
    """The kind of record that a key holds a collection of, if any; and whether it is a collection at all."""
    annotation = schema.model_fields[key].annotation
    return next(_records_in(annotation), None), get_origin(annotation) in (dict, tuple)


def scalar_keys(schema: type[Record]) -> list[str]:
    return [key for key in schema.model_fields if not record_within(schema, key)[1]]


def explanation(schema: type[Record], key: str) -> str:
    """What a key means, for messages, workbooks and the reference alike."""
    field = schema.model_fields[key]
    if field.is_required():
        return f"{field.description}. Required"
    if field.default_factory or field.default in (None, (), -1):
        return str(field.description)
    default = f"{field.default:g}" if isinstance(field.default, float) else str(field.default)
    return f"{field.description}. If blank, {default.lower() if isinstance(field.default, bool) else default}"


def with_tidy_keys(document: Document, schema: type[Record], path: KeyPath = ()) -> Document:
    """The document with the keys of all its records as the schema spells them."""
    document = document.with_tidy_keys(path, schema.model_fields)
    for key in schema.model_fields:
        inner, block = record_within(schema, key)[0], document.at(path)
        items = block.get(key) if inner and isinstance(block, dict) else None
        for name in items if isinstance(items, dict) else range(len(items)) if isinstance(items, list) else ():
            document = with_tidy_keys(document, inner or schema, (*path, key, name))
    return document


class Problem(NamedTuple):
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


def _problems(schema: type[Record], errors: list[ErrorDetails]) -> Iterator[Problem]:
    # A misspelt required key is one mistake, not an unknown key and a missing one.
    misspelt = {
        (*error["loc"][:-1], nearest(str(error["loc"][-1]), _record_at(schema, error["loc"][:-1]).model_fields))
        for error in errors
        if error["type"] == "extra_forbidden"
    }
    for error in errors:
        emptied = error["type"] == "too_short" and error["input"]  # by its items' faults, which are reported
        if not (emptied or (error["type"] == "missing" and error["loc"] in misspelt)):
            path = tuple(part for part in error["loc"] if part != "[key]")
            yield Problem(path, *_explain(schema, path, error))


def _explain(schema: type[Record], path: KeyPath, error: ErrorDetails) -> tuple[str, str]:
    value = "nothing" if is_blank(error["input"]) else quote(error["input"])
    context = error.get("ctx", {})
    if isinstance(refusal := context.get("error"), Refusal):
        return refusal.problem, refusal.remedy
    match error["type"]:
        case "extra_forbidden":
            return "unknown key", _remedy_for_key(schema, path, error["input"])
        case "missing" if isinstance(path[-1], str):
            about = _record_at(schema, path[:-1]).model_fields[path[-1]].description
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
    key, here = str(path[-1]), _record_at(schema, path[:-1])
    if key[:1].isdigit() and is_blank(value):
        return "A comma inside { } starts a new key: write numbers as 1200 or 1.5, with no comma."
    for record in _records_in(schema):
        if record is not here and key in record.model_fields:
            return f"It is a key of a {record.__name__.lower()}: check its indentation."
    return suggest(key, here.model_fields)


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
