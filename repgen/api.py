"""repgen's job, as a function."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lcp_common.base.arguments import optional_path, path_text
from lcp_common.base.atomic import check_outputs, names_folder, write_whole
from lcp_common.base.background import side_by_side
from lcp_common.base.errors import InputError, Refusal, bad_input
from lcp_common.base.files import json_text
from lcp_common.formats.overwriting import refuse_a_model
from repgen.comparing.plans import compared
from repgen.content import Plan, Report
from repgen.forms import flat, json_form, text
from repgen.loading import load_plans

if TYPE_CHECKING:
    import pandas as pd


def _html(report: Report) -> bytes:
    from repgen.forms import html

    return html.render(report).encode()


def _xlsx(report: Report) -> bytes:
    from repgen.forms import xlsx

    return xlsx.workbook(report)


_FORMS: dict[str, Callable[[Report], bytes]] = {
    ".txt": lambda report: text.render(report).encode(),
    ".html": _html,
    ".xlsx": _xlsx,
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
    outputs = [] if output is None else [path_text("output", output)]
    return json_form.as_data(make_report(_paths(solution, others), outputs, optional_path("deck", deck), full))


def tables(
    solution: str | PathLike[str], *others: str | PathLike[str], deck: str | PathLike[str] | None = None
) -> dict[str, "pd.DataFrame"]:
    """The first plan's tables, by their names in the JSON. `others` can give a hedged plan its regrets.

    Raises InputError if a file is wrong or stale, or if its first solution has no plan.
    """
    plan = make_report(_paths(solution, others), [], optional_path("deck", deck), is_full=True).plans[0]
    if plan.analysis is None:
        raise bad_input("solution", f"{plan.name} has no plan, so no tables", " ".join(plan.solution.why_no_plan))
    return frames_of(plan)


def frames_of(plan: Plan) -> dict[str, "pd.DataFrame"]:
    import pandas as pd

    return {
        table.name: pd.DataFrame(table.rows, columns=[each.key for each in table.headings]) for table in plan.tables
    }


def _paths(solution: object, others: Sequence[object]) -> list[Path]:
    return [Path(path_text("solution", solution)), *(Path(path_text("others", each)) for each in others)]


def make_report(solutions: Sequence[Path], outputs: Sequence[str], deck: Path | None, is_full: bool) -> Report:
    """From solution files."""
    loaded = {path: load_plans(path, deck) for path in solutions}
    made = replace(report_on({path: plans for path, (plans, _) in loaded.items()}), is_full=is_full)
    write_report(made, outputs, [source for _, sources in loaded.values() for source in sources])
    return made


def report_on(plans: dict[Path, list[Plan]]) -> Report:
    """The plans are given by the solution file that holds them, or that will."""
    return compared(_named_apart(plans))


def write_report(made: Report, outputs: Sequence[str], inputs: Sequence[Path]) -> None:
    """Either all of the outputs are written, or none is."""
    parts = side_by_side([partial(_files, made, output) for output in outputs])
    files = {path: content for part in parts for path, content in part.items()}
    check_outputs(files, inputs)
    write_whole(files)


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
    return {path: in_the_form_of(path, made)}


def in_the_form_of(path: Path, made: Report) -> bytes:
    try:
        return _FORMS[path.suffix.lower()](made)
    except Refusal as refusal:
        raise InputError(refusal.at(path)) from None
