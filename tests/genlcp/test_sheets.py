"""Models as CSV tables and as workbooks."""

import csv
import datetime
import io
import random
import re
import shutil
import zipfile

import openpyxl
import pytest

import genlcp
from genlcp.examples import NAMES, example_path
from genlcp.sources import Source, load
from tests.support import (
    ROOT,
    TINY,
    TINY_OPTIMUM,
    assert_round_trips,
    cases,
    edited,
    matrix_files,
    plan,
    refusal,
    save,
)


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        *(pytest.param(example_path(name), None, id=name) for name in NAMES),
        *cases("fleet", "limits-"),
        *cases("capacity", "example"),
        *cases("modular", "random-3"),
    ],
)
def test_round_trips_lose_nothing(tmp_path, path, expected):
    assert_round_trips(tmp_path, path)


@pytest.mark.parametrize(
    "name", ["NO", "null", "007", "1E3", "=1+1", "'=a", "-5", "1,5", "a;b", "<b>x</b>", "<<", "#N/A", "task", "é 電"]
)
def test_names_survive_every_form(tmp_path, name):
    source = save(tmp_path, TINY.replace("NEW", f'"{name}"').replace("HAUL", f'"{name}"'))
    for form in ("tables/", "book.xlsx", "again.yaml"):
        genlcp.generate(source, f"{tmp_path}/{form}")
        source = tmp_path / form
        assert list(load(Source(source)).model.vehicles) == ["OLD", name]
    assert all(
        cell.data_type != "f"
        for sheet in openpyxl.load_workbook(tmp_path / "book.xlsx")
        for row in sheet
        for cell in row
    )
    assert not re.search(r"(^|,)=", (tmp_path / "tables/alternatives.csv").read_text("utf-8-sig"), re.MULTILINE)


@pytest.fixture(scope="module")
def transit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("transit")
    genlcp.generate(save(folder, example_path("transit").read_text().replace("F40", "Hydrogène")), f"{folder}/tables/")
    return folder / "tables", matrix_files(folder, folder / "tables")


def resaved(rows, delimiter=",", encoding="utf-8", before="", cell=str, heading=str, pad=0):
    text = io.StringIO()
    rows = [[heading(rows[0][0]), *(heading(each) if "_" in each else each for each in rows[0][1:])], *rows[1:]]
    for row in rows:
        csv.writer(text, delimiter=delimiter).writerows(
            [[""] * pad + [cell(each) for each in row] + [""] * pad, *[[]] * pad]
        )
    return (before + text.getvalue()).encode(encoding)


def european(text):
    if not re.fullmatch(r"\d+\.?\d*", text):
        return text
    return f"{int(text):,}".replace(",", ".") if text.isdigit() and len(text) > 4 else text.replace(".", ",")


@pytest.mark.parametrize(
    "style",
    [
        {"delimiter": ";", "cell": european},
        {"delimiter": ",", "cell": european},
        {"delimiter": "\t", "encoding": "utf-16"},
        {"encoding": "cp1252"},
        {"delimiter": "|", "before": "sep=|\n"},
        {"before": "Vehicle\nOur plan, as of May; draft\n\n", "pad": 1},
        {"heading": lambda text: text.replace("_", " ").title(), "cell": lambda text: f" {text} "},
        {"cell": lambda text: f"{int(text):,}" if text.isdigit() and len(text) > 4 else text},
    ],
    ids=[
        "semicolons",
        "quoted commas",
        "utf-16",
        "windows-1252",
        "sep line",
        "title and gaps",
        "headings",
        "thousands",
    ],
)
def test_csv_as_people_save_it(tmp_path, transit, style):
    tables, expected = transit
    (tmp_path / "t").mkdir()
    for path in tables.iterdir():
        with path.open(encoding="utf-8-sig") as file:
            (tmp_path / "t" / path.name.title()).write_bytes(resaved(list(csv.reader(file)), **style))
    assert matrix_files(tmp_path, tmp_path / "t") == expected


def small_tables(folder, **replaced):
    tables = {
        "vehicles": "vehicle,life,operating_cost,unit_cost\nA,5,1,10\n",
        "periods": "first_year\n2030\n",
        "workload": "first_year,T\n2030,2\n",
        "alternatives": "task,A\nT,4\n,3\n",
    }
    (folder / "t").mkdir(exist_ok=True)
    for name, text in (tables | replaced).items():
        (folder / "t" / f"{name}.csv").write_text(text)
    return folder / "t"


def test_a_lone_thousand_needs_another_number_to_show_the_convention(tmp_path):
    head = "vehicle;life;operating_cost;unit_cost\nA;5;"
    assert "line 2, column D: 'unit_cost' of 'A': '1,200' could mean" in refusal(
        tmp_path, small_tables(tmp_path, vehicles=head + "1;1,200")
    )
    assert "'unit_cost' of 'A': '80.700' could mean 80700 or 80.700" in refusal(
        tmp_path, small_tables(tmp_path, vehicles=head + "1;80.700")
    )
    for cells, price in (("0.5;1,200", 1200), ("0,5;1,200", 1.2), ("0,5;1.200", 1200), ("0,5;1.200,50 €", 1200.5)):
        assert plan(tmp_path, small_tables(tmp_path, vehicles=head + cells))["objective"] == pytest.approx(
            6 * (price + 0.5)
        )


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        (
            "vehicles",
            "vehicle,life,operating_cost,unit_cost\nA,,1,10\n",
            "vehicles.csv, line 2, column B: 'life' of 'A': this key is required",
        ),
        (
            "vehicles",
            "vehicle,life,operating_cost,unit_cost,salvage\nA,5,1,10,3\n",
            "column E: unknown heading 'salvage'. Did you mean 'salvage_value'?",
        ),
        (
            "vehicles",
            "vehicle,life,operating_cost,unit_cost\nA,5,1,10,5\n",
            "line 2, column E: '5' stands under no heading",
        ),
        (
            "vehicles",
            "vehicle,life,operating_cost,unit_cost\nA,5,1,10\nA,5,1,9\n",
            "line 3, column A: 'A' is given twice, here and at",
        ),
        ("workload", "first_year,T\n2030,2\n2030.0,3\n", "line 3, column A: 'tasks' is given twice"),
        ("workload", "first_year,T\n2031,2\n", "'2031' is not in the periods table"),
        ("workload", "first_year,T,T\n2030,2,2\n", "the heading 'T' is given twice"),
        ("workload", "year,T\n2030,2\n", "no column is headed 'first_year'"),
        (
            "alternatives",
            "task,A1\nT,4\n",
            "line 1, column B: 'vehicles' of 'T': unknown vehicle 'A1'. Did you mean 'A'?",
        ),
        ("alternatives", "task,A\nT,4\nt.,3\n", "line 3, column A: 't.' and 'T' look like one task"),
        ("alternatives", "task;A\nT;4.000\n", "could mean 4000 or 4.000"),
        ("limits", "", "limits.csv: the file is empty"),
        ("alternatives", "task,A\nT,4\nT,NaN\n", "line 3, column B: 'alternatives' of 'T': 'NaN' is not a number"),
        ("inherted", "vehicle,2020\nA,1\n", "unknown table 'inherted'. Did you mean 'inherited'?"),
        ("settings", "setting,value\ndiscount,4%\n", "Did you mean 'discount_rate'?"),
    ],
)
def test_mistakes_in_tables(tmp_path, table, text, message):
    said = refusal(tmp_path, small_tables(tmp_path, **{table: text}))
    assert message in said
    assert "\n" not in said


def test_names_across_the_top_in_any_case_and_a_column_of_remarks(tmp_path):
    tables = small_tables(tmp_path, alternatives="Task,a,Remarks\nT,3,checked\n", workload="First Year,t\n2030,２\n")
    assert plan(tmp_path, tables)["objective"] == pytest.approx(6 * 11)


def test_curves_as_csv(tmp_path):
    job = ROOT / "fixtures/old-job"
    table = save(tmp_path, "Vehicle;First unit cost;Learning exponent\nv1;0,9;0,88\nV2;3,5;0,9\nV3;5,2;0,86\n", "c.csv")
    assert matrix_files(tmp_path, job / "job.deck", curves=table) == matrix_files(
        tmp_path, job / "job.deck", curves=job / "job.curves.yaml"
    )


@pytest.fixture
def book(tmp_path):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.xlsx")
    return openpyxl.load_workbook(tmp_path / "x.xlsx")


def saved(book, folder):
    book.save(folder / "edited.xlsx")
    return folder / "edited.xlsx"


def test_the_template_is_worth_starting_from(book, tmp_path):
    for sheet in book.worksheets[:-1]:
        assert sheet.freeze_panes == {"by_year": "D2", "by_age": "C2"}.get(sheet.title, "B2")
        for cell in sheet[1]:
            assert cell.comment.text
            assert sheet.column_dimensions[cell.column_letter].width > len(str(cell.value))
    first = (tmp_path / "x.xlsx").read_bytes()
    genlcp.generate(tmp_path / "x.yaml", tmp_path / "x.xlsx")
    assert (tmp_path / "x.xlsx").read_bytes() == first


def test_five_mistakes_in_a_workbook_each_with_its_cell(book, tmp_path):
    book["vehicles"]["B2"] = "=2+2"
    book["vehicles"]["C3"] = -1
    book["periods"]["A4"] = book["workload"]["A4"] = 2031
    book["periods"]["B4"] = None
    book["inherited"]["B2"] = "#DIV/0!"
    book["workload"]["B2"] = datetime.date(2027, 1, 5)
    said = refusal(tmp_path, saved(book, tmp_path))
    for place, fault in (
        ("vehicles, cell B2", "this formula has no cached value"),
        ("vehicles, cell C3", "too small"),
        ("periods, cell A4", "a gap"),
        ("inherited, cell B2", "not a number"),
        ("workload, cell B2", "a date"),
    ):
        assert re.search(f"sheet {place}: .*{fault}", said)


def repacked(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: change(name, archive.read(name)) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_numbers_as_text_cached_formulas_and_other_sheets(book, tmp_path):
    book["vehicles"]["B2"], book["vehicles"]["C2"] = "=2+2", " 3 "
    book["vehicles"].insert_rows(1, 2)
    book["vehicles"]["A1"] = "Our vehicles"
    book.create_sheet("Scratch")["A1"] = "=NOW()"
    path = repacked(
        saved(book, tmp_path), lambda name, content: re.sub(rb"2\+2</f><v ?/?>(</v>)?", b"2+2</f><v>4</v>", content)
    )
    assert plan(tmp_path, path)["objective"] == pytest.approx(TINY_OPTIMUM)
    assert "sheet Scratch" not in "".join(load(Source(path)).document.notes)


def test_input_past_a_limit(book, tmp_path):
    bomb = repacked(
        saved(book, tmp_path), lambda name, content: content + b" " * (258 << 20 if "styles" in name else 0)
    )
    assert "over the limit of 256 MB" in refusal(tmp_path, bomb)
    assert "over the limit of 4,000,000 cells" in refusal(tmp_path, small_tables(tmp_path, workload="," * 4_100_000))
    periods = "".join(f"  - {{first_year: {year}}}\n" for year in range(2031, 3031))
    long = edited(TINY, ("life: 10", "life: 1000"), ("\ntasks:\n", f"\n{periods}tasks:\n"))
    assert "over the limit of 30,000,000 entries" in refusal(tmp_path, long)


def test_mangled_tables_and_workbooks_are_read_or_refused(book, tmp_path, transit):
    rng, refused = random.Random(0), 0

    def mangled(content):
        at = rng.randrange(len(content))
        return (
            content[:at]
            + rng.choice([b"", b",", b";", b'"', b"\n", b"-", b"\xff", b"9e9", b"{", b"x"])
            + content[at + rng.randint(0, 6) :]
        )

    for attempt in range(120):
        if attempt % 4:
            shutil.copytree(transit[0], source := tmp_path / "t", dirs_exist_ok=True)
            table = rng.choice(sorted(source.iterdir()))
            table.write_bytes(mangled(table.read_bytes()))
        else:
            source = save(tmp_path, (tmp_path / "x.xlsx").read_bytes(), "m.xlsx")
            repacked(source, lambda name, content: mangled(content) if rng.random() < 0.06 else content)
        try:
            genlcp.generate(source, tmp_path / "y.yaml")
        except genlcp.InputError as error:
            refused += 1
            assert all(str(source) in fault.place and fault.remedy for fault in error.faults)
    assert refused > 50


def test_a_merged_range_holds_its_value_throughout(book, tmp_path):
    book["workload"].merge_cells("B2:B4")
    book["vehicles"].insert_rows(1)
    book["vehicles"]["A1"] = "Vehicle"
    book["vehicles"].merge_cells("A1:F1")
    assert plan(tmp_path, saved(book, tmp_path))["objective"] == pytest.approx(TINY_OPTIMUM)


def test_a_table_saved_as_text_and_a_number_split_at_its_comma(tmp_path):
    tables = small_tables(tmp_path)
    (tables / "workload.csv").unlink()
    (tables / "Workload.txt").write_text("first_year\tT\n2030\t2\n")
    (tables / "readme.txt").write_text("")
    assert plan(tmp_path, tables)["objective"] == pytest.approx(6 * 11)
    (tables / "settings.csv").write_text("setting,value,meaning\ndiscount_rate,0,04\n")
    assert "line 2, column B: 0,04 looks like one number" in refusal(tmp_path, tables)
