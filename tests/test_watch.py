"""After one command, a manager works only in Excel and the browser."""

import shutil
import signal
import subprocess
from pathlib import Path

import openpyxl
import pytest

from fleetplan.job import Job
from fleetplan.watch import _LiveDesk
from tests.browser import BROWSERS, opened
from tests.manual.reader import DOCS
from tests.processes import BIN, started, until
from tests.support import call

YEARS = "--set", "years=[2027,2031]"


@pytest.fixture
def export(tmp_path):
    return Path(shutil.copy(DOCS / "manager/export.csv", tmp_path))


def type_the_budget(model, value):
    book = openpyxl.load_workbook(model)
    book["assumed"]["B2"] = value
    book.save(model.with_name("saving.tmp"))
    model.with_name("saving.tmp").replace(model)


def test_an_export_is_drafted_and_planned_and_a_corrected_workbook_is_only_read(export):
    folder, model = export.parent, export.with_name("export-model.xlsx")
    done = call("fleetplan", "export.csv", *YEARS, cwd=folder)
    assert (done.exit_code, "correct these guesses first:\n  the budget" in done.output) == (0, True)
    assert "Still overdue in 2031" in (folder / "export-model-plan.html").read_text("utf-8")

    call("fleetplan", "export.csv", "--set", "years=[2027,2029]", cwd=folder)
    assert "Still overdue in 2029" in (folder / "export-model-plan.html").read_text("utf-8")

    type_the_budget(model, 123_000)
    corrected = model.read_bytes()
    assert "warning" not in call("fleetplan", "export.csv", cwd=folder).output
    export.write_text(export.read_text().replace("141000", "150000"))
    assert '--update "export.csv"' in call("fleetplan", "export.csv", cwd=folder).output
    assert model.read_bytes() == corrected
    assert "of a budget of $123,000" in (folder / "export-model-plan.html").read_text("utf-8")


def test_an_export_in_a_workbook_may_call_its_sheet_vehicles(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Vehicles"
    for row in (["Unit", "Class", "Year"], ["1", "Van", 2020], ["2", "Van", 2024]):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    assert call("fleetplan", "list.xlsx", *YEARS, cwd=tmp_path).exit_code == 0
    assert (tmp_path / "list-model-plan.html").exists()


@pytest.mark.parametrize("name", BROWSERS)
def test_the_open_page_follows_each_save_and_keeps_its_filters(export, name):
    model, page = export.with_name("export-model.xlsx"), export.with_name("export-model-plan.html")
    with (
        opened(name) as browser,
        started(BIN / "fleetplan", export, *YEARS, "--watch", stdout=subprocess.DEVNULL) as process,
    ):

        def shows(words):
            def text():  # there is none while the page reloads
                return browser.execute_script("return document.readyState == 'complete' && document.body.textContent")

            return until(lambda: words in (found := text() or "") and found)

        until(page.exists)
        browser.get(page.as_uri())
        browser.find_element("name", "search").send_keys("dump")
        type_the_budget(model, "plenty")
        assert "(dump)" in shows("sheet assumed, cell B2")
        type_the_budget(model, 123_000)
        assert "gives no plan" not in shows("of a budget of $123,000")
        assert "(dump)" in shows("lines (")
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 0
    assert "planIs" not in page.read_text("utf-8")


def test_a_report_that_excel_holds_is_written_once_it_is_closed(tmp_path, monkeypatch):
    desk = _LiveDesk(Job(tmp_path / "x.yaml", (), (), None))
    desk.workbook.write_bytes(b"old")
    usual = Path.open

    def as_on_windows(path, mode="r", *arguments, **options):
        if path == desk.workbook and mode != "rb":
            raise PermissionError(13, "Permission denied")
        return usual(path, mode, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", as_on_windows)
        desk.check()
        desk.write(b"<body>new</body>", b"new")
        desk.try_the_workbook_again()
    assert (desk.workbook.read_bytes(), b"still holds an earlier plan" in desk.page.read_bytes()) == (b"old", True)
    desk.try_the_workbook_again()
    assert (desk.workbook.read_bytes(), b"earlier plan" in desk.page.read_bytes()) == (b"new", False)
