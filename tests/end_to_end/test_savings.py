"""fleetplan --savings: what it proposes, what it does not, and that its documents add up."""

import shutil
from types import SimpleNamespace

import openpyxl
import pandas as pd
import pytest
import yaml

import fleetplan
import genlcp
from genlcp.api import load_given
from genlcp.sources import Source, load
from lcp_common.fleet.holdings.own_costs import least_costs
from lcp_common.fleet.positions import positions_of
from repgen.fleet.tables.little_used import LittleUsed
from tests.judges.scip_fleet import fleet_optimum
from tests.support import CASES, ROOT, TINY, call, edited, meaning, save

pytestmark = pytest.mark.usefixtures("narrow_beams")
SAMPLE = ROOT / "docs/manager/export.csv"
YEARS = ["years=[2027, 2036]"]
CARS = """\
unit: $
years: [2027, 2034]
discount_rate: 0
vehicles:
  Sedan:
    life: 4
    life_distance: 40000
    unit_cost: 20000
    distance_cost: [0.1, 0.2, 0.3, 0.4, 0.5]
    replace_with: [Sedan]
    urgency: 50%
    end_credit: economic
roster:
  - {id: idle, type: Sedan, year: 2022, distance: 1000, group: Health}
  - {id: busy, type: Sedan, year: 2026, distance: 14000, odometer: 14000, group: Parks}
  - {id: quiet, type: Sedan, year: 2026, distance: 6000, odometer: 6000, group: Parks}
"""


def savings(folder, name):
    done = call("fleetplan", name, "--savings", cwd=folder)
    assert done.exit_code == 0, done.output
    stem = name.rstrip("/").rsplit(".", 1)[0]
    sheets = {}
    for sheet in openpyxl.load_workbook(folder / f"{stem}-savings.xlsx"):
        headings, *rows = sheet.values
        sheets[sheet.title] = [dict(zip(headings, row, strict=True)) for row in rows]
    said = " ".join(row["In brief"] for row in sheets["summary"])
    return SimpleNamespace(sheets=sheets, said=said, page=(folder / f"{stem}-savings.html").read_text("utf-8"))


def of_cars(folder, *changes):
    return savings(folder, save(folder, edited(CARS, *changes)).name)


def named(found, sheet):
    return [row["Id"] for row in found.sheets.get(sheet, ()) if row["Type"]]


def test_each_kind_of_saving_by_hand(tmp_path):
    """The idle car would be bought twice, and cost 1,000 in upkeep each time. The allowance is 740 for eight years."""
    found = of_cars(tmp_path)
    (idle,) = found.sheets["services"]
    assert (idle["Id"], idle["Give up in"], idle["Cash saved"]) == ("idle", 2027, 2 * 21_000 - 8 * 740)
    (pair,) = found.sheets["swaps"]
    assert [pair[key] for key in ("Id", "Swap with", "Lives now", "Lives if swapped")] == [
        *("busy", "quiet"),
        *("3 and 4", "4 and 4"),
    ]
    # At 10,000 miles, a car costs (20,000 + 10,000) / 4 a year, and its fifth year costs 5,000.
    (longer,) = found.sheets["grace_by_type"]
    assert (longer["Vehicles"], longer["Upkeep in that year"], longer["Break-even"]) == (2, 5000, 2500)
    proposed = yaml.safe_load((tmp_path / "x-proposed.yaml").read_text())
    assert found.sheets["steps"][-1]["Total cost"] == pytest.approx(fleet_optimum(proposed), abs=0.5)


def test_the_list_says_each_proposal_in_plain_words(tmp_path):
    of_cars(tmp_path)
    listed = fleetplan.plan(tmp_path / "x-proposed.yaml").tables["replacements"]
    assert dict(zip(listed["id"], listed["advice"], strict=True)) == {
        "idle": "give up; pay an allowance",
        "busy": "swap with quiet each year; keep a year longer",
        "quiet": "swap with busy each year; keep a year longer",
    }


@pytest.mark.parametrize(("form", "budget"), [("m.xlsx", 160_000), ("m.yaml", 10**7), ("m/", 200_000)])
def test_the_documents_add_up_and_the_proposed_model_gives_the_last_figure(tmp_path, form, budget):
    genlcp.draft(SAMPLE, f"{tmp_path}/{form}", overrides=[*YEARS, f"budget={budget}"])
    before = meaning(tmp_path / form)
    found = savings(tmp_path, form)
    rule, *steps = found.sheets["steps"]
    for step, sheet in zip(steps, ("order", "services", "swaps", "grace"), strict=True):
        assert sum(row["Cash saved"] for row in found.sheets.get(sheet, ())) == step["Cash saved"]
        assert step["Cash"] + step["Penalty"] == step["Total cost"]
    assert sum(step["Cash saved"] for step in steps) == rule["Cash"] - steps[-1]["Cash"]
    assert f"${steps[-1]['Cash']:,} against ${rule['Cash']:,}" in found.page
    assert (named(found, "services"), named(found, "swaps")) == (["0202"], ["0107"])
    assert not any(each.startswith("03") for each in named(found, "grace"))
    assert round(fleetplan.plan(tmp_path / form.replace("m", "m-proposed", 1)).objective) == steps[-1]["Total cost"]
    assert meaning(tmp_path / form) == before


def test_a_grace_hides_no_overdue_year(tmp_path):
    """The two cars that are left each serve a fifth year in 2030."""
    longer = of_cars(tmp_path).sheets["steps"][-1]
    assert (longer["Overdue years"], longer["Penalty"]) == (2, 0)


@pytest.mark.parametrize(
    ("change", "sheet"),
    [
        (("group: Health", "group: Police"), "services"),
        (("group: Health", "group: FIRE-RESCUE"), "services"),
        (("distance: 1000,", "distance: 6000,"), "services"),
        (("distance: 1000,", "distance: 1000, keep_until: 2028,"), "services"),
        (("unit: $", "unit: EUR"), "services"),
        (("Sedan", "Van"), "services"),
        (("6000, group: Parks", "6000, group: Water"), "swaps"),
        (("odometer: 6000,", "odometer: 6000, price: 26000,"), "swaps"),
        (("discount_rate: 0", "discount_rate: 0\nswap_cost: 9000"), "swaps"),
        (("Sedan", "Ambulance"), "grace"),
        (("    end_credit: economic\n", ""), "grace"),  # it would waive a penalty in the last year, and save no cash
        (("0.4, 0.5]", "0.4, 2]"), "grace"),
        (("[0.1, 0.2, 0.3, 0.4, 0.5]", "0.2"), "grace"),
    ],
)
def test_what_is_not_proposed(tmp_path, change, sheet):
    assert named(of_cars(tmp_path, change), sheet) == []


def test_swaps_may_be_widened_to_the_whole_fleet(tmp_path):
    changes = ("6000, group: Parks", "6000, group: Water"), ("unit: $", "unit: $\nswap_across_groups: true")
    assert named(of_cars(tmp_path, *changes), "swaps") == ["busy"]


@pytest.mark.parametrize(
    ("column", "left"), [("Annual Miles", {"grace"}), ("Annual Maintenance", set()), ("Purchase Price", set())]
)
def test_nothing_is_proposed_from_a_guess(tmp_path, column, left):
    genlcp.draft(pd.read_csv(SAMPLE, dtype=str).drop(columns=column), tmp_path / "m.yaml", overrides=YEARS)
    found = savings(tmp_path, "m.yaml")
    assert found.sheets.keys() & {"services", "swaps", "grace"} <= left
    assert f"such as '{column}'" in found.said


def test_an_update_keeps_the_proposals_that_were_not_struck(tmp_path):
    genlcp.draft(SAMPLE, tmp_path / "m.xlsx", overrides=YEARS)
    savings(tmp_path, "m.xlsx")
    genlcp.generate(tmp_path / "m-proposed.xlsx", tmp_path / "kept.xlsx", overrides=["vehicles.Pickup.grace="])
    shutil.copy(SAMPLE.with_name("next-export.csv"), tmp_path)
    updated = genlcp.update(tmp_path / "kept.xlsx", tmp_path / "next-export.csv", overrides=["years=[2028, 2037]"])
    rows = {row["id"]: row for row in updated["roster"]}
    assert (rows["0107"]["swap_with"], list(rows["0202"]["replace_with"])) == ("0105", ["Sedan", "Mileage allowance"])
    assert [name for name, each in updated["vehicles"].items() if each.get("grace")] == ["Dump truck", "Sedan"]
    assert fleetplan.plan(updated, scenario="replace at end of life").status == "optimal"


def test_the_users_text_stays_text(tmp_path):
    found = of_cars(tmp_path, ("id: idle", 'id: "=1+1"'), ("Health", '"<b>Health</b>"'))
    cell = openpyxl.load_workbook(tmp_path / "x-savings.xlsx")["services"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "&lt;b&gt;Health" in found.page
    assert "<b>Health" not in found.page


def test_a_model_with_no_positions_is_refused(tmp_path):
    done = call("fleetplan", save(tmp_path, TINY).name, "--savings", cwd=tmp_path)
    assert (done.exit_code, "genlcp --draft" in done.output) == (2, True)


def test_each_positions_own_best_adds_up_to_the_optimum_when_nothing_is_shared(tmp_path):
    model = genlcp.draft(SAMPLE, overrides=[*YEARS, "budget="])
    fleet = load(Source(save(tmp_path, model))).model
    assert least_costs(fleet, positions_of(fleet)).sum() == pytest.approx(fleetplan.plan(model, gap=1e-9).objective)


def test_little_used_vehicles_are_listed_with_their_costs(tmp_path):
    found = fleetplan.plan(save(tmp_path, edited(CARS, ("distance: 14000,", "distance: 10000, low_use: true,"))))
    listed = found.tables["little_used"][["id", "replacement_cost", "yearly_cost"]].values.tolist()
    assert listed == [["busy", 20_000, 30_000 / 4], ["idle", 20_000, 21_000 / 4]]


@pytest.mark.skipif(not CASES.exists(), reason="the shared cases are not here")
def test_the_vehicles_that_a_city_marks_as_under_used_are_listed():
    export, use = (CASES / "exports" / name for name in ("toronto.csv", "toronto-use.csv"))
    fleet = load_given(genlcp.draft(export, records=use, overrides=YEARS), None, None, ()).model
    assert next(LittleUsed(fleet).sentences()).startswith("Your records mark 119 vehicles as under-used. Replacing")
