"""A child's LP keeps the binding rows of its parent's."""

import numpy as np
import pytest

import genlcp
from bbcav2.job.incumbent import ZERO
from bbcav2.methods.envelope.relaxation.node_lp import NodeLp
from benchmarks.operators import SHAPES, Shape, operator
from tests.support import CUTS_AT_ONCE, seeds, solve_with


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("discount_rate", [0, 0.04])
def test_no_row_of_a_nodes_lp_cuts_off_a_plan_in_its_box(tmp_path, monkeypatch, seed, discount_rate):
    """Each LP's solution is a plan. At its true costs, it must meet the rows of every LP whose box holds it."""
    monkeypatch.setitem(SHAPES, "small", Shape(buses=60, new_types=4, routes=3, years=9))
    lps = []
    solve = NodeLp.solve

    def noted(self, *arguments):
        lps.append((self, self.solver.lp.rows, len(self.outdated)))
        solve(self, *arguments)

    monkeypatch.setattr(NodeLp, "solve", noted)
    genlcp.generate(operator("small", seed) | {"discount_rate": discount_rate, "budget": 30}, tmp_path / "x.mps")
    solve_with(tmp_path / "x.mps", CUTS_AT_ONCE, disable="obbt", nodes=60)

    plans = [lp.x[: lp.scaled.width] for lp in {lp for lp, _, _ in lps} if lp.x is not None]
    checked = 0
    for lp, rows, outdated in lps:
        for plan in plans if outdated else ():
            own = plan[lp.concave.columns]
            own = np.where(own < ZERO, 0.0, own)
            if (lp.lower <= own).all() and (own <= lp.upper).all():
                excess = (lp.concave.value(own) - lp.chords.at(own)) / lp.relaxation.rows.unit
                assert (rows.times(np.append(plan, excess)) >= rows.lower - 1e-6).all()
                checked += 1
    assert checked
