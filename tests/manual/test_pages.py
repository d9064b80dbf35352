"""The manual's commands run, and print what it shows."""

import re
import shutil
import subprocess
import sys
from importlib import import_module

import openpyxl
import pytest
from pydantic import ValidationError

import genlcp
from lcp_common.input.schema import example, keys_of
from lcp_common.input.yaml_reader import parse_value
from tests.manual import keys
from tests.manual.reader import DOCS, PAGES, follow
from tests.support import ROOT, blocks, edited, make, matrix_files, plan, save


def test_the_readme(tmp_path):
    """The years are those of the sample export, whatever the date is."""
    shutil.copy(DOCS / "manager/export.csv", tmp_path)
    follow(edited(PAGES[0].read_text("utf-8"), ("n export.csv", "n export.csv --set years=[2027,2031]")), tmp_path)
    assert {path.name for path in tmp_path.glob("*.html")} == set(
        re.findall(r"`(\S+html)`", PAGES[0].read_text("utf-8"))
    )


def test_make_plan_gives_a_short_report_and_a_page(tmp_path):
    assert "proven optimal" in make(tmp_path, "plan")
    assert len((tmp_path / "build/transit.txt").read_text().splitlines()) <= 100
    assert (tmp_path / "build/transit.html").exists()


def test_the_tutorial_ends_with_its_budget_its_pins_and_its_fund_kept(tmp_path):
    for name in ("export.csv", "next-export.csv"):
        shutil.copy(DOCS / "manager" / name, tmp_path)
    follow((DOCS / "manager/tutorial.md").read_text("utf-8"), tmp_path, in_process=True)
    for report in ("fleet-plan.xlsx", "next-plan.xlsx"):
        book = openpyxl.load_workbook(tmp_path / report, read_only=True)
        years = {row["Id"]: row["Last year"] for row in rows_of(book["replacements"])}
        assert years["0103"] >= 2030
        assert years["0401"] <= 2027
        assert max(row["Real outlay"] for row in rows_of(book["procurement"])) <= 160_000
        assert min(row["Balance"] for row in rows_of(book["funds"])) >= 0


def rows_of(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=False)) for row in rows]


@pytest.mark.parametrize(
    "name", ["manager/install", "analyst/first-model", "analyst/futures", "reference/python", "reference/unattended"]
)
def test_a_page_prints_what_it_shows(tmp_path, name):
    shutil.copy(DOCS / "job.mk", tmp_path / "Makefile")
    follow((DOCS / f"{name}.md").read_text("utf-8"), tmp_path)


def test_the_other_kinds_of_model(tmp_path):
    follow((DOCS / "analyst/other-models.md").read_text("utf-8"), tmp_path, in_process=True)
    assert {path.name for path in tmp_path.glob("*.html")} == {"dairy-plan.html", "kit-plan.html"}


def test_the_formulations_example_has_the_columns_and_costs_that_it_shows(tmp_path):
    page = DOCS / "analyst/formulation.md"
    (model,) = blocks(page, "yaml")
    shown = re.findall(r"\| `([UV]\d+)` \|.*\| (\S+) \|", page.read_text("utf-8"))
    costs = {column: float(cost.replace("−", "-")) for column, cost in shown}
    matrix, *_ = matrix_files(tmp_path, save(tmp_path, model))
    assert {column: float(re.search(rf"{column} +COST +(\S+)", matrix)[1]) for column in costs} == costs
    assert plan(tmp_path, model)["objective"] == pytest.approx(sum(costs.values())) == 63


def test_the_change_that_the_architecture_traces_works_as_told(tmp_path):
    """On a copy of the source. The two vans are overdue at once, and a backlog of 0 needs both replaced in 2027."""
    for package in ("genlcp", "bbcav2", "repgen", "common/lcp_common"):
        shutil.copytree(ROOT / package, tmp_path / package.removeprefix("common/"))
    field, family = blocks(DOCS / "maintainer/architecture.md", "python")
    indented = "".join(f"    {line}\n" for line in field.splitlines())
    for name, old, new in (
        ("schema/model.py", "    budget_carryover:", f"{indented}    budget_carryover:"),
        ("names.py", '    OUTLAY = ("PO",)', '    BACKLOG = ("BL",)\n    OUTLAY = ("PO",)'),
        ("constraints/limits.py", "def on_purchases", f"{family}\n\ndef on_purchases"),
        ("constraints/__init__.py", "    rules.own_rules,", "    rules.own_rules, limits.on_the_backlog,"),
    ):
        path = tmp_path / "lcp_common/fleet" / name
        path.write_text(edited(path.read_text("utf-8"), (old, new)), "utf-8")
    save(tmp_path, blocks(DOCS / "analyst/formulation.md", "yaml")[0])
    script = """import genlcp, bbcav2, repgen
for most in (0, 30):
    genlcp.generate("x.yaml", "x.xlsx", overrides=[f"max_backlog={most}"])
    genlcp.generate("x.xlsx", "x.mps")
    print(bbcav2.solve("x.mps")[0].reasons)
print(repgen.report("x.sol.json")["plans"][0]["tables"]["limits"])"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    reasons, none, limits = done.stdout.splitlines()
    assert ("in 2027: 30 short" in reasons, none in ("()", "[]"), "limit on the backlog" in limits) == (True,) * 3


def test_the_first_keys_are_on_the_sheets_that_the_concepts_name(tmp_path):
    named = re.findall(r"^\| `(\w+)` \| `(\w+)` \|", (DOCS / "manager/concepts.md").read_text("utf-8"), re.MULTILINE)
    genlcp.draft(DOCS / "manager/export.csv", tmp_path / "x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert book.sheetnames[:5] == ["assumed", "settings", "vehicles", "roster", "funds"]
    assert len(named) == 15
    for sheet, key in named:
        assert key in [cell.value for cell in (book[sheet]["A"] if sheet == "settings" else book[sheet][1])]


def test_each_keys_example_is_a_value_that_it_takes():
    for record in keys.records():
        for key in keys_of(record):
            try:
                record.model_validate(parse_value(f"{{{key}: {example(record, key)}}}", key))
            except ValidationError as error:
                assert example(record, key)
                assert [each for each in error.errors() if each["loc"][0] == key] == []


def test_the_key_reference_is_the_schemas():
    assert keys.PAGE.read_text("utf-8") == keys.text()


@pytest.mark.parametrize("program", ["fleetplan", "genlcp", "bbcav2", "repgen"])
def test_every_option_is_in_the_manual(program):
    manual = (DOCS / "reference/commands.md").read_text("utf-8")
    options = [each.opts for each in import_module(f"{program}.cli").main.params if each.opts[0].startswith("-")]
    assert [names for names in options if not any(f"`{name}" in manual for name in names)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()}" not in readme] == []
