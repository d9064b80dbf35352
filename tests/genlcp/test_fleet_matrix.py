import random

import highspy
import numpy as np
import pytest
import yaml
from scipy.optimize import linprog

import bbcav2
import genlcp
from genlcp.examples import example_path
from genlcp.fleet.dominance import undominated
from lcp_common.exchange.mps.reader import parse_mps
from tests.judges.scip_matrix import new_scip
from tests.random_fleets import random_fleet
from tests.support import LONG_PERIODS, TINY, edited, plan, save


def generated(folder, model, **options):
    genlcp.generate(save(folder, model), folder / "x.mps", **options)
    return parse_mps((folder / "x.mps").read_bytes(), folder)


def column(matrix, name):
    index = matrix.column_names.index(name)
    own = matrix.entry_columns == index
    entries = zip(matrix.entry_rows[own], matrix.entry_values[own], strict=True)
    return pytest.approx({"COST": matrix.cost[index], **{matrix.row_names[row]: value for row, value in entries}})


def test_a_column_of_each_family_by_hand(tmp_path):
    text = edited(
        TINY,
        ("tasks: {HAUL: 1}", "budget: 50, tasks: {HAUL: 1}"),
        ("life: 10", "life: 10, retention: 0.9, operating_growth: 0.1"),
    )
    matrix = generated(tmp_path, text)
    assert column(matrix, "X02") == {"COST": 0, "SUMX02": 1}
    assert column(matrix, "X020203") == {
        "COST": 1 + 1.1 + 1.2 - 2 * 0.7,
        "SUMX02": -1,
        "PC02": 6,
        "X02P02": 1,
        "X02P03": 0.81,
    }
    assert column(matrix, "W01M100") == {"COST": -8 / 4, "IW01PM1": 1}
    assert column(matrix, "W01M102") == {"COST": 9 - 8 / 32, "IW01PM1": 1, "X01P01": 1, "X01P02": 1}
    assert "W01M103" not in matrix.column_names  # it would be six years old, with a life of four
    assert column(matrix, "P010203") == {"COST": 0, "X02P03": -12, "T01P03": 1}
    assert column(matrix, "S0202") == {"COST": -1.8, "X02P02": -1}
    assert column(matrix, "P02") == {"COST": 0, "PC02": 1, "PC03": -1}
    assert list(matrix.upper[:2]) == [10 + 10 + 15, 21 + 21 + 31]  # 8 / 0.9⁹ = 20.6


def test_the_files_that_go_with_the_matrix(tmp_path):
    matrix = generated(tmp_path, TINY)
    lines = (tmp_path / "x.ref").read_text().splitlines()
    assert [(int(line[:5]), line[9:16].strip()) for line in lines] == list(enumerate(matrix.column_names, 1))
    assert lines[1] == "    2    X02      NEW: total bought  [decision]"
    assert [line.split()[1] for line in (tmp_path / "x.rows").read_text().splitlines()] == matrix.row_names
    assert yaml.safe_load((tmp_path / "x.costs.yaml").read_text())["terms"] == {
        "X02": {"fixed": 5, "scale": 8, "exponent": 0.9}
    }


def test_discounting_weighs_each_running_total(tmp_path):
    matrix = generated(tmp_path, edited(TINY, ("unit: $M", "discount_rate: 1")))
    assert matrix.column_names[:3] == ["X01", "X02", "X0202"]
    assert yaml.safe_load((tmp_path / "x.costs.yaml").read_text())["terms"] == {
        "X0202": {"fixed": 5 * 3 / 8, "scale": 8 * 3 / 8, "exponent": 0.9},
        "X02": {"fixed": 5 / 8, "scale": 8 / 8, "exponent": 0.9},
    }


def test_dominated_alternatives_go_and_the_rest_keep_their_numbers(tmp_path):
    text = edited(TINY, ("[[10, 0], [0, 8]]", "[[12, 0], [10, 0], [5, 5], [0, 8], [0, 8], [5, 3.9]]"))
    for keep_all, numbers in ((False, "246"), (True, "123456")):
        names = generated(tmp_path, text, keep_all=keep_all).column_names
        assert [name for name in names if name[0] == "P" and name.endswith("03")] == [f"P010{k}03" for k in numbers]


@pytest.mark.parametrize("seed", range(10))
def test_exactly_the_dominated_alternatives_are_dropped(seed):
    rng = random.Random(seed)
    counts = np.array([[rng.choice([0, rng.randint(1, 9)]) + 9 * (j == k % 4) for j in range(4)] for k in range(25)])
    kept = undominated(counts.tolist())
    for number, own in enumerate(counts, 1):
        others = counts[[k - 1 for k in kept if k != number]]
        mix = linprog(np.zeros(len(others)), others.T, own, np.ones((1, len(others))), [1])
        assert mix.success == (number not in kept)


@pytest.mark.parametrize(
    "model",
    [TINY, LONG_PERIODS, example_path("report"), example_path("capacity"), *map(random_fleet, (1, 2, 3))],
    ids=range(7),
)
def test_highs_and_scip_read_the_matrix_and_agree_on_its_lp(tmp_path, model):
    generated(tmp_path, model)
    highs, scip = highspy.Highs(), new_scip(0)
    highs.silent()
    assert highs.readModel(str(tmp_path / "x.mps")) == highspy.HighsStatus.kOk
    highs.run()
    scip.readProblem(str(tmp_path / "x.mps"))
    scip.optimize()
    ours = bbcav2.solve(tmp_path / "x.mps", no_costs=True)[0].objective
    assert [highs.getObjectiveValue(), scip.getObjVal()] == pytest.approx([ours, ours], rel=1e-8)


def test_none_of_the_1972_limits_remain(tmp_path):
    """300 vehicles, 300 alternatives and 100 inherited years; the last of each is the one to use."""
    vehicles = {f"V{n}": {"life": 10, "operating_cost": 2, "unit_cost": 5} for n in range(300)}
    vehicles["V299"] |= {"life": 200, "operating_cost": 1, "inherited": dict.fromkeys(range(1930, 2030), 1)}
    task = {"vehicles": list(vehicles), "alternatives": (100 * np.eye(300, dtype=int)).tolist()}
    found = plan(
        tmp_path, {"vehicles": vehicles, "periods": [{"first_year": 2030, "tasks": {"T": 1}}], "tasks": {"T": task}}
    )
    assert found["objective"] == pytest.approx(100)
    assert [row["alternative"] for row in found["tables"]["mix"]] == [300]


def test_a_fleet_with_nothing_to_do_is_sold(tmp_path):
    found = plan(tmp_path, edited(TINY, ("tasks: {HAUL: 1}", "tasks: {}")))
    assert found["objective"] == pytest.approx(-10 * 8 / 4)
