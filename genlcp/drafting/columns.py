"""Which column of an export holds what. A doubt is put to the user, and never settled by a guess."""

import re
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from genlcp.drafting.cells import amounts_of, years_of
from genlcp.drafting.export import Export
from genlcp.drafting.headings import MEANINGS, PERHAPS, REQUIRED, rank_of
from lcp_common.base.errors import Fault, InputError, a_few, quote, suggest
from lcp_common.input.document import tidy

_SAMPLE = 500
_FUEL = re.compile(r"ice|[bhp]?h?ev|fcev|cng|lng|lpg|e85|gas(oline)?|petrol|unleaded|diesel|hybrid|electric", re.I)
_ANY_YEAR = 2099


@dataclass
class Columns:
    """The heading that is taken for each key, and those that could have been."""

    taken: dict[str, str] = field(default_factory=dict)
    runners_up: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def find_columns(export: Export, chosen: Mapping[str, str]) -> Columns:
    columns = Columns()
    faults = []
    for key, heading in chosen.items():
        if found := _named(export, heading):
            columns.taken[key] = found
        elif heading:
            problem = f"{export.source} has no column headed {quote(heading)}"
            faults.append(Fault(f"--column {key}", problem, suggest(heading, export.table.columns)))
        elif key in REQUIRED and key != "id":
            faults.append(Fault(f"--column {key}", f"a draft needs the {key} of each vehicle", "Name its column."))
    for key in (key for key in MEANINGS if key not in chosen):
        free = [heading for heading in export.table.columns if heading not in columns.taken.values()]
        ranks = {heading: rank for heading in free if (rank := rank_of(heading, key)) is not None}
        fitting = sorted((heading for heading in ranks if _fits(export, heading, key)), key=ranks.__getitem__)
        if fitting and not (doubtful := _in_doubt(export, key, fitting, ranks)):
            columns.taken[key], *others = fitting
            columns.runners_up[key] = [heading for heading in others if ranks[heading] != PERHAPS]
        elif key in REQUIRED:
            faults.append(_question(export, key, doubtful if fitting else []))
        elif fitting:
            columns.notes.append(f"warning: {_question(export, key, doubtful)} Until then, none is used.")
        else:
            columns.notes += _unreadable(export, key, ranks)
    if faults:
        raise InputError(*faults)
    columns.notes.insert(0, _account(export, columns))
    return columns


def _named(export: Export, heading: str) -> str | None:
    if heading in export.table.columns:
        return heading
    return next((each for each in export.table.columns if tidy(each) == tidy(heading)), None)


def _in_doubt(export: Export, key: str, fitting: list[str], ranks: Mapping[str, int]) -> list[str]:
    """The headings to ask about, the likeliest first; none if the first that fits can simply be taken."""
    first, *others = fitting
    if key == "type" and others and _is_no_class(export, first):
        return [*others, first]
    best = [heading for heading in fitting if ranks[heading] == ranks[first]]
    return best if len(best) > 1 or ranks[first] == PERHAPS else []


def _unreadable(export: Export, key: str, headings: Iterable[str]) -> Iterator[str]:
    for heading in headings:
        if values := [text for text in export.table[heading] if text]:
            reason = f"it has values such as {quote(values[0])}"
            yield f"warning: {export.source}: {quote(heading)} is not taken for {key}, since {reason}."


def _fits(export: Export, heading: str, key: str) -> bool:
    """Whether most of a column's values could be what its heading suggests."""
    cells = export.table[heading]
    filled = cells[cells != ""].head(_SAMPLE)
    if filled.empty or (key in ("id", "type") and 4 * (cells != "").sum() < len(cells)):
        return False
    if key in ("type", "group"):
        return True
    if key == "id":
        return 2 * filled.nunique() > len(filled)
    values = years_of(filled, _ANY_YEAR) if key in ("year", "due") else amounts_of(filled, export.decimal_marks)
    return bool(2 * values.count() >= len(filled) and values.max() > 0)


def _is_no_class(export: Export, heading: str) -> bool:
    """`Vehicle type` often says how it is driven, and `Asset type` only that it is a vehicle."""
    cells = export.table[heading]
    return bool(cells.str.fullmatch(_FUEL).mean() > 0.5 or cells.nunique() == 1)


def _question(export: Export, key: str, candidates: Sequence[str]) -> Fault:
    about = f"{key} ({MEANINGS[key].about})"
    if candidates:
        problem = f"the {about} could be {' or '.join(_described(export, each) for each in candidates[:4])}"
        return Fault(export.source, problem, f"Say which, as in --column {shlex.quote(f'{key}={candidates[0]}')}.")
    remedy = f"Name it with --column {key}=HEADING, from: {a_few(list(map(quote, export.table.columns)), 30)}."
    if key == "id":
        remedy += " If there is none, --column id= numbers the rows."
    return Fault(export.source, f"no column seems to hold the {about}", remedy)


def _described(export: Export, heading: str) -> str:
    counts = export.table[heading].loc[lambda cells: cells != ""].value_counts()
    return f"{quote(heading)} ({len(counts):,} different, such as {quote(counts.index[0])})"


def _account(export: Export, columns: Columns) -> str:
    lines = [f"{export.source}: the columns are taken as follows. To change one, add --column KEY=HEADING."]
    for key in MEANINGS:
        if key in columns.taken:
            others = [each for each in columns.runners_up.get(key, ()) if each not in columns.taken.values()]
            rather_than = f", rather than {a_few(list(map(quote, others)), 2)}" if others else ""
            lines.append(f"  {key:15}{quote(columns.taken[key])}{rather_than}")
    if missing := [key for key in MEANINGS if key not in columns.taken]:
        lines.append(f"  {'no column for':15}{', '.join(missing)}")
    if unused := [quote(heading) for heading in export.table.columns if heading not in columns.taken.values()]:
        lines.append(f"  {'not used':15}{a_few(unused, 12)}")
    return "\n".join(lines)
