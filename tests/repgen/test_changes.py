"""What the comparison of last year's plan with this year's says of each vehicle."""

import pytest

import bbcav2
import genlcp
import repgen
from tests.browser import opened

VAN = {"life": 4, "unit_cost": 40000, "operating_cost": 1000, "min_age": 4, "urgency": "300%", "replace_with": ["Van"]}


def compared(folder, old, new, years=(2028, 2031), van=VAN, **settings):
    """Each van is replaced when it is due, so a van of 2023 serves until 2026."""
    for name, roster, span in (("old", old, (2027, 2030)), ("new", new, years)):
        rows = [{"type": "Van", **row} for row in ({"id": "same", "year": 2025}, *roster)]
        model = {"name": name, "years": list(span), "vehicles": {"Van": van}, "roster": rows}
        genlcp.generate(model | (settings if name == "new" else {}), folder / f"{name}.mps")
        bbcav2.solve(folder / f"{name}.mps")
    return repgen.report(folder / "old.sol.json", folder / "new.sol.json", output=folder / "x.html")["comparison"]


@pytest.mark.parametrize(
    ("old", "new", "move", "changed"),
    [
        ({"year": 2023}, None, "gone, as planned", "gone from the roster"),
        ({"year": 2024}, None, "gone sooner than planned", "gone from the roster"),
        (None, {"year": 2027}, "new in the roster", "new in the roster"),
        (
            {"year": 2023},
            {"year": 2023},
            "still here, but was to have gone",
            "was to be replaced in 2027, but is still here",
        ),
        ({"year": 2026}, {"year": 2026, "sell_by": 2027}, "several years sooner", "sell_by from blank to 2027"),
        (
            {"year": 2023, "retire": 2026},
            {"year": 2023, "retire": 2027},
            "still here, but was to have gone",
            "was to go at the end of 2026, but is still here; retire from 2026 to 2027",
        ),
        (
            {"year": 2025, "count": 3},
            {"year": 2025, "count": 2},
            "gone sooner than planned (1 of 3)",
            "count from 3 to 2",
        ),
    ],
)
def test_each_move_has_its_own_words(tmp_path, old, new, move, changed):
    (line,) = compared(tmp_path, *([{"id": "A", **row}] if row else [] for row in (old, new)))["changes"]
    assert (line["id"], line["move"], line["changed"]) == ("A", move, changed)


def test_an_id_that_passes_to_a_newer_vehicle_counts_as_one_gone_and_one_new(tmp_path):
    changes = compared(tmp_path, [{"id": "A", "year": 2023}], [{"id": "A", "year": 2027}])["changes"]
    found = [(line["was"], line["now"], line["move"]) for line in changes]
    assert found == [(None, 2030, "new in the roster"), (2026, None, "gone, as planned")]
    said = "changed for 0 vehicles.</p>\n<p>Besides those, 1 vehicle went as planned, and 1 joined"
    assert said in (tmp_path / "x.html").read_text()


@pytest.mark.parametrize(
    ("odometer", "changed"),
    [(20000, None), (35000, "its due year moved from 2029 to 2028; odometer from 10000 to 35000")],
)
def test_an_odometer_is_named_only_if_it_moves_the_due_year(tmp_path, odometer, changed):
    """The pin in the new plan is what moves the vehicle."""
    old = {"id": "A", "year": 2026, "odometer": 10000, "distance": 10000}
    new = old | {"odometer": odometer, "distance": 10100, "sell_by": 2027}
    van = VAN | {"life_distance": 40000}
    (line,) = compared(tmp_path, [old], [new], van=van)["changes"]
    assert set(line["changed"].split("; ")) == {"sell_by from blank to 2027", *(changed.split("; ") if changed else ())}


def test_two_plans_in_the_wrong_order(tmp_path):
    compared(tmp_path, [], [], (2026, 2029))
    assert "The two may be the wrong way round" in (tmp_path / "x.html").read_text()


def test_a_successor_that_arrives_after_the_old_plans_end_is_no_change(tmp_path):
    roster = [{"id": "A", "year": 2026, "life": 5}]
    assert compared(tmp_path, roster, roster)["changes"] == []


def test_a_row_of_several_vehicles_says_how_many_of_them_moved(tmp_path):
    roster = [{"id": "A", "year": 2023, "count": 3}]
    tables = compared(tmp_path, roster, roster, (2027, 2030), budget=80000, budget_carryover=False)
    assert [line["move"] for line in tables["changes"]] == ["one year later (1 of 3)"]
    assert tables["moves"] == [{"move": "one year later", "vehicles": 1}]
    assert "different years" not in (tmp_path / "x.html").read_text()


def test_the_page_opens_with_the_changes_and_does_not_call_them_a_saving(tmp_path):
    compared(tmp_path, [{"id": "A", "year": 2023}], [])
    page = (tmp_path / "x.html").read_text()
    assert page.index("gone, as planned") < page.index('class="plan"')
    assert page.count("Vehicles whose plan changed") == 1
    assert "The plans cover different years" in page
    assert "Cost against" not in page


def test_the_page_shows_the_later_plan(tmp_path):
    compared(tmp_path, [], [{"id": "A", "year": 2027}])
    script = (
        'return [document.querySelector("h1").textContent, [...document.querySelectorAll(".plan")].map(p => p.hidden)]'
    )
    with opened("chromium") as browser:
        browser.get((tmp_path / "x.html").as_uri())
        title, hidden = browser.execute_script(script)
    assert (title.startswith("new:"), hidden) == (True, [True, False])
