"""The starting basis for LPs that are mostly GUB rows."""

import highspy
import numpy as np
import pytest

import genlcp
from bbcav2.algebra.gub import find_gub_rows
from bbcav2.control.parameters import Parameters
from bbcav2.control.stopping import Clock
from bbcav2.lp import crash
from bbcav2.lp.session import Ending, LinearProgram, Session
from bbcav2.problem.reading import read_problem
from bbcav2.problem.scaled import scale_problem
from benchmarks.rosters import county
from tests.support import save


@pytest.mark.parametrize("ways", [1, 2, 4])
def test_the_basis_is_optimal_as_it_stands(tmp_path, ways):
    model = county(60, seed=ways) | {"whole_vehicles": False, "limits": {}, "budget": 1e6 if ways > 1 else None}
    for number, task in enumerate(model["tasks"].values()):
        others = [name for name in (f"new class {number % 7 + 1}", "old class 1") if name not in task["any_of"]]
        task["any_of"] = [*reversed(task["any_of"]), *others][:ways]
    genlcp.generate(save(tmp_path, model), tmp_path / "x.mps")
    scaled = scale_problem(read_problem(tmp_path / "x.mps").problem)
    lp = LinearProgram(scaled.rows, scaled.cost, scaled.lower, scaled.upper)
    gub = find_gub_rows(scaled.rows, scaled.lower, scaled.column_scale)
    basis = crash.crash_basis(lp, gub, Clock(60), Parameters(changed=(crash.CrashParameters(least_rows=250),)))

    session = Session()
    session.load(lp, np.ones(scaled.width, bool), basis)
    assert session.run(60) is Ending.OPTIMAL
    assert session.highs.getInfo().simplex_iteration_count == 0
    peer = highspy.Highs()
    peer.silent()
    peer.readModel(str(tmp_path / "x.mps"))
    peer.run()
    assert lp.cost @ session.solution()[0] * scaled.money == pytest.approx(peer.getObjectiveValue())
