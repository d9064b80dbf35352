"""The rule of thumb, and what a plan is said to save over it."""

import pytest

from genlcp.sources import Source, load
from lcp_common.fleet.plan import plan_of_purchases
from lcp_common.fleet.rule_of_thumb import rule_of_thumb
from repgen.fleet.pricing.priced import Priced
from tests.support import cases, save


def ruled(folder, model):
    return Priced(rule_of_thumb(plan_of_purchases(load(Source(save(folder, model))).model, {})))


@pytest.mark.parametrize(("path", "expected"), cases("small"))
def test_the_rule_costs_what_another_program_found(tmp_path, path, expected):
    rule = ruled(tmp_path, path)
    assert rule.total_cost == pytest.approx(expected["rule"], abs=0.01)
    assert (rule.flaws, rule.broken) == ([], [])
