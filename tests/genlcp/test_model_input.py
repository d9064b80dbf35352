"""Ordinary files give the same plan as clean ones; wrong ones are refused with the line and the remedy."""

import random

import pytest

import genlcp
from tests.support import TINY, TINY_OPTIMUM, edited, plan, refusal, save


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "development_cost",
            "developement_cost",
            "line 6: vehicles.NEW.developement_cost: unknown key. Did you mean 'development_cost'?",
        ),
        ("life: 4, ", "", "line 5: vehicles.OLD.life: this key is required"),
        ("life: 4", "life: ", "line 5: vehicles.OLD.life: the value is empty"),
        ("life: 4", "lfe: 4", "line 5: vehicles.OLD.lfe: unknown key. Did you mean 'life'?"),
        ("life: 4", "life: 0", "line 5: vehicles.OLD.life: '0' is too small"),
        ("life: 4", "life: 4.5", "line 5: vehicles.OLD.life: '4.5' is not a whole number"),
        ("unit_cost: 10", "unit_cost: .nan", "line 5: vehicles.OLD.unit_cost: '.nan' is not a number"),
        ("unit_cost: 10", "unit_cost: 1,200", "A comma inside { } starts a new key"),
        ("exponent: 0.9", "exponent: 1.1", "line 7: vehicles.NEW.learning_exponent: '1.1' is too large"),
        ("exponent: 0.9", "exponent: 0.9, learning_rate: 0.1", "Keep one of the two"),
        ("learning_exponent: 0.9", "learning_rate: 0.9", "a 90% curve is 0.1"),
        ("available: 2028", "available: 2028, last_available: 2027", "2027 is before available"),
        ("{2025: 10}", '{2025: 10, "2025": 4}', "inherited.2025 is given twice, here and on line 5"),
        ("{2025: 10}", "{2025: 10, 2025.0: 4}", "2025 and 2025.0 are the same year"),
        ("{2025: 10}", "{2027: 10}", "line 5: vehicles.OLD.inherited.2027: 2027 is not before the plan"),
        ("{2025: 10}", "{2025: -1}", "'-1' is too small"),
        ("last_year: 2029", "last_year: 2028", "line 11: periods.3.first_year: a gap"),
        ("last_year: 2029", "last_year: 2030", "line 11: periods.3.first_year: an overlap"),
        ("last_year: 2029", "last_year: 2020", "line 10: periods.2.last_year: 2020 is before first_year"),
        ("last_year: 2029", "last_year: soon", "line 10: periods.2.last_year: 'soon' is not a year"),
        (
            "{HAUL: 1}, scale",
            "{HALU: 1}, scale",
            "line 11: periods.3.tasks.HALU: unknown task 'HALU'. Did you mean 'HAUL'?",
        ),
        ("[OLD, NEW]", "[OLD, New]", "line 14: tasks.HAUL.vehicles.2: unknown vehicle 'New'. Did you mean 'NEW'?"),
        ("[OLD, NEW]", "[OLD, OLD]", "is listed twice"),
        ("[0, 8]", "[0, 8, 1]", "line 15: tasks.HAUL.alternatives.2: the row has 3 numbers for 2 vehicles"),
        ("[10, 0]", "[10, 1]", "line 9: periods.1.tasks.HAUL: no vehicle available in 2027 can do task 'HAUL'"),
        ("unit: $M", "scale: 2", "It is a key of a period: check its indentation"),
        ("unit: $M", "discount_rate: 4", "such as 0.04 or 4%"),
        ("scale: 1.5", "limits: {co2: 5}", "no vehicle uses 'co2'"),
        ("unit: $M", "programs: {P: {vehicles: [NWE]}}", "programs.P.vehicles.1: unknown vehicle 'NWE'"),
        ("life: 4", "life: 4, uses: {co2: -1}", "'-1' is too small"),
        ("available: 2028", "available: 28", "the year 28 has no century"),
        ("life: 4", "life: 4, Life: 5", "this key is given twice"),
        ("life: 4", "Life: -4", "line 5: vehicles.OLD.life: '-4' is too small"),
        ("unit: $M", "kind: flete", "Did you mean 'fleet'?"),
        ("unit: $M", "past_periods: [[2020, 2024], [2024, 2026]]", "overlaps another past period"),
        ("unit: $M", "unit: !!python/name:os.system x", "line 3: the tag"),
        ("unit: $M", 'unit: "a\\e[2J"', "control character"),
        ("  OLD:", "\tOLD:", "Use spaces, not tabs"),
        ("[0, 8]]", "[0, 8]", "not valid YAML"),
    ],
)
def test_one_mistake_is_one_fault(tmp_path, old, new, message):
    said = refusal(tmp_path, edited(TINY, (old, new)))
    assert message in said
    assert said.startswith(f"{tmp_path / 'x.yaml'}, line ")
    assert "\n" not in said


def test_budgets_are_for_every_period_or_none(tmp_path):
    assert refusal(tmp_path, edited(TINY, ("scale: 1.5", "budget: 9"))).count("has no budget") == 2


def test_five_mistakes_come_in_one_message(tmp_path):
    changes = ("life: 4", "life: x"), ("salvage_value: 2", "salvage: 2"), ("last_year: 2029", "last_year: 2028")
    said = refusal(tmp_path, edited(TINY, *changes, ("1.5", "-1"), ("[OLD, NEW]", "[OLD, NEU]")))
    assert said.startswith("5 faults:")
    assert sorted(int(line.split("line ")[1].split(":")[0]) for line in said.split("\n")[1:]) == [5, 7, 11, 11, 14]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    found = plan(tmp_path, TINY.replace("NEW", "Écolo €").replace("\n", line_end).encode(encoding))
    assert found["objective"] == pytest.approx(TINY_OPTIMUM)
    assert found["tables"]["used"][1]["vehicle"] == "Écolo €"


@pytest.mark.parametrize("name", ["NO", "NA", "ON", "null", "007", "1E3", "電気バス"])
def test_names_stay_as_typed(tmp_path, name):
    assert plan(tmp_path, TINY.replace("NEW", name))["tables"]["used"][1]["vehicle"] == name


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("unit: $M", "discount_rate: 1e-12"),
        ("unit: $M", "whole_vehicles: false\nbudget_carryover: yes\nprograms: {}\npast_periods:"),
        ("2030, last_year: 2030", "2030.0"),
        ("scale: 1.5", "scale: 150%"),
        ("unit_cost: 6", "Unit Cost: $6"),
        ("unit: $M", "KIND: Fleet\nAttrition from: Purchase"),
        ("life: 10,", "<<: {life: 10, operating_cost: 99},"),
        ("learning_exponent: 0.9", f"learning_rate: {1 - 2**-0.1}"),
    ],
)
def test_other_ways_to_say_the_same(tmp_path, old, new):
    assert plan(tmp_path, edited(TINY, (old, new)))["objective"] == pytest.approx(TINY_OPTIMUM)


def test_limits_on_nesting_and_aliases(tmp_path):
    assert "nesting is over the limit" in refusal(tmp_path, "a: " + "[" * 100_000)
    laughs = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
    assert "aliases written out, is over the limit" in refusal(tmp_path, laughs)


@pytest.mark.parametrize("content", [b"", b"[1, 2]", b"just words", b"\x00\x01\x02\xff"])
def test_files_that_are_no_model(tmp_path, content):
    assert "x.yaml" in refusal(tmp_path, content)


def test_mangled_models_are_read_or_refused(tmp_path):
    rng, refused = random.Random(0), 0
    scraps = ["", "-", "[", "]", "{", "}", ":", ",", "\n", " ", "&a", "*a", "[]", "{}", "1e18", "0", "'", "? ", "null"]
    for _ in range(400):
        at = rng.randrange(len(TINY))
        try:
            genlcp.generate(
                save(tmp_path, TINY[:at] + rng.choice(scraps) + TINY[at + rng.randint(0, 9) :]), tmp_path / "x.mps"
            )
        except genlcp.InputError as error:
            refused += 1
            assert all("x.yaml" in fault.place and fault.remedy for fault in error.faults)
    assert refused > 200
