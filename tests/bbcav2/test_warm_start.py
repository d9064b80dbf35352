"""A child's LP keeps the binding rows of its parent's."""

import numpy as np
import pytest

import bbcav2
import genlcp
from bbcav2.job.incumbent import ZERO
from bbcav2.methods.envelope import search
from bbcav2.methods.envelope.tree.relaxation import Relaxation
from benchmarks.operators import SHAPES, Shape, operator
from tests.support import seeds


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("discount_rate", [0, 0.04])
def test_no_row_of_a_nodes_lp_cuts_off_a_plan_in_its_box(tmp_path, monkeypatch, seed, discount_rate):
    """Each LP's solution is a plan. At its true costs, it must meet the rows of every LP whose box holds it."""
    monkeypatch.setitem(SHAPES, "small", Shape(buses=60, new_types=4, routes=3, years=9))
    monkeypatch.setattr(search, "_FEW_TERMS", 0)
    monkeypatch.setattr(search, "is_worth_tightening", lambda *_: False)
    plans, lps = [], []
    solve = Relaxation.solve

    def noted(self, *arguments):
        self._load(*arguments[:2])
        if len(self.outdated):
            lps.append((self, self.envelope, self.lp.lp.rows))
        relaxed = solve(self, *arguments)
        if relaxed.solved:
            plans.append(relaxed.solved.x[: self.scaled.width])
        return relaxed

    monkeypatch.setattr(Relaxation, "solve", noted)
    genlcp.generate(operator("small", seed) | {"discount_rate": discount_rate, "budget": 30}, tmp_path / "x.mps")
    bbcav2.solve(tmp_path / "x.mps", gap=1e-7, node_limit=60)

    checked = 0
    for relaxation, envelope, rows in lps:
        for plan in plans:
            own = plan[relaxation.concave.columns]
            own = np.where(own < ZERO, 0.0, own)
            if (envelope.lower <= own).all() and (own <= envelope.upper).all():
                excess = (relaxation.concave.value(own) - envelope.chords.at(own)) / relaxation.rows.unit
                assert (rows.times(np.append(plan, excess)) >= rows.lower - 1e-6).all()
                checked += 1
    assert checked
