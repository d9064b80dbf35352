"""fleetplan gives what the three programs give, and says what a person at the keyboard needs to know."""

from functools import partial
from pathlib import Path

import openpyxl
import pytest

import genlcp
from tests.support import call, plan, run, save, snapshot

VANS = """
years: [2027, 2030]
unit: $
budget: 100
budget_carryover: false
vehicles:
  Van: {life: 4, unit_cost: 100, operating_cost: 5, urgency: 20%, replace_with: [Van]}
roster:
  - {id: "01", type: Van, year: 2020}
  - {id: "02", type: Van, year: 2022}
scenarios:
  rich: {budget: 200}
  impossible: {budget: 10, roster.01.sell_by: 2026}
"""


@pytest.fixture
def fleetplan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, VANS, "vans.yaml")
    return partial(call, "fleetplan", cwd=tmp_path)


def sheet(path, name):
    headings, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_the_page_and_the_workbook_hold_the_three_programs_plan(tmp_path, fleetplan):
    total = plan(tmp_path, VANS)["objective"]
    done = fleetplan("vans.yaml")
    assert done.exit_code == 0
    assert f"Total cost ${total:.3f}: proven optimal." in done.output
    assert f"${total:.3f}" in Path("vans-plan.html").read_text("utf-8")
    assert sheet("vans-plan.xlsx", "plans")[0]["Objective"] == pytest.approx(total)
    assert run("repgen", "vans-files/plan/model.sol.json").returncode == 0


def test_a_comparison_leaves_the_plan_as_it_is(tmp_path, fleetplan):
    assert fleetplan("vans.yaml", "-q").output == ""
    before = snapshot(tmp_path)
    assert "What each budget buys" in fleetplan("vans.yaml", "--budgets", "50%,200%").output
    assert [(row["Budget"], row["At first"]) for row in sheet("vans-budgets.xlsx", "budgets")] == [(0.5, 50), (2, 200)]

    done = fleetplan("vans.yaml", "--scenario", "rich", "--scenario", "impossible")
    assert (done.exit_code, "scenario 'impossible': infeasible" in done.output) == (0, True)
    assert [row["Status"] for row in sheet("vans-scenarios.xlsx", "plans")] == ["optimal", "optimal", "infeasible"]
    assert before.items() <= snapshot(tmp_path).items()


def test_the_changes_since_an_earlier_model(fleetplan):
    genlcp.generate("vans.yaml", "new.xlsx", overrides=["roster.01.keep_until=2029", "roster.01.sell_by=2029"])
    assert "The plan has changed for 2 vehicles." in fleetplan("new.xlsx", "--since", "vans.yaml").output
    changes = {row["Id"]: (row["Last year was"], row["Last year now"]) for row in sheet("new-changes.xlsx", "changes")}
    assert changes["01"] == (2026, 2029)


def test_with_no_plan_the_old_reports_are_not_passed_off_as_new(tmp_path, fleetplan):
    fleetplan("vans.yaml")
    page = Path("vans-plan.html").read_bytes()
    save(tmp_path, VANS.replace("budget: 100", "budget: 60").replace("2020}", "2020, sell_by: 2026}"), "vans.yaml")
    done = fleetplan("vans.yaml")
    assert done.exit_code == 3
    assert "raise it from 60 to 100" in done.output
    assert "vans-plan.html and vans-plan.xlsx is from an earlier run" in done.output
    assert Path("vans-plan.html").read_bytes() == page


def test_a_workbook_that_excel_holds_is_noticed_before_the_search(tmp_path, fleetplan, monkeypatch):
    Path("vans-plan.xlsx").write_bytes(b"held")
    usual = Path.open

    def as_on_windows(path, mode="r", *arguments, **options):
        if path.name == "vans-plan.xlsx" and mode != "rb":
            raise PermissionError(13, "Permission denied")
        return usual(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", as_on_windows)
    done = fleetplan("vans.yaml")
    assert (done.exit_code, "such as Excel, close it" in done.output) == (2, True)
    assert not Path("vans-files").exists()


def test_a_model_that_is_open_may_have_changes_that_are_not_saved(fleetplan):
    genlcp.generate("vans.yaml", "vans.xlsx")
    Path("~$vans.xlsx").touch()
    assert "The plan is made from what you last saved." in fleetplan("vans.xlsx").output


def test_files_that_are_not_models(fleetplan):
    fleetplan("vans.yaml")
    genlcp.generate("vans.yaml", "tables/")
    Path("other.csv").write_text("Colour,Size\nRed,Big\n")
    for name, remedy in {
        "vans-plan.xlsx": "Name the model that it was made from.",
        "tables/roster.csv": "name their folder",
        "other.csv": "--column type=HEADING",
    }.items():
        done = fleetplan(name)
        assert (done.exit_code, remedy in done.output) == (2, True)


@pytest.mark.parametrize(
    ("change", "options", "code", "said"),
    [
        ("unit=EUR", ["--since", "other.yaml"], 2, "its unit is 'EUR', and that of the other model is '$'"),
        ("vehicles.Van.urgency=", ["--since", "other.yaml"], 3, "other.yaml: infeasible"),
        ("name=x", ["--scenario", "broken"], 2, "in the scenario 'broken', "),
    ],
)
def test_a_comparison_that_cannot_be_made_writes_no_report(tmp_path, fleetplan, change, options, code, said):
    save(tmp_path, VANS + "  broken: {vehicles.Van.life: 0}", "vans.yaml")
    genlcp.generate("vans.yaml", "other.yaml", overrides=[change])
    done = fleetplan("vans.yaml", *options)
    assert (done.exit_code, said in done.output) == (code, True)
    assert not list(tmp_path.glob("*.html"))


def test_what_fleetplan_cannot_do_for_a_model_is_said(tmp_path, fleetplan):
    save(tmp_path, VANS.replace("budget: 100", "futures: {rich: 100%}\nknown_from: 2028"), "vans.yaml")
    assert "takes no account of the model's futures" in fleetplan("vans.yaml").output
    assert fleetplan("vans.yaml", "--budgets", "80%").output.startswith("vans.yaml: --budgets has no budget")


def test_no_report_replaces_a_model(fleetplan):
    genlcp.generate("vans.yaml", "vans-plan.xlsx")
    assert "this holds a model" in fleetplan("vans.yaml").output


def test_a_search_that_is_cut_short_says_so(fleetplan):
    done = fleetplan("vans.yaml", "--time-limit", "0", "-q")
    assert (done.exit_code, "give a larger --time-limit" in done.output) == (4, True)
