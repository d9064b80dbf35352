"""Files that an earlier release wrote still open. Never make these fixtures again."""

import shutil

import pytest

import bbcav2
import repgen
from tests.support import ROOT, TINY_OPTIMUM, plan


def test_format_1(tmp_path):
    folder = shutil.copytree(ROOT / "fixtures/format-1", tmp_path / "stored")
    report = repgen.report(folder / "tiny.sol.json")
    assert report["plans"][0]["objective"] == pytest.approx(TINY_OPTIMUM)
    assert len(report["comparison"]["decisions"]) == 2
    assert bbcav2.solve(folder / "tiny.mps", checkpoint=folder / "tiny.checkpoint", node_limit=0)[0].nodes == 2
    (resumed,) = bbcav2.solve(folder / "tiny.mps", checkpoint=folder / "tiny.checkpoint")
    assert (resumed.status, resumed.objective) == ("optimal", pytest.approx(TINY_OPTIMUM))
    assert plan(tmp_path, folder / "tiny.xlsx")["objective"] == pytest.approx(TINY_OPTIMUM)
