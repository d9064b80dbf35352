"""Does what a page of the manual tells its reader to do, and checks that the output is what the page shows.

A block of `sh` or `python` is run, and a block of `text` shows what the step before it prints. A block of `yaml` is
saved if the page says to save it. A table whose headings are those of a sheet is typed into the workbook.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import openpyxl

from tests.support import ROOT, call

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
_STEP = re.compile(
    r"^```(?P<language>\w*)\n(?P<block>(?s:.*?))^```"
    r"|(?P<table>^\| (?:assumption|setting|id|vehicle|fund|rule) \|.*\n(?:\|.*\n)+)"
    r"|^!\[[^]]*\]\((?P<picture>[^)]*)\)",
    re.MULTILINE,
)


class Step(NamedTuple):
    """`kind` is a block's language, `table` or `picture`. `before` is all of the page up to the step."""

    kind: str
    content: str
    before: str


def steps_of(text):
    for found in _STEP.finditer(text):
        kind = found["language"] or ("table" if found["table"] else "picture")
        yield Step(kind, found["block"] or found["table"] or found["picture"], text[: found.start()])


def follow(text, folder, in_process=False, on_picture=lambda name: None):
    """With `in_process`, each line of `sh` is called as a function, which spares a long page many start-ups."""
    steps = list(steps_of(text))
    printed = ""
    for step, following in zip(steps, [*steps[1:], None], strict=True):
        if step.kind == "text":
            assert_shown(step.content, printed)
        elif step.kind == "table":
            type_in(step, folder / re.findall(r"-o (\S+\.xlsx)", step.before)[-1])
        elif step.kind == "picture":
            on_picture(Path(step.content).name)
        elif step.kind == "yaml":
            (name,) = re.findall(r"Save this as `(\S+)`:\s*\Z", step.before)
            (folder / name).write_text(step.content, "utf-8")
        elif step.kind in ("sh", "python"):
            code, printed = _called(step.content, folder) if in_process else _run(step, folder)
            has_no_plan = following is not None and following.kind == "text" and "infeasible" in following.content
            assert code == (3 if has_no_plan else 0), printed


def _run(step, folder):
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    command = ["sh", "-e", "-c"] if step.kind == "sh" else [sys.executable, "-c"]
    done = subprocess.run([*command, step.content], cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout + done.stderr


def _called(script, folder):
    results = [call(*shlex.split(line), cwd=folder) for line in script.splitlines()]
    return max(each.exit_code for each in results), "".join(each.output for each in results)


def assert_shown(block, printed):
    """Every line of the block is printed, times and node counts aside. A line of dots stands for any others."""

    def timeless(text):
        return [re.sub(r" to within [\d.]+%|\([\d,]+ nodes?, .*", "", line).rstrip() for line in text.splitlines()]

    assert [line for line in timeless(block) if line.strip(" .") and line not in timeless(printed)] == [], printed


def type_in(step, workbook):
    """The sheet is the last that the page has named. A row that it lacks is added, but a column must be there."""
    book = openpyxl.load_workbook(workbook)
    sheet = book[re.findall(r"`(\w+)`\s+sheet", step.before)[-1]]
    columns = {cell.value: cell.column for cell in sheet[1]}
    headings, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in step.content.splitlines())
    assert columns[headings[0]] == 1
    for name, *values in rows:
        names = [str(cell.value).partition(", taken as")[0] for cell in sheet["A"]]
        if name not in names:
            sheet.append([name])
            names.append(name)
        for heading, value in zip(headings[1:], values, strict=True):
            if value:
                _type_into(sheet.cell(names.index(name) + 1, columns[heading]), value)
    book.save(workbook)


def _type_into(cell, text):
    """As a spreadsheet takes what is typed."""
    if re.fullmatch(r"\d+%", text):
        cell.value, cell.number_format = int(text[:-1]) / 100, "0%"
    else:
        cell.value = int(text) if text.isdigit() else {"true": True, "false": False}.get(text, text)
