"""Files that an earlier release wrote still open. Never make these fixtures again."""

import shutil

import pytest
import yaml

import bbcav2
import genlcp
import repgen
from tests.judges.scip_fleet import fleet_optimum
from tests.judges.scip_matrix import solve_files
from tests.support import ROOT, TINY_OPTIMUM, edited, plan

pytestmark = pytest.mark.usefixtures("narrow_beams")


def test_format_1(tmp_path):
    folder = shutil.copytree(ROOT / "fixtures/format-1", tmp_path / "stored")
    report = repgen.report(folder / "tiny.sol.json")
    assert report["plans"][0]["objective"] == pytest.approx(TINY_OPTIMUM)
    assert len(report["comparison"]["decisions"]) == 2
    assert bbcav2.solve(folder / "tiny.mps", checkpoint=folder / "tiny.checkpoint", node_limit=0)[0].nodes == 2
    (resumed,) = bbcav2.solve(folder / "tiny.mps", checkpoint=folder / "tiny.checkpoint")
    assert (resumed.status, resumed.objective) == ("optimal", pytest.approx(TINY_OPTIMUM))
    assert plan(tmp_path, folder / "tiny.xlsx")["objective"] == pytest.approx(TINY_OPTIMUM)


def test_format_2(tmp_path):
    """A roster, a rule, a grant, and values by year and by age."""
    folder = shutil.copytree(ROOT / "fixtures/format-2", tmp_path / "stored")
    optimum = pytest.approx(fleet_optimum(yaml.safe_load((folder / "vans.yaml").read_text())))
    assert repgen.report(folder / "vans.sol.json")["plans"][0]["objective"] == optimum
    assert bbcav2.solve(folder / "vans.mps", gap=1e-7)[0].objective == optimum
    assert plan(tmp_path, folder / "vans.xlsx")["objective"] == optimum


def test_format_2_hedged(tmp_path):
    """Futures, terms in rows, and a gap of the model's own."""
    folder = shutil.copytree(ROOT / "fixtures/format-2", tmp_path / "stored")
    assert repgen.report(folder / "hedged.sol.json")["plans"][0]["objective"] == pytest.approx(32)
    assert bbcav2.solve(folder / "hedged.mps")[0].objective == pytest.approx(32)
    assert plan(tmp_path, folder / "hedged.xlsx", hedge=True)["objective"] == pytest.approx(32)


def test_format_2_checkpoint(tmp_path):
    """A search in whole vehicles, which was stopped with open nodes."""
    folder = shutil.copytree(ROOT / "fixtures/format-2", tmp_path / "stored")
    options = {"gap": 1e-6, "checkpoint": folder / "buses.checkpoint"}
    (stored,) = bbcav2.solve(folder / "buses.mps", node_limit=0, **options)
    assert (stored.nodes, stored.gap) == (6, pytest.approx(0.0674, abs=1e-4))
    (resumed,) = bbcav2.solve(folder / "buses.mps", **options)
    optimum = solve_files(folder / "buses.mps", seconds=60).getObjVal()
    assert (resumed.status, resumed.objective) == ("optimal", pytest.approx(optimum, rel=1e-5))


def test_format_3(tmp_path):
    """Positions with pins, a loan, a lead time, a fund, an assumed value, and a solution for each of two budgets."""
    folder = shutil.copytree(ROOT / "fixtures/format-3", tmp_path / "stored")
    optimum = pytest.approx(fleet_optimum(yaml.safe_load((folder / "town.yaml").read_text())))
    report = repgen.report(folder / "town.sol.json")
    assert report["plans"][0]["objective"] == optimum
    assert [row["budget"] for row in report["comparison"]["budgets"]] == [1, 1.5]
    assert bbcav2.solve(folder / "town.mps", gap=1e-7)[0].objective == optimum
    found = plan(tmp_path, folder / "town.xlsx")
    assert (found["objective"], found["tables"]["assumed"][0]["path"]) == (optimum, "vehicles.Van.life")


def test_format_3_draft(tmp_path):
    """A drafted workbook keeps its optimum, and its note of the last export still tells a correction from old data."""
    folder = shutil.copytree(ROOT / "fixtures/format-3", tmp_path / "stored")
    assert plan(tmp_path, folder / "drafted.xlsx")["objective"] == pytest.approx(858_575.5622)

    genlcp.generate(folder / "drafted.xlsx", folder / "corrected.xlsx", overrides=["roster.0101.group=Water"])
    export = (folder / "drafted-export.csv").read_text()
    (folder / "new.csv").write_text(edited(export, ("0102,Pickup,Streets", "0102,Pickup,Health")))
    updated = genlcp.update(folder / "corrected.xlsx", folder / "new.csv", overrides=["years=[2027, 2034]"])
    assert [row["group"] for row in updated["roster"][:2]] == ["Water", "Health"]


def test_format_3_checkpoint(tmp_path):
    """A search of positions, with one budget finished and the other stopped with a plan."""
    folder = shutil.copytree(ROOT / "fixtures/format-3", tmp_path / "stored")
    options = {"gap": 1e-9, "budgets": [1, 0.9], "checkpoint": folder / "drafted.checkpoint"}
    finished, stopped = bbcav2.solve(folder / "drafted.mps", node_limit=0, **options)
    assert (finished.status, finished.objective) == ("optimal", pytest.approx(858_575.5622))
    assert (stopped.status, stopped.objective) == ("feasible", pytest.approx(865_060.623))


def test_format_4(tmp_path):
    """A draft from records, with a service, a swap and a grace typed in."""
    folder = shutil.copytree(ROOT / "fixtures/format-4", tmp_path / "stored")
    optimum = pytest.approx(fleet_optimum(yaml.safe_load((folder / "proposed.yaml").read_text())))
    assert repgen.report(folder / "proposed.sol.json")["plans"][0]["objective"] == optimum
    assert bbcav2.solve(folder / "proposed.mps", gap=1e-7)[0].objective == optimum
    assert plan(tmp_path, folder / "proposed.xlsx")["objective"] == optimum
