"""The replacement list, the groups' costs, and reports that stay short."""

import re

import openpyxl
import pytest

import repgen
from benchmarks.rosters import city
from repgen.api import make_report
from tests.random_real_fleets import ruled_fleet
from tests.support import TINY, plan, solve_model

VANS = """\
years: [2027, 2029]
budget: 100
budget_carryover: false
vehicles:
  VAN: {life: 5, unit_cost: 100, operating_cost: 1, overdue_cost: 500}
tasks:
  HAUL: {demand: 4, any_of: [VAN]}
roster:
  - {id: "01", type: VAN, year: 2015, odometer: 10, group: Parks}
  - {id: "02", type: VAN, year: 2015, odometer: 30, group: Police}
  - {id: "03", type: VAN, year: 2015, odometer: 20, group: Parks}
  - {id: "04", type: VAN, year: 2026}
"""
"""The budget replaces one overdue van a year."""


def text_of(folder, ending="txt", **options):
    repgen.report(folder / "x.sol.json", output=folder / f"report.{ending}", **options)
    return (folder / f"report.{ending}").read_text()


def test_the_highest_odometer_goes_first_and_its_group_pays(tmp_path):
    tables = plan(tmp_path, VANS)["tables"]
    assert [tuple(row.values()) for row in tables["replacements"]] == [
        ("02", "VAN", "Police", 2015, "sell", 2026, 2019, 1),
        ("03", "VAN", "Parks", 2015, "sell", 2027, 2019, 1),
        ("01", "VAN", "Parks", 2015, "sell", 2028, 2019, 1),
        ("04", "VAN", None, 2026, "keep", 2029, 2030, 1),
    ]
    spending = [tuple(row.values()) for row in tables["group_spending"]]
    assert spending == [("(no group)", 0, 0, 0), ("Parks", 0, 100, 100), ("Police", 100, 0, 0)]
    assert [row["running"] for row in tables["group_costs"]] == [3, 6, 3]  # the overdue costs are not cash
    assert "First sales, at once: 1 VAN.\nThese limits hold the plan back: procurement budget (2027-2029)." in text_of(
        tmp_path
    )
    repgen.report(tmp_path / "x.sol.json", output=tmp_path / "r.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "r.xlsx")["replacements"].values)[1][1:5] == (
        "02",
        "VAN",
        "Police",
        2015,
    )


def test_each_unit_is_listed_once_and_the_groups_add_up(tmp_path):
    checked = 0
    for model in (
        each for each in map(ruled_fleet, range(45)) if any("group" in row for row in each.get("roster", ()))
    ):
        if solve_model(tmp_path, model, gap=1e-2).has_plan:
            checked += 1
            tables = repgen.report(tmp_path / "x.sol.json")["plans"][0]["tables"]
            assert sorted(row["id"] for row in tables["replacements"]) == [row["id"] for row in model["roster"]]
            for row in tables["procurement"]:
                assert sum(each[row["period"]] for each in tables["group_spending"]) == pytest.approx(row["outlay"])
    assert checked > 5


def test_a_budget_is_drawn_against_what_it_counts_in_one_year(tmp_path):
    plan(tmp_path, TINY + "budget: 30\n")
    charts = {
        each.title: each for each in make_report([tmp_path / "x.sol.json"], [], None, False).plans[0].analysis.charts
    }
    budget = charts["Spending against the procurement budget"]
    assert (budget.series[0].values, budget.marks.values) == (pytest.approx([0, 24, 24]), [30, 30, 30])
    assert charts["Spending by category"].marks is None
    assert {each.name: each.values for each in charts["Spending by category"].series}["Operating"] == pytest.approx(
        [30, 8, 12]
    )


def test_a_small_model_keeps_its_tables_but_not_its_empty_rows(tmp_path):
    plan(tmp_path, TINY + "budget: 300\n")
    brief, full = text_of(tmp_path), text_of(tmp_path, full=True)
    assert re.search(
        "Cost by period.*Vehicles purchased.*Vehicles stored.*Vehicles used.*Marginal cost", brief, re.DOTALL
    )
    for row in (r"\n  OLD +- +- +-\n", r"\n  procurement budget +2027 "):
        assert re.search(row, full)
        assert not re.search(row, brief)


def test_many_types_are_summed_and_the_page_lists_every_unit(tmp_path):
    model = city(300, 30, seed=1) | {"years": [2027, 2034], "budget": 1e9}
    tables = plan(tmp_path, model, gap=1e-3)["tables"]
    brief = text_of(tmp_path)
    assert len(brief.splitlines()) < 200 < len(text_of(tmp_path, full=True).splitlines())
    assert brief.index("Orders and sales in 2027") < brief.index("Cost by period")
    used = brief.split("Vehicles used")[1].split("All types")[0]
    assert sum(int(line.split()[-1]) for line in used.splitlines()[4:-2]) == 300
    assert "22 other types" in used
    assert len(tables["used"]) == 30
    assert sorted(re.findall(r"<th class=text>(\d{5})</th>", text_of(tmp_path, "html"))) == [
        row["id"] for row in model["roster"]
    ]
