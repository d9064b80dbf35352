"""Use and upkeep, as a draft learns them from an export and from files of records."""

import logging

import numpy as np
import pandas as pd
import pytest

import genlcp
from genlcp.api import load_given
from repgen.fleet.charts.evidence import from_records
from tests.random_records import TRUTH, simulated
from tests.support import CASES, call, edited, save

YEARS = ["years=[2027, 2036]"]
REAL = CASES / "exports"
needs_the_real_files = pytest.mark.skipif(not REAL.exists(), reason="the shared cases are not here")
EXPORT = """\
Unit,Class,In Service,Purchase Price
007,Van,2018,30000
008,Van,2020,30000
009,Van,2026-07-01,30000
"""


@pytest.fixture
def told(caplog):
    caplog.set_level(logging.INFO, "genlcp")
    return caplog


def column(model, key):
    return np.array([row.get(key, np.nan) for row in model["roster"]], float)


def by_id(model, key):
    return {row["id"]: row.get(key) for row in model["roster"]}


def curve(model, name):
    cost = model["vehicles"][name]["distance_cost"]
    return cost["first"], float(cost["rise"].rstrip("%")) / 100 if isinstance(cost["rise"], str) else cost["rise"]


def drafted(folder, *records, export=EXPORT, **options):
    files = [save(folder, text, f"records-{at}.csv") for at, text in enumerate(records)]
    options = {"price_rise": 0, "overrides": YEARS} | options
    return genlcp.draft(save(folder, export, "export.csv"), records=files, **options)


def monthly(unit, cost, year=2026):
    return "".join(f"{unit},{year}-{month:02}-15,Wear,{cost}\n" for month in range(1, 13))


ORDERS = "Unit,Date,Reason,Total Cost\n"


def misses_of_a_fit(count, seed):
    """For each type, the error in its cost a mile at age 6 and in its rise; and then that in all the own costs."""
    fleet = simulated(count, seed)
    model = genlcp.draft(fleet.export, records=fleet.orders, overrides=YEARS)
    misses = []
    for name, (_, first, rise) in TRUTH.items():
        found, found_rise = curve(model, name)
        misses += [found * (1 + found_rise) ** 5 / (first * (1 + rise) ** 5) - 1, found_rise - rise]
        assert f"vehicles.{name}.distance_cost" in model["fitted"].keys() - model["assumed"].keys()
    own = column(model, "operating_cost")
    known = ~np.isnan(own)
    assert known.mean() > 0.9
    assert np.corrcoef(own[known], fleet.expected[known])[0, 1] > 0.8
    assert np.nanquantile(abs(column(model, "distance") / fleet.distance - 1), 0.8) < 0.05
    return [*misses, own[known].sum() / fleet.expected[known].sum() - 1]


def test_the_fit_recovers_a_known_truth():
    """Counted as wear, the accidents and the fitting out would nearly double the costs."""
    assert (np.abs(misses_of_a_fit(3000, seed=1)) < [0.05, 0.01, 0.05, 0.01, 0.02]).all()


def test_a_small_fleet_is_fitted_without_bias_and_not_to_its_noise():
    """Fifteen vehicles of a type say little of its rise, which is therefore drawn towards the usual one."""
    misses = np.array([misses_of_a_fit(30, seed) for seed in range(5)])
    assert (abs(misses.mean(axis=0)) < [0.15, 0.035, 0.15, 0.035, 0.1]).all()
    assert (abs(misses) < [0.45, 0.06, 0.45, 0.06, 0.25]).all()


def test_credits_copies_accidents_and_lost_zeros(tmp_path, told):
    others = "7,2026-03-02,Wear,-200\n7,2026-04-02,Collision,5000\n8,2026-06-15,Wear,50\n77,2026-05-02,Wear,900\n"
    model = drafted(tmp_path, ORDERS + monthly(7, 100) + monthly(8, 50) + others)
    assert {unit: each["upkeep"] for unit, each in model["evidence"].items()} == {"007": 1000, "008": 600}
    for words in ("7 as 007", "5,000 in 1 line is left out", "same as in an earlier line", "in the export (77)"):
        assert words in told.text


def test_a_part_of_a_year_counts_as_that_part(tmp_path):
    since_july = "".join(monthly("009", 100).splitlines(keepends=True)[6:])
    evidence = drafted(tmp_path, ORDERS + monthly("007", 100) + since_july)["evidence"]
    assert [evidence[unit]["years"] for unit in ("007", "009")] == pytest.approx([1, 0.5], abs=0.02)


def test_old_bills_are_raised_to_the_prices_of_the_plan(tmp_path):
    evidence = drafted(tmp_path, ORDERS + monthly("007", 100, 2022), price_rise="10%")["evidence"]
    assert evidence["007"]["upkeep"] == pytest.approx(1200 * 1.1**4.5, rel=0.01)


def test_files_that_overlap_count_each_bill_once(tmp_path):
    first = ORDERS + monthly("007", 100, 2025) + monthly("007", 100)
    evidence = drafted(tmp_path, first, ORDERS + monthly("007", 100))["evidence"]
    assert (evidence["007"]["upkeep"], evidence["007"]["years"]) == pytest.approx((2400, 2), abs=0.02)


def test_mistyped_readings_do_not_move_the_distance(tmp_path):
    readings = [50000 + 1000 * month for month in range(12)]
    readings[0], readings[5], readings[11] = 5000, 55, 610000
    lines = [f"007,2026-{month:02}-15,{reading}" for month, reading in enumerate(readings, 1)]
    model = drafted(tmp_path, "\n".join(["Unit,Date,Odometer", *lines]))
    assert by_id(model, "distance")["007"] == pytest.approx(12000, rel=0.02)


def test_a_table_with_a_row_for_each_vehicle(tmp_path):
    model = drafted(tmp_path, "_id,Unit,Annual Miles,Under-utilized\n1,008,2500,Yes\n2,007,14000,No\n")
    assert by_id(model, "distance") == {"007": 14000, "008": 2500, "009": None}
    assert by_id(model, "low_use") == {"007": None, "008": True, "009": None}
    assert model["vehicles"]["Van"]["per_distance"]["petrol"] > 0


def test_hours_serve_as_a_machines_distance(tmp_path):
    rows = [f"{at},Backhoe,2018,120000,{hours},{12 * hours}" for at, hours in enumerate(range(400, 1400, 100))]
    export = "\n".join(["Unit,Class,Year,Price,Annual Hours,Annual Maintenance", *rows])
    model = drafted(tmp_path, export=export)
    first, rise = curve(model, "Backhoe")
    assert model["vehicles"]["Backhoe"]["distance_unit"] == "hours"
    assert first * (1 + rise) ** 8 == pytest.approx(12, rel=0.1)


@pytest.mark.parametrize(
    ("records", "said"),
    [
        ("Unit,Date,Total Cost\nX1,2026-01-01,5\nX2,2026-02-01,5\n", "no column holds the export's ids"),
        ("Unit,Total Cost\n007,5\n007,6\n007,7\n", "--column records_date=HEADING"),
        ("Unit,Colour\n007,red\n008,blue\n", "no column seems to hold a cost"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(tmp_path, records, said):
    with pytest.raises(genlcp.InputError, match=said):
        drafted(tmp_path, records)


def test_costs_in_cents_are_told_and_not_believed(tmp_path, told):
    fleet = simulated(30, 1)
    orders = fleet.orders.assign(**{"Total Cost": fleet.orders["Total Cost"] / 1000})
    model = genlcp.draft(fleet.export, records=orders, overrides=YEARS)
    assert "so it is not used" in told.text
    assert "vehicles.Sedan.distance_cost" in model["assumed"]


WITH_ODOMETERS = "Unit,Class,In Service,Purchase Price,Odometer\n1,Van,2018,30000,90000\n2,Van,2020,30000,70000\n"
NEXT_YEARS = ["years=[2028, 2037]"]


def test_an_update_takes_the_distance_from_the_two_odometers(tmp_path):
    later = save(tmp_path, edited(WITH_ODOMETERS, ("90000", "92500"), ("70000", "88000")), "next.csv")
    model = genlcp.update(drafted(tmp_path, export=WITH_ODOMETERS), later, overrides=NEXT_YEARS)
    assert by_id(model, "distance") == {"1": 2500, "2": 18000}
    assert model["evidence"]["1"]["distance_from"] == "two odometers"
    assert by_id(genlcp.update(model, later, overrides=NEXT_YEARS), "distance") == {"1": 2500, "2": 18000}


def test_an_update_fits_the_guesses_to_new_records_and_keeps_what_was_typed(tmp_path):
    fleet = simulated(30, 1)
    fleet.export.to_csv(tmp_path / "export.csv", index=False)
    fleet.orders.to_csv(tmp_path / "orders.csv", index=False)
    genlcp.draft(tmp_path / "export.csv", tmp_path / "x.xlsx", overrides=[*YEARS, "vehicles.Pickup.operating_cost=900"])
    options = "--update", "export.csv", "--records", "orders.csv", "--set", YEARS[0], "-o", "y.xlsx"
    done = call("genlcp", "x.xlsx", *options, cwd=tmp_path)
    assert "are not fitted again: Pickup" in done.output
    model = genlcp.update(tmp_path / "y.xlsx", tmp_path / "export.csv", overrides=YEARS)
    direct = genlcp.draft(fleet.export, records=fleet.orders, overrides=YEARS)
    assert curve(model, "Sedan") == pytest.approx(curve(direct, "Sedan"), rel=0.2)
    assert "operating_cost" not in model["vehicles"]["Sedan"]
    assert model["vehicles"]["Pickup"]["operating_cost"] == 900
    assert "vehicles.Sedan.operating_cost" not in model["assumed"]
    assert model["evidence"]["00101"]["upkeep"] == pytest.approx(direct["evidence"]["00101"]["upkeep"], rel=1e-3)


def test_an_update_ends_a_swap_whose_partner_has_gone_and_clears_a_mark(tmp_path, told):
    rows = [f"{at},Van,2020,30000,{'yes' if at < 2 else 'no'}\n" for at in range(5)]
    header = "Unit,Class,Year,Price,Low Use\n"
    swaps = ["roster.0.swap_with=1", "roster.2.swap_with=4"]
    model = drafted(tmp_path, export=header + "".join(rows), overrides=[*YEARS, *swaps])
    later = edited(header + "".join(rows[:4]), ("0,Van,2020,30000,yes", "0,Van,2020,30000,no"))
    model = genlcp.update(model, save(tmp_path, later, "next.csv"), overrides=NEXT_YEARS)
    assert by_id(model, "swap_with") == {"0": "1", "1": None, "2": None, "3": None}
    assert by_id(model, "low_use") == {"0": None, "1": True, "2": None, "3": None}
    assert "these swaps end, since the second vehicle of each has gone: 2 with 4" in told.text


@needs_the_real_files
def test_a_countys_next_year_is_predicted():
    model = genlcp.draft(REAL / "baltimore-county-2019.csv", overrides=["years=[2020, 2034]"])
    truth = pd.read_csv(REAL / "baltimore-county-truth.csv", dtype={"equipmentid": str})
    misses = truth["equipmentid"].map(by_id(model, "operating_cost")) - truth["maintenance2020"]
    assert misses.notna().all()
    assert abs(misses.sum()) < 0.15 * truth["maintenance2020"].sum()
    assert misses.abs().mean() < 1150


@needs_the_real_files
def test_fuel_tickets_give_buses_their_distances():
    model = genlcp.draft(
        REAL / "northampton.csv", records=REAL / "northampton-fuel.csv", overrides=["years=[2023, 2037]"]
    )
    distances = pd.Series(column(model, "distance")).dropna()
    assert len(distances) >= 19
    assert distances.between(10000, 50000).all()


@needs_the_real_files
def test_work_orders_whose_amounts_were_zeroed_are_told_and_not_believed(told):
    ids = pd.read_csv(REAL / "cincinnati-orders.csv", sep=";", dtype=str)["asset_id"].unique()
    export = pd.DataFrame({"Unit": ids, "Class": "Pickup", "Year": 2008, "Price": 30000})
    model = genlcp.draft(export, records=REAL / "cincinnati-orders.csv", overrides=YEARS)
    assert "its costs cannot be right, and are not used" in told.text
    assert np.isnan(column(model, "operating_cost")).all()


@needs_the_real_files
def test_resale_shares_predict_what_a_citys_vehicles_fetched():
    model = genlcp.draft(REAL / "seattle.csv", overrides=["years=[2016, 2030]"])
    sales = pd.read_csv(REAL / "seattle-sales.csv", dtype={"EQUIP_ID": str})
    sales = sales.assign(id=sales["EQUIP_ID"].str.zfill(5)).drop_duplicates("id").set_index("id")
    predicted = fetched = 0
    for row in (row for row in model["roster"] if row["id"] in sales.index):
        vehicle = model["vehicles"][row["type"]]
        first, at_life = (float(vehicle["resale"][key].rstrip("%")) / 100 for key in ("first", "at_life"))
        age = pd.Timestamp(sales.at[row["id"], "SALE_DATE"]).year - row["year"]
        share = first * (at_life / first) ** ((age - 1) / max(row.get("life", vehicle["life"]) - 1, 1))
        predicted += share * row.get("price", vehicle["unit_cost"])
        fetched += sales.at[row["id"], "SALE_PRICE"]
    assert predicted == pytest.approx(fetched, rel=0.15)


def test_the_report_shows_what_the_fit_rests_on():
    fleet = simulated(30, 1)
    model = genlcp.draft(fleet.export, records=fleet.orders, overrides=YEARS)
    found = from_records(load_given(model, None, None, ()).model)
    assert found.sentences[0].startswith("Your records give the upkeep of 30 of the 30 vehicles")
    assert "the earlier years alone were used to predict the last year" in found.sentences[1]
    for chart in found.charts:
        first, rise = curve(model, chart.title)
        assert chart.note.startswith("15 vehicles")
        assert chart.curve[2] == (3, pytest.approx(first * (1 + rise) ** 2))
