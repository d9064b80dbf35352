"""Runs that once lost work, took too long, or blamed the wrong key."""

import shutil
import subprocess
from contextlib import ExitStack

import openpyxl
import pytest

import bbcav2
import genlcp
from fleetplan.job import Job
from lcp_common.base.atomic import turn_at
from tests.processes import BIN, started
from tests.support import FAULTS, TINY, call, refusal, save, snapshot, warnings_of
from tests.test_fleetplan import VANS


def test_converting_a_model_keeps_the_one_that_stood_there(tmp_path):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "fleet.xlsx")
    before = (tmp_path / "fleet.xlsx").read_bytes()
    genlcp.generate(save(tmp_path, VANS), tmp_path / "fleet.xlsx")
    assert (tmp_path / "fleet.old-1.xlsx").read_bytes() == before


@pytest.mark.parametrize("name", ["model.yaml", "model.txt"])
def test_no_other_output_replaces_a_model(tmp_path, name):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.mps")
    bbcav2.solve(tmp_path / "x.mps")
    model = save(tmp_path, VANS, name)
    for command in ("genlcp x.yaml --listing", "bbcav2 x.mps --log", "bbcav2 x.mps -o", "repgen x.sol.json -o"):
        assert (call(*command.split(), name, cwd=tmp_path).exit_code, model.read_text()) == (2, VANS)


def test_a_second_run_waits_and_then_reads_the_model(tmp_path):
    model = save(tmp_path, VANS)
    with ExitStack() as first_run:
        first_run.enter_context(turn_at(Job(model, (), (), None).lock))
        with started(BIN / "fleetplan", model, stdout=subprocess.DEVNULL) as process:
            assert "Waiting for another run" in process.stderr.readline()
            save(tmp_path, VANS + "name: Edited meanwhile")
            first_run.close()
            assert process.wait() == 0
    assert "Edited meanwhile" in (tmp_path / "x-plan.html").read_text("utf-8")


def test_a_run_that_is_stopped_before_its_first_plan_leaves_every_file(tmp_path):
    save(tmp_path, VANS)
    call("fleetplan", "x.yaml", cwd=tmp_path)
    save(tmp_path, VANS.replace("budget: 100", "budget: 150"))
    before = snapshot(tmp_path)
    assert (call("fleetplan", "x.yaml", "--time-limit", "0", cwd=tmp_path).exit_code, snapshot(tmp_path)) == (4, before)


def test_a_pin_that_no_successor_can_meet_is_named(tmp_path):
    said = refusal(
        tmp_path, VANS.replace("life: 4,", "life: 4, lead_time: 2,").replace("2020}", "2020, sell_by: 2026}")
    )
    assert "sell_by" in said and "Change sell_by to 2028 or later" in said


def test_too_many_successors_are_named(tmp_path):
    vehicles = {f"T{at}": {"life": 5, "unit_cost": 10, "operating_cost": 1, "urgency": 0.1} for at in range(200)}
    vehicles["T0"]["replace_with"] = list(vehicles)
    roster = [{"id": f"v{at}", "type": "T0", "year": 2022} for at in range(300)]
    with pytest.raises(genlcp.InputError, match=r"T0\.replace_with: with 200 successors"):
        genlcp.generate({"years": [2027, 2060], "vehicles": vehicles, "roster": roster}, tmp_path / "x.mps")


def test_a_column_that_only_bounds_names(tmp_path):
    shutil.copy(FAULTS / "reading/column-only-in-bounds.mps", tmp_path / "x.mps")
    said = call("bbcav2", "x.mps", cwd=tmp_path).output
    assert "Least cost: 6," in said and "only BOUNDS names have no cost and no row: spare" in said


def test_an_odometer_that_lost_its_thousands_to_a_point(tmp_path):
    model = VANS.replace("life: 4,", "life: 4, life_distance: 90000,").replace("2020}", "2020, odometer: 141.000}")
    assert any("If you mean 141000" in each for each in warnings_of(tmp_path, model))


def test_a_message_about_a_cell_has_no_path(tmp_path):
    model = VANS.replace("2020}", "2020, group: Parks}") + "funds: {Own: {for: [Parks], income: 100}}"
    genlcp.generate(save(tmp_path, model), tmp_path / "x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    book["funds"]["B2"] = "Park"
    book.save(tmp_path / "x.xlsx")
    assert "sheet funds, cell B2: 'for' of 'Own': " in refusal(tmp_path, tmp_path / "x.xlsx")
