"""The keys of positions: how they are written, and what is refused or warned of."""

import openpyxl
import pandas as pd
import pytest
import yaml

import genlcp
from tests.support import edited, matrix_files, refusal, run, save, warnings_of

MODEL = """\
years: [2027, 2032]
vehicles:
  VAN: {life: 4, unit_cost: 40, operating_cost: {first: 3.5%, at_life: 9%}, replace_with: [VAN, EV]}
  EV: {life: 5, unit_cost: 50, operating_cost: 1}
roster:
  - {id: "0108", type: VAN, year: 2025, group: "Parks, North"}
"""


def in_row(keys):
    return "year: 2025", keys if keys.startswith("year") else f"year: 2025, {keys}"


def in_van(keys):
    return "life: 4", f"life: 4, {keys}"


def at_the_top(text):
    return "roster:", f"{text}\nroster:"


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ([in_row("keep_until: 2030, sell_by: 2029")], "keep_until (id '0108'): 2030 is after sell_by, 2029. Correct"),
        ([in_row("ordered: 2028, retire: 2029")], "retire (id '0108'): it cannot go with ordered. Keep just"),
        ([in_row("ordered: 2026")], "(id '0108'): 2026 is before the plan"),
        ([in_row("ordered: 2033")], "(id '0108'): 2033 is after the plan"),
        ([in_row("retire: 29")], "(id '0108'): the year 29 has no century"),
        ([in_row("year: 2028, odometer: 5")], "odometer (id '0108'): its year, 2028, is not before the plan"),
        ([in_row("year: 2028, ordered: 2029")], "(id '0108'): the position is new in 2028"),
        ([in_row("count: 2.5")], "count (id '0108'): '2.5' is not a whole number"),
        ([in_row("price: 20%")], "price (id '0108'): '20%' is a percentage"),
        ([in_row("replace_with: [EVV]")], "(id '0108'): unknown vehicle 'EVV'. Did you mean 'EV'?"),
        ([in_row("price: 9"), ("unit_cost: 40", "unit_cost: 0")], "(id '0108'): a price scales the unit_cost of VAN"),
        (
            [in_row("operating_cost: 3"), ("{first: 3.5%, at_life: 9%}", "0")],
            "(id '0108'): this figure is used to scale what a VAN",
        ),
        ([in_row("ordered: 2028"), in_van("available: 2030")], "VAN, the first type of its replace_with, is not on"),
        ([in_row("replace_with: VAN"), in_van("last_available: 2027")], "(id '0108'): it needs a vehicle by 2031"),
        ([in_row("price: 9"), (", replace_with: [VAN, EV]", "")], "(id '0108'): a pooled vehicle cannot have its own"),
        ([at_the_top("tasks: {RUN: {demand: 1, any_of: [EV]}}")], "that of '0108', so it cannot be in a task"),
        ([in_van("inherited: {2020: 1}")], "that of '0108', so it cannot be inherited"),
        ([in_van("retention: 90%")], "so it cannot have losses"),
        ([("life: 5", "life: 5, made_from: VAN")], "so it cannot be made into another"),
        ([("roster:", "roster:\n  - {id: P, type: EV, year: 2020}")], "(id 'P'): EV can stand in a position"),
        ([("years: [2027, 2032]", "periods: [{first_year: 2027, last_year: 2030}]")], "needs a period for each year"),
        ([at_the_top("rules: {few: {count: bought, at_most: 1, for: Parks}}")], "no position has the group 'Parks'"),
        ([in_van("urgency: 10%, overdue_cost: 3")], "this key takes the place of overdue_cost"),
        ([in_van("operating_growth: 5%")], "operating_cost is given by age, which replaces it"),
        ([("at_life: 9%", "at_life: 2%")], "running costs can only rise"),
        ([("at_life: 9%", "last: 9%")], "it needs first and at_life, and has first and last"),
        ([in_van("resale: {first: 50%, at_life: 0}")], "cannot reach 0"),
        ([in_van("resale: {first: 5%, at_life: 50%}")], "a resale can only fall"),
        ([in_van("end_credit: economical")], "or the word economic"),
        ([in_van("life_distance: 0")], "Write a distance above 0"),
    ],
)
def test_what_is_refused(tmp_path, changes, said):
    assert said in refusal(tmp_path, edited(MODEL, *changes))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ([at_the_top("funds: {see the note: {}}")], "this fund has no money, and yet it pays for every position"),
        (
            [in_row("price: 55"), ("life: 5", "life: 5, learning_rate: 5%")],
            "the price of EV depends on the number bought",
        ),
        ([in_row("price: 55000")], "it is 55,000, beside a unit_cost of 40"),
        ([in_row("year: 2040")], "this position is left out"),
        ([in_row("year: 2015")], "1 of the 1 VAN owned are past their life"),
        ([in_van("urgency: 10")], "If 10% is meant"),
        ([in_van("per_distance: {petrol: 0.1}")], "it has no distance"),
        ([(", replace_with: [VAN, EV]", ", life_distance: 9")], "has no effect, because it is for positions"),
    ],
)
def test_what_is_warned_of(tmp_path, changes, said):
    assert warnings_of(tmp_path, MODEL) == []
    (warning,) = warnings_of(tmp_path, edited(MODEL, *changes))
    assert said in warning


def test_cards_refuse_each_key_by_name(tmp_path):
    save(tmp_path, edited(MODEL, in_van("urgency: 10%, end_credit: economic, life_distance: 9")))
    done = run("genlcp", tmp_path / "x.yaml", "-o", tmp_path / "x.deck")
    assert done.returncode == 2
    for key in ("roster", "VAN.replace_with", "VAN.urgency", "VAN.end_credit", "VAN.life_distance"):
        assert f"{key}: cards cannot hold this key" in done.stderr
    assert "operating_cost: cards cannot hold a value with first and at_life" in done.stderr


def test_a_workbook_holds_both_ends_of_a_life_in_one_cell(tmp_path):
    model = edited(MODEL, at_the_top('rules: {few: {count: bought, at_most: 1, for: ["Parks, North"]}}'))
    genlcp.generate(save(tmp_path, model), tmp_path / "x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert book["vehicles"]["C2"].value == "3.5% to 9%"
    book["rules"]["J2"] = "Parks, North"  # as a planner would type one group whose name has a comma
    book.save(tmp_path / "x.xlsx")
    steeper = matrix_files(tmp_path, tmp_path / "x.xlsx", overrides=["vehicles.VAN.operating_cost.at_life=12%"])
    assert steeper == matrix_files(tmp_path, save(tmp_path, edited(model, ("9%", "12%"))))


def test_both_ends_may_have_decimal_commas(tmp_path):
    genlcp.generate(save(tmp_path, MODEL), f"{tmp_path}/tables/")
    (tmp_path / "tables/vehicles.csv").write_text(
        "vehicle;life;unit_cost;operating_cost;replace_with\nVAN;4;40,0;3,5% to 9%;VAN, EV\nEV;5;50;1;\n"
    )
    assert matrix_files(tmp_path, tmp_path / "tables") == matrix_files(tmp_path, tmp_path / "x.yaml")


def test_a_dash_for_a_rows_price_is_not_taken_for_a_free_vehicle(tmp_path):
    genlcp.generate(save(tmp_path, MODEL), f"{tmp_path}/tables/")
    (tmp_path / "tables/roster.csv").write_text("id,type,year,price\n7,VAN,2025,-\n")
    assert "'price' of id '7': '-' could mean 0, or that there is no value" in refusal(tmp_path, tmp_path / "tables")


def test_a_roster_as_a_dataframe_and_a_scenario_that_reaches_a_row(tmp_path):
    rows = [
        {"id": "0108", "type": "VAN", "year": 2025, "replace_with": ["EV"], "price": 44},
        {"id": "0109", "type": "VAN", "year": 2024, "keep_until": 2030},
    ]
    model = yaml.safe_load(MODEL) | {"roster": rows}
    unpinned = pd.DataFrame(rows).drop(columns="keep_until")
    given = model | {"roster": unpinned, "scenarios": {"held": {"roster.0109.keep_until": 2030}}}
    assert matrix_files(tmp_path, given, scenario="held") == matrix_files(tmp_path, model)
