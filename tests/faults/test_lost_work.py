"""A plan, once found, reaches the disk. Tests wait for events; none depends on how fast the machine is."""

import errno
import json
import os
import random
import re
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import bbcav2
import genlcp
import repgen
from bbcav2.control.log import Log
from bbcav2.control.stopping import INTERRUPT
from bbcav2.lp.session import Session
from bbcav2.methods import dispatch
from bbcav2.runs import checkpoint
from lcp_common.base.errors import bad_input
from tests.processes import BIN, dask_cluster, started, wait_for_a_plan
from tests.support import ROOT, TINY, TINY_OPTIMUM, save, snapshot


@pytest.fixture
def matrix(tmp_path):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.mps")
    return tmp_path / "x.mps"


@pytest.fixture
def endless(tmp_path):
    """A market split problem: plans come at once, and HiGHS's integer search never ends."""
    rng = random.Random(0)
    weights = [[rng.randrange(100) for _ in range(60)] for _ in range(7)]
    lines = ["ROWS", " N c", *(f" E r{row}" for row in range(7)), "COLUMNS"]
    lines += (f" x{column} r{row} {weights[row][column]}" for column in range(60) for row in range(7))
    lines += (f" s{row}{sign} c 1 r{row} {sign}1" for row in range(7) for sign in "+-")
    lines += ["RHS", *(f" b r{row} {sum(weights[row]) // 2}" for row in range(7))]
    lines += ["BOUNDS", *(f" BV b x{column}" for column in range(60)), "ENDATA"]
    return save(tmp_path, "\n".join(lines), "x.mps")


def assert_interrupted_with_a_plan(process, matrix):
    said = process.stderr.read()
    assert (process.wait(), "Traceback" in said) == (0, False), said
    (solution,) = json.loads(matrix.with_suffix(".sol.json").read_text())["solutions"]
    assert (solution["status"], solution["stopped_by"]) == ("feasible", "interrupt")


@pytest.mark.parametrize(("number", "jobs"), [(signal.SIGTERM, 2), (signal.SIGHUP, 1)])
def test_a_signal_to_the_group_in_the_integer_search(endless, number, jobs):
    with started(BIN / "bbcav2", endless, "--jobs", jobs) as process:
        wait_for_a_plan(process)
        os.killpg(process.pid, number)
        assert_interrupted_with_a_plan(process, endless)


def test_ctrl_c_with_jobs_signals_no_worker(endless):
    """On Windows, os.kill ends a process whatever the signal."""
    code = """import os, runpy
kill = os.kill
os.kill = lambda pid, number: kill(pid, 9)
runpy.run_module("bbcav2", run_name="__main__")"""
    with started(sys.executable, "-c", code, endless, "--jobs", 2) as process:
        wait_for_a_plan(process)
        process.send_signal(signal.SIGINT)
        assert_interrupted_with_a_plan(process, endless)


def test_on_a_cluster_a_signal_keeps_the_plan_and_frees_the_worker(endless, tmp_path):
    with dask_cluster(tmp_path, workers=1) as cluster:
        with started(BIN / "bbcav2", endless, "--scheduler", cluster.address) as process:
            wait_for_a_plan(process)
            process.terminate()
            assert_interrupted_with_a_plan(process, endless)
        assert cluster.client.submit(abs, -1).result(timeout=60) == 1

        with started(BIN / "bbcav2", endless, "--scheduler", cluster.address) as process:
            wait_for_a_plan(process)
            cluster.scheduler.kill()
            assert any("A worker was lost" in line for line in process.stderr)
            process.terminate()
            assert_interrupted_with_a_plan(process, endless)


def test_a_scheduler_of_another_version(matrix):
    code = """import distributed, runpy
def refuse(*_, **__): raise TypeError("Scheduler.identity() got an unexpected keyword argument")
distributed.Client = refuse
runpy.run_module("bbcav2", run_name="__main__")"""
    command = [sys.executable, "-c", code, matrix, "--scheduler", "tcp://127.0.0.1:1"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "Install the same version" in done.stderr) == (2, True)


def test_an_integer_search_that_never_looks_up_is_left_behind(endless, monkeypatch):
    released = threading.Event()

    def deaf(self, seconds):
        INTERRUPT.set()
        released.wait(120)

    monkeypatch.setattr(Session, "run", deaf)
    try:
        (found,) = bbcav2.solve(endless)
        assert (found.status, found.stopped_by) == ("unknown", "interrupt")
    finally:
        INTERRUPT.clear()
        released.set()


def test_a_checkpoint_that_cannot_be_saved(matrix, monkeypatch):
    def fail(files):
        raise bad_input("c", "cannot be written (No space left on device)", "Make room.")

    warnings = []
    monkeypatch.setattr(checkpoint, "write_whole", fail)
    monkeypatch.setattr(Log, "warn", lambda self, text: warnings.append(text))
    assert bbcav2.solve(matrix, checkpoint=matrix.parent / "c")[0].objective == pytest.approx(TINY_OPTIMUM)
    assert ["The search goes on" in each for each in warnings] == [True]


def rescued_objective(error):
    (path,) = re.findall(r"is saved in (.*)\.", "".join(error.__notes__))
    return repgen.report(path)["plans"][0]["objective"]


def test_a_fault_after_a_plan_was_found(matrix, monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(dispatch, "row_duals", fail)
    with pytest.raises(MemoryError) as caught:
        bbcav2.solve(matrix)
    assert rescued_objective(caught.value) == pytest.approx(TINY_OPTIMUM)


def locked(monkeypatch, name):
    """As Windows has a file that Excel holds open."""
    replace = os.replace

    def refusing(source, target):
        if Path(target).name == name:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)


def test_a_solution_that_cannot_be_written(matrix, monkeypatch):
    locked(monkeypatch, "x.sol.json")
    with pytest.raises(bbcav2.InputError, match="cannot be written") as caught:
        bbcav2.solve(matrix)
    assert rescued_objective(caught.value) == pytest.approx(TINY_OPTIMUM)


def test_one_table_of_a_report_is_open_in_excel(matrix, tmp_path, monkeypatch):
    bbcav2.solve(matrix)
    repgen.report(tmp_path / "x.sol.json", output=f"{tmp_path}/report/")
    for table in (tmp_path / "report").iterdir():
        table.write_text("earlier")
    (tmp_path / "report/cost.csv").unlink()
    before = snapshot(tmp_path)
    locked(monkeypatch, "used.csv")
    with pytest.raises(repgen.InputError, match=r"used\.csv: cannot be written.*close it"):
        repgen.report(tmp_path / "x.sol.json", output=f"{tmp_path}/report/")
    assert snapshot(tmp_path) == before


def test_output_on_another_drive(matrix, tmp_path, monkeypatch):
    def no_way(*_):
        raise ValueError("path is on mount 'C:', start on mount 'D:'")

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", no_way)
        bbcav2.solve(matrix, tmp_path / "d/x.sol.json")
    assert repgen.report(tmp_path / "d/x.sol.json")["plans"][0]["objective"] == pytest.approx(TINY_OPTIMUM)


def shell(script, cwd, **variables):
    environment = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}", **variables}
    return subprocess.run(["bash", "-c", script], cwd=cwd, env=environment, capture_output=True, text=True, timeout=120)


def test_under_a_lock_on_the_folder(matrix, tmp_path):
    assert shell("flock . genlcp x.yaml -o y.mps", tmp_path).returncode == 0
    assert not list(tmp_path.glob(".*"))


def test_standard_output_is_added_to(matrix, tmp_path):
    assert shell("echo earlier > log; bbcav2 -q x.mps -o /dev/stdout >> log", tmp_path).returncode == 0
    first, solution = (tmp_path / "log").read_text().split("\n", 1)
    assert (first, json.loads(solution)["solutions"][0]["status"]) == ("earlier", "optimal")


def test_a_reader_that_leaves_early(matrix, tmp_path):
    script = "set -o pipefail; bbcav2 -v x.mps 2>&1 | true && repgen x.sol.json -o x.html 2>&1 | true"
    done = shell(script, tmp_path)
    assert (done.returncode, done.stderr) == (0, "")


def test_forking_after_a_solve_and_highs_with_threads_of_the_callers_own(matrix, tmp_path):
    code = """import bbcav2, highspy, multiprocessing, os
def own():
    highs = highspy.Highs(); highs.silent(); highs.setOptionValue("threads", 3); highs.readModel("x.mps")
    assert highs.run() == highspy.HighsStatus.kOk
def cost(_): return round(bbcav2.solve("x.mps")[0].objective, 3)
own(); cost(0); own(); cost(0)
with multiprocessing.get_context("fork").Pool(2) as pool: print(pool.map(cost, range(2)))"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.stdout == "[109.478, 109.478]\n", done.stderr


def test_make_with_an_old_python_leaves_no_environment(tmp_path):
    done = shell(f"make plan PYTHON=false VENV={tmp_path}/venv BUILD={tmp_path}/build", ROOT)
    assert "This needs Python 3.11 or later" in done.stderr
    assert not (tmp_path / "venv").exists()


def test_the_cron_recipe_without_flock(matrix, tmp_path):
    for tool in ("date", "mkdir"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    command = [ROOT / "docs/nightly.sh", BIN, tmp_path / "x.yaml", tmp_path / "plans"]
    assert (
        "flock is not installed"
        in subprocess.run(command, env={"PATH": tmp_path}, capture_output=True, text=True).stdout
    )


def test_a_checkout_with_windows_line_ends_keeps_the_stored_files(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is no git checkout")
    names = "fixtures/format-1/tiny.mps", "docs/nightly.sh"
    shell(f"git -c core.autocrlf=true checkout-index --prefix={tmp_path}/ {' '.join(names)}", ROOT)
    assert [b"\r" in (tmp_path / name).read_bytes() for name in names] == [False, False]
