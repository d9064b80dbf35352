"""Signals, kills, checkpoints and lost workers. Tests wait for events; none depends on how fast the machine is."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import bbcav2
import genlcp
import repgen
from benchmarks.operators import SHAPES, Shape, operator
from benchmarks.other_models import capacity
from genlcp.examples import example_path
from tests.processes import BIN, dask_cluster, started, wait_for_a_plan
from tests.support import ROOT, TINY, TINY_OPTIMUM, edited, run, save, snapshot

HARD_OPTIMUM = 23.29665162  # by SCIP, for capacity(2, 8, 30)
SLOWLY = "--disable", "cuts"
"""That search then has about 400 nodes, which leaves time to kill a worker."""


@pytest.fixture
def hard(tmp_path):
    genlcp.generate(save(tmp_path, capacity(2, 8, 30)), tmp_path / "x.mps")
    return tmp_path / "x.mps"


def solution_of(matrix):
    return json.loads(matrix.with_suffix(".sol.json").read_text())["solutions"][0]


def assert_right(matrix, optimum=HARD_OPTIMUM):
    (found,) = repgen.report(matrix.with_suffix(".sol.json"))["plans"]
    assert (found["status"], found["objective"]) == ("optimal", pytest.approx(optimum, rel=1e-4))
    assert found["bound"] <= optimum * (1 + 1e-7)


@pytest.mark.parametrize(
    ("number", "flags"),
    [
        (signal.SIGINT, ""),
        (signal.SIGINT, "--jobs 2"),
        (signal.SIGTERM, "--method surrogate"),
    ],
)
def test_a_signal_keeps_the_best_plan_and_its_bound(tmp_path, number, flags):
    genlcp.generate(save(tmp_path, capacity(1, 50, 100)), tmp_path / "x.mps")  # far too hard to finish
    with started(BIN / "bbcav2", tmp_path / "x.mps", *flags.split()) as process:
        wait_for_a_plan(process)
        os.killpg(process.pid, number)
        said = process.stderr.read()
        assert process.wait() == 0
    solution = solution_of(tmp_path / "x.mps")
    assert (solution["status"], solution["stopped_by"]) == ("feasible", "interrupt")
    assert solution["bound"] < solution["objective"]
    assert "stopped by an interrupt" in said
    assert "Traceback" not in said


KILLER = """
import os, runpy, signal, sys
left, program = int(sys.argv.pop(1)), sys.argv.pop(1)
def fatal(call):
    def counted(*arguments):
        global left
        if (left := left - 1) == 0:
            os.kill(os.getpid(), signal.SIGKILL)
        return call(*arguments)
    return counted
os.fsync, os.replace = fatal(os.fsync), fatal(os.replace)
"""
AS_A_COMMAND = "runpy.run_module(program, run_name='__main__')"
ONLY_IN_T = """
import posix
counted, os.fsync = os.replace, posix.fsync
os.replace = lambda old, new: (counted if os.path.basename(os.path.dirname(new)) == "t" else posix.replace)(old, new)
"""
"""Counts only the renames into the folder t, and not the steps of the copy that is kept of it."""
SAVING_OFTEN = """
from pathlib import Path
from bbcav2.api import CheckpointParameters, Log, Settings, solve_file
from bbcav2.control.parameters import Parameters
parameters = Parameters(changed=(CheckpointParameters(seconds=0, share=1),))
solve_file(Path(sys.argv[1]), None, Settings(checkpoint=Path("saved"), parameters=parameters), Log())
"""


def killed_at(moment, *command, cwd, how=AS_A_COMMAND):
    """Run a program, and kill it just before the nth time that it syncs or renames a file."""
    done = subprocess.run([sys.executable, "-c", KILLER + how, str(moment), *map(str, command), "-q"], cwd=cwd)
    assert done.returncode == -signal.SIGKILL


@pytest.mark.parametrize("moment", [5, 6, 10])
def test_genlcp_killed_leaves_the_old_set_or_one_that_is_refused(tmp_path, moment):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.mps")
    save(tmp_path, edited(TINY, ("development_cost: 5", "development_cost: 6")))  # the matrix itself does not change
    killed_at(moment, "genlcp", "x.yaml", "-o", "x.mps", cwd=tmp_path)
    if moment <= 5:
        assert bbcav2.solve(tmp_path / "x.mps")[0].objective == pytest.approx(TINY_OPTIMUM)
    else:
        with pytest.raises(bbcav2.InputError, match="did not finish"):
            bbcav2.solve(tmp_path / "x.mps")
    genlcp.generate(tmp_path / "x.yaml", tmp_path / "x.mps")
    bbcav2.solve(tmp_path / "x.mps")
    assert_right(tmp_path / "x.mps", TINY_OPTIMUM + 1)
    assert not list(tmp_path.glob(".*"))


def test_half_replaced_csv_tables_are_refused(tmp_path):
    genlcp.generate(save(tmp_path, TINY), f"{tmp_path}/t/")
    halfway_through_the_renames = len(list((tmp_path / "t").iterdir())) // 2
    how = ONLY_IN_T + AS_A_COMMAND
    killed_at(halfway_through_the_renames, "genlcp", example_path("transit"), "-o", "t/", cwd=tmp_path, how=how)
    with pytest.raises(genlcp.InputError, match="did not finish"):
        genlcp.generate(tmp_path / "t", tmp_path / "x.mps")


@pytest.mark.parametrize("moment", [1, 2])
@pytest.mark.parametrize("command", [("bbcav2", "x.mps", "--node-limit", 1), ("repgen", "x.sol.json", "-o", "x.txt")])
def test_a_kill_leaves_earlier_output_whole(tmp_path, command, moment):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.mps")
    bbcav2.solve(tmp_path / "x.mps")
    (tmp_path / "x.txt").write_text("earlier")
    before = snapshot(tmp_path)
    killed_at(moment, *command, cwd=tmp_path)
    assert before.items() <= snapshot(tmp_path).items()
    assert_right(tmp_path / "x.mps", TINY_OPTIMUM)


def test_two_runs_into_one_folder_leave_one_whole_set(tmp_path):
    script = "import genlcp, sys\nfor _ in range(15): genlcp.generate(sys.argv[1], 'x.mps')"
    models = [
        save(tmp_path, TINY.replace("NEW", name).replace("1.5", scale), f"{name}.yaml")
        for name, scale in (("A", "1.5"), ("B", "1.50"))
    ]
    writers = [subprocess.Popen([sys.executable, "-c", script, model], cwd=tmp_path) for model in models]
    assert [writer.wait() for writer in writers] == [0, 0]
    bbcav2.solve(tmp_path / "x.mps")
    assert_right(tmp_path / "x.mps", TINY_OPTIMUM)


def test_a_search_killed_again_and_again_resumes(hard):
    nodes = []
    for moment in (15, 16):
        killed_at(moment, "bbcav2", hard, cwd=hard.parent, how=SAVING_OFTEN)
        (state,) = json.loads((hard.parent / "saved").read_text())["runs"].values()
        nodes.append(state["progress"]["nodes"])
    assert nodes == sorted(set(nodes))
    assert f"after {nodes[-1]:,} nodes" in run("bbcav2", hard, "--checkpoint", hard.parent / "saved").stderr
    assert_right(hard)
    finished = solution_of(hard)
    assert bbcav2.solve(hard, checkpoint=hard.parent / "saved", node_limit=0)[0].columns == finished["columns"]


def test_a_fleet_solved_a_few_nodes_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setitem(SHAPES, "small", Shape(buses=60, new_types=2, routes=2, years=10))
    genlcp.generate(save(tmp_path, operator("small", 2)), tmp_path / "x.mps")
    (whole,) = bbcav2.solve(tmp_path / "x.mps", gap=1e-4)
    bounds = []
    while (
        part := bbcav2.solve(tmp_path / "x.mps", gap=1e-4, node_limit=5, checkpoint=tmp_path / "c")[0]
    ).status != "optimal":
        bounds.append(part.bound)
        assert len(bounds) < 50
    assert part.objective == pytest.approx(whole.objective, rel=1e-4)
    assert len(bounds) > 1
    assert bounds == sorted(bounds)
    assert bounds[-1] <= whole.objective


def test_a_saved_plan_of_all_zeros_is_still_a_plan(tmp_path):
    matrix = save(
        tmp_path, "ROWS\n N c\n L r\nCOLUMNS\n x c -1 r 1\nRHS\n b r 9\nBOUNDS\n UP b x 99\nENDATA\n", "m.mps"
    )
    save(tmp_path, "terms: {x: {fixed: 10}}", "m.costs.yaml")
    for nodes in (1, 0):
        (stopped,) = bbcav2.solve(matrix, method="envelope", node_limit=nodes, checkpoint=tmp_path / "c")
        assert (stopped.objective, stopped.columns) == (0, {})


def test_a_checkpoint_under_a_wider_gap_still_ends_in_a_proof(hard):
    assert bbcav2.solve(hard, gap=0.01, node_limit=15, checkpoint=hard.parent / "c")[0].status == "feasible"
    bbcav2.solve(hard, checkpoint=hard.parent / "c")
    assert_right(hard)


def test_a_checkpoint_of_another_problem_or_a_changed_one_is_refused(hard, tmp_path):
    bbcav2.solve(hard, node_limit=5, checkpoint=tmp_path / "c")
    genlcp.generate(save(tmp_path, TINY), tmp_path / "other.mps")
    with pytest.raises(bbcav2.InputError, match="of another problem"):
        bbcav2.solve(tmp_path / "other.mps", checkpoint=tmp_path / "c")
    save(tmp_path, edited((tmp_path / "c").read_text(), ('"nodes": 5', '"nodes": 6')), "c")
    for path in (tmp_path / "c", ROOT / "fixtures/format-1/tiny.sol.json"):
        with pytest.raises(bbcav2.InputError, match="not a checkpoint, or it has been changed"):
            bbcav2.solve(hard, checkpoint=path)


def test_jobs_share_a_search_its_runs_and_other_matrices(hard, tmp_path):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "tiny.mps")
    genlcp.generate(example_path("modular"), tmp_path / "kit.mps")
    done = run("bbcav2", hard, tmp_path / "tiny.mps", tmp_path / "kit.mps", "--jobs", 2, "-q")
    assert (done.returncode, done.stderr) == (0, "")
    assert_right(hard)
    assert_right(tmp_path / "tiny.mps", TINY_OPTIMUM)
    assert solution_of(tmp_path / "kit.mps")["status"] == "optimal"

    genlcp.generate(example_path("capacity"), tmp_path / "r.mps")
    alone = bbcav2.solve(tmp_path / "r.mps", sensitivity=True, alternatives=2)
    assert run("bbcav2", tmp_path / "r.mps", "--sensitivity", "--alternatives", 2, "--jobs", 2).returncode == 0
    together = repgen.report(tmp_path / "r.sol.json")["plans"]
    assert [(each["name"], each["objective"]) for each in together] == [
        (each.name, each.objective and pytest.approx(each.objective, rel=2e-4)) for each in alone
    ]
    assert run("bbcav2", hard, "--jobs", 2, "--node-limit", 7).returncode == 0
    assert solution_of(hard)["nodes"] == 7


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="needs Linux to find the workers")
def test_a_killed_local_worker_costs_only_time(hard):
    with started(BIN / "bbcav2", hard, "--jobs", 2, *SLOWLY) as process:
        wait_for_a_plan(process)
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        os.kill(int(children[-1]), signal.SIGKILL)
        assert "Traceback" not in process.stderr.read()
        assert process.wait() == 0
    assert_right(hard)


def test_a_killed_dask_worker_costs_only_time(hard, tmp_path):
    with dask_cluster(tmp_path, workers=2) as cluster:
        for worker in cluster.workers:  # first one of two, and then the last
            with started(BIN / "bbcav2", hard, "--scheduler", cluster.address, *SLOWLY) as process:
                wait_for_a_plan(process)
                worker.kill()
                assert "Traceback" not in process.stderr.read()
                assert process.wait() == 0
            assert_right(hard)
        served = cluster.client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    assert served > 0


def test_without_dask_the_message_says_how_to_install_it(hard):
    code = "import sys, runpy; sys.modules['distributed'] = None; runpy.run_module('bbcav2', run_name='__main__')"
    done = subprocess.run(
        [sys.executable, "-c", code, hard, "--scheduler", "tcp://127.0.0.1:1"], capture_output=True, text=True
    )
    assert done.returncode == 2
    assert "pip install '.[cluster]'" in done.stderr


def test_the_cron_recipe(tmp_path):
    def nightly(model):
        command = [ROOT / "docs/nightly.sh", BIN, save(tmp_path, model), tmp_path / "plans", "--time-limit", "3600"]
        bare = {"PATH": "/usr/bin:/bin", "LC_ALL": "C", "HOME": str(tmp_path)}
        done = subprocess.run(command, env=bare, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
        return done.returncode, done.stdout + done.stderr

    assert nightly(TINY.replace("NEW", "Écolo")) == (0, "")
    assert "Develop Écolo" in (tmp_path / "plans/latest/plan.html").read_text("utf-8")
    code, mail = nightly(edited(TINY, ("tasks: {HAUL: 1}", "budget: 10, tasks: {HAUL: 1}")))
    assert code == 3
    assert "42 short" in mail
    with started("flock", tmp_path / "plans/lock", "sh", "-c", "echo held >&2; sleep 600") as holder:
        holder.stderr.readline()
        assert "still planning" in nightly(TINY)[1]
