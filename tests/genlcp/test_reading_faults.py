"""Exports that were once misread in silence, and others of the same kinds."""

import logging
from datetime import date, timedelta

import openpyxl
import pytest

import genlcp
from genlcp.api import for_the_screen
from genlcp.drafting import Drafting
from genlcp.sources import Source, load
from tests.support import CASES, FAULTS, save

YEARS = "years=[2027,2031]"


@pytest.fixture
def draft(tmp_path, caplog):
    """Gives the roster by id, with the model and the account as attributes. Prices are not raised."""

    class Roster(dict):
        def column(self, key):
            return [row.get(key) for row in self.values()]

    def draft(export, years=YEARS, **options):
        caplog.set_level(logging.INFO, "genlcp")
        caplog.clear()
        path = save(tmp_path, export, "x.csv") if "\n" in str(export) else FAULTS / "reading" / export
        model = genlcp.draft(path, overrides=[years], price_rise=0, **options)
        roster = Roster((row["id"], row) for row in model["roster"])
        roster.model, roster.types, roster.account = model, model["vehicles"], caplog.text
        return roster

    return draft


@pytest.mark.parametrize(
    ("name", "key", "values", "told"),
    [
        ("zero-date.csv", "year", [2022, 2023, 2025, 2023, 2023, 2023, 2023], "in 5 rows (12 on line 3"),
        ("zero-sale-date.csv", "id", ["11", "13", "14"], "12 on line 3"),
        ("fiscal-pair.csv", "year", [2019, 2019, 2025], "the first is taken"),
        ("tax-heading.csv", "price", [26900, 33400], "EUR"),
        ("other-odometer.csv", "odometer", [74000, 9000], "not used       'Purchase Odometer'"),
        ("status-phrases.csv", "id", ["11", "13", "14"], "Sold for scrap"),
        ("escaped-return.csv", "label", ["FORD F150 PICKUP", "SEDAN"], "Pickup"),
        ("short-rows.csv", "id", ["11", "12", "13"], "no row has more than 5 cells"),
        ("unit-in-format.xlsx", "odometer", [74000, 62137, 9000], "is in km, and is converted"),
        ("unit-in-format.xlsx", "price", [35100, None, 44500], "such as MXN"),
    ],
)
def test_a_fault_gives_its_right_value(draft, name, key, values, told):
    roster = draft(name)
    assert (roster.column(key), told in roster.account) == (values, True)


@pytest.mark.parametrize(
    "mark", ["00/00/0000", "9999-12-31", "12/31/9999", "00000000", "1/1/1900", "00:00:00", "17530101"]
)
def test_other_marks_for_no_date(draft, mark):
    roster = draft(f"Unit,Class,In Service,Sale Date\n1,Van,2024-05-06,{mark}\n2,Van,{mark},{mark}\n")
    assert roster.column("year") == [2024, 2024]


def test_a_vehicle_that_is_yet_to_be_sold_is_kept(draft):
    today = date.today()
    lines = [f"{at},Van,2020,{today + timedelta(days)}" for at, days in enumerate((-40, 0, 3))]
    roster = draft("\n".join(["Unit,Class,Year,Sale Date", *lines]), f"years=[{today.year + 2},{today.year + 4}]")
    assert (list(roster), "still to come" in roster.account) == (["2"], True)


def test_a_month_and_its_year_are_no_fiscal_pair(draft):
    assert draft("Unit,Class,Purchased\n1,Van,11/12\n2,Van,03/25\n").column("year") == [2012, 2025]


@pytest.mark.parametrize(
    ("lives", "years"), [((48, 36, 60), [4, 3, 5]), ((24, 30, 36), [2, 2, 3]), ((25, 30, 40), [25, 30, 40])]
)
def test_short_lives_in_months(draft, lives, years):
    roster = draft(
        "Unit,Class,Year,Useful Life\n" + "".join(f"{at},T{at},2025,{life}\n" for at, life in enumerate(lives))
    )
    assert [roster.types[name]["life"] for name in roster.column("type")] == years


@pytest.mark.parametrize(
    ("heading", "yearly"),
    [("5 Yr Avg Annual Miles", 9000), ("Miles per year (3 years)", 9000), ("Miles last 24 months", 4500)],
)
def test_an_average_is_not_divided_again(draft, heading, yearly):
    assert draft(f"Unit,Class,Year,{heading}\n1,Van,2020,9000\n").column("distance") == [yearly]


def test_a_large_bill_counts_in_part(draft):
    costs = {unit: row["operating_cost"] for unit, row in draft("one-large-bill.csv").items()}
    assert max(costs, key=costs.get) == "S14000" and costs["S14000"] < 7000


@pytest.mark.parametrize(
    ("status", "is_kept"),
    [("Sold - for parts", False), ("Sale cancelled", True), ("To be sold", True), ("Stolen, not recovered", False)],
)
def test_a_status_is_read_as_a_whole(draft, status, is_kept):
    assert ("2" in draft(f'Unit,Class,Year,Status\n1,Van,2025,Active\n2,Van,2025,"{status}"\n')) == is_kept


@pytest.mark.parametrize(
    "export", ["stray-comma.csv", "Unit,Class,Year,Notes\n1,Van,2020,\n2,Van, long,2021,\n3,Van,2022,\n"]
)
def test_a_shifted_row_is_refused_even_if_its_last_cell_is_blank(draft, export):
    with pytest.raises(genlcp.InputError, match=r"line 3, column .*quotes"):
        draft(export)


@pytest.mark.parametrize(("shown", "unit"), [("#,##0 [$€-407]", "EUR"), ("[$$-1009]#,##0", "CAD"), ('"£"#,##0', "GBP")])
def test_a_currency_in_a_number_format(draft, tmp_path, shown, unit):
    book = openpyxl.Workbook()
    for row in (["Unit", "Class", "Year", "Price"], [1, "Van", 2025, 41000]):
        book.active.append(row)
    book.active["D2"].number_format = shown
    book.save(tmp_path / "x.xlsx")
    assert draft(tmp_path / "x.xlsx").model["unit"] == unit


def test_a_point_after_a_class_makes_no_new_type(draft):
    assert list(draft("Unit,Class,Year\n1,Pickup,2025\n2,Pickup.,2025\n3,PICKUP,2025\n4,Pickup,2024\n").types) == [
        "Pickup"
    ]


def test_readable_categories_are_the_types_and_their_rows_words_settle_their_class(draft):
    roster = draft(
        """_id,UNIT_NO,YEAR,CATEGORY,CAT_DESC,CAT_GRP
1,A1,2024,9CX8N,PACK-REARLCO-32CUYD CL8 6X4 6Y CNG,TRUCK-RLOAD
2,A2,2024,RS1ZE,FM-FLOOR-SWEEPER <10HP 8Y ELECT,FM-FL-SWP
3,A3,2024,HC2ZZ,ATT-CLAW-BUCKET 12Y,ATT-CLW-BUC
4,A4,2024,1DS8T,TRK-DUMP-SC CL8 10Y DIESEL,TRUCK-DUMP
5,A5,2024,1DS5T,TRK-DUMP-SC CL5 10Y DIESEL,TRUCK-DUMP
6,A6,2024,1DS5T,TRK-DUMP-SC CL5 10Y DIESEL,TRUCK-DUMP
7,A7,2024,3TS2E,VAN-CARGO CL2 9Y ELECT,VAN-1TON
8,A8,2024,3TS2U,VAN-CARGO CL2 9Y UNLEAD,VAN-1TON
"""
    )
    types = [roster.types[name] for name in roster.column("type")]
    assert roster.column("type")[3:] == [
        "TRUCK-DUMP (Heavy truck)",
        *["TRUCK-DUMP"] * 2,
        "VAN-1TON (electric)",
        "VAN-1TON",
    ]
    assert [each["unit_cost"] for each in types] == [250_000, 25_000, 12_000, 153_000, 66_600, 66_600, 39_600, 31_700]
    assert [each["life"] for each in types] == [6, 8, 12, 10, 10, 10, 9, 9]
    assert "TRUCK-RLOAD (1, worth 250,000 as Refuse truck at 250,000), such as 'PACK-REARLCO" in roster.account


def test_codes_are_not_types_where_words_would_serve(draft):
    assert draft("Unit,Class,Description,Year\n1,1322,Ford sedan,2025\n2,2511,Cargo van,2025\n").column("type") == [
        "Sedan",
        "Van",
    ]


def test_buses_go_by_their_drive_and_an_unknown_one_is_like_the_rest(draft):
    lines = ["Gillig,Low floor,conventional", "NABI,40 LFW,hybrid", "NFI,XE40,electric", "Zenith,Z1,conventional"]
    roster = draft("Unit,Year,Make,Model,Type\n" + "".join(f"{at},2024,{line}\n" for at, line in enumerate(lines)))
    prices = {name: vehicle["unit_cost"] for name, vehicle in roster.types.items()}
    assert prices == {"Bus": 385_000, "Bus (hybrid)": 539_000, "Bus (electric)": 770_000}
    assert roster["3"]["details"] == "Z1"


def test_a_guess_for_a_far_larger_vehicle_is_told_and_the_dearest_is_named_first(draft):
    lines = ["skiff,BOAT 14 FT,2020,9000", "dory,BOAT 16 FT,2020,11000", "ship,BOAT 96 FT,2020,", "old,BOAT,,50000"]
    account = draft("\n".join(["Unit,Description,Year,Price", "cheap,BOAT,,5000", *lines])).account
    assert "(ship on line 5), the vehicle is far larger" in account
    assert "(old on line 6, cheap on line 2), there is no usable date" in account


@pytest.mark.skipif(not CASES.exists(), reason="the shared cases are not here")
def test_toronto_drafts_unaided():
    loaded = load(
        Source(CASES / "exports/toronto.csv", settings=(YEARS,), columns=(), drafting=Drafting(electric=True))
    )
    fleet = loaded.model
    first = fleet.roster[0]
    assert (first.id, first.type, first.life or fleet.vehicles[first.type].life) == ("001052", "SEDAN-PASS", 8)
    assert [
        row.id
        for row in fleet.roster
        if row.label.endswith(" ELECT") and "petrol" in fleet.vehicles[row.type].per_distance
    ] == []
    assert len("\n".join(for_the_screen(loaded.document.notes, is_kept_whole=True)).splitlines()) < 44


@pytest.mark.parametrize("row", ["2,Van,Parks,2018,84,500", "2,Van,2018,84500,900"])
def test_a_shifted_row_that_is_not_too_wide_is_told(draft, row):
    sound = "Unit,Class,Dept,Year,Odometer,Annual Repairs\n1,Van,Zoo,2019,71000,800\n3,Van,Zoo,2025,12000,300\n"
    assert "may be shifted" not in draft(sound).account
    assert "may be shifted by a stray or a missing comma (line 4)" in draft(f"{sound}{row}\n").account


@pytest.mark.parametrize(("heading", "yearly"), [("Miles 2022-2026", 1800), ("Miles FY2025-26", 9000)])
def test_a_span_of_years_is_divided_among_them(draft, heading, yearly):
    assert draft(f"Unit,Class,Year,{heading}\n1,Van,2020,9000\n").column("distance") == [yearly]


@pytest.mark.parametrize("status", ["Active (replaces sold unit 9)", "Unsold at auction", "Retired - still in use"])
def test_one_word_does_not_drop_a_vehicle_that_is_still_owned(draft, status):
    assert "2" in draft(f"Unit,Class,Year,Status\n1,Van,2025,Active\n2,Van,2025,{status}\n")


def test_what_is_said_of_an_owner_or_a_fitting_is_not_said_of_the_vehicle(draft):
    types = {
        "NISSAN LEAF": "Sedan (electric)",
        "F-150 LIGHTNING": "Pickup (electric)",
        "F-250 ELECTRIC WINCH": "Pickup",
        "BUS STOP MAINTENANCE PICKUP": "Pickup",
        "AMBULANCE SUPERVISOR SUV": "SUV",
    }
    export = "Unit,Year,Description\n" + "".join(f"{at},2025,{words}\n" for at, words in enumerate(types))
    assert draft(export).column("type") == list(types.values())
