"""repgen's job, as a function."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from lcp_common.base.atomic import check_outputs, names_folder, write_whole
from lcp_common.base.errors import InputError, Refusal, bad_input
from lcp_common.base.files import json_text
from repgen.comparison import compared
from repgen.forms import flat, json_form, text
from repgen.loading import load_plans
from repgen.overwriting import refuse_a_model
from repgen.tables import Plan, Report


def _html(report: Report) -> bytes:
    from repgen.forms import html

    return html.render(report).lstrip().encode()


_FORMS: dict[str, Callable[[Report], bytes]] = {
    ".txt": lambda report: text.render(report).encode(),
    ".html": _html,
    ".xlsx": flat.workbook,
    ".json": lambda report: json_text(json_form.as_data(report)).encode(),
}


def report(
    solution: str | PathLike[str],
    *others: str | PathLike[str],
    output: str | PathLike[str] | None = None,
    deck: str | PathLike[str] | None = None,
    full: bool = False,
) -> dict[str, Any]:
    """The report on the solution files, as the data of its JSON form. It is also written to `output`, if given.

    Raises InputError if a file is wrong or stale, or if the output cannot be written.
    """
    paths = [Path(path) for path in (solution, *others)]
    made = make_report(paths, None if output is None else fspath(output), None if deck is None else Path(deck), full)
    return json_form.as_data(made)


def make_report(solutions: Sequence[Path], output: str | None, deck: Path | None, is_full: bool) -> Report:
    loaded = {path: load_plans(path, deck) for path in solutions}
    made = compared(_named_apart({path: plans for path, (plans, _) in loaded.items()}))
    made = replace(made, is_full=is_full)
    if output is not None:
        try:
            files = _files(made, output)
        except Refusal as refusal:
            raise InputError(refusal.at(output)) from None
        check_outputs(files, [source for _, sources in loaded.values() for source in sources])
        write_whole(files)
    return made


def _named_apart(files: dict[Path, list[Plan]]) -> list[list[Plan]]:
    """Plans that share a name take their file's name too, or its path if the files share that."""
    names = Counter(plan.name for plans in files.values() for plan in plans)
    stems = {path: path.name.removesuffix(".json").removesuffix(".sol") for path in files}
    if len(set(stems.values())) < len(stems):
        stems = {path: path.as_posix() for path in stems}
    return [
        [plan.renamed(f"{plan.name} ({stems[path]})") if names[plan.name] > 1 else plan for plan in plans]
        for path, plans in files.items()
    ]


def _files(made: Report, output: str) -> dict[Path, bytes]:
    refuse_a_model(path := Path(output))
    if names_folder(output):
        return {path / name: content for name, content in flat.csv_files(made).items()}
    if path.suffix.lower() not in _FORMS:
        remedy = f"End the name in {', '.join(_FORMS)}, or in / for a folder of CSV tables."
        raise bad_input(output, "repgen cannot write this kind of file", remedy)
    return {path: _FORMS[path.suffix.lower()](made)}
