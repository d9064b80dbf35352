"""Each of the fleet manager's recipes, typed into the tutorial's draft, has the effect that its heading names."""

import re
import shutil

import pytest

import genlcp
from tests.manual.reader import DOCS, follow, steps_of, type_in
from tests.support import plan

PAGE = (DOCS / "manager/recipes.md").read_text("utf-8")
RECIPES = {part.partition("\n")[0]: part for part in re.split(r"^#+ ", PAGE, flags=re.MULTILINE)}
GAP = 0.02


def outlays(tables):
    return [row["outlay"] for row in tables["procurement"]]


def bought(tables, unit):
    return [row for row in tables["purchases"] if row["id"] == unit]


def of_group(tables, name, group):
    return [row for row in tables[name] if row["group"] == group]


def spent_by_parks(tables):
    rows = of_group(tables, "purchases", "Parks")
    return [sum(row["cost"] for row in rows if row["year"] == year) for year in range(2027, 2037)]


SHOWN_BY = {
    "The budget changes from year to year": lambda t: outlays(t)[0] > 200_000 and outlays(t)[1] <= 150_000,
    "Money that is not spent carries over": lambda t: max(outlays(t)) > 170_000,
    "Prices rise with inflation": lambda t: bought(t, "0402")[0]["cost"] > 125_000,
    "A department has a budget that lapses": lambda t: (
        max(spent_by_parks(t)) <= 50_000 and of_group(t, "purchases", "Parks")[0]["fund"] == "Parks budget"
    ),
    "One reserve pays for the whole fleet": lambda t: (
        {row["fund"] for row in t["purchases"]} == {"Reserve"} and min(row["balance"] for row in t["funds"]) >= 25_000
    ),
    "A successor is already on order": lambda t: bought(t, "0402")[0]["year"] == 2029,
    "A vehicle will not be replaced": lambda t: not bought(t, "0202"),
    "The fleet grows": lambda t: [(row["year"], row["cost"]) for row in bought(t, "New 1")][:1] == [(2029, 48_000)],
    "One vehicle has its own price or life": lambda t: bought(t, "0106")[0]["cost"] == pytest.approx(61_000),
    "Trucks take two years to arrive": lambda t: bought(t, "0401")[0]["year"] - bought(t, "0401")[0]["ordered"] == 2,
    "Trucks are bought on a loan": lambda t: "instalments" in t["cost"][0],
    "No police car may be overdue after 2028": lambda t: (
        all(row["year"] <= max(row["due"], 2028) for row in of_group(t, "replacements", "Police"))
        and any(row["limit"] == "Police on time" for row in t["limits"])
    ),
}


@pytest.fixture(scope="module")
def draft(tmp_path_factory):
    """The workbook, and the tables of its plan."""
    folder = tmp_path_factory.mktemp("draft")
    genlcp.draft(DOCS / "manager/export.csv", folder / "fleet.xlsx", overrides=["years=[2027, 2036]"])
    return folder / "fleet.xlsx", plan(folder, folder / "fleet.xlsx", GAP)["tables"]


TYPED_ONLY = [heading for heading, text in RECIPES.items() if "\n|---" in text and "```sh" not in text]


@pytest.mark.parametrize("heading", TYPED_ONLY)
def test_a_recipe_does_what_it_says(tmp_path, draft, heading):
    workbook, before = draft
    shutil.copy(workbook, tmp_path)
    (step,) = steps_of(RECIPES[heading])
    type_in(step, tmp_path / workbook.name)
    found = plan(tmp_path, tmp_path / workbook.name, GAP)
    assert not SHOWN_BY[heading](before)
    assert SHOWN_BY[heading](found["tables"])
    assert found["warnings"] == []


def test_the_usual_practice_still_has_a_plan_once_trucks_have_a_lead_time(tmp_path, draft):
    genlcp.generate(draft[0], tmp_path / "late.yaml", overrides=["vehicles.Dump truck.lead_time=2"])
    assert plan(tmp_path, tmp_path / "late.yaml", GAP, scenario="replace at end of life")["status"] == "optimal"


def test_the_electric_recipe(tmp_path):
    shutil.copy(DOCS / "manager/export.csv", tmp_path)
    follow(RECIPES["Electric vehicles"].replace("2036", "2030").replace("2032", "2029"), tmp_path, in_process=True)
    assert "Pickup EV" in (tmp_path / "electric-scenarios.html").read_text("utf-8")
