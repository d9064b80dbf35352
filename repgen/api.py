"""repgen's job, as a function."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from common.atomic import check_outputs, names_folder, write_whole
from common.errors import bad_input
from common.files import json_text
from repgen.forms import csv_form, json_form, text
from repgen.loading import load_plans
from repgen.tables import Plan

_FORMS: dict[str, Callable[[Sequence[Plan]], bytes]] = {
    ".txt": lambda plans: text.render(plans).encode(),
    ".json": lambda plans: json_text(json_form.as_data(plans)).encode(),
}


def report(
    *solutions: str | PathLike[str], output: str | PathLike[str] | None = None, deck: str | PathLike[str] | None = None
) -> dict[str, Any]:
    """The report on the solution files, as the data of its JSON form. It is also written to `output`, if given.

    Raises InputError if a file is wrong or stale, or if the output cannot be written.
    """
    paths = [Path(path) for path in solutions]
    plans = make_report(paths, None if output is None else fspath(output), None if deck is None else Path(deck))
    return json_form.as_data(plans)


def make_report(solutions: Sequence[Path], output: str | None, deck: Path | None) -> list[Plan]:
    loaded = [load_plans(path, deck) for path in solutions]
    plans = _named_apart([(path, plan) for path, (own, _) in zip(solutions, loaded, strict=True) for plan in own])
    if output is not None:
        files = _files(plans, output)
        check_outputs(files, [source for _, sources in loaded for source in sources])
        write_whole(files)
    return plans


def _named_apart(plans: list[tuple[Path, Plan]]) -> list[Plan]:
    """Plans that share a name take their file's name too, or its path if the files share that."""
    names = Counter(plan.solution.name for _, plan in plans)
    stems = {path: path.name.removesuffix(".json").removesuffix(".sol") for path, _ in plans}
    if len(set(stems.values())) < len(stems):
        stems = {path: path.as_posix() for path in stems}
    return [
        replace(plan, solution=replace(plan.solution, name=f"{plan.solution.name} ({stems[path]})"))
        if names[plan.solution.name] > 1
        else plan
        for path, plan in plans
    ]


def _files(plans: Sequence[Plan], output: str) -> dict[Path, bytes]:
    path = Path(output)
    if names_folder(output):
        return {path / name: content for name, content in csv_form.render(plans).items()}
    if path.suffix.lower() not in _FORMS:
        remedy = f"End the name in {', '.join(_FORMS)}, or in / for a folder of CSV tables."
        raise bad_input(output, "repgen cannot write this kind of file", remedy)
    return {path: _FORMS[path.suffix.lower()](plans)}
