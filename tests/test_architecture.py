import ast
import subprocess
import sys

import pytest

import bbcav2
import genlcp
import repgen
from tests.support import ROOT

PROGRAMS = {"genlcp", "bbcav2", "repgen"}


def imports_of(package):
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module


@pytest.mark.parametrize("package", [*sorted(PROGRAMS), "common/lcp_common"])
def test_the_programs_meet_only_in_common(package):
    assert {name.split(".")[0] for name in imports_of(package)} & PROGRAMS <= {package}


def test_the_solver_knows_no_vehicles():
    assert not [
        name for name in imports_of("bbcav2") if name.startswith(("lcp_common.fleet", "lcp_common.models.kinds"))
    ]


def loaded_by(module):
    code = f"import sys, {module}; print(*sys.modules)"
    return set(subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split())


@pytest.mark.parametrize("program", sorted(PROGRAMS))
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


def test_the_solver_starts_without_slow_libraries():
    assert not loaded_by("bbcav2.api") & {"scipy", "pandas", "pydantic", "matplotlib"}


@pytest.mark.parametrize(
    ("package", "names"),
    [(genlcp, {"generate"}), (bbcav2, {"solve", "Solution"}), (repgen, {"report"})],
)
def test_public_names(package, names):
    assert set(package.__all__) == {*names, "InputError"}
    assert all(callable(getattr(package, name)) for name in package.__all__)
