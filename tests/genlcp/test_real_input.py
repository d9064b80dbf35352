"""The keys of real fleets, in every form: what is kept, what is refused, and what draws a warning."""

import openpyxl
import pytest

import genlcp
from genlcp.forms.sheets.layouts.grid import Grid
from genlcp.forms.sheets.tables import LAYOUTS
from genlcp.sources import Source, load
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.schema import keys_of
from tests.random_real_fleets import real_fleet
from tests.support import (
    ROOT,
    TINY,
    TINY_OPTIMUM,
    assert_round_trips,
    cases,
    edited,
    plan,
    refusal,
    save,
    seeds,
    warnings_of,
)

CITY = """\
years: [2027, 2031]
discount_rate: 4%
budget: {2027: 900, growth: 3%}
resources:
  petrol: {price: {2027: 0.004, 2040: 0.006}, emits: {co2: 0.009}}
vehicles:
  SEDAN: {life: 10, unit_cost: 38, operating_cost: [1, 1, 2], resale: [70%, 55%], per_distance: {petrol: 0.04}}
  EV: {life: 10, unit_cost: {2027: 52, 2035: 40}, operating_cost: 0.8, grant: {2027: 15%, 2031: 0}}
tasks:
  PATROL: {demand: 3, distance: 18000, any_of: [SEDAN, EV]}
roster:
  - {id: "01035", type: SEDAN, year: 2019, odometer: 88000, group: Police}
  - {id: "1036", type: SEDAN, year: 2022}
"""


def model_of(path, *settings):
    return load(Source(path, settings=settings)).model


@pytest.mark.parametrize("seed", seeds(5))
def test_random_fleets_convert_without_loss(tmp_path, seed):
    assert_round_trips(tmp_path, save(tmp_path, real_fleet(seed)))


@pytest.mark.parametrize(("path", "expected"), [*cases("planning", "costs-"), *cases("planning", "roster-")])
def test_known_cases_convert_without_loss(tmp_path, path, expected):
    assert_round_trips(tmp_path, path)


@pytest.mark.parametrize("name", ["Truck, heavy", "007", "1,5", "[x]", "a: b", "=1+1", "20%", "by year", "SEDAN, EV"])
def test_names_survive_in_lists_and_in_the_roster(tmp_path, name):
    text = edited(
        CITY, ("  EV:", f'  "{name}":'), ("EV]", f'"{name}"]'), ('"1036"', f'"{name}"'), ("Police", f'"{name}"')
    )
    assert_round_trips(tmp_path, save(tmp_path, text))


def test_every_key_has_a_place_in_the_tables():
    """Single values follow from the schema. A key that holds a block needs a table of its own."""
    laid_out = {(layout.parent.record, layout.field) for layout in LAYOUTS["fleet"] if isinstance(layout, Grid)}
    laid_out |= {(Fleet, getattr(layout, "field", layout.name)) for layout in LAYOUTS["fleet"]}
    records = [Fleet, *(key.record for key in keys_of(Fleet).values() if key.record)]
    blocks = {(record, name) for record in records for name, key in keys_of(record).items() if key.is_collection}
    assert {name for _, name in blocks - laid_out} == {
        "vehicles",
        "resources",
        "alternatives",
    }  # the alternatives table


def test_a_key_that_varies_has_one_home():
    """The by_year and by_age tables tell a row's owner from its key."""
    records = [Fleet, *(key.record for key in keys_of(Fleet).values() if key.record)]
    varying = [name for record in records for name, key in keys_of(record).items() if key.way.varies]
    assert len(varying) == len(set(varying)) > 10


@pytest.fixture
def book(tmp_path):
    genlcp.generate(save(tmp_path, CITY), tmp_path / "x.xlsx")
    return openpyxl.load_workbook(tmp_path / "x.xlsx")


def test_years_and_ages_run_across_the_top(book):
    assert list(book["by_year"].values)[:3] == [
        ("key", "name", "resource", 2027, 2031, 2035, 2040, "growth"),
        ("budget", None, None, 900, None, None, None, 0.03),
        ("unit_cost", "EV", None, 52, None, 40, None, None),
    ]
    assert list(book["by_age"].values) == [
        ("key", "name", 1, 2, 3),
        ("operating_cost", "SEDAN", 1, 1, 2),
        ("resale", "SEDAN", 0.7, 0.55, None),
    ]


@pytest.mark.parametrize(("number_format", "resale"), [("0.0%", 19), ("General", 0.5), ('0.0"%"', 0.5), ("0\\%", 0.5)])
def test_a_cell_formatted_as_a_percentage_is_a_share(tmp_path, book, number_format, resale):
    book["by_age"]["C3"] = 0.5
    book["by_age"]["C3"].number_format = number_format
    book.save(tmp_path / "x.xlsx")
    assert model_of(tmp_path / "x.xlsx").vehicles["SEDAN"].resale.at(1, price=38) == resale


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "message"),
    [
        ("by_year", "F3", "soon", "by_year, cell F3: 'unit_cost.2035' of 'EV': 'soon' is not a number"),
        ("by_year", "B3", "EVV", "by_year, cell B3: 'EVV' is not in the vehicles table. Did you mean 'EV'?"),
        ("by_year", "A3", "unit_cots", "cell A3: 'unit_cots' is not a key of this table. Did you mean 'unit_cost'?"),
        ("by_year", "B3", None, "cell B3: unit_cost needs a name"),
        ("by_year", "B2", "EV", "cell B2: budget has no name"),
        ("by_year", "F1", "FY", "'FY' is not a year"),
        ("by_age", "D2", None, "by_age, cell D2: there is no value for age 2"),
        ("by_age", "E1", 0, "is not an age"),
        ("vehicles", "D3", 50, "vehicles.EV.unit_cost is given twice, here and at"),
        ("vehicles", "D2", "By year", "vehicles, cell D2: 'unit_cost' of 'SEDAN': the by_year table has no row"),
        ("roster", "A3", "01035", "roster, cell A3: roster.2.id: the id '01035' is given twice"),
        ("roster", "A1", "unit", "no column is headed 'id'"),
    ],
)
def test_mistakes_in_a_workbook(tmp_path, book, sheet, cell, value, message):
    book[sheet][cell] = value
    book.save(tmp_path / "x.xlsx")
    assert message in refusal(tmp_path, tmp_path / "x.xlsx")


def test_an_older_workbook_keeps_its_own_sheets(tmp_path):
    book = openpyxl.load_workbook(ROOT / "fixtures/format-1/tiny.xlsx")
    for name in ("Roster", "Routes", "Sources"):
        book.create_sheet(name)["A1"] = "Our own notes"
    book.save(tmp_path / "old.xlsx")
    assert plan(tmp_path, tmp_path / "old.xlsx")["objective"] == pytest.approx(TINY_OPTIMUM)
    assert ["not read" in note for note in load(Source(tmp_path / "old.xlsx")).document.notes] == [True] * 3


@pytest.mark.parametrize(
    ("setting", "old", "new"),
    [
        ("vehicles.EV.unit_cost.2030=45", "2027: 52,", "2027: 52, 2030: 45,"),
        ("vehicles.EV.unit_cost.growth=-2%", "2035: 40", "2035: 40, growth: -2%"),
        ("vehicles.EV.unit_cost=45", "{2027: 52, 2035: 40}", "45"),
        ("vehicles.SEDAN.resale.2=50%", "55%", "50%"),
        ("vehicles.SEDAN.resale=[20, 10%]", "[70%, 55%]", "[20, 10%]"),
        ("vehicles.EV.order_discounts.5=8%", "0.8,", "0.8, order_discounts: {5: 8%},"),
        ("vehicles.EV.uses.power.2030=3", "0.8,", "0.8, uses: {power: {2030: 3}},"),
        ("budget.2029=5", "900,", "900, 2029: 5,"),
        ("limits.co2={2030: 9}", "vehicles:", "limits: {co2: {2030: 9}}\nvehicles:"),
        ("resources.co2.price=2", "vehicles:", "  co2: {price: 2}\nvehicles:"),
        ("years=2027-2029", "2031]", "2029]"),
        ("tasks.PATROL.any_of={SEDAN: 1, EV: 1.3}", "EV]", "EV: 1.3]"),
        ("roster.01035.due=2030", "Police", "Police, due: 2030"),
    ],
)
def test_setting_a_value_is_editing_it(tmp_path, setting, old, new):
    expected = model_of(save(tmp_path, edited(CITY, (old, new))))
    assert model_of(save(tmp_path, CITY), setting) == expected
    path, _, value = setting.partition("=")
    genlcp.generate(save(tmp_path, f"{CITY}scenarios:\n  s:\n    {path}: {value}\n"), f"{tmp_path}/t/")
    assert load(Source(tmp_path / "t", scenario="s")).model.changed(scenarios={}) == expected


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("vehicles.SEDAN.unit_cost.2030=45", "it is now one value, '38'"),
        ("periods.2028.budget=5", "this model has years"),
        ("resources.petrl.price=2", "Did you mean 'petrol'?"),
        ("roster.1035.due=2030", "Did you mean '01035'?"),
    ],
)
def test_mistakes_in_settings(tmp_path, setting, message):
    with pytest.raises(genlcp.InputError, match=r"^--set ") as caught:
        model_of(save(tmp_path, CITY), setting)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2027: 15%", "2027: 60", "line 8: vehicles.EV.grant.2027: in 2027 the grant, 60, is above the price, 52"),
        ("0.8,", "0.8, order_discounts: {5: 8%, 12: 5%},", "order_discounts.12: the discount falls from 8% to 5%"),
        ("0.8,", "0.8, order_discounts: {5: 8},", "'8' is too large. Write the share"),
        ("38,", "38, price_points: [[10, 300], [20, 700]],", "price_points.2: the curve is not concave"),
        ("38,", "38, price_points: [[10, 38], [20, 30]],", "not the price of each"),
        ("38,", "38, price_points: [[10, 300], [5, 400]],", "the count 5 follows 10"),
        ("38,", "38, price_points: [[9, 300]], learning_rate: 5%,", "takes the place of learning_rate"),
        ("38,", "38, salvage_value: 0,", "resale: this key takes the place of salvage_value"),
        ("38,", "38, operating_growth: 2%,", "operating_growth: operating_cost is given by age"),
        ("0.8,", "0.8, learning_rate: 5%,", "cannot go with a unit_cost by year"),
        ("0.8,", "0.8, price_points: [[1, 50]],", "cannot go with a unit_cost by year"),
        ("unit_cost: 38", "unit_cost: 38%", "'38%' is a percentage, which this key cannot be"),
        ("2027: 900", "2027: 90%", "budget.2027: '90%' is a percentage"),
        ("2027: 900", "2028: 900", "line 3: budget: it starts in 2028, so 2027 has no budget"),
        ("growth: 3%", "growth: 3", "'3' is not a yearly rate"),
        ("2027: 900, ", "", "no year is given"),
        ("2035: 40", "35: 40", "the year 35 has no century"),
        ("2035: 40", "2027.0: 40", "2027 is given twice"),
        ("[1, 1, 2]", "{2027: 1}", "goes by age, not by year"),
        ("[1, 1, 2]", "[1, -1]", "operating_cost.2: '-1' is too small"),
        ("unit_cost: 38", "unit_cost: [38, 40]", "found a list where years belong"),
        ("[2027, 2031]", "[2031, 2027]", "Swap the two"),
        ("years: [2027, 2031]\n", "", "the plan has no years"),
        ("vehicles:", "periods: [{first_year: 2027}]\nvehicles:", "years: this key takes the place of periods"),
        ("EV]", "EVV]", "unknown vehicle 'EVV'. Did you mean 'EV'?"),
        ("EV]", "SEDAN]", "'SEDAN' is listed twice"),
        ("EV]", "EV], alternatives: [[1]]", "any_of: this key takes the place of alternatives"),
        (", any_of: [SEDAN, EV]", "", "nothing can do this task"),
        ("{petrol: 0.04}", "{Petrol: 0.04}", "it is listed as 'petrol'"),
        ("vehicles:", "  co2: {emits: {soot: 1}}\nvehicles:", "'co2' is itself emitted"),
        ("vehicles:", "limits: {c02: 5}\nvehicles:", "no vehicle uses 'c02'. Did you mean 'co2'?"),
        ('"1036"', '"01035"', "line 13: roster.2.id: the id '01035' is given twice"),
        ("year: 2022", "year: 2027", "{count: bought, of: SEDAN, at_least: 1, from: 2027, until: 2027}"),
        ("year: 2022", "year: 22", "the year 22 has no century"),
        ("year: 2022", "year: 2022, due: 2020", "before the vehicle was bought"),
        ("type: SEDAN", "type: Sedan", "unknown vehicle 'Sedan'. Did you mean 'SEDAN'?"),
        ("0.8,", "0.8, inherited: {2020: 1.5},", "1.5 is not a whole number"),
    ],
)
def test_one_mistake_is_one_fault(tmp_path, old, new, message):
    said = refusal(tmp_path, edited(CITY, (old, new)))
    assert message in said
    assert said.startswith(f"{tmp_path / 'x.yaml'}, line ")
    assert "\n" not in said


def test_inflation_above_the_discount_rate_needs_flat_prices(tmp_path):
    assert plan(tmp_path, CITY + "inflation: 5%\n")
    developed = edited(CITY, ("0.8,", "0.8, development_cost: 1,"))
    assert "it is above the discount rate, and EV has" in refusal(tmp_path, developed + "inflation: 5%\n")


def test_a_deck_refuses_by_name_what_it_cannot_hold(tmp_path):
    with pytest.raises(genlcp.InputError) as caught:
        genlcp.generate(save(tmp_path, CITY), tmp_path / "x.deck")
    assert {fault.problem.partition(":")[0] for fault in caught.value.faults} == {
        *("years", "discount_rate", "budget", "resources", "roster"),
        *(f"vehicles.SEDAN.{key}" for key in ("operating_cost", "resale", "per_distance")),
        *(f"vehicles.EV.{key}" for key in ("unit_cost", "grant")),
        *(f"tasks.PATROL.{key}" for key in ("demand", "distance", "any_of")),
    }


def test_price_points_travel_beside_a_deck(tmp_path):
    model = edited(TINY, ("first_unit_cost: 8, learning_exponent: 0.9", "price_points: [[8, 56], [20, 116]]"))
    genlcp.generate(save(tmp_path, model), tmp_path / "x.deck")
    table = save(tmp_path, 'vehicle,price_points\nNEW,"[[8, 56], [20, 116]]"\n', "c.csv")
    for curves in (tmp_path / "x.curves.yaml", table):
        found = plan(tmp_path, tmp_path / "x.deck", curves=curves)
        assert found["objective"] == pytest.approx(TINY_OPTIMUM - 8 * 12**0.9 + 56 + 4 * 5)


def test_a_class_that_is_simply_bought_again_draws_no_warning(tmp_path):
    model = edited(CITY, ("2031]", "2046]"), ("0.8,", "0.8, available: 2030,"))
    assert warnings_of(tmp_path, model) == []
    assert plan(tmp_path, model)["warnings"] == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("distance: 18000, ", "", "it has no distance"),
        ("{petrol: 0.04}", "{petrl: 0.04}", "it has no price and no limit. Did you mean 'petrol'?"),
        ("vehicles:", "  diesel: {price: 1}\nvehicles:", "nothing uses or emits this resource"),
        ("demand: 3, ", "", "Give it a demand"),
        ("any_of: [SEDAN, EV]", "resources: [hire], alternatives: [[1]]", "hire has no price or limit"),
        ("life: 10, unit_cost: 38", "life: 4, unit_cost: 38", "2 of the 2 SEDAN owned are past their life"),
        ("[70%, 55%]", "[110%, 55%]", "vehicles that never work. Lower resale"),
    ],
)
def test_each_warning(tmp_path, old, new, message):
    (warning,) = warnings_of(tmp_path, edited(CITY, (old, new)))
    assert message in warning


def test_one_cause_gives_one_warning(tmp_path):
    vehicle = {"life": 2, "unit_cost": 1, "operating_cost": 1}
    names = [f"V{number}" for number in range(9)]
    model = {
        "periods": [{"first_year": 2030, "last_year": 2039}],
        "vehicles": dict.fromkeys(names, vehicle),
        "tasks": {name: {"demand": 1, "any_of": [name]} for name in names},
    }
    (of_data,) = warnings_of(tmp_path, model)
    (of_plan,) = plan(tmp_path, model)["warnings"]
    assert "(likewise V1, V2, V3, V4 and 4 more)" in of_data
    assert "1 V3 and 5 more are kept" in of_plan
