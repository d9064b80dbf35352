"""YAML to a Document.

Every scalar stays text, so that a vehicle named NO or 007 keeps its name; the schema decides what is a number.
The tree is built from the parser's events because a loader hides repeated keys and has no limits.
"""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from lcp_common.base.errors import Fault, InputError, bad_input, quote
from lcp_common.base.files import MEGABYTE, decode, encoding_notes
from lcp_common.input.document import Document, KeyPath, dotted
from lcp_common.input.values import cleaned

YAML_ENDINGS = (".yaml", ".yml", ".json")
LARGEST_YAML = 64 * MEGABYTE
DEEPEST_NESTING = 32
MOST_VALUES = 4_000_000
_MOST_NOTES = 3

_TOO_DEEP = f"nesting is over the limit of {DEEPEST_NESTING}", "Check the brackets."
_TOO_MANY = f"the file, with its aliases written out, is over the limit of {MOST_VALUES:,} values", "Make it smaller."
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_ESCAPES = re.compile(r"\\\\|(\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})", re.IGNORECASE)
_NUMBER_SIGN = re.compile(r" +#\d\S*")
_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq")}


def parse_yaml(content: bytes, path: Path) -> Document:
    # Text pasted from a web page or a word processor is indented with no-break spaces.
    text = decode(content, path).replace("\u00a0", " ")
    if max(text.count(","), text.count("\n")) > MOST_VALUES:  # far quicker than finding out by parsing
        raise bad_input(path, *_TOO_MANY)
    if text.lstrip().startswith("{"):  # JSON spells a character such as an emoji as two escapes, which YAML refuses
        text = _ESCAPES.sub(lambda found: json.loads(f'"{found[0]}"') if found[1] else found[0], text)
    try:
        document = _Tree(str(path), text).document()
        return replace(document, notes=(*encoding_notes(content, path), *document.notes))
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, path) from None
    except yaml.YAMLError:
        lines = enumerate(text.split("\n"), 1)
        line = next((number for number, line in lines if not line.replace("\t", "").isprintable()), 1)
        raise bad_input(f"{path}, line {line}", "there is a control character", "Delete it.") from None


def parse_value(text: str, place: str) -> Any:
    """A list or a block that was written on one line, somewhere other than a YAML file."""
    try:
        document = parse_yaml(text.encode(errors="replace"), Path())
        if document.faults:
            raise InputError(*document.faults)
    except InputError as error:
        raise InputError(*(replace(fault, place=place) for fault in error.faults)) from None
    return document.data


def _syntax_error(error: yaml.MarkedYAMLError, text: str, path: Path) -> InputError:
    lines = text.split("\n")
    line = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    problem = f"this is not valid YAML: {error.problem}"
    if error.context_mark and error.context_mark.line != line:
        problem += f" ({error.context} that starts on line {error.context_mark.line + 1})"
    remedy = "Check the indentation and the brackets, and put quotes round text that has punctuation."
    if "nesting depth" in problem:  # the parser's own limit, met while it looks ahead
        problem, remedy = _TOO_DEEP
    elif "\t" in lines[line]:
        remedy = "Use spaces, not tabs."
    return bad_input(f"{path}, line {line + 1}", problem, remedy)


class _Tree:
    """Builds dicts, lists and text from the parser's events, noting the line of each part."""

    def __init__(self, source: str, text: str) -> None:
        self.source = source
        self.events: Any = yaml.parse(text, Loader=_LOADER)
        self.lines = text.split("\n") if re.search(r" #\d", text) else []
        self.notes: list[str] = []
        self.places: dict[KeyPath, str] = {(): f"{source}, line 1"}
        self.faults: list[Fault] = []
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.count = 0

    def document(self) -> Document:
        roots = []
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and (root := self.node(event, ())):
                roots.append(root)
            if len(roots) > 1:
                raise self.error(event, "a second document starts here", "Remove the '---' line above it.")
        return Document(
            self.source, roots[0] if roots else "", self.places, tuple(self.faults), tuple(self.notes[:_MOST_NOTES])
        )

    def node(self, event: Any, path: KeyPath) -> Any:
        if type(event) is yaml.AliasEvent:
            return self.alias(event)
        if event.tag and event.tag not in _PLAIN_TAGS:
            raise self.error(event, f"the tag {quote(event.tag)} is not allowed", "Remove it, or quote the text.")
        before = self.count
        self.grow(event, 1)
        if type(event) is yaml.ScalarEvent:
            value: Any = cleaned(event.value)
            if self.lines:
                self.note_a_cut_name(event)
        elif len(path) >= DEEPEST_NESTING:
            raise self.error(event, *_TOO_DEEP)
        elif type(event) is yaml.SequenceStartEvent:
            value = self.sequence(event, path)
        else:
            value = self.mapping(path)
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - before
        return value

    def note_a_cut_name(self, event: Any) -> None:
        """In `Unit #12`, YAML takes `#12` for a comment."""
        end = event.end_mark
        line = self.lines[end.line] if end.line < len(self.lines) else ""
        if not event.style and (cut := _NUMBER_SIGN.match(line, end.column)):
            problem = f"{quote(cut[0].strip())} starts a comment, so the value is {quote(event.value)}"
            self.notes.append(f"{self.place(event)}: {problem}. If it is part of a name, put quotes round that.")

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise self.error(event, f"*{event.anchor} refers to nothing", "Define it above, or quote the text.")
        value, size = self.anchors[event.anchor]
        self.grow(event, size)
        return value

    def grow(self, event: Any, size: int) -> None:
        self.count += size
        if self.count > MOST_VALUES:
            raise self.error(event, *_TOO_MANY)

    def sequence(self, start: Any, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while type(event := next(self.events)) is not yaml.SequenceEndEvent:
            here = (*path, len(items))
            if not start.flow_style or event.start_mark.line != start.start_mark.line:
                self.places[here] = self.place(event)
            items.append(self.node(event, here))
        return items

    def mapping(self, path: KeyPath) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        merges: list[dict[str, Any]] = []
        while type(event := next(self.events)) is not yaml.MappingEndEvent:
            key = self.node(event, (*path, ""))
            if not isinstance(key, str):
                raise self.error(event, "a key is a list or a block", "Put quotes round the name.")
            if key == "<<" and not getattr(event, "style", None):
                merges.append(self.merge(event, path))
                continue
            here = (*path, key)
            if key in entries:
                problem = f"{dotted(here)} is given twice, here and on {self.places[here].rpartition(', ')[2]}"
                self.faults += self.error(event, problem, "Keep one, or add them up.").faults
            self.places[here] = self.place(event)
            entries[key] = self.node(next(self.events), here)
        supplied: dict[str, Any] = {}
        for key, value in (item for merge in merges for item in merge.items() if item[0] not in entries):
            if supplied.setdefault(key, value) != value:
                problem = f"{dotted((*path, key))} comes from two '<<' lines, with different values"
                self.faults.append(
                    Fault(self.places.get(path, self.source), problem, "Give the key its own value here.")
                )
        return entries | supplied

    def merge(self, event: Any, path: KeyPath) -> dict[str, Any]:
        """What one `<<: *anchor` supplies, for the keys that its mapping leaves out. In a list, the first wins."""
        given = self.node(next(self.events), path)
        supplied: dict[str, Any] = {}
        for block in given if isinstance(given, list) else [given]:
            if not isinstance(block, dict):
                raise self.error(event, "'<<' does not refer to a block of keys", "Write it as <<: *name.")
            for key, value in block.items():
                supplied.setdefault(key, value)
        return supplied

    def error(self, event: Any, problem: str, remedy: str) -> InputError:
        return bad_input(self.place(event), problem, remedy)

    def place(self, event: Any) -> str:
        return f"{self.source}, line {event.start_mark.line + 1}"
