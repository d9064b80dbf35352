import ast
import re
import subprocess
import sys

import pytest

import bbcav2
import genlcp
import repgen
from tests.support import ROOT

PROGRAMS = {"genlcp", "bbcav2", "repgen"}


LAYERS = {
    "bbcav2": ["control algebra", "problem", "lp parallel runs", "job", "methods"],
    "bbcav2/methods": ["envelope falk_soland surrogate konig", "highs", "flows"],
    "bbcav2/methods/envelope": [
        "cuts",
        "tree",
        "relaxation",
        "separators propagators heuristics branching",
        "decomposition",
    ],
    "bbcav2/methods/flows": ["relaxation", "heuristics bounds"],
    "common/lcp_common": ["base", "input", "formats", "exchange", "fleet", "models"],
    "genlcp": ["examples fleet forms", "drafting", "updating"],
    "repgen": ["fleet modular", "comparing", "forms", "savings"],
}
"""The folders of each, lowest first. One may use those below it, and none beside or above it."""
FOLDERS = [
    path.parent
    for top in (*sorted(PROGRAMS), "fleetplan", "common")
    for path in sorted((ROOT / top).rglob("__init__.py"))
]


def imports_of(package):
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("parent", LAYERS)
def test_no_import_runs_upward(parent):
    level = {name: height for height, names in enumerate(LAYERS[parent]) for name in names.split()}
    assert level.keys() == {folder.name for folder in FOLDERS if folder.parent == ROOT / parent}
    prefix = parent.removeprefix("common/").replace("/", ".") + "."
    loose_modules = -1 if parent in ("genlcp", "repgen") else len(level)  # the solver's stand above all its folders
    for name, height in level.items():
        inside = [each.removeprefix(prefix) for each in imports_of(f"{parent}/{name}") if each.startswith(prefix)]
        used = {each.split(".")[0] for each in inside} - {name, "__version__"}
        assert {other for other in used if level.get(other, loose_modules) >= height} == set(), name


def test_every_folder_is_small_and_says_what_it_is_for():
    for folder in FOLDERS:
        assert len([path for path in folder.glob("*.py") if not path.name.startswith("__")]) <= 12, folder
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text())), folder


@pytest.mark.parametrize("package", [*sorted(PROGRAMS), "common/lcp_common"])
def test_the_programs_meet_only_in_common(package):
    assert {name.split(".")[0] for name in imports_of(package)} & {*PROGRAMS, "fleetplan"} <= {package}


def test_the_solver_knows_no_vehicles():
    assert not [name for name in imports_of("bbcav2") if name.startswith(("lcp_common.fleet", "lcp_common.models"))]


def loaded_by(module):
    code = f"import sys, {module}; print(*sys.modules)"
    return set(subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split())


@pytest.mark.parametrize("program", [*sorted(PROGRAMS), "fleetplan"])
def test_help_needs_no_heavy_library(program):
    assert not loaded_by(f"{program}.cli") & {"numpy", "pydantic", "highspy"}


def test_the_three_functions_work_in_one_fresh_process(tmp_path):
    """genlcp and bbcav2 both use HiGHS, which has settings that hold for a whole process."""
    code = f"""import genlcp, bbcav2, repgen
genlcp.generate({str(ROOT / "genlcp/examples/report.yaml")!r}, "x.mps")
bbcav2.solve("x.mps")
print(repgen.report("x.sol.json")["plans"][0]["status"])"""
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True).stdout == "optimal\n"
    )


def test_a_users_own_common_module_does_no_harm(tmp_path):
    (tmp_path / "common.py").write_text("raise SystemExit('imported')")
    code = "from genlcp import generate; from bbcav2 import solve; from repgen import report"
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0


def test_the_solver_starts_without_slow_libraries():
    assert not loaded_by("bbcav2.api") & {"scipy", "pandas", "pydantic"}


@pytest.mark.parametrize("program", ["genlcp", "repgen"])
def test_the_other_commands_start_without_them_too(program):
    assert not loaded_by(f"{program}.api") & {"scipy", "pandas", "matplotlib", "openpyxl"}


@pytest.mark.parametrize(
    ("package", "names"),
    [
        (genlcp, {"generate", "draft", "update"}),
        (bbcav2, {"solve", "minimize", "Solution"}),
        (repgen, {"report", "tables"}),
    ],
)
def test_public_names(package, names):
    assert set(package.__all__) == {*names, "InputError"}
    assert all(callable(getattr(package, name)) for name in package.__all__)


def test_no_test_patches_a_private_name():
    for path in (ROOT / "tests").rglob("*.py"):
        assert not re.findall(r'setattr\([\w.]+, "_[^_]\w+"|\._[A-Z_]+ = ', path.read_text()), path
