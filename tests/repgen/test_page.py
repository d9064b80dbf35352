"""The page of a fleet with a roster, as its manager uses it."""

import re
import shutil
import subprocess

import pytest

import bbcav2
import fleetplan
import genlcp
import repgen
from benchmarks.cities import city
from repgen.wording import short_money
from tests.browser import browse, driven, needs_a_browser

HOSTILE = "</script><img src=x onerror=alert(1)>\"'"
TOOLS = """
const plan = () => document.querySelector(".plan:not([hidden])");
const ids = () => [...plan().querySelectorAll(".vehicles tbody th")].map(cell => cell.textContent);
const set = (control, value) => { control.value = value; control.dispatchEvent(new Event("input", {bubbles: true})); };
const choose = (name, value) => set(plan().querySelector(`[name=${name}]`), value);
const seen = selector => [...document.querySelectorAll(selector)].filter(each => each.offsetParent);
"""


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """The page of two budgets, and each one's tables."""
    folder = tmp_path_factory.mktemp("page")
    model = city(1, 130, years=6)
    model["roster"][0] |= {"id": HOSTILE, "group": HOSTILE}
    genlcp.generate(model, folder / "x.mps")
    bbcav2.solve(folder / "x.mps", budgets=[1, 3], gap=0.01)
    report = repgen.report(folder / "x.sol.json", output=folder / "x.html")
    return folder / "x.html", [plan["tables"] for plan in report["plans"]]


@pytest.mark.parametrize(
    ("amount", "unit", "text"),
    [
        (6_632_402, "$", "$6.6M"),
        (500_892_037, "€", "€501M"),
        (48_240, "$", "$48,200"),
        (2_500_000, "CHF", "2.5M CHF"),
        (6_632_402, "$K", "6,630,000 $K"),
        (1.254, "$M", "1.25 $M"),
        (0, None, "0"),
    ],
)
def test_money_is_written_as_people_say_it(amount, unit, text):
    assert short_money(amount, unit) == text


def test_it_opens_with_the_managers_figures_and_holds_everything_without_its_script(planned):
    page, (tables, _) = planned
    text = page.read_text("utf-8")
    opening = text[text.index("<body>") : text.index("<svg")]
    assert f"<strong>{short_money(tables['procurement'][0]['outlay'], '$')}</strong>" in opening
    assert f"Still overdue in 2032</dt><dd><strong>{tables['ages'][-1]['overdue']:.0f}</strong>" in opening
    assert "proven" not in opening
    assert len(re.findall("<tr data-group", text)) == 2 * 130
    assert (text.count("</script>"), "<img" in text, "http" in text.replace("http://www.w3.org", "")) == (
        1,
        False,
        False,
    )


@needs_a_browser
def test_search_filter_sort_and_switch(planned):
    page, (tight, loose) = planned
    found = driven(
        page,
        TOOLS
        + """
        const found = {first: ids().length};
        choose("search", "00042"); found.searched = ids();
        plan().querySelector(".vehicles tbody button").click();
        found.story = plan().querySelector(".story").textContent;
        choose("search", "onerror"); found.hostile = ids();
        choose("search", ""); choose("type", "Van"); choose("goes", "2028"); found.filtered = ids();
        choose("type", ""); choose("goes", ""); choose("group", "Fire"); found.fire = ids();
        found.parts = [seen(".department").map(each => each.dataset.group), seen(".answers").length];
        const cost = [...plan().querySelectorAll("thead button")].find(each => each.textContent === "Cost");
        cost.click(); cost.click(); found.dearest = ids()[0];
        set(document.getElementById("plan"), document.getElementById("plan").options[1].value);
        choose("goes", "2027"); found.other = ids(); found.plans = seen(".plan").length;
        choose("goes", ""); dispatchEvent(new Event("beforeprint")); found.printed = ids().length;
        return found;""",
    )
    lines = tight["replacements"]
    fire = [line for line in lines if line["group"] == "Fire"]
    assert (found["first"], found["searched"], found["hostile"]) == (100, ["00042"], [HOSTILE])
    assert all(
        f"{each['type']} in {each['year']}" in found["story"] for each in tight["purchases"] if each["id"] == "00042"
    )
    assert "Its life" in found["story"]
    assert found["filtered"] == [line["id"] for line in lines if (line["type"], line["year"]) == ("Van", 2027)]
    assert (found["fire"], found["parts"]) == ([line["id"] for line in fire], [["Fire"], 0])
    assert found["dearest"] == max(fire, key=lambda line: line["cost"] or 0)["id"]
    assert found["other"] == [line["id"] for line in loose["replacements"] if line["year"] == 2026]
    assert (found["plans"], found["printed"]) == (1, 130)


@needs_a_browser
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
@pytest.mark.parametrize("has_script", [True, False])
def test_every_vehicle_and_every_section_is_printed(planned, has_script):
    page, (tables, _) = planned
    copy = page.with_name(f"{has_script}.html")
    text = page.read_text("utf-8")
    copy.write_text(text if has_script else re.sub("<script>.*</script>", "", text, flags=re.DOTALL), "utf-8")
    browse(copy, f"--print-to-pdf={copy}.pdf")
    printed = subprocess.run(["pdftotext", f"{copy}.pdf", "-"], capture_output=True, encoding="utf-8").stdout
    assert [line["id"] for line in tables["replacements"] if line["id"] not in printed and line["id"] != HOSTILE] == []
    assert printed.count("Reason") >= 3  # the list has its headings on each of its pages
    assert printed.count("The charge is what it must set aside") == 8 * (1 if has_script else 2)


@needs_a_browser
def test_the_rows_of_a_long_list_that_are_not_laid_out_can_still_be_found(tmp_path):
    model = city(1, 5100, years=2, money=None)
    result = fleetplan.plan(model)
    result.write(tmp_path / "x.html")
    last = result.tables["replacements"].id.iloc[-1]
    assert f">{last}<" in (tmp_path / "x.html").read_text("utf-8").split("<noscript>")[-1]
    script = f'{TOOLS} choose("search", "{last}"); return [ids(), plan().querySelector(".found").textContent]'
    assert driven(tmp_path / "x.html", script) == [[last], f"1 of 5,100 lines ({last})."]
