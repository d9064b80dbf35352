"""The habits of exports: each is read for the right value, by both kinds of draft, and no doubt passes in silence."""

from datetime import datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from genlcp.drafting import Drafting
from genlcp.sources import Source, load
from tests.support import CASES, FAULTS, save

EXPORTS = FAULTS / "exports"
YEARS = ("years=[2027, 2041]",)


def read(path, *columns, drafting=Drafting(price_rise="0")):  # noqa: B008
    """With prices that do not rise, a row's price is just what the export says."""
    loaded = load(Source(path, settings=YEARS, columns=columns, drafting=drafting))
    return loaded.model, "\n".join(loaded.document.notes)


def values(model, key):
    """A row's own running cost is an expected one. What the export said of it is in the evidence."""
    return [getattr(model.evidence[row.id] if key == "upkeep" else row, key) for row in model.roster]


@pytest.mark.parametrize(
    ("name", "key", "expected", "told"),
    [
        ("price-heading-missed.csv", "price", [900000, 28000], "'InServiceCost'"),
        ("fleet-rows-count-once.csv", "count", [40, 20], "the row stands for several vehicles"),
        ("thousands-points.csv", "price", [27500, 31900, 31500], "is taken to group thousands"),
        ("thousands-points.csv", "odometer", [171000, 9800, 21300], "in km"),
        ("thousands-points-workbook.xlsx", "upkeep", [3900, 3100], "is taken to group thousands"),
        ("thousands-in-header.csv", "price", [31500, 32500], "is taken to be in thousands"),
        ("other-currencies.csv", "price", [1000000, 950000], "INR"),
        ("mixed-currencies.csv", "price", [24000, None], "not in GBP, but in another currency such as AUD"),
        ("mixed-distance-units.csv", "distance", [12000, 12000], "converted to miles"),
        ("year-first-dates.csv", "year", [2014, 2016, 2019, 2023], "the year is taken to stand first"),
        ("month-names.csv", "year", [2012, 2013, 2022, 2009, 2024, 2023], ""),
        ("day-number-1904.xlsx", "year", [2019, 2022], ""),
        ("epoch-date.csv", "year", [2014, 2011, 2011, 2018, 2025], "no usable date"),
        ("age-as-year.csv", "year", [2024, 2014, 2019], "less the age"),
        ("sold-not-flagged.csv", "id", ["A3"], "A1 on line 2, A2 on line 3"),
        ("withdrawn-not-flagged.csv", "id", ["1", "2"], "'Withdrawn' under 'Status' (3 on line 4)"),
        ("same-unit-twice.csv", "id", ["A1", "A2"], "A1 on line 3"),
        ("total-rows-kept.xlsx", "id", ["A1", "A2"], "as totals"),
        ("group-rows-kept.csv", "id", ["AB-1", "AB-2", "AB-3"], "as subheadings"),
        ("two-row-header.xlsx", "price", [30000, 30000], "taken together as the header"),
        ("header-taken-from-data.csv", "id", [f"AAA-000{n}" for n in (1, 2, 3, 4)], ""),
        ("text-named-xls.xls", "year", [2020, 2021], ""),
    ],
)
def test_a_fault_that_was_seen_gives_the_right_value(name, key, expected, told):
    model, notes = read(EXPORTS / name)
    assert values(model, key)[: max(len(expected), 5)] == expected
    assert told in notes
    pools, _ = read(EXPORTS / name, drafting=None)
    assert [(row.id, row.year, row.count) for row in pools.roster] == [(r.id, r.year, r.count) for r in model.roster]


@pytest.mark.parametrize("drafting", [None, Drafting()], ids=["pools", "positions"])
@pytest.mark.parametrize(
    ("name", "lives"), [("life-unit-in-cell.csv", {"Van": 4, "Car": 3}), ("fleet-rows-count-once.csv", {"Bus": 14})]
)
def test_lives_are_in_years(name, lives, drafting):
    assert {name: each.life for name, each in read(EXPORTS / name, drafting=drafting)[0].vehicles.items()} == lives


def test_running_costs_are_dated_by_the_export_and_not_by_its_newest_vehicle():
    assert read(EXPORTS / "running-cost-age.csv", drafting=None)[0].vehicles["Van"].operating_cost.at(1) == 1500
    assert [each.age for each in read(EXPORTS / "running-cost-age.csv")[0].evidence.values()] == [11, 11]


@pytest.mark.parametrize(
    ("heading", "cell", "price"),
    [
        ("Price", "CHF 31'500.-", 31500),
        ("Price", "31 500,50 €", 31500),
        ("Price", "R$ 1.031.500,00", 1032000),
        ("Price", "US$31,500", 31500),
        ("Price", "$31.5k", 31500),
        ("Price", "３１５００．００", 31500),
        ("Price", "3.15E+04", 31500),
        ("Prix d'achat (k€)", "31,5", 31500),
        ("Cost ($000)", "31.500", 31500),
        ("Anschaffungskosten", "31.500,- €", 31500),
        ("Paid to the dealer", "$31,500", 31500),
    ],
)
def test_prices(tmp_path, heading, cell, price):
    assert values(read(save(tmp_path, f"Unit;Class;Year;{heading}\nA1;Van;2025;{cell}\n", "x.csv"))[0], "price") == [
        price
    ]


@pytest.mark.parametrize("cell", ["(31500)", "-31500", "31.05.2020", "about 30", "12%", "31,5,00"])
def test_a_price_that_cannot_be_read_is_a_gap_and_is_told(tmp_path, cell):
    model, notes = read(save(tmp_path, f"Unit;Class;Year;Price\nA1;Van;2025;30000\nA2;Van;2025;{cell}\n", "x.csv"))
    assert values(model, "price") == [30000, None]
    assert f"on line 3), the price cannot be read, and counts as blank. An example is '{cell}'" in notes


@pytest.mark.parametrize(
    ("cell", "year"),
    [
        *(("3. März 14", 2014), ("04-Mrz-14", 2014), ("12 de agosto de 2014", 2014), ("04-dez-14", 2014)),
        *((each, None) for each in ("1 janv. 1970", "Dec 31, 1969", "01.01.70", "25569", "19700101", "Bay 14")),
    ],
)
def test_dates_in_other_languages_and_dates_that_mean_none(tmp_path, cell, year):
    model, notes = read(save(tmp_path, f"Unit;Class;Acquired\nA1;Van;2022\nA2;Van;{cell}\n", "x.csv"))
    assert values(model, "year") == [2022, year or 2022]
    assert ("no usable date" in notes) == (year is None)


@pytest.mark.parametrize(
    ("heading", "stays", "goes"),
    [
        ("Sold", "No", "Yes"),
        ("IsActive", "TRUE", "FALSE"),
        ("Sale Date", "", "3/4/2024"),
        ("Statut", "En service", "Réformé"),
        ("Situação", "Ativo", "Baixado"),
        ("Field 7", "Reserve", "Disposed"),
        ("Status", "Driver Training", "Written off"),
        ("Status", "Awaiting auction", "Auctioned"),
        ("Qty", "1", "0"),
    ],
)
def test_a_vehicle_that_is_gone_is_left_out_and_named(tmp_path, heading, stays, goes):
    path = save(tmp_path, f"Unit,Class,Year,{heading}\nA1,Van,2020,{stays}\nA2,Van,2021,{goes}\n", "x.csv")
    model, notes = read(path)
    assert values(model, "id") == ["A1"]
    assert "(A2 on line 3)" in notes
    assert values(read(path, "status=", "count=")[0], "id") == ["A1", "A2"]


@pytest.mark.parametrize(
    "header",
    [
        "N° de parc;Désignation;Direction;Date de mise en service;Prix d'achat TTC;Kilométrage (km)",
        "Kennzeichen;Fahrzeugart;Abteilung;Erstzulassung;Kaufpreis;Kilometerstand",
        "Matrícula;Tipo de vehículo;Departamento;Fecha de adquisición;Costo de adquisición;Kilometraje",
        "PREFIXO;DESCRICAO;SECRETARIA;ANO_FABRICACAO;VALOR_AQUISICAO;HODOMETRO",
        "eq_equip_no;description;dept_equip_dept_name;in_service_date;original_cost;meter_1_life_total",
    ],
)
def test_headings_of_other_languages_and_systems(tmp_path, header):
    (row,) = read(save(tmp_path, f"{header}\n17;Ambulance;Nord;2024;90000;45000\n", "x.csv"))[0].roster
    assert (row.id, row.type, row.group, row.year, row.price, row.odometer) == (
        "17",
        "Ambulance",
        "Nord",
        2024,
        9e4,
        45e3,
    )


def test_units_and_currencies_in_columns_of_their_own(tmp_path):
    rows = ["A1,Van,2020,30000,USD,50000,mi", "A2,Van,2020,31000,USD,60000,mi", "A3,Van,2020,9,CAD,160934,km"]
    model, notes = read(
        save(tmp_path, "\n".join(["Unit,Class,Year,Price,Currency,Odometer,Meter Unit", *rows]), "x.csv")
    )
    assert values(model, "price") == [30000, 31000, None]
    assert values(model, "odometer") == [50000, 60000, 100000]
    assert "not in USD, but in another currency" in notes


@pytest.mark.parametrize(
    "text",
    [
        "<html><table><tr><th>Unit<th>Class<th>Year<tr><td>A&amp;1<td>Van<td>2020</table>",
        '<?xml version="1.0"?><Workbook><Table><Row><Cell><Data>Unit</Data></Cell><Cell><Data>Class</Data></Cell>'
        '<Cell ss:Index="4"><Data>Year</Data></Cell></Row><Row><Cell><Data>A&amp;1</Data></Cell><Cell><Data>Van</Data>'
        "</Cell><Cell/><Cell><Data>2020</Data></Cell></Row></Table></Workbook>",
        '"Unit,""Class"",""Year"""\n"A&1,""Van"",2020"\n',
    ],
    ids=["html", "xml", "whole lines in quotes"],
)
def test_text_that_is_named_like_a_workbook(tmp_path, text):
    (row,) = read(save(tmp_path, text, "x.xls"))[0].roster
    assert (row.id, row.type, row.year) == ("A&1", "Van", 2020)


def test_a_real_date_in_a_workbook_of_1904_is_not_moved_twice(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["Unit", "Class", "Acquired"])
    book.active.append(["A1", "Van", datetime(2019, 6, 1)])
    book.save(tmp_path / "x.xlsx")
    assert values(read(tmp_path / "x.xlsx")[0], "year") == [2019]


def test_one_id_for_two_different_vehicles_keeps_both(tmp_path):
    model, notes = read(
        save(tmp_path, "Fleet No,Reg Plate,Model,Year\n1,AB1,Bus,2020\n1,CD2,Bus,2020\n2,E,Bus,2020\n", "x.csv")
    )
    assert values(model, "id") == ["1", "1 (line 3)", "2"]
    assert "taken to be another vehicle" in notes


def test_with_no_price_that_is_said_first_with_any_money_that_is_unused(tmp_path):
    _, notes = read(save(tmp_path, "Unit,Class,Year,Book value\nA1,Van,2020,9000\n", "x.csv"))
    assert notes.startswith("warning: ")
    assert "NO PRICES" in notes.splitlines()[0]
    assert "are not used: 'Book value'" in notes.splitlines()[0]


@pytest.mark.skipif(not CASES.exists(), reason="the shared cases are not here")
@pytest.mark.parametrize(
    ("name", "vehicles"),
    [("exports/sergipe.csv", 52), ("exports/south-coast-buses.csv", 894), ("outside/county-export.csv", 1458)],
)
def test_real_exports_as_they_came(name, vehicles):
    model, _ = read(CASES / name)
    assert sum(values(model, "count")) == vehicles
    assert len(model.vehicles) <= 12


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Maintenance Cost (3 yr)", "9000", "upkeep", 3000),
        ("Miles Last 24 Months", "20000", "distance", 10000),
        ("Valor de adquisición (miles de pesos)", "395", "price", 395000),
        ("Laufleistung (Tsd. km)", "112", "odometer", 112000),
        ("Acquis.val.", "38.500,00", "price", 38500),
        ("Cost Ctr", "4100", "price", None),
        ("Net Value", "9000", "price", None),
        ("Replacement Cost (inflated)", "45000", "price", None),
    ],
)
def test_a_heading_that_changes_what_its_numbers_mean(tmp_path, heading, cell, key, value):
    assert values(read(save(tmp_path, f"Unit;Class;Year;{heading}\nA1;Van;2022;{cell}\n", "x.csv"))[0], key) == [value]


@pytest.mark.parametrize(
    ("heading", "cell", "life"),
    [
        ("Last Replacement Date", "2022", 10),
        ("Tire Replacement Date", "2025", 10),
        ("Planned Replacement Year", "FY28/29", 6),
    ],
)
def test_only_the_vehicles_own_replacement_year_sets_its_life(tmp_path, heading, cell, life):
    assert (
        read(save(tmp_path, f"Unit,Class,Year,{heading}\nA1,Van,2022,{cell}\n", "x.csv"))[0].vehicles["Van"].life
        == life
    )


def test_a_grouped_report(tmp_path):
    rows = [
        "Police,Patrol car,1,2021,48000",
        ",,2,2022,49000",
        ",Police Dept Sum,,,97000",
        "Parks,Van,3,2024,30000",
        ",,4,2024,30000",
    ]
    model, notes = read(save(tmp_path, "\n".join(["Department,Type,Unit,Year,Cost", *rows]), "x.csv"))
    assert [(row.id, row.type, row.group) for row in model.roster] == [
        ("1", "Patrol car", "Police"),
        ("2", "Patrol car", "Police"),
        ("3", "Van", "Parks"),
        ("4", "Van", "Parks"),
    ]
    assert "in 2 rows (2 on line 3, 4 on line 6), 'Department' is blank" in notes


def test_ranges_of_fleet_numbers_hour_meters_and_status_codes(tmp_path):
    rows = ["1501-1510,Bus,2020,90000,M,A", '"S1, S2",Bus,2020,80000,M,A', "7,Backhoe,2020,5200,H,D"]
    model, notes = read(
        save(tmp_path, "\n".join(["Fleet Numbers,Class,Year,Odometer,METER_1_TYPE,Status", *rows]), "x.csv")
    )
    assert [(row.count, row.odometer) for row in model.roster] == [(10, 90000), (2, 80000), (1, 5200)]
    assert model.vehicles["Backhoe"].distance_unit == "hours"
    assert "not one that is known: 'D' under 'Status'" in notes


def test_a_column_named_vehicle_may_describe_it(tmp_path):
    model, _ = read(save(tmp_path, "Placa;Veículo;Ano\nA1;FIAT/STRADA WORKING;2016\nA2;VW/GOL 1.0;2019\n", "x.csv"))
    assert [(row.id, row.type, row.label) for row in model.roster] == [
        ("A1", "Pickup", "FIAT/STRADA WORKING"),
        ("A2", "Sedan", "VW/GOL 1.0"),
    ]


def test_one_major_repair_is_not_charged_in_every_year(tmp_path):
    rows = [f"{at},Pumper,2020,400000,{cost}" for at, cost in enumerate((9000, 11000, 300000))]
    model, notes = read(save(tmp_path, "\n".join(["Unit,Class,Year,Cost,Annual Maintenance", *rows]), "x.csv"))
    first, second, repaired = values(model, "operating_cost")
    assert 9000 < first < second < 30000 < repaired < 100000
    assert "a major repair" in notes
