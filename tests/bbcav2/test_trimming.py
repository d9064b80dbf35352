import pytest

import bbcav2
import genlcp
from bbcav2.control.log import Log
from bbcav2.control.stopping import Clock, StoppingRules
from bbcav2.job.outcome import Job, Outcome
from bbcav2.methods.trimming import trimmed
from bbcav2.problem.reading import read_problem
from tests.support import save

MODEL = """\
years: [2027, 2028]
whole_vehicles: true
vehicles: {VAN: {life: 5, operating_cost: 1, unit_cost: 10, resale: [1]%s}}
tasks: {HAUL: {demand: 3, any_of: [VAN]}}
rules: {spare: {count: bought, of: VAN, at_least: %d, until: 2027}}
"""


@pytest.mark.parametrize("curve", ["", ", learning_rate: 5%"])
def test_a_vehicle_that_is_never_used_is_dropped(tmp_path, curve):
    """The plan under a rule that asks for a fourth van is a wasteful plan of the model that asks for three."""
    found = {}
    for least in (4, 3):
        genlcp.generate(save(tmp_path, MODEL % (curve, least)), tmp_path / "x.mps")
        (found[least],) = bbcav2.solve(tmp_path / "x.mps", gap=1e-7)
    problem = read_problem(tmp_path / "x.mps").problem
    wasteful = Outcome("optimal", "gap", problem.vector(found[4].columns), bound=0.0)
    assert problem.objective(wasteful.x) > found[3].objective + 1
    after = trimmed(Job(problem, StoppingRules(), Clock(), Log()), wasteful)
    assert problem.objective(after.x) == pytest.approx(found[3].objective)
