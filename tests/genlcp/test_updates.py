"""Next year's export, with this year's corrections kept."""

import logging
import random
import subprocess

import openpyxl
import pandas as pd
import pytest
import yaml

import bbcav2
import genlcp
import repgen
from tests.processes import BIN
from tests.support import ROOT, meaning, run, seeds

THIS_PLAN = ["years=[2027, 2036]"]
NEXT_PLAN = ["years=[2028, 2037]"]


def export(count=28):
    rng = random.Random(1)
    rows = []
    for number in range(1, count + 1):
        kind, price = rng.choice([("Sedan", 24_000), ("Pickup", 38_000), ("Van", 33_000)])
        year = rng.randint(2015, 2025)
        rows.append(
            [f"{number:04}", kind, year, price + 100 * number, 7000 * (2026 - year), rng.choice(["Parks", "Fire"])]
        )
    return pd.DataFrame(rows, columns=["Unit", "Kind", "Purchase Year", "Purchase Price", "Odometer", "Owner"])


def next_export():
    """0001 and 0002 are gone, a sweeper and a van have come, and the others have been driven further."""
    table = export().iloc[2:].assign(Odometer=lambda rows: rows["Odometer"] + 9000)
    new = [["0101", "Sweeper", 2027, 250_000, 900, "Parks"], ["0102", "Van", 2027, 41_000, 500, "Fire"]]
    return pd.concat([table, pd.DataFrame(new, columns=table.columns)], ignore_index=True)


def drafted():
    return genlcp.draft(export(), columns={"type": "Kind", "group": "Owner"}, overrides=THIS_PLAN)


CORRECTIONS = {
    **{("roster", f"{number:04}", "price"): 50_000 + number for number in range(3, 11)},
    **{("roster", f"{number:04}", "distance"): 3000 + number for number in range(11, 15)},
    ("roster", "0015", "group"): "Water",
    ("roster", "0016", "year"): 2014,
    ("roster", "0017", "keep_until"): 2033,
    **{("vehicles", name, "life"): 9 for name in ("Sedan", "Van", "Pickup")},
    ("vehicles", "Van", "unit_cost"): 47_000,
    ("vehicles", "Sedan", "min_age"): 3,
    ("vehicles", "Pickup", "life_distance"): 150_000,
}


def record(model, table, owner):
    return next(row for row in model[table] if row["id"] == owner) if table == "roster" else model[table][owner]


def corrected():
    model = drafted()
    for (table, owner, key), value in CORRECTIONS.items():
        record(model, table, owner)[key] = value
    return model | {"budget": 260_000, "rules": {"few": {"count": "bought", "at_most": 9}}}


@pytest.mark.parametrize("form", ["m.yaml", "m.xlsx", "m/"])
def test_every_correction_is_kept(tmp_path, form):
    genlcp.generate(corrected(), f"{tmp_path}/{form}")
    next_export().to_csv(tmp_path / "next.csv", index=False)
    done = run("genlcp", form, "--update", "next.csv", "--set", *NEXT_PLAN, "-o", f"next-{form}", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    model = meaning(tmp_path / f"next-{form}")
    assert {place: record(model, *place[:2])[place[2]] for place in CORRECTIONS} == CORRECTIONS
    assert (list(model["years"]), model["budget"], list(model["rules"])) == ([2028, 2037], 260_000, ["few"])
    assert {row["id"]: row["odometer"] for row in model["roster"]} == dict(next_export()[["Unit", "Odometer"]].values)
    assert record(model, "roster", "0020")["price"] == pytest.approx(
        1.03 * record(drafted(), "roster", "0020")["price"], 1e-3
    )
    assert "vehicles.Sweeper.life" in model["assumed"]
    for said in (
        "added (2 in all): 0101",
        "removed (2 in all): 0001",
        "these types are new",
        "keep the price that you typed",
    ):
        assert said in done.stderr


@pytest.mark.parametrize("form", ["m.yaml", "m.xlsx"])
def test_the_same_export_in_the_same_years_changes_nothing(tmp_path, form):
    model = corrected()
    record(model, "roster", "0018")["odometer"] = 1234
    model["roster"] = [*model["roster"][1:], {"id": "NEW", "type": "Van", "year": 2030}]
    genlcp.generate(model, tmp_path / form)
    before = meaning(tmp_path / form)
    genlcp.update(tmp_path / form, export(), tmp_path / form, overrides=THIS_PLAN)
    assert meaning(tmp_path / form) == meaning(tmp_path / form.replace("m.", "m.old-1.")) == before


def test_changes_names_each_vehicle_whose_year_moved(tmp_path):
    plans = []
    for name, model in (("old", corrected()), ("new", genlcp.update(corrected(), next_export(), overrides=NEXT_PLAN))):
        genlcp.generate(model, tmp_path / f"{name}.mps")
        bbcav2.solve(tmp_path / f"{name}.mps", gap=0.01)
        lines = repgen.report(tmp_path / f"{name}.sol.json")["plans"][0]["tables"]["replacements"]
        plans.append({line["id"]: line for line in lines})
    old, new = plans
    changes = repgen.report(tmp_path / "old.sol.json", tmp_path / "new.sol.json")["comparison"]["changes"]
    moved = {
        unit for unit in old.keys() & new.keys() if old[unit]["year"] < 2036 and old[unit]["year"] != new[unit]["year"]
    }
    assert moved
    assert moved | (old.keys() ^ new.keys()) <= {line["id"] for line in changes}
    for line in changes:
        assert (line["was"], line["now"]) == tuple(plan.get(line["id"], {}).get("year") for plan in plans)
        assert line["was"] != line["now"]
        if line["id"] in moved:
            dues = [plan[line["id"]]["due"] for plan in plans]
            assert ("odometer from" in (line["changed"] or "")) == (dues[0] != dues[1] and max(dues) > 2027)


def test_a_workbook_keeps_its_own_sheets_notes_and_comments(tmp_path):
    genlcp.generate(corrected(), tmp_path / "m.xlsx")
    book = openpyxl.load_workbook(tmp_path / "m.xlsx")
    book.create_sheet("Council")["B2"] = "=1+1"
    roster = book["roster"]
    column = roster.max_column + 1
    roster.cell(1, column, "Comments")
    roster.cell(6, column, "=the chief's car").data_type = "s"
    roster.cell(7, 2).comment = openpyxl.comments.Comment("check this", "")
    book.save(tmp_path / "m.xlsx")
    genlcp.update(tmp_path / "m.xlsx", next_export(), tmp_path / "n.xlsx", overrides=NEXT_PLAN)

    book = openpyxl.load_workbook(tmp_path / "n.xlsx")
    assert book["Council"]["B2"].value == "=1+1"
    headings, *rows = book["roster"].iter_rows()
    at = [cell.value for cell in headings].index("Comments")
    assert {row[0].value: (row[at].value, row[at].data_type) for row in rows if row[at].value} == {
        "0005": ("=the chief's car", "s")
    }
    assert {row[0].value: row[1].comment.text for row in rows if row[1].comment} == {"0006": "check this"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda table: table.assign(Unit=table["Unit"].str.lstrip("0")), "A spreadsheet drops leading zeros"),
        (lambda table: table.assign(Unit="X" + table["Unit"], Old=table["Unit"]), "They stand under 'Old'"),
        (lambda table: table.iloc[:9], "only a part of the fleet"),
        (lambda table: table.assign(Unit="X" + table["Unit"]), "If it is another fleet"),
    ],
)
def test_an_export_that_matches_few_ids_is_refused_with_the_likely_cause(change, cause):
    with pytest.raises(genlcp.InputError, match=f"of the model's 28 ids are in this export.*{cause}"):
        genlcp.update(drafted(), change(export()), overrides=THIS_PLAN)


def test_pins_balances_and_scenarios_that_now_lie_in_the_past(caplog):
    model = drafted()
    for unit, key in (("0001", "retire"), ("0003", "keep_until"), ("0004", "ordered"), ("0005", "sell_by")):
        record(model, "roster", unit)[key] = 2027
    model["funds"] = {"Reserve": {"balance": 90_000, "income": 400_000}}
    model["scenarios"]["early"] = {"roster.0002.sell_by": 2028, "budget": 500_000}
    with caplog.at_level(logging.INFO, "genlcp"):
        after = genlcp.update(model, next_export(), overrides=["years=[2029, 2038]"])
    pins = {
        row["id"]: (key, row[key])
        for row in after["roster"]
        for key in ("keep_until", "ordered", "sell_by")
        if key in row
    }
    assert pins == {"0004": ("ordered", 2029), "0005": ("sell_by", 2028)}
    assert list(after["scenarios"]["early"]) == ["budget"]
    for said in (
        "pins end, since their vehicles have gone: 0001",
        "0003 had keep_until 2027",
        "the balance of Reserve",
    ):
        assert said in caplog.text


def test_new_vehicles_follow_a_type_that_was_renamed_and_a_reused_id_starts_afresh():
    model = yaml.safe_load(yaml.safe_dump({**drafted(), "last_export": {}}).replace("Van", "Panel van"))
    model["last_export"] = drafted()["last_export"]
    record(model, "roster", "0003").update(year=2015, price=1, sell_by=2027)
    model["last_export"]["0003"] = "Van|2015|||||||||"
    table = next_export()
    table.loc[table["Unit"] == "0003", "Purchase Year"] = 2027
    after = genlcp.update(model, table, overrides=NEXT_PLAN)
    assert (record(after, "roster", "0102")["type"], "Van" in after["vehicles"]) == ("Panel van", False)
    renewed = record(after, "roster", "0003")
    assert (renewed["year"], renewed["price"] > 20_000, "sell_by" in renewed) == (2027, True, False)


def test_a_pools_demand_is_not_changed_in_silence(tmp_path):
    for name, table in (("this", export()), ("next", next_export().iloc[5:])):
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    run("genlcp", "--roster", "this.csv", "--column", "type=Kind", "--set", *THIS_PLAN, "-o", "m.yaml", cwd=tmp_path)
    done = run("genlcp", "m.yaml", "--update", "next.csv", "--set", *NEXT_PLAN, "-o", "n.yaml", cwd=tmp_path)
    assert "but their tasks' demand has not" in done.stderr
    old, new = (meaning(tmp_path / name)["tasks"] for name in ("m.yaml", "n.yaml"))
    assert ({name: new[name] for name in old}, len(new)) == (old, len(old) + 1)


def test_the_cron_recipe_mails_only_what_changed(tmp_path):
    def nightly(table=None):
        if table is not None:
            table.to_csv(tmp_path / "inbox/export.csv", index=False)
        command = [ROOT / "docs/update.sh", BIN, "m.yaml", "inbox", "plans", "--gap", "0.02"]
        done = subprocess.run(
            command, cwd=tmp_path, env={"PATH": "/usr/bin:/bin"}, capture_output=True, encoding="utf-8"
        )
        return done.returncode, done.stdout + done.stderr

    (tmp_path / "inbox").mkdir()
    small = export(6)
    genlcp.draft(small, tmp_path / "m.yaml")
    assert nightly() == nightly(small) == (0, "")
    code, mail = nightly(small.iloc[1:])
    assert (code, "0001" in mail, "gone from the roster" in mail) == (0, True, True)
    assert (len(meaning(tmp_path / "m.yaml")["roster"]), list((tmp_path / "inbox").iterdir())) == (5, [])
    code, mail = nightly(small.assign(Unit="X" + small["Unit"]))
    assert (code, "only 0 of the model's 5 ids" in mail, len(meaning(tmp_path / "m.yaml")["roster"])) == (2, True, 5)


def years_of_the_pinned(model):
    return {row["keep_until"]: (row["year"], row["type"]) for row in model["roster"] if "keep_until" in row}


@pytest.mark.parametrize("seed", seeds(3))
def test_a_vehicle_with_no_id_of_its_own_keeps_its_pin_when_the_rows_move(seed):
    rng = random.Random(seed)
    table = export(12).assign(**{"Purchase Year": range(2013, 2025)})
    table["Unit"] = [rng.choice(["", "", "7", "7", "8", unit]) if seed else "" for unit in table["Unit"]]
    model = genlcp.draft(table, columns={"id": "Unit", "type": "Kind", "group": "Owner"}, overrides=THIS_PLAN)
    for row in model["roster"]:
        row["keep_until"] = row["year"] + 16  # so each pin tells whose it is
    expected = years_of_the_pinned(model)
    for year in (2027, 2028):
        gone = rng.sample([at for at in table.index if table["Purchase Year"][at] < 2025], 2)
        for at in gone:
            del expected[table["Purchase Year"][at] + 16]
        new = pd.DataFrame([[unit, "Van", year, 41_000, 500, "Fire"] for unit in ("", "7")], columns=table.columns)
        table = pd.concat([new, table.drop(gone).sample(frac=1, random_state=seed)], ignore_index=True)
        model = genlcp.update(model, table, overrides=[f"years=[{year + 1}, {year + 10}]"])
        assert years_of_the_pinned(model) == expected
        assert sorted(row["year"] for row in model["roster"]) == sorted(table["Purchase Year"])


def test_an_updated_workbook_shows_no_corrected_value_as_a_guess(tmp_path):
    genlcp.draft(export(), tmp_path / "m.xlsx", columns={"type": "Kind"}, overrides=THIS_PLAN)
    book = openpyxl.load_workbook(tmp_path / "m.xlsx")
    typed = {"budget": 123_000, "vehicles.Van.life": 17}
    for row in book["assumed"].iter_rows(min_row=2):
        row[1].value = typed.get(row[3].value)
    notes = {row[0].value: row[-1] for row in book["settings"].iter_rows()}
    notes["budget"].value += ". Ask the treasurer"
    book.save(tmp_path / "m.xlsx")
    genlcp.update(tmp_path / "m.xlsx", next_export(), tmp_path / "n.xlsx", overrides=NEXT_PLAN)

    book = openpyxl.load_workbook(tmp_path / "n.xlsx")
    assert [row[0] for row in book["assumed"].values if row[3] in typed] == [
        "You have corrected the budget. It is now on the sheet 'settings'.",
        "You have corrected the life of Van. It is now on the sheet 'vehicles'.",
    ]
    assert [row[-1] for row in book["settings"].values if row[0] == "budget"] == ["Ask the treasurer"]
    at = next(book["vehicles"].values).index("notes")
    is_marked = {row[0]: "life: assumed" in (row[at] or "") for row in book["vehicles"].values}
    assert (is_marked["Van"], is_marked["Sedan"]) == (False, True)
    assert meaning(tmp_path / "n.xlsx")["budget"] == 123_000


def test_a_new_vehicle_takes_the_corrections_that_all_with_its_description_have(caplog):
    def described(*more):
        rows = [[f"B{at}", 2020, f"{'ADL Enviro400' if at % 2 else 'Volvo B8R'} bus"] for at in range(8)]
        return pd.DataFrame([*rows, *more], columns=["Fleet No", "Year", "Model"])

    model = genlcp.draft(described(), overrides=THIS_PLAN)
    (drafted_type,) = model["vehicles"]
    model["vehicles"]["Coach"] = model["vehicles"][drafted_type] | {"replace_with": ["Coach"]}
    for row in model["roster"][::2]:
        row.update(type="Coach", price=350_000)
    model["roster"][1].update(type="Coach", price=1000)  # one of several sets no precedent
    caplog.clear()
    with caplog.at_level(logging.INFO, "genlcp"):
        new = described(["N1", 2027, "Volvo B8R bus"], ["N2", 2027, "ADL Enviro400 bus"], ["N3", 2927, "Other bus"])
        after = genlcp.update(model, new, overrides=NEXT_PLAN)
    found = [(row["type"], row.get("price")) for row in after["roster"][8:10]]
    assert found == [("Coach", 350_000), (drafted_type, None)]
    assert "take the price that you gave to the others with their description (1 in all): N1." in caplog.text
    assert f"the new vehicles are of these types: 2 {drafted_type}, 1 Coach." in caplog.text
    assert "(N3 on row 12), there is no usable date" in caplog.text
    assert "could not be a date of purchase: '2927'" in caplog.text
    assert "NO PRICES" not in caplog.text
    assert "Check the classes" not in caplog.text


def test_an_export_that_has_lost_its_prices_is_warned_of(caplog):
    after = genlcp.update(drafted(), next_export().drop(columns="Purchase Price"), overrides=NEXT_PLAN)
    assert record(after, "roster", "0005")["price"] == record(drafted(), "roster", "0005")["price"]
    assert "an earlier export had prices, and this one has none" in caplog.text


def test_a_new_vehicle_7_is_not_the_old_0007():
    model = drafted()
    record(model, "roster", "0007")["keep_until"] = 2033
    table = export()
    table.loc[table["Unit"] == "0007", ["Unit", "Purchase Year"]] = ["7", 2027]
    rows = {row["id"]: row for row in genlcp.update(model, table, overrides=NEXT_PLAN)["roster"]}
    assert ("0007" in rows, rows["7"]["year"], rows["7"].get("keep_until")) == (False, 2027, None)


def test_a_row_that_the_planner_added_is_matched_by_its_exact_id():
    model = drafted()
    model["roster"].append({"id": "7", "type": "Van", "year": 2020, "keep_until": 2035})
    table = export().replace({"Unit": {"0007": "7"}})
    rows = {row["id"]: row for row in genlcp.update(model, table, overrides=NEXT_PLAN)["roster"]}
    assert ("0007" in rows, rows["7"]["keep_until"]) == (False, 2035)


def test_an_antique_that_was_pinned_or_deleted_is_not_pointed_out_again(caplog):
    table = export()
    table.loc[:2, "Purchase Year"] = 1960
    model = genlcp.draft(table, columns={"type": "Kind"}, overrides=THIS_PLAN)
    record(model, "roster", "0001")["retire"] = 2036
    model["roster"].remove(record(model, "roster", "0002"))
    caplog.clear()
    with caplog.at_level(logging.INFO, "genlcp"):
        genlcp.update(model, table, overrides=NEXT_PLAN)
    (warning,) = [line for line in caplog.messages if "antique" in line]
    assert "in 1 row (0003 on" in warning


@pytest.mark.parametrize("heading", ["Purchase Year", "Purchase Price", "Owner"])
def test_a_gap_in_one_years_export_loses_nothing_and_is_no_correction(heading):
    """The oldest vehicle's cell is blank for a year. A draft would guess its price from the one described like it."""
    whole = export().sort_values("Purchase Year").assign(Description=["FORD X", "FORD X", *[""] * 26])
    whole.loc[whole.index[:2], "Kind"] = "Van"
    unit = whole["Unit"].iloc[0]
    gappy = whole.astype(object)
    gappy.loc[whole.index[0], heading] = ""
    first = genlcp.draft(whole, columns={"type": "Kind", "group": "Owner"}, overrides=THIS_PLAN)
    second = genlcp.update(first, gappy, overrides=THIS_PLAN)
    assert record(second, "roster", unit) == record(first, "roster", unit)
    assert not [path for path in second["assumed"] if unit in path]

    whole.loc[whole.index[0], "Owner"] = "Water"
    third, direct = (genlcp.update(each, whole, overrides=NEXT_PLAN) for each in (second, first))
    assert record(third, "roster", unit) == record(direct, "roster", unit)
