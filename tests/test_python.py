"""Mappings, DataFrames and arrays."""

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix

import bbcav2
import genlcp
import repgen
from genlcp.examples import example_path
from tests.judges.vertices import optimum
from tests.random_problems import random_problem
from tests.support import TINY, TINY_OPTIMUM, matrix_files, plan, save


@pytest.mark.parametrize("name", ["transit", "city", "capacity", "modular"])
def test_a_mapping_and_frames_give_the_files_matrix(tmp_path, name):
    expected = matrix_files(tmp_path, example_path(name))
    assert matrix_files(tmp_path, yaml.safe_load(example_path(name).read_text())) == expected
    genlcp.generate(example_path(name), tmp_path / "x.xlsx")
    frames = pd.read_excel(tmp_path / "x.xlsx", sheet_name=None, dtype=object)
    genlcp.generate(example_path(name), f"{tmp_path}/t/")
    from_csv = {path.stem: pd.read_csv(path, dtype=str) for path in (tmp_path / "t").iterdir()}
    assert matrix_files(tmp_path, from_csv) == expected
    if name in ("capacity", "modular"):  # pandas reads a cell of 20% as 0.2, which in a fleet may mean money
        assert matrix_files(tmp_path, frames)[2:] == expected[2:]


def test_an_analysts_own_frames(tmp_path):
    vehicles = pd.DataFrame(
        {"life": [5], "unit_cost": [np.float32(100)], "operating_cost": [[1, 2]]}, pd.Index(["VAN"], name="vehicle")
    )
    roster = pd.DataFrame({"id": ["07", "08"], "type": "VAN", "year": [2020, 2026], "odometer": [9.0, np.nan]})
    frames = {
        "settings": pd.DataFrame({"setting": ["years"], "value": ["2027 to 2028"]}),
        "vehicles": vehicles,
        "tasks": pd.DataFrame({"task": ["HAUL"], "demand": [2], "any_of": [["VAN"]]}),
        "roster": roster,
    }
    mapping = {
        "years": (2027, np.int64(2028)),
        "vehicles": vehicles.to_dict("index"),
        "tasks": {"HAUL": {"demand": 2, "any_of": np.array(["VAN"])}},
        "roster": roster,
    }
    assert matrix_files(tmp_path, frames) == matrix_files(tmp_path, mapping)
    bbcav2.solve(tmp_path / "m.mps")
    tables = repgen.tables(tmp_path / "m.sol.json")
    assert tables["cost"]["total"].sum() == pytest.approx(100 + 1 + 2 + 2 + 2)
    assert tables["replacements"].set_index("id")["action"].to_dict() == {"07": "sell", "08": "keep"}
    with pytest.raises(genlcp.InputError, match=r"model\['vehicles'\], row 'VAN', column 'life': .* is too small"):
        genlcp.generate(frames | {"vehicles": vehicles.assign(life=0)}, tmp_path / "x.mps")


def test_the_tables_are_those_of_the_json(tmp_path):
    found = plan(tmp_path, TINY)
    tables = repgen.tables(tmp_path / "x.sol.json")
    assert list(tables) == list(found["tables"])
    assert tables["purchased"].to_dict("records") == found["tables"]["purchased"]
    assert tables["cost"]["total"].sum() == pytest.approx(TINY_OPTIMUM)


def arguments_of(problem):
    width = len(problem["cost"])
    rows = LinearConstraint(np.reshape(problem["rows"], (-1, width)), problem["row_lower"], problem["row_upper"])
    return {
        "constraints": rows if problem["rows"] else None,
        "bounds": Bounds(problem["lower"], problem["upper"]),
        "integrality": [column in problem["integers"] for column in range(width)],
    }


def test_minimize_agrees_with_milp_and_with_enumeration():
    statuses = set()
    for problem in map(random_problem, range(150)):
        arguments = arguments_of(problem)
        ours = bbcav2.minimize(problem["cost"], **arguments, gap=1e-8)
        theirs = milp(problem["cost"], **arguments, options={"mip_rel_gap": 1e-8, "presolve": False})
        statuses.add(ours.status)
        assert ours.status == theirs.status or (theirs.status == 4 and ours.status in (2, 3))
        assert ours.fun == pytest.approx(theirs.fun if theirs.success else None, abs=1e-5)
        if not isinstance(expected := optimum(problem), str):
            curved = bbcav2.minimize(problem["cost"], **arguments, terms=problem["terms"], gap=1e-7)
            assert (curved.fun, curved.bound) == pytest.approx((expected, expected), rel=2e-6, abs=2e-6)
    assert statuses == {0, 2, 3}


@pytest.mark.parametrize(
    "constraints",
    [
        ([[1, 1]], 10, np.inf),
        [([1, 1], 10, 99)] * 3,
        [LinearConstraint(coo_matrix([[1, 1]]), lb=10), ([1, 0], -np.inf, np.inf)],
    ],
)
def test_constraints_in_each_of_milps_forms(constraints):
    """Ten of the first cost 5 + 2·√10 = 11.3, and ten of the second 20."""
    found = bbcav2.minimize([0, 2], constraints=constraints, terms={0: {"fixed": 5, "scale": 2, "exponent": 0.5}})
    assert (found.success, found.fun, list(found.x)) == (True, pytest.approx(5 + 2 * 10**0.5), pytest.approx([10, 0]))


def test_limits_and_crossed_sides():
    assert bbcav2.minimize([1, 1], constraints=([1, 1], 1, 9), time_limit=0).status == 1
    assert bbcav2.minimize([1, 1], constraints=([1, 1], 9, 1)).status == 2


@pytest.mark.parametrize(
    ("function", "argument", "value"),
    [
        *((bbcav2.minimize, "c", value) for value in ("cheap", [], [[1, 2]], [1, np.nan], None)),
        *((bbcav2.minimize, "constraints", value) for value in (3, ([1, 2, 3], 0, 1), [([1, np.inf], 0, 1)], "x")),
        *((bbcav2.minimize, "bounds", value) for value in (3, ([0, 0, 0], 1), (None, 1))),
        *((bbcav2.minimize, "integrality", value) for value in ([1, 1, 1], [0, 2], "yes")),
        *(
            (bbcav2.minimize, "terms", value)
            for value in ([1], {2: {"fixed": 1}}, {0: {"fixed": -1}}, {0: {"exp": 1}}, {0: 3})
        ),
        *((bbcav2.minimize, "gap", value) for value in (2, "small", np.nan)),
        (bbcav2.minimize, "time_limit", -1),
        (bbcav2.minimize, "options", {"nodes": 1}),
        *((genlcp.generate, "model", value) for value in (None, 3, {}, pd.DataFrame(), {"vehicles": {1: {}, "1": {}}})),
        *((genlcp.generate, "overrides", value) for value in ("gap=1%", {"gap": 1}, [3], 3)),
        *((genlcp.generate, name, 3) for name in ("output", "curves", "scenario", "commit")),
        *((bbcav2.solve, name, []) for name in ("matrix", "output", "gap", "method", "alternatives", "node_limit")),
        (repgen.tables, "solution", None),
        (repgen.report, "output", 3),
    ],
)
def test_a_bad_argument_is_named(tmp_path, function, argument, value):
    sound = {
        bbcav2.minimize: {"c": [1, 2]},
        genlcp.generate: {"model": save(tmp_path, TINY), "output": tmp_path / "x.mps"},
        bbcav2.solve: {"matrix": "x.mps"},
    }.get(function, {"solution": "x.sol.json"})
    with pytest.raises(genlcp.InputError) as caught:
        function(**sound | {argument: value})
    assert caught.value.faults[0].place.startswith(argument)


def test_a_roster_may_repeat_its_index_but_not_a_column(tmp_path):
    model = {
        "years": [2027, 2030],
        "vehicles": {"VAN": {"life": 8, "unit_cost": 40, "operating_cost": 2, "replace_with": ["VAN"]}},
    }
    roster = pd.DataFrame({"id": ["07", "08"], "type": "VAN", "year": [2020, 2025]})
    genlcp.generate(model | {"roster": roster.set_index("id", drop=False)}, tmp_path / "x.yaml")
    assert [row["year"] for row in yaml.safe_load((tmp_path / "x.yaml").read_text())["roster"]] == [2020, 2025]
    with pytest.raises(genlcp.InputError, match="at roster: the column 'year' is given twice"):
        genlcp.generate(model | {"roster": pd.concat([roster, roster[["year"]]], axis=1)}, tmp_path / "x.yaml")


def test_minimize_takes_a_lower_bound_alone_and_any_gap_as_milp_does():
    assert bbcav2.minimize([1, 2], bounds=(1,)).fun == 3
    assert bbcav2.minimize([1, 2], bounds=(1, 4), integrality=1, options={"mip_rel_gap": 1}).success
