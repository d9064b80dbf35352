"""The path in memory gives what the three programs' files give."""

import json
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
import yaml

import bbcav2
import fleetplan
import genlcp
import repgen
from bbcav2.methods.flows.relaxation.prepared import Prepared
from bbcav2.problem.reading import read_problem
from bbcav2.runs.run import Run
from bbcav2.settings import Settings, stopping_rules
from benchmarks.cities import city
from fleetplan.pipeline import Pipeline
from genlcp.sources import Source, load
from tests.random_positions import random_paying, random_positions
from tests.support import LONG_PERIODS, ROOT, TINY, TINY_OPTIMUM, save, seeds, snapshot
from tests.test_fleetplan import VANS

EXAMPLES = ROOT / "genlcp" / "examples"
MODELS = {
    "a curve": TINY,
    "long periods": LONG_PERIODS,
    "a card deck": ROOT / "fixtures" / "old-job" / "job.deck",
    "capacity": EXAMPLES / "capacity.yaml",
    "modular": EXAMPLES / "modular.yaml",
    "a city": city(3, 200) | {"gap": "0.5%"},
    **{f"positions {seed}": random_positions(seed) for seed in seeds(4)},
    **{f"paying {seed}": random_paying(seed) for seed in seeds(4)},
}


def pipeline_of(path, gap=None):
    return Pipeline(load(Source(path)), Settings(stopping=stopping_rules(gap, None, None), is_gap_given=bool(gap)))


@pytest.mark.parametrize("name", MODELS)
def test_the_tables_are_those_of_the_three_programs(tmp_path, name):
    path = save(tmp_path, MODELS[name])
    genlcp.generate(path, tmp_path / "x.mps")
    (solution,) = bbcav2.solve(tmp_path / "x.mps")
    result = fleetplan.plan(path)
    assert (result.status, result.reasons) == (solution.status, list(solution.reasons))
    expected = repgen.tables(tmp_path / "x.sol.json") if solution.has_plan else {}
    assert list(result.tables) == list(expected)
    for table, frame in expected.items():
        pd.testing.assert_frame_equal(result.tables[table], frame, obj=table, rtol=1e-9)


@pytest.mark.parametrize("name", ["a curve", "a city", "paying 1"])
def test_the_matrix_is_the_one_in_the_file_to_the_last_bit(tmp_path, name):
    path = save(tmp_path, MODELS[name])
    genlcp.generate(path, tmp_path / "x.mps")
    written, held = read_problem(tmp_path / "x.mps").problem.matrix, pipeline_of(path).batch.problem.matrix
    for key in (each.name for each in fields(written)):
        ours, theirs = getattr(held, key), getattr(written, key)
        assert list(ours) == list(theirs) if isinstance(theirs, np.ndarray | list) else ours == theirs, key


def test_a_plan_writes_nothing_until_it_is_asked_to(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, TINY)
    before = snapshot(tmp_path)
    result = fleetplan.plan("x.yaml", gap=1e-7)
    assert (result.status, result.objective) == ("optimal", pytest.approx(TINY_OPTIMUM))
    assert snapshot(tmp_path) == before
    result.write("plan.json")
    assert json.loads((tmp_path / "plan.json").read_text())["plans"][0]["objective"] == result.objective
    with pytest.raises(fleetplan.InputError):
        result.write("x.yaml")


def test_a_scenario_and_then_the_overrides_apply():
    model = yaml.safe_load(VANS)
    first_years = {}
    for name, options in {"own": {}, "rich": {"scenario": "rich"}}.items():
        tables = fleetplan.plan(model, overrides=["roster.02.year=2020"], **options).tables
        first_years[name] = list(tables["purchases"].year)
    assert first_years == {"own": [2027, 2028], "rich": [2027, 2027]}
    none = fleetplan.plan(model, scenario="impossible")
    assert (none.status, none.objective, none.tables) == ("infeasible", None, {})
    assert "raise it from 10 to 100" in " ".join(none.reasons)


@pytest.mark.parametrize("options", [{"gap": -1}, {"time_limit": "soon"}, {"scenario": "poor"}, {"overrides": ["x"]}])
def test_a_bad_argument_is_an_input_error(options):
    with pytest.raises(fleetplan.InputError):
        fleetplan.plan(yaml.safe_load(VANS), **options)


def test_a_second_solve_reuses_the_first_and_proves_the_same(tmp_path):
    path = save(tmp_path, city(4, 300, years=8))
    batch = pipeline_of(path, 1e-3).batch
    batch.solve_all()
    learned = batch.memory.recall(Prepared)
    for factor in (1.3, 1.1):
        (again,) = batch.solve_all([replace(Run(), budget=factor)])
        (afresh,) = pipeline_of(path, 1e-3).batch.solve_all([replace(Run(), budget=factor)])
        assert (again.status, afresh.status) == ("optimal", "optimal")
        assert max(again.bound, afresh.bound) <= min(again.objective, afresh.objective) * (1 + 1e-9)
    assert learned is not None
    assert batch.memory.recall(Prepared) is learned
