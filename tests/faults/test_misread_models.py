"""Ordinary models that could be misread in silence, or refused without their cause."""

import json
import shutil

import openpyxl
import pytest
import yaml
from openpyxl.styles import Font

import genlcp
from genlcp.sources import Source, load
from tests.support import FAULTS, TINY, TINY_OPTIMUM, edited, plan, refusal, save, warnings_of


def notes_of(path):
    return "\n".join(load(Source(path)).document.notes)


@pytest.fixture
def tables(tmp_path):
    return shutil.copytree(FAULTS / "accounting-dash", tmp_path / "t")


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        *(
            (name, TINY_OPTIMUM)
            for name in ("two-merges.yaml", "accounting-dash", "strict.xlsx", "return-in-cell.xlsx")
        ),
        ("salvage-percent.yaml", 3_980_000),
    ],
)
def test_read_as_meant(tmp_path, name, optimum):
    assert plan(tmp_path, FAULTS / name)["objective"] == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("formula-zero.xlsx", "sheet vehicles, cell C3: this formula has never been worked out. Open the workbook"),
        ("mixed-folder", "inherited.xlsx: this looks like the table 'inherited'"),
        ("stray-row.xlsx", "sheet alternatives, cell A6: this row has no name"),
        ("fiscal-years", "line 2, column A: a period's first year belongs here, but '2027/28' names two years"),
        ("fiscal-years", "line 4, column A: a period's first year belongs here, but the fiscal year 'FY30' has no"),
    ],
)
def test_refused_with_the_cause(tmp_path, name, message):
    assert message in refusal(tmp_path, FAULTS / name)


def test_fiscal_years_that_are_in_no_doubt(tmp_path, tables):
    (tables / "workload.csv").write_text("first_year,HAUL\nFY2027,1\n2028-29,1\nfy 2030,1\n")
    (tables / "inherited.csv").write_text("vehicle,FY2025\nOLD,10\n")
    assert plan(tmp_path, tables)["objective"] == pytest.approx(TINY_OPTIMUM)
    (tables / "inherited.csv").write_text("vehicle,2024/25\nOLD,10\nNEW,0\n")
    assert refusal(tmp_path, tables).count("inherited.csv, line 1, column B: a year belongs here") == 1


def test_two_merges_that_disagree(tmp_path):
    text = edited((FAULTS / "two-merges.yaml").read_text(), ("{development_cost", "{life: 7, development_cost"))
    assert "vehicles.NEW.life comes from two '<<' lines" in refusal(tmp_path, text)


def test_a_name_cut_short_by_a_comment(tmp_path):
    assert "'#12' starts a comment, so the value is 'Depot'" in notes_of(
        save(tmp_path, edited(TINY, ("TINY", "Depot #12")))
    )


def test_json_with_surrogate_pairs(tmp_path):
    model = yaml.safe_load(TINY) | {"name": "🚌 \\ud83d\\ude8c"}
    assert load(Source(save(tmp_path, json.dumps(model), "x.json"))).model.name == model["name"]


@pytest.mark.parametrize("name", ["inherited.ods", "Inherited.xls", "inherited.csv.txt", "inherited", "inherited.yaml"])
@pytest.mark.parametrize("left", [None, "vehicle\n"])
def test_a_table_in_another_format(tmp_path, tables, name, left):
    (tables / "inherited.csv").rename(tables / name)
    if left:
        (tables / "inherited.csv").write_text(left)
    assert f"{name}: this looks like the table 'inherited'" in refusal(tmp_path, tables)


def test_other_files_of_a_folder_are_named(tables):
    (tables / "vehicles.xlsx").touch()
    (tables / "old").mkdir()
    assert "not read, since only CSV files are: old, vehicles.xlsx." in notes_of(tables)


def test_what_is_out_of_sight_is_named(tmp_path):
    assert "sheet alternatives: these are out of sight, but are read like any others: the hidden row 4." in notes_of(
        FAULTS / "hidden-row.xlsx"
    )
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.xlsx")
    assert notes_of(tmp_path / "x.xlsx") == ""
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    book["inherited"].sheet_state = "hidden"
    book["vehicles"].column_dimensions["C"].hidden = True
    book["alternatives"]["B2"].font = Font(strike=True)
    book.save(tmp_path / "x.xlsx")
    said = notes_of(tmp_path / "x.xlsx")
    assert all(each in said for each in ("this hidden sheet", "the hidden column C", "the struck-out cell B2"))


@pytest.mark.parametrize(
    ("table", "text", "note"),
    [
        ("inherited", "vehicle,2025\nOLD,10\nTotal,10\n", "line 3: not read, since it is a row of totals"),
        ("alternatives", "task,OLD,NEW\nHAUL,10,0\nHAUL,0,8\nTOTAL,10,8\n", "line 4: not read, since it is a row of"),
        ("alternatives", "task,OLD,NEW\nHAUL,10,0\nHAUL,0,8\n,10,8\n", "line 4, column A: this row has no name"),
        ("inherited", "NEW,3\nvehicle,2025\nOLD,10\n", "line 1: not read, since it stands above the header"),
        ("uses", "vehicle,source\nOLD,3\n", "a column headed 'source' is for remarks"),
    ],
)
def test_rows_and_columns_that_are_no_part_of_a_table(tmp_path, tables, table, text, note):
    (tables / f"{table}.csv").write_text(text)
    assert note in notes_of(tables)
    assert plan(tmp_path, tables)["objective"] == pytest.approx(TINY_OPTIMUM)


def test_a_row_of_units_is_one_fault(tmp_path, tables):
    head, rows = (tables / "vehicles.csv").read_text().split("\n", 1)
    (tables / "vehicles.csv").write_text(f"{head}\n,years,$M/yr,$000\n{rows}")
    assert refusal(tmp_path, tables).startswith(f"{tables}/vehicles.csv, line 2: this looks like a row of units")


def test_an_accountants_numbers(tmp_path, tables):
    (tables / "vehicles.csv").write_text(
        "vehicle,life,operating_cost,unit_cost,resale\nOLD,5,$ -,9,(1.00)\nNEW,9,1,6,\n"
    )
    old = load(Source(tables)).model.vehicles["OLD"]
    assert (old.operating_cost.at(1), old.resale.at(1)) == (0, -1)
    (tables / "settings.csv").write_text("setting,value\nbudget,-\n")
    assert "'-' could mean 0, or that there is no value" in refusal(tmp_path, tables)


@pytest.mark.parametrize(
    "change",
    [
        ("{2025: 10}", "{2025: 10%}"),
        ("life: 10", "life: 1000%"),
        ("life: 10", "life: 10, prior_units: 5%"),
        ("scale: 1.5", "scale: 1.5, limits: {co2: 80%}"),
        ("development_cost: 5", "development_cost: 5%"),
    ],
)
def test_a_share_of_nothing(tmp_path, change):
    assert "is a percentage, which this key cannot be" in refusal(tmp_path, edited(TINY, change))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("periods:", "discount_rate: 1\nperiods:"), "discount_rate: 1 is 100% a year"),
        (("periods:", "budget: {2027: 99, growth: 1}\nperiods:"), "budget.growth: 1 is 100% a year"),
        (
            ("life: 5", "life: 5, retention: 5%"),
            "only 5% would survive the first year. If 5% is the share that is lost",
        ),
        (("life: 5", "life: 5, learning_exponent: 0.1"), "give it as learning_rate"),
        (("life: 5", "life: 120"), "this is 120 years"),
        (("unit_cost: 3", "unit_cost: 30000, resale: [0.7, 0.5]"), "For a share of the price, write 70%"),
        (("operating_cost: 1,", "operating_cost: 45000,"), "Give all money in one unit"),
    ],
)
def test_values_that_no_planner_would_mean(tmp_path, change, message):
    sound = edited((FAULTS / "growth-3.yaml").read_text(), ("operating_growth: 3", "operating_growth: 3%"))
    assert warnings_of(tmp_path, sound) == []
    assert message in "".join(warnings_of(tmp_path, edited(sound, change)))


@pytest.mark.parametrize(
    ("name", "message"), [("growth-3.yaml", "3 is 300% a year"), ("past-life.yaml", "give an overdue_cost")]
)
def test_warned_of(tmp_path, name, message):
    (warning,) = warnings_of(tmp_path, FAULTS / name)
    assert message in warning


def test_an_assumed_code_page_is_shown(tmp_path, tables):
    assert "read as Windows-1252, as in 'Äåïî'" in notes_of(
        save(tmp_path, TINY.replace("TINY", "Депо").encode("cp1251"))
    )
    (tables / "settings.csv").write_bytes("setting,value\nname,Dépôt\n".encode("cp1252"))
    assert "settings.csv: read as Windows-1252, as in 'Dépôt'" in notes_of(tables)
