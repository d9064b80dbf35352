import csv
import json

import pytest

import repgen
from tests.random_fleets import random_fleet
from tests.support import TINY, TINY_OPTIMUM, edited, plan, solve_model


def numbers(table):
    return [pytest.approx([cell for cell in row.values() if not isinstance(cell, str)]) for row in table]


def test_the_worked_examples_tables_by_hand(tmp_path):
    tables = plan(tmp_path, TINY)["tables"]
    first, rest = 8 * 8**0.9, 8 * (12**0.9 - 8**0.9)
    assert numbers(tables["cost"]) == [
        [0, 0, 30, 0, -10, 20],
        [5, first, 16, 0, 0, first + 21],
        [0, rest, 12, 0, 0, rest + 12],
        [None, None, None, None, None, -18.4],
    ]
    assert tables["purchased"][1] == {
        "vehicle": "NEW",
        "2027": 0,
        "2028-2029": pytest.approx(8),
        "2030": pytest.approx(4),
    }
    assert numbers(tables["used"]) == [[10, 0, 0], [0, 8, 12]]
    assert numbers(tables["on_hand"]) == [[10, 0, 0], [0, 8, 12]]
    assert numbers(tables["disposed"]) == [[0, 10, 0, 0], [0, 0, 0, 12]]
    assert numbers(tables["procurement"]) == [[0, 0], [5 + first, 48], [rest, 24]]
    assert [(row["alternative"], row["vehicles"]) for row in tables["mix"]] == [
        (1, "10 OLD"),
        (2, "8 NEW"),
        (2, "12 NEW"),
    ]


def test_a_lull_is_spent_in_mothballs(tmp_path):
    tables = plan(
        tmp_path,
        {
            "vehicles": {"A": {"life": 9, "operating_cost": 1, "unit_cost": 20}},
            "periods": [{"first_year": 2030 + n, "tasks": {"T": times}} for n, times in enumerate((5, 2, 5))],
            "tasks": {"T": {"vehicles": ["A"], "alternatives": [[1]]}},
        },
    )["tables"]
    assert numbers(tables["stored"]) == [[0, 3, 0]]
    assert tables["cost"][1]["mothballing"] == pytest.approx(-2.7)


@pytest.mark.parametrize("seed", [1, 2, 3, 5, 8])
def test_the_cost_table_adds_up_in_json_and_csv(tmp_path, seed):
    found = plan(tmp_path, random_fleet(seed))
    repgen.report(tmp_path / "x.sol.json", output=f"{tmp_path}/csv/")
    with (tmp_path / "csv/cost.csv").open() as file:
        for rows in (found["tables"]["cost"], csv.DictReader(file)):
            assert sum(float(row["total"]) for row in rows) == pytest.approx(found["objective"])


def test_names_stay_text(tmp_path):
    plan(tmp_path, TINY.replace("NEW", '"=1+1"').replace("OLD", '"<b>é, [x]</b>"'))
    for output in ("csv/", "x.txt"):
        repgen.report(tmp_path / "x.sol.json", output=f"{tmp_path}/{output}")
    with (tmp_path / "csv/used.csv").open(encoding="utf-8-sig") as file:
        assert [row["vehicle"] for row in csv.DictReader(file)] == ["<b>é, [x]</b>", "'=1+1"]
    assert "  <b>é, [x]</b>  " in (tmp_path / "x.txt").read_text()


def test_a_long_horizon_is_folded(tmp_path):
    periods = "".join(f"  - {{first_year: {year}, tasks: {{HAUL: 1.37}}}}\n" for year in range(2031, 2055))
    plan(tmp_path, edited(TINY, ("\ntasks:\n", f"\n{periods}tasks:\n")), gap=1e-3)
    repgen.report(tmp_path / "x.sol.json", output=tmp_path / "x.txt")
    lines = (tmp_path / "x.txt").read_text().splitlines()
    assert max(map(len, lines)) <= 100
    assert any(line.startswith("  Vehicle") and line.endswith("2054") for line in lines)


def shift(solution, **changes):
    solution["columns"] |= changes


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda solution: solution.update(objective=TINY_OPTIMUM - 0.001), "but the solver says"),
        (lambda solution: solution.update(objective=None), "'objective' is missing or wrong"),
        (lambda solution: solution.update(status="fine"), "'status' is missing or wrong"),
        (lambda solution: shift(solution, X020203=7), "NEW on hand in 2028-2029"),
        (lambda solution: shift(solution, W01M100=1), "does not account for the OLD"),
        (lambda solution: shift(solution, P010101=0), "task HAUL is not done in 2027"),
        (lambda solution: shift(solution, X090101=1), "not in the reference list"),
        (lambda solution: shift(solution, S0101=-1), "no part of this model"),
        (lambda solution: shift(solution, X02="12"), "'columns' is missing or wrong"),
    ],
)
def test_a_solution_that_does_not_bear_checking_is_refused(tmp_path, change, message):
    solve_model(tmp_path, TINY)
    data = json.loads((tmp_path / "x.sol.json").read_text())
    change(data["solutions"][0])
    (tmp_path / "x.sol.json").write_text(json.dumps(data))
    with pytest.raises(repgen.InputError, match=message):
        repgen.report(tmp_path / "x.sol.json")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("x.model.json", '"operating_cost": 3', '"operating_cost": 3.1', "but the solver says"),
        ("x.model.json", '"format": 4', '"format": 5', "format 5 is not one that this release reads"),
        ("x.ref", "X02 ", "X03 ", "this list was not made with"),
        ("x.mps", "TINY", "TINIER", "stale"),
        ("x.sol.json", '"costs_sha256": "', '"costs_sha256": "0', "other costs"),
        ("x.sol.json", '"solutions"', "solutions", "line 6: this is not JSON"),
    ],
)
def test_files_that_do_not_belong_together_are_refused(tmp_path, name, old, new, message):
    solve_model(tmp_path, TINY)
    (tmp_path / name).write_text(edited((tmp_path / name).read_text(), (old, new)))
    with pytest.raises(repgen.InputError, match=message):
        repgen.report(tmp_path / "x.sol.json")
