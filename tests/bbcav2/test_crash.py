"""The starting basis for LPs that are mostly choice rows."""

import highspy
import numpy as np
import pytest

import genlcp
from bbcav2 import crash
from bbcav2.choices import find_choices
from bbcav2.limits import Clock
from bbcav2.lp import Ending, LinearProgram, Session
from bbcav2.problem import read_problem
from bbcav2.program import scaled
from benchmarks.rosters import county
from tests.support import save


@pytest.mark.parametrize("ways", [1, 2, 4])
def test_the_basis_is_optimal_as_it_stands(tmp_path, monkeypatch, ways):
    monkeypatch.setattr(crash, "_MANY", 500)
    model = county(120, seed=ways) | {"whole_vehicles": False, "limits": {}, "budget": 1e6 if ways > 1 else None}
    for number, task in enumerate(model["tasks"].values()):
        others = [name for name in (f"new class {number % 7 + 1}", "old class 1") if name not in task["any_of"]]
        task["any_of"] = [*reversed(task["any_of"]), *others][:ways]
    genlcp.generate(save(tmp_path, model), tmp_path / "x.mps")
    program = scaled(read_problem(tmp_path / "x.mps").problem)
    lp = LinearProgram(program.rows, program.cost, program.lower, program.upper)
    basis = crash.crash_basis(lp, find_choices(program.rows, program.lower, program.column_scale), Clock(60))

    session = Session()
    session.load(lp, np.ones(program.width, bool), basis)
    assert session.run(60) is Ending.OPTIMAL
    assert session.highs.getInfo().simplex_iteration_count == 0
    peer = highspy.Highs()
    peer.silent()
    peer.readModel(str(tmp_path / "x.mps"))
    peer.run()
    assert lp.cost @ session.solution()[0] * program.money == pytest.approx(peer.getObjectiveValue())
