"""Helpers that the tests share."""

import io
import json
import math
import os
import re
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest
import yaml

import bbcav2
import genlcp
import repgen
from bbcav2.api import solve_file
from bbcav2.control.log import Log
from bbcav2.control.stopping import StoppingRules
from bbcav2.methods.envelope.separators.staircase import StaircaseParameters
from bbcav2.methods.techniques import without
from bbcav2.settings import Settings
from genlcp.api import cautions_of
from genlcp.sources import Source, load
from lcp_common.models.kinds import plain

ROOT = Path(__file__).parent.parent
CASES = ROOT.parent / "shared" / "cases"
OWN_CASES = ROOT / "fixtures" / "cases"
FAULTS = ROOT / "fixtures" / "faults"
LONG_PERIODS = ROOT / "fixtures" / "long-periods.yaml"
TINY = (ROOT / "fixtures" / "tiny.yaml").read_text()
# Ten OLD run for a year and are sold; twelve NEW are developed, bought, run and credited at the end.
TINY_OPTIMUM = 30 - 10 + 5 + 8 * 12**0.9 + 24 + 4 - 11.2 - 7.2
CUTS_AT_ONCE = StaircaseParameters(few_terms=0)
"""Small problems get no cuts unless they are made to."""


def cases(folder, prefix=""):
    """(path, expected) for the project's own cases and those beside the checkout; or one skipped case, if none."""
    found = {}
    for home in (CASES, OWN_CASES):
        if (listing := home / folder / "expected.json").exists():
            for name, expected in json.loads(listing.read_text()).items():
                if name.startswith(prefix):
                    found[name] = pytest.param(home / folder / name, expected, id=name)
    assert found or not CASES.exists(), f"no case in {folder} starts with {prefix}"
    skipped = pytest.param(None, None, marks=pytest.mark.skip(reason="the shared cases are not here"))
    return list(found.values()) or [skipped]


def seeds(count, step=1):
    """Few enough for every change. MORE_SEEDS multiplies them."""
    return range(0, count * int(os.environ.get("MORE_SEEDS", "1")), step)


def run(command, *arguments, cwd=None, env=None):
    """Run an installed command as a process. None may ever print a traceback."""
    program = Path(sys.executable).with_name(command)
    environment = {**os.environ, **(env or {})}
    done = subprocess.run(
        [program, *map(str, arguments)], cwd=cwd, env=environment, capture_output=True, encoding="utf-8"
    )
    assert "Traceback" not in done.stderr
    return done


def call(command, *arguments, cwd):
    """Run a command's function in this process, which spares the start-up. Standard error is part of the output."""
    main = import_module(f"{command}.cli").main
    options = main.make_context(command, list(map(str, arguments))).params
    del options["debug"]
    output = io.StringIO()
    with chdir(cwd), redirect_stdout(output), redirect_stderr(output), patch("signal.signal"):
        try:
            code = main.callback.__wrapped__(**options)
        except genlcp.InputError as error:
            return SimpleNamespace(exit_code=2, output=str(error))
    return SimpleNamespace(exit_code=code, output=output.getvalue())


def make(folder, *arguments):
    """Run the project's Makefile with this environment's commands, building into `folder`."""
    if not (folder / "venv").exists():
        (folder / "venv").mkdir()
        (folder / "venv/bin").symlink_to(Path(sys.executable).parent)
        (folder / "venv/installed").touch()
    command = ["make", *arguments, f"BUILD={folder}/build", f"VENV={folder}/venv"]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout


def save(folder, model, name="x.yaml"):
    """Write a model given as a dict, text or bytes; a path is left where it is."""
    if isinstance(model, Path):
        return model
    text = yaml.safe_dump(model, sort_keys=False) if isinstance(model, dict) else model
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder / name


def solve_model(folder, model, gap=1e-7, **options):
    genlcp.generate(save(folder, model), folder / "x.mps", **options)
    return bbcav2.solve(folder / "x.mps", gap=gap)[0]


def solve_with(matrix, *changed, disable=(), gap=1e-7, nodes=math.inf, method="auto"):
    """With these groups of parameters in place of the defaults."""
    parameters = replace(without(disable), changed=changed)
    stopping = StoppingRules(gap, nodes=nodes)
    settings = Settings(method=method, stopping=stopping, is_gap_given=True, parameters=parameters)
    return solve_file(matrix, None, settings, Log())[0]


def plan(folder, model, gap=1e-7, **options):
    """The model's plan, through all three programs, as repgen's JSON has it."""
    solution = solve_model(folder, model, gap, **options)
    assert solution.status == "optimal"
    (found,) = repgen.report(folder / "x.sol.json")["plans"]
    assert found["objective"] == pytest.approx(solution.objective, rel=1e-8, abs=1e-8)
    return found


def refusal(folder, model):
    with pytest.raises(genlcp.InputError) as caught:
        genlcp.generate(save(folder, model), folder / "x.mps")
    return str(caught.value)


def edited(text, *changes):
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def matrix_files(folder, model, **options):
    genlcp.generate(model, folder / "m.mps", **options)
    return [(folder / f"m{ending}").read_text() for ending in (".mps", ".costs.yaml", ".ref", ".rows")]


def meaning(path):
    """All of a model but the order of its tasks' columns, which one table for all tasks cannot keep."""
    data = plain(load(Source(path)).model)
    for task in data.get("tasks", {}).values():
        names = [*task.pop("vehicles", ()), *(("resource", name) for name in task.pop("resources", ()))]
        task["alternatives"] = [dict(zip(names, row, strict=True)) for row in task.get("alternatives", ())]
    return data


def warnings_of(folder, text):
    return cautions_of(load(Source(save(folder, text))))


def assert_round_trips(folder, path):
    source = path
    for form in ("tables/", "book.xlsx", "again.yaml"):
        genlcp.generate(source, f"{folder}/{form}")
        source = folder / form
        assert meaning(source) == meaning(path)
    assert matrix_files(folder, source) == matrix_files(folder, path)


def assert_survives_a_form(folder, path):
    """Each case takes one form, by its name. With MORE_SEEDS, it takes more of them."""
    forms = "book.xlsx", "tables/", "again.yaml"
    expected = meaning(path), matrix_files(folder, path)
    for form in {forms[(sum(path.name.encode()) + turn) % len(forms)] for turn in seeds(1)}:
        genlcp.generate(path, f"{folder}/{form}")
        assert (meaning(folder / form), matrix_files(folder, folder / form)) == expected, form


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def merged(base, more):
    if not (isinstance(base, dict) and isinstance(more, dict)):
        return more
    return base | {key: merged(base.get(key), value) for key, value in more.items()}
