"""From an export, as it really comes, to a model that solves as it stands."""

import csv
import random
from datetime import date, datetime

import openpyxl
import pytest
import yaml

import genlcp
from genlcp.api import write
from genlcp.drafting.columns import find_columns
from genlcp.drafting.export import read_export
from genlcp.outputs import Options
from genlcp.sources import Source, load
from tests.support import CASES, meaning, plan, run, save

NOW = date.today().year
EXPORT = f"""\
Fleet inventory

Unit #,Class,Dept Name,InServiceDate,purchaseprice,Odometer,Annual Miles,Colour
007,Sedan,Police,04-Aug-00,"$14,190.13","188,000",9000,red
008,SEDAN,Police,1/2/{NOW - 3},"$30,000.00","41,500",11000,
009,Sedan,Parks,{NOW}-03-01,"$32,000.00",N/A,,blue
010,Truck,,{NOW - 9},,90000,4000,
"""


def drafted(folder, export=EXPORT, *columns, name="export.csv"):
    loaded = load(Source(save(folder, export, name), columns=columns))
    return loaded.model, "\n".join(loaded.document.notes), loaded


def test_an_export_as_it_comes(tmp_path):
    model, notes, _ = drafted(tmp_path)
    assert [(each.id, each.type, each.year, each.odometer, each.group) for each in model.roster] == [
        ("007", "Sedan", 2000, 188000, "Police"),
        ("008", "Sedan", NOW - 3, 41500, "Police"),
        ("009", "Sedan", NOW, None, "Parks"),
        ("010", "Truck", NOW - 9, 90000, None),
    ]
    assert model.first_year == NOW + 1
    assert [each.unit_cost.at(NOW) for each in model.vehicles.values()] == [32000, 30000]
    assert (model.tasks["Sedan"].demand.at(NOW), model.tasks["Sedan"].distance) == (3, 10000)
    for said in (
        "id             'Unit #'",
        "year           'InServiceDate'",
        "not used       'Colour'",
        "capital letters",
    ):
        assert said in notes


@pytest.mark.parametrize("form", ["x.yaml", "x.xlsx", "x/"])
def test_a_draft_solves_as_it_stands_beside_the_usual_practice(tmp_path, form):
    model, _, loaded = drafted(tmp_path)
    write(loaded, f"{tmp_path}/{form}", None, Options())
    assert load(Source(tmp_path / form)).model == model
    least = plan(tmp_path, tmp_path / form, scenario="least cost")
    usual = plan(tmp_path, tmp_path / form, scenario="replace at end of life")
    assert least["warnings"] == []
    assert least["objective"] <= usual["objective"] * (1 + 1e-9)
    years = {row["id"]: row["year"] for row in usual["tables"]["replacements"]}
    assert years == {"007": NOW, "008": NOW + 8, "009": NOW + 11, "010": NOW + 2}


def test_every_assumed_value_is_marked_and_no_other(tmp_path):
    _, _, loaded = drafted(tmp_path)
    for form in ("x.yaml", "x.xlsx"):
        write(loaded, f"{tmp_path}/{form}", None, Options())
    text = (tmp_path / "x.yaml").read_text()
    sedan, truck = (text.split(f"  {name}:\n")[1].splitlines()[:8] for name in ("Sedan", "Truck"))
    assert [line.split(":")[0].strip() for line in sedan if "# assumed" not in line] == ["unit_cost"]
    assert all("# assumed" in line for line in truck)
    header, *rows = openpyxl.load_workbook(tmp_path / "x.xlsx")["vehicles"].iter_rows()
    plain = [
        (row[0].value, heading.value)
        for row in rows
        for heading, cell in zip(header[1:-1], row[1:-1], strict=True)
        if cell.value is not None and cell.fill.fill_type is None
    ]
    assert plain == [("Sedan", "unit_cost")]
    assert "life: assumed" in rows[0][-1].value


@pytest.mark.parametrize(
    ("written", "year"),
    [
        *(("04-Aug-00", 2000), ("8/4/99", 1999), ("31.12.2015", 2015), ("Aug-14", 2014), ("August 4, 2011", 2011)),
        *(("2012-08-04T10:20:30", 2012), ("8/4/13 12:00:00 AM", 2013), ("20160804", 2016), ("FY2019", 2019)),
        *(
            ("2017.0", 2017),
            ("43466", 2019),
            ("4 Aug 09", 2009),
            ("04-AUG-15 12.00.00.000000 AM", 2015),
            ("1438646400000", 2015),
            ("201903151230", 2019),
        ),
    ],
)
def test_dates(tmp_path, written, year):
    assert drafted(tmp_path, f'id,type,purchase date\n1,Van,"{written}"\n')[0].roster[0].year == year


@pytest.mark.parametrize(
    ("row", "note", "ids"),
    [
        (",Van,2019,", "(line 4), there is no id", ["1", "2", "line 4"]),
        ("2,Van,2015,", "the id is that of an earlier row", ["1", "2", "2 (line 4)"]),
        ("2,Van,2020,", "left out as exact copies of earlier ones (2 on line 4)", ["1", "2"]),
        ("3,,2019,", "put under Unclassified", ["1", "2", "3"]),
        ("3,Van,1/1/1900,", "no usable date", ["1", "2", "3"]),
        ("3,Van,1970-01-01,", "no usable date", ["1", "2", "3"]),
        ("3,Van,19-02-04,", "the year is taken to stand last", ["1", "2", "3"]),
        ("3,Van,2019,Pending Disposal", "the vehicle may have gone", ["1", "2", "3"]),
        ("POLICE,,,", "as subheadings or remarks", ["1", "2"]),
        (f"3,Van,{NOW + 1},", "has not been delivered yet", ["1", "2", "3"]),
        ("3,Van,2019,Sold", "left out as no longer owned", ["1", "2"]),
        ("Total,,,", "left out as totals (line 4)", ["1", "2"]),
        ("Printed on the first of May,,,", "as subheadings or remarks", ["1", "2"]),
        ("EquipID,Category,Acquired,Status", "repeating the header", ["1", "2"]),
    ],
)
def test_no_row_is_dropped_or_mended_in_silence(tmp_path, row, note, ids):
    model, notes, _ = drafted(tmp_path, f"EquipID,Category,Acquired,Status\n1,Van,2018,\n2,Van,2020,\n{row}\n")
    assert note in notes
    assert [each.id for each in model.roster] == ids


@pytest.mark.parametrize(
    ("export", "columns", "message"),
    [
        ("id,type,when\n1,a,soon\n", (), "--column year=HEADING, from: 'id', 'type', 'when'"),
        ("id,type,year\n1,a,2020\n", ("price=cost",), "no column headed 'cost'"),
        ("id,type,year\n1,a,2020\n", ("colour=type",), "unknown key 'colour'"),
        ("id,type,year\n1,a,soon\n", ("year=year",), "no row has a date"),
        ("id,type,year,price\n1,a,2020,$14,190\n", (), "line 2, column E: '190' stands under no heading"),
        ('id,type,year\n1,"a,2020\n2,b,2020\n3,c,2020\n', (), "runs on into the next rows"),
        ("id,type,year\n", (), "no row under this header"),
    ],
)
def test_it_stops_to_ask_when_nothing_fits(tmp_path, export, columns, message):
    with pytest.raises(genlcp.InputError, match=message):
        drafted(tmp_path, export, *columns)


@pytest.mark.parametrize(
    ("export", "told"),
    [
        ("id,class,category,year\n1,a,Van,2020\n", "'category', rather than 'class'"),
        ("id,vehicle type,model,year\n1,ICE,Van,2020\n", "description    'model'"),
        ("id,type,when\n1,Van,2020\n", "'when', judging by values such as '2020'"),
    ],
)
def test_where_a_heading_is_in_doubt_the_values_decide(tmp_path, export, told):
    model, notes, _ = drafted(tmp_path, export)
    assert (model.roster[0].type, model.roster[0].year) == ("Van", 2020)
    assert told in notes


@pytest.mark.parametrize(
    ("key", "headings"),
    [
        (
            "price",
            ["Acquisition Amount", "AcquisitionValue", "Purchase Price (ex GST)", "Cost (ex VAT)", "Historical Cost"],
        ),
        ("odometer", ["Odometer Reading (Miles)", "Current Meter", "LTD Miles"]),
        ("distance", ["Miles/Year", "FY2024 Mileage"]),
        ("operating_cost", ["Maintenance", "Annual Repair Cost", "O&M Cost"]),
        ("lifetime_cost", ["Life Maint Cost", "LTD Maintenance"]),
        (
            None,
            [
                "Total Maintenance Cost",
                "Maint Cost/Mile",
                "Maint Interval",
                "Miles/Month",
                "Due Date",
            ],
        ),
    ],
)
def test_other_peoples_headings(tmp_path, key, headings):
    for heading in headings:
        export = read_export(save(tmp_path, f"Unit,Class,Year,{heading}\nA1,Van,2015,28500\n", "export.csv"), ())
        expected = {"id": "Unit", "type": "Class", "year": "Year"} | ({key: heading} if key else {})
        assert find_columns(export, {}).taken == expected


def test_prices_in_thousands_and_a_token_one(tmp_path):
    model, notes, _ = drafted(tmp_path, "id,type,year,Cost ($000)\n1,Van,2018,30\n2,Van,2019,A$31\n3,Van,2025,0.001\n")
    assert model.vehicles["Van"].unit_cost.at(NOW) == 30500
    assert "only a token amount" in notes


def test_a_workbook_with_a_sheet_for_each_depot(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for number, name in enumerate(("North", "South", "Sold")):
        sheet = book.create_sheet(name)
        sheet.append(["Asset No", "Body", "Date Acquired", "Replacement Year", "Life Cycle (months)"])
        sheet.append([number + 7, "Van", datetime(2019, 8, 4), 2031, 96])
        sheet["A2"].number_format = "0000"
    book.save(tmp_path / "export.xlsx")
    model, notes, _ = drafted(tmp_path, tmp_path / "export.xlsx")
    assert [(each.id, each.year, each.due) for each in model.roster] == [("0007", 2019, 2031), ("0008", 2019, 2031)]
    assert model.vehicles["Van"].life == 8
    assert "Not read: Sheet, Sold" in notes


def test_running_costs_are_fitted_to_age(tmp_path):
    rows = [
        f"{name}{age};{name};{2024 - age};{base * (1 + 0.2 * age):.2f}".replace(".", ",")
        for name, base in (("a", 500), ("b", 2000))
        for age in range(10)
    ]
    model, _, _ = drafted(tmp_path, "\n".join(["id;type;year;Maintenance 2024", *rows]))
    assert [(each.operating_cost.at(1), each.operating_growth) for each in model.vehicles.values()] == [
        (500, 0.2),
        (2000, 0.2),
    ]


def test_a_second_draft_keeps_the_first(tmp_path):
    save(tmp_path, EXPORT, "export.csv")
    save(tmp_path, "my corrections", "x.yaml")
    assert "kept as x.old-1.yaml" in run("genlcp", "--roster", "export.csv", "-o", "x.yaml", cwd=tmp_path).stderr
    assert (tmp_path / "x.old-1.yaml").read_text() == "my corrections"
    assert (
        len(meaning(tmp_path / "x.yaml")["roster"])
        == len(yaml.safe_load((tmp_path / "x.yaml").read_text())["roster"])
        == 4
    )


def test_mangled_exports_are_read_or_refused(tmp_path):
    rng, refused = random.Random(0), 0
    for _ in range(40):
        at = rng.randrange(len(EXPORT))
        scrap = rng.choice(["", ",", '"', "\n", "-", "1e99", "\t", ";", "\x07", "%", "=", "null", "{"])
        try:
            drafted(tmp_path, EXPORT[:at] + scrap + EXPORT[at + rng.randint(0, 9) :])
        except genlcp.InputError:
            refused += 1
    assert 0 < refused < 40


@pytest.mark.skipif(not CASES.exists(), reason="the shared cases are not here")
def test_a_countys_own_export(tmp_path):
    export = CASES / "outside/county-export.csv"
    write(drafted(tmp_path, export, "type=replacement_vehicle_desc")[2], f"{tmp_path}/x.yaml", None, Options())
    listed = plan(tmp_path, tmp_path / "x.yaml", gap=None)["tables"]["replacements"]
    assert sorted(row["id"] for row in listed) == sorted(
        row["equipmentid"] for row in csv.DictReader(export.read_text().splitlines())
    )
