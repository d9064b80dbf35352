"""The page and the workbook."""

import csv
import json
import re
from html.parser import HTMLParser

import openpyxl
import pytest

import bbcav2
import genlcp
import repgen
from benchmarks.fleets import fleet
from genlcp.examples import example_path
from tests.browser import opened
from tests.support import TINY, edited, make, plan, save, solve_model


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.links = [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, data):
        self.texts += [data.strip()] if data.strip() else []


def written(folder, name):
    repgen.report(folder / "x.sol.json", output=f"{folder}/{name}")
    return folder / name


@pytest.mark.parametrize(
    ("name", "table"), [("report", "cost"), ("capacity", "processes"), ("modular", "applications")]
)
def test_in_every_form_the_tables_add_up_to_the_objective(tmp_path, name, table):
    found = plan(tmp_path, example_path(name))
    header, *rows = openpyxl.load_workbook(written(tmp_path, "x.xlsx"))[table].values
    in_csv = csv.DictReader((written(tmp_path, "csv/") / f"{table}.csv").read_text().splitlines())
    in_json = json.loads(written(tmp_path, "x.json").read_text())["plans"][0]["tables"][table]
    for totals in (
        [row[header.index("Total")] for row in rows],
        *([float(row["total"]) for row in each] for each in (in_csv, in_json)),
    ):
        assert sum(totals) == pytest.approx(found["objective"])
    page = written(tmp_path, "x.html").read_text()
    for text in (
        written(tmp_path, "x.txt").read_text(),
        re.sub(r"</t[hd]><t[hd][^>]*>", " ", page).replace("<", "\n").replace(">", "  "),
    ):
        footer = re.search(r"  Total cost [ \d,.]*? (\d[\d,.]*)( +100.0%)?\n", text)
        assert float(footer[1].replace(",", "")) == pytest.approx(found["objective"], rel=1e-5)
    assert "svg" in Page(page).tags


def test_the_page_stands_alone_and_names_stay_text(tmp_path):
    model = edited(TINY, ("unit: $M", 'unit: "$M or $k"')).replace("NEW", '"<b>$x$</b>"').replace("OLD", '"=1+1"')
    plan(tmp_path, model)
    text = written(tmp_path, "x.html").read_text()
    page = Page(text)
    assert page.tags.count("svg") == 5
    assert not {"script", "b", "link", "img"} & set(page.tags)
    assert all(link.startswith("#") for link in page.links)
    assert "http" not in text
    assert {"<b>$x$</b>", "$M or $k a year", "Total cost 109.478 $M or $k: proven optimal."} <= set(page.texts)
    assert len(set(re.findall(r'background-color: (#\w+)"></i>=1\+1', text))) == 1
    assert written(tmp_path, "again.html").read_text() == text

    sheet = openpyxl.load_workbook(written(tmp_path, "x.xlsx"))["used"]
    assert (sheet["B2"].value, sheet["B2"].data_type, sheet["C2"].value, sheet["C2"].number_format) == (
        "=1+1",
        "s",
        10,
        "#,##0",
    )
    assert sheet.freeze_panes == "C2"


_MEASURE = """
document.body.style.width = `${arguments[0]}px`;
for (const plan of document.querySelectorAll(".plan")) plan.hidden = false;
const box = node => node.getBoundingClientRect(), faults = [];
if (document.body.scrollWidth > document.body.clientWidth) faults.push("the page scrolls sideways");
for (const svg of document.querySelectorAll("svg")) {
  const frame = box(svg), texts = [...svg.querySelectorAll("text")];
  for (const text of texts) {
    const own = box(text), over = Math.max(frame.left - own.left, own.right - frame.right, own.bottom - frame.bottom);
    if (over > 1) faults.push(text.textContent);
  }
}
return [document.querySelectorAll("svg").length, faults];
"""


def test_nothing_is_clipped_in_a_browser(tmp_path):
    genlcp.generate(save(tmp_path, fleet("tableau", 1)), tmp_path / "x.mps")
    runs = save(
        tmp_path,
        "runs: [{name: Least cost}, {name: With a name that goes on and on and on, forbid: [V03, V04]}]",
        "r.yaml",
    )
    bbcav2.solve(tmp_path / "x.mps", runs=runs, node_limit=2)
    page = written(tmp_path, "x.html")
    with opened("chromium") as browser:
        browser.get(page.as_uri())
        assert [browser.execute_script(_MEASURE, width) for width in (320, 1100)] == [[25, []]] * 2


def test_two_files_side_by_side(tmp_path):
    for name, model in (("cheap", TINY), ("dear", edited(TINY, ("development_cost: 5", "development_cost: 7")))):
        (tmp_path / name).mkdir()
        solve_model(tmp_path / name, model)
    comparison = repgen.report(tmp_path / "cheap/x.sol.json", tmp_path / "dear/x.sol.json")["comparison"]
    (difference,) = comparison["cost_differences"]
    assert "dear" in difference.pop("plan")
    assert difference == pytest.approx(dict.fromkeys(difference, 0) | {"development": 2, "total": 2})
    assert [row["NEW"] for row in comparison["quantities"]] == pytest.approx([12, 12])


def test_make_scenarios_compares_those_that_have_a_plan(tmp_path):
    scenarios = (
        "scenarios:\n  as it is: {}\n  no money: {periods.*.budget: 0}\n  dear: {vehicles.NEW.development_cost: 7}\n"
    )
    printed = make(tmp_path, "-j2", "scenarios", f"MODEL={save(tmp_path, TINY + scenarios)}")
    assert re.search(r"as it is +109.478 .*\n  dear +111.478 +2.000", printed)
    assert (tmp_path / "build/x.scenarios.html").exists()
