"""The installed commands, as Makefiles and cron see them."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import TINY, call, edited, make, run, save, snapshot

pytestmark = pytest.mark.xdist_group("commands")


def pipeline(folder, model=TINY, **options):
    save(folder, model)
    steps = (
        ("genlcp", "x.yaml", "-o", "out/x.mps"),
        ("bbcav2", "out/x.mps"),
        ("repgen", "out/x.sol.json", "-o", "out/x.txt"),
    )
    return [run(*step, "-q", cwd=folder, **options) for step in steps]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    assert [(step.returncode, step.stdout, step.stderr) for step in pipeline(folder)] == [(0, "", "")] * 3
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "moved")


@pytest.mark.parametrize("name", ["genlcp", "bbcav2", "repgen"])
def test_help_version_and_usage(name):
    assert "Example" in run(name, "--help").stdout
    assert run(name).returncode == 2
    assert run(name, "missing.file", "-o", "x.mps").returncode == 2
    as_module = subprocess.run([sys.executable, "-m", name, "--version"], capture_output=True, text=True)
    assert re.fullmatch(rf"{name} \d+\.\d+\.\d+\n", as_module.stdout)


def test_a_moved_folder_still_reports(folder):
    done = run("repgen", folder / "out/x.sol.json")
    assert "Total cost 109.478 $M: proven optimal" in done.stdout
    assert (done.stdout, done.stderr) == ((folder / "out/x.txt").read_text(), "")


def test_the_same_input_gives_the_same_bytes(folder):
    def timeless():
        return {path: re.sub(rb'"seconds": [\d.]+', b"", content) for path, content in snapshot(folder).items()}

    before = timeless()
    pipeline(folder, env={"PYTHONHASHSEED": "7"})
    assert timeless() == before


def test_bad_input_exits_2_and_touches_nothing(folder):
    save(folder, edited(TINY, ("life: 4", "life: -4")))
    before = snapshot(folder)
    done = run("genlcp", "x.yaml", "-o", "out/x.mps", cwd=folder)
    assert (done.returncode, done.stdout, snapshot(folder)) == (2, "", before)
    assert done.stderr.startswith("genlcp: x.yaml, line 5: ")


def test_an_infeasible_model_exits_3_and_the_old_solution_is_refused_as_stale(folder):
    old = {name: (folder / "out" / name).read_bytes() for name in ("x.sol.json", "x.txt")}
    _, solving, reporting = pipeline(folder, edited(TINY, ("tasks: {HAUL: 1}", "budget: 1, tasks: {HAUL: 1}")))
    assert (solving.returncode, reporting.returncode) == (3, 2)
    assert "infeasible" in solving.stderr
    assert "procurement budget by 2030: 69 short" in solving.stderr
    assert "stale" in reporting.stderr
    assert {name: (folder / "out" / name).read_bytes() for name in old} == old


def test_a_limit_before_any_plan_exits_4(folder):
    before = snapshot(folder)
    assert run("bbcav2", "out/x.mps", "--time-limit", 0, cwd=folder).returncode == 4
    assert snapshot(folder) == before


@pytest.mark.parametrize(("flags", "code"), [((), 0), (("--require-optimal",), 5)])
def test_a_plan_stopped_by_a_limit_says_so_everywhere(folder, flags, code):
    done = run("bbcav2", "out/x.mps", "-q", "--node-limit", 1, *flags, cwd=folder)
    (solution,) = json.loads((folder / "out/x.sol.json").read_text())["solutions"]
    assert (done.returncode, solution["status"], solution["stopped_by"], solution["nodes"]) == (
        code,
        "feasible",
        "node_limit",
        1,
    )
    assert solution["gap"] == pytest.approx(1 - solution["bound"] / solution["objective"])
    assert "NOT proven" in done.stderr
    assert "NOT proven" in call("repgen", "out/x.sol.json", cwd=folder).output


def test_the_log_goes_to_standard_error_and_the_result_to_standard_output(folder):
    done = run("bbcav2", "out/x.mps", "-v", "--log", "logs/x.log", cwd=folder)
    assert re.fullmatch(r"out/x.mps: Least cost: 109.4778056, proven optimal \(.*\)\n", done.stdout)
    assert re.search(r"11 rows, 24 columns(?s:.*)best plan +bound +gap(?s:.*)node 2, ", done.stderr)
    assert "\r" not in done.stderr
    assert (folder / "logs/x.log").read_text() == done.stderr + done.stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ("bbcav2", "out/x.mps", "-o", "out/x.mps"),
        ("bbcav2", "out/x.mps", "--log", "out/x.mps"),
        ("bbcav2", "out/x.mps", "-o", "x.yaml/x.json"),
        ("bbcav2", "out/x.mps", "--gap", "nan"),
        ("bbcav2", "out/x.mps", "--time-limit", "-1"),
        ("repgen", "out/x.sol.json", "-o", "out/x.sol.json"),
        ("repgen", "out/x.sol.json", "-o", "x.pdf"),
        ("genlcp", "x.yaml", "-o", "x.lp"),
        ("genlcp", "x.yaml", "--example", "transit", "-o", "y.mps"),
    ],
)
def test_bad_usage_loses_nothing(folder, arguments):
    before = snapshot(folder)
    assert run(*arguments, cwd=folder).returncode == 2
    assert snapshot(folder) == before


def test_any_script_under_the_c_locale(tmp_path):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert [step.returncode for step in pipeline(tmp_path, TINY.replace("NEW", "Автобус"), env=ascii_only)] == [0] * 3
    assert "Develop Автобус" in run("repgen", "out/x.sol.json", cwd=tmp_path, env=ascii_only).stdout


def test_an_example_can_be_copied_and_checked(tmp_path):
    assert call("genlcp", "--example", "transit", "-o", "my.yaml", cwd=tmp_path).exit_code == 0
    assert "owned today    137" in call("genlcp", "my.yaml", "--check", cwd=tmp_path).output


def test_make_plan_tells_two_models_of_one_name_apart(tmp_path):
    (tmp_path / "b c").mkdir()
    older = save(tmp_path / "b c", edited(TINY, ("development_cost: 5", "development_cost: 6")))

    assert "Total cost 109.478" in make(tmp_path, "plan", f"MODEL={save(tmp_path, TINY)}")
    assert "Total cost 110.478" in make(tmp_path, "plan", f"MODEL={older}")
    assert "bbcav2" not in make(tmp_path, "plan", f"MODEL={older}")


@pytest.mark.parametrize("model", ["fleet.xlsx", "fleet/", "fleet.yaml"])
def test_nothing_replaces_a_model(folder, model):
    assert call("genlcp", "x.yaml", "-o", model, cwd=folder).exit_code == 0
    before = snapshot(folder)
    for command in (("repgen", "out/x.sol.json"), ("bbcav2", "out/x.mps"), ("genlcp", "--example", "transit")):
        assert call(*command, "-o", model, cwd=folder).exit_code == 2
    assert snapshot(folder) == before
