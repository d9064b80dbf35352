"""x.costs.yaml: the nonlinear terms that go with a matrix."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from itertools import pairwise
from pathlib import Path
from typing import Any

from lcp_common.base.errors import Fault, InputError, Refusal, quote
from lcp_common.exchange.terms import Term
from lcp_common.input.document import Document, KeyPath
from lcp_common.input.values import is_blank, to_plain_number
from lcp_common.input.yaml_reader import parse_yaml

FORMAT = 1

_FILE_KEYS = ("format", "matrix_sha256", "terms", "rows")
_TERM_KEYS = tuple(each.name for each in fields(Term))

RowTerms = Mapping[str, Mapping[str, Term]]
"""By row, and then by column."""


@dataclass(frozen=True)
class CostFile:
    """The terms by column name, and the checksum of the matrix that they were made for."""

    terms: Mapping[str, Term]
    matrix_sha256: str | None
    document: Document
    """For the places of faults that show only beside the matrix."""
    rows: RowTerms = field(default_factory=dict)


def cost_file_text(terms: Mapping[str, Term], matrix_sha256: str, rows: RowTerms | None = None) -> str:
    lines = [f"format: {FORMAT}", f'matrix_sha256: "{matrix_sha256}"', "terms:" if terms else "terms: {}"]
    lines += _term_lines(terms, "  ")
    if rows:
        lines.append("rows:")
        for row, own in rows.items():
            lines += [f"  {row}:", *_term_lines(own, "    ")]
    return "\n".join([*lines, ""])


def _term_lines(terms: Mapping[str, Term], indent: str) -> Iterator[str]:
    for name, term in terms.items():
        given = {key: getattr(term, key) for key in _TERM_KEYS if getattr(term, key) != getattr(Term, key)}
        yield f"{indent}{name}: {{{', '.join(f'{key}: {_written(value)}' for key, value in given.items())}}}"


def _written(value: Any) -> str:
    """YAML 1.1 readers take 1e-05 for text, and 1.0e-05 for a number."""
    return re.sub(r"(?<![.\d])(\d+)e", r"\1.0e", json.dumps(value))


def parse_cost_file(content: bytes, path: Path) -> CostFile:
    return costs_in(parse_yaml(content, path))


def costs_in(document: Document) -> CostFile:
    document = document.with_tidy_keys((), _FILE_KEYS)
    data = document.data
    if not isinstance(data, dict) or not {"terms", "rows"} & data.keys():
        remedy = "A cost file has 'format: 1' and 'terms:', then a line for each column."
        raise InputError(document.fault((), "there is no 'terms:' key", remedy))
    if data.get("format", "1") != str(FORMAT):
        problem = f"{quote(data['format'])} is not a format that this release reads"
        raise InputError(document.fault(("format",), problem, f"Upgrade, or write format: {FORMAT}."))
    rows = _names(document, ("rows",), "row names", "BUDGET: {X01: {fixed: 120}}")
    blocks: list[KeyPath] = [("terms",), *(("rows", row) for row in rows)]
    columns = {block: _names(document, block, "column names", "X01: {fixed: 120}") for block in blocks}
    for block, names in columns.items():
        for name in names:
            document = document.with_tidy_keys((*block, name), _TERM_KEYS)
    faults = [*document.faults, *document.unknown_keys((), _FILE_KEYS)]
    terms = {block: {name: _term(document, (*block, name), faults) for name in columns[block]} for block in blocks}
    if faults:
        raise InputError(*faults)
    checksum = None if is_blank(data.get("matrix_sha256")) else str(data["matrix_sha256"]).lower()
    return CostFile(terms["terms",], checksum, document, rows={row: terms["rows", row] for row in rows})


def _names(document: Document, path: KeyPath, what: str, example: str) -> list[str]:
    """The keys of a block, which may be blank or missing."""
    block = document.at(path[:-1]).get(path[-1])
    if not (is_blank(block) or isinstance(block, dict)):
        raise InputError(document.fault(path, f"expected {what}", f"Write a line for each, as in {example}."))
    return [] if is_blank(block) else list(block)


def _term(document: Document, path: KeyPath, faults: list[Fault]) -> Term:
    raw = document.at(path)
    if not isinstance(raw, dict):
        faults.append(document.fault(path, f"{quote(raw)} is not a term", "Write keys, as in {fixed: 120}."))
        return Term()
    found = document.unknown_keys(path, _TERM_KEYS)
    values: dict[str, Any] = {}
    for key in (key for key in raw if key in _TERM_KEYS):
        try:
            values[key] = _points(raw[key]) if key == "points" else to_plain_number(raw[key])
        except Refusal as refusal:
            found.append(document.fault((*path, key), refusal.problem, refusal.remedy))
    if not found and "scale" not in values:
        idle = [key for key in ("exponent", "offset") if key in values]
        found += [document.fault((*path, key), "this key has no effect without scale", "Add scale.") for key in idle]
    term = Term(**values)
    faults += found or [document.fault((*path, key), *why) for key, *why in _not_concave(term)]
    return term


def _points(raw: Any) -> tuple[tuple[float, float], ...]:
    if not isinstance(raw, list) or len(raw) < 2 or any(not isinstance(p, list) or len(p) != 2 for p in raw):
        raise Refusal("expected two or more pairs", "Write [quantity, cost] pairs: [[0, 0], [10, 30]].")
    points = tuple((to_plain_number(x), to_plain_number(y)) for x, y in raw)
    for (before, _), (after, _) in pairwise(points):
        if after <= before:
            raise Refusal(f"the quantity {after:g} follows {before:g}", "List them in rising order, each once.")
    return points


def _not_concave(term: Term) -> Iterator[tuple[str, str, str]]:
    if term.jump < 0:
        yield "fixed", f"a fixed charge of {term.jump:g} is not concave", "Write 0 or more."
    if term.exp < 0:
        yield "exp", f"{term.exp:g} is negative", "Write a cost or a demand above 0."
    if term.offset < 0:
        yield "offset", f"{term.offset:g} is negative", "Write 0 or more."
    if not 0 <= term.exponent <= 10 or (term.has_power and (term.scale > 0) != (term.exponent < 1)):
        problem = f"{term.scale:g}·x^{term.exponent:g} is not concave"
        yield "exponent", problem, "Use an exponent from 0 to 1, or from 1 to 10 with a negative scale."
    if term.quadratic > 0:
        yield "quadratic", f"{term.quadratic:g}·x² is not concave", "Write 0 or less."
    for (x, _), (before, after) in zip(term.points[1:], pairwise(term.slopes), strict=False):
        if after - before > 1e-12 * (abs(before) + abs(after)):
            problem = f"the line is not concave: its slope rises from {before:g} to {after:g} at {x:g}"
            yield "points", problem, "Each piece must be no steeper than the one before."
