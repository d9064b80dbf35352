"""The page of a fleet with a roster, as its manager uses it in a browser."""

import re
from collections import defaultdict

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

import bbcav2
import fleetplan
import genlcp
import repgen
from benchmarks.cities import city
from repgen.wording import short_money
from tests.browser import BROWSERS, opened, printed

pytestmark = pytest.mark.xdist_group("page")
HOSTILE = "</script><img src=x onerror=alert(1)>\"'"
TURNED = "Stores\u202e"
PLAN = ".plan:not([hidden])"


def awkward_city():
    """Its list has all that could keep it from adding up: fractions, lead times, a loan, equipment and growth."""
    model = city(1, 130, years=8) | {"inflation": 0.031, "gap": 0.01}
    model["roster"][0] |= {"id": HOSTILE, "group": HOSTILE}
    model["roster"][1] |= {"group": TURNED}
    model["roster"][2] |= {"id": "FD 12-345 (b)", "group": "Fire", "label": "BUS POLICE", "details": "XK-9921 Gillig"}
    model["roster"][3] |= {"count": 3}
    del model["roster"][4]["group"]
    model["roster"].append({"id": "added", "type": "Van", "year": 2030, "group": "Fire"})
    model["vehicles"]["Van"]["lead_time"] = 1
    model["vehicles"]["Pickup"]["loan"] = {"years": 3, "rate": 0.05}
    model["vehicles"]["Lift"] = {"life": 3, "unit_cost": 9000, "operating_cost": 10, "equipment": True}
    model["rules"] = {"lifts": {"count": "owned", "of": ["Lift"], "at_least": 2}}
    return model


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """The page of two budgets, and each one's tables."""
    folder = tmp_path_factory.mktemp("page")
    genlcp.generate(awkward_city(), folder / "x.mps")
    bbcav2.solve(folder / "x.mps", budgets=[1, 3])
    report = repgen.report(folder / "x.sol.json", output=folder / "x.html")
    return folder / "x.html", [plan["tables"] for plan in report["plans"]]


@pytest.fixture(scope="module", params=BROWSERS)
def browser(request):
    with opened(request.param) as browser:
        yield browser


class Page:
    def __init__(self, browser, path):
        self.browser = browser
        browser.get("about:blank")
        browser.get(path.as_uri())

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def control(self, name):
        return self.find("#plan" if name == "plan" else f"{PLAN} [name={name}]")

    def choose(self, **choices):
        for name, value in choices.items():
            if name == "search":
                self.control(name).send_keys(Keys.CONTROL, "a")
                self.control(name).send_keys(value)
            else:
                Select(self.control(name)).select_by_value(value)

    def column(self, title):
        script = """const table = document.querySelector(arguments[0] + " .vehicles table");
            const at = [...table.tHead.rows[0].cells].findIndex(cell => cell.textContent === arguments[1]);
            return [...table.tBodies[0].querySelectorAll("tr[data-type]")].map(row => row.cells[at].textContent);"""
        return self.browser.execute_script(script, PLAN, title)

    def ids(self):
        return list(dict.fromkeys(self.column("Id")))


@pytest.fixture
def page(browser, planned):
    return Page(browser, planned[0])


def amount(text):
    return int(text.replace(",", "")) if text.strip("-") else 0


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
    path, (tables, _) = planned
    text = path.read_text("utf-8")
    opening = text[text.index('class="answers"') : text.index("<svg")]
    today = sum(line["count"] for line in tables["replacements"] if line["due"] < 2027)
    assert f"<strong>{short_money(tables['procurement'][0]['outlay'], '$')}</strong>" in opening
    assert f"Overdue today</dt><dd><strong>{today:.0f}</strong>" in opening
    assert f"Still overdue in 2034</dt><dd><strong>{tables['ages'][-1]['overdue']:.0f}</strong>" in opening
    assert all(f">{line['id']}</th>" in text for line in tables["replacements"] if line["id"] != HOSTILE)
    assert (text.count("</script>"), "<img" in text, "http" in text.replace("http://www.w3.org", "")) == (1, 0, 0)
    assert "--full" not in text
    assert text.count(f"\u2068{TURNED}\u2069") == text.count(TURNED) > 0


def test_each_years_and_each_departments_list_adds_up_to_its_table(page, planned):
    """The page's own script makes the choices, since a driver takes a tenth of a second for each."""
    script = """
        const plan = document.querySelector(".plan:not([hidden])");
        const cells = selector => [...plan.querySelectorAll(selector)].map(cell => cell.textContent);
        const at = cells(".vehicles thead th").indexOf("Cost") + 1;
        const set = (name, value) => {
            const control = plan.querySelector(`[name=${name}]`);
            control.value = value;
            control.dispatchEvent(new Event("input", {bubbles: true}));
        };
        return [...plan.querySelector("[name=group]").options].flatMap(group => arguments[0].map((year, row) => {
            set("group", group.value);
            set("goes", year);
            plan.querySelector(".more:not([hidden])")?.click();
            const table = [...plan.querySelectorAll("[data-name=years] table")].find(each => each.offsetParent);
            const costs = cells(`.vehicles tr[data-type] > :nth-child(${at})`);
            return [group.value, year, costs, cells(".total")[0], table.rows[row + 1].cells[2].textContent];
        }));"""
    tables = planned[1][0]
    expected = defaultdict(float)
    for year in range(2027, 2035):
        for row in tables["capital_plan"]:
            for key in ((group, when) for group in (row["group"], "") for when in (str(year), "")):
                expected[key] += row[str(year)]
    found = page.browser.execute_script(script, [*map(str, range(2027, 2035)), ""])
    assert len(found) == len(expected) > 80
    for group, year, costs, total, in_the_table in found:
        assert sum(map(amount, costs)) == amount(total) == amount(in_the_table), (group, year)
        assert amount(total) == pytest.approx(expected[group.strip("\u2068\u2069"), year], abs=1 if year else 8)
    page.choose(group="", goes="")
    page.find(f"{PLAN} .more").click()
    assert {"next cycle", "added", "other"} < set(page.column("Reason"))


def test_filters_and_order_survive_a_change_of_plan(page, planned):
    page.choose(group="Fire", search="pickup")
    before = page.ids()
    page.choose(plan="Budget 300%")
    assert [page.control(name).get_attribute("value") for name in ("group", "search")] == ["Fire", "pickup"]
    assert page.ids() == before != []
    for name, tables in zip(("Budget 100%", "Budget 300%"), planned[1], strict=True):
        years = {line["id"]: str(line["replaced_in"] or "kept") for line in reversed(tables["replacements"])}
        shown = zip(page.column("Id"), page.column(name), strict=True)
        assert {unit: year for unit, year in shown if year} == {unit: years[unit] for unit in before}


def test_back_and_a_reload_leave_the_controls_and_the_page_agreed(page):
    page.choose(plan="Budget 300%", group="Fire")
    before = page.ids()
    for come_again in (lambda: (page.browser.get("about:blank"), page.browser.back()), page.browser.refresh):
        come_again()
        assert [page.control(name).get_attribute("value") for name in ("plan", "group")] == ["Budget 300%", "Fire"]
        assert (page.find("h1").text.endswith("Budget 300%"), page.ids()) == (True, before)


def test_words_match_in_any_order_and_any_column(page, planned):
    lines = planned[1][0]["replacements"]
    for words in ("police bus", "gillig FIRE", "xk9921"):
        page.choose(search=words)
        assert page.ids() == ["FD 12-345 (b)"]
    page.choose(group="Parks")
    assert "Your filters hide 1 more" in page.find(f"{PLAN} .found").text
    page.find(f"{PLAN} .unfilter").click()
    assert page.ids() == ["FD 12-345 (b)"]
    page.choose(search="overdue")
    assert {unit.strip() for unit in page.ids()} == {line["id"] for line in lines if line["due"] < 2027}
    page.choose(search="onerror")
    assert HOSTILE in page.ids()


def test_the_keyboard_goes_from_the_search_to_its_result_and_keeps_its_place(page):
    page.find(f"{PLAN} .more").send_keys(Keys.ENTER)
    assert page.browser.switch_to.active_element.text == page.column("Id")[100]
    page.choose(search="xk9921")
    page.control("search").send_keys(Keys.TAB)
    page.browser.switch_to.active_element.send_keys(Keys.ENTER)
    assert "The life of FD 12-345 (b)" in page.find(".story").text


def test_a_click_on_a_heading_sorts(page):
    page.choose(group="Fire")
    heading = next(
        each for each in page.browser.find_elements("css selector", f"{PLAN} th button") if each.text == "Cost"
    )
    heading.click()
    heading.click()
    costs = list(map(amount, page.column("Cost")))
    assert costs[0] > costs[1] and costs[0] == max(costs)


def test_on_a_phone_a_story_and_its_id_stay_in_view(page, planned):
    """No window can be made so narrow, so the page stands in a frame."""
    phone = planned[0].with_name("phone.html")
    phone.write_text('<iframe src="x.html" width="390" height="800"></iframe>')
    page.browser.get(phone.as_uri())
    page.browser.switch_to.frame(0)
    script = """const frame = document.querySelector(".plan:not([hidden]) .vehicles .scroll");
        frame.scrollLeft = 2000;
        const row = frame.querySelector("tr[data-type]");
        row.lastElementChild.click();
        const left = each => each.getBoundingClientRect().left - frame.getBoundingClientRect().left;
        return [frame.scrollLeft, left(row.cells[0]), left(frame.querySelector(".story p"))];"""
    scrolled, *offsets = page.browser.execute_script(script)
    assert scrolled > 300 and all(0 <= each < 20 for each in offsets)


def test_a_departments_printout_has_whole_ids_and_only_its_own_figures(page, planned, tmp_path):
    lines = planned[1][0]["replacements"]
    page.choose(group="Fire")
    text = printed(page.browser, tmp_path / "x.pdf")
    assert [line["id"] for line in lines if line["id"] in text] == [
        line["id"] for line in lines if line["group"] == "Fire"
    ]
    fire = next(row for row in planned[1][0]["capital_plan"] if row["group"] == "Fire")
    assert short_money(fire["2027"], "$") in text
    assert ("Fire under each plan" in text, "Parks" in text, "side by side" in text) == (True, False, False)


@pytest.mark.parametrize("browser", BROWSERS[:1], indirect=True)
def test_without_its_script_every_vehicle_and_department_is_printed(browser, planned, tmp_path):
    path, (tables, _) = planned
    (tmp_path / "x.html").write_text(
        re.sub("<script>.*</script>", "", path.read_text("utf-8"), flags=re.DOTALL), "utf-8"
    )
    browser.get((tmp_path / "x.html").as_uri())
    text = printed(browser, tmp_path / "x.pdf")
    assert [line["id"] for line in tables["replacements"] if line["id"] not in text and line["id"] != HOSTILE] == []
    assert text.count("Parks under each plan") == 2


@pytest.mark.parametrize("browser", BROWSERS[:1], indirect=True)
def test_the_rows_of_a_long_list_that_are_not_laid_out_can_still_be_found(browser, tmp_path, monkeypatch):
    monkeypatch.setattr("repgen.forms.vehicle_list._MOST_LAID_OUT", 20)
    result = fleetplan.plan(city(1, 40, years=2, money=None))
    result.write(tmp_path / "x.html")
    last = result.tables["replacements"].id.iloc[-1]
    assert f">{last}<" in (tmp_path / "x.html").read_text("utf-8").split("<noscript>")[-1]
    page = Page(browser, tmp_path / "x.html")
    page.choose(search=last)
    assert page.ids() == [last]
