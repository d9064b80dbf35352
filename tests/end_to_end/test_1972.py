"""The search, the matrix format and the printed output, as the sources have them."""

import json
import re
import shutil
import subprocess

import highspy
import numpy as np
import pytest

import bbcav2
import genlcp
import repgen
from genlcp.examples import example_path
from lcp_common.exchange.mps.fixed import fitted
from tests.judges.vertices import optimum
from tests.random_problems import random_problem, write_problem
from tests.support import FAULTS, TINY, TINY_OPTIMUM, call, cases, plan, save, seeds

DECKS = FAULTS / "decks"


@pytest.mark.parametrize(("path", "expected"), cases("fleet", "core-"))
def test_falk_soland_on_the_core_cases(tmp_path, path, expected):
    genlcp.generate(path, tmp_path / "x.mps")
    (found,) = bbcav2.solve(tmp_path / "x.mps", method="falk-soland", gap=1e-6, node_limit=300)
    assert found.bound - 1e-5 * expected <= expected <= found.objective + 1e-5 * expected
    assert found.status == "optimal" or "discounted" in path.name


def test_falk_soland_agrees_with_enumeration(tmp_path):
    for problem in map(random_problem, seeds(60)):
        problem |= {
            "integers": [],
            "lower": np.maximum(problem["lower"], -9),
            "upper": np.minimum(problem["upper"], 50),
        }
        (found,) = bbcav2.solve(write_problem(problem, tmp_path), method="falk-soland", gap=1e-7)
        expected = optimum(problem)
        assert found.status == (expected if isinstance(expected, str) else "optimal")
        assert isinstance(expected, str) or found.objective == pytest.approx(expected, rel=2e-6, abs=2e-6)


def test_one_node_is_the_first_linear_underestimate(tmp_path):
    """The chord of NEW runs from 0 to its bound of 28. The plan buys 12, and the rest of its cost is 29.6."""
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.mps")
    (first,) = bbcav2.solve(tmp_path / "x.mps", method="falk-soland", node_limit=1)
    assert (first.status, first.nodes, first.objective) == ("feasible", 1, pytest.approx(TINY_OPTIMUM))
    assert first.bound == pytest.approx(29.6 + 12 / 28 * (5 + 8 * 28**0.9))
    traced = call("bbcav2", "x.mps", "--method", "falk-soland", "-v", cwd=tmp_path).output
    assert "distance from the envelope: X02 79.8778 - 70.9376 = 8.94018" in traced
    assert (
        "open nodes, by bound: 100.5376282 (X02 at 12)\nbranch on X02 from bound 100.5376282: <= 12 or >= 12" in traced
    )


def test_falk_soland_refuses_whole_vehicles(tmp_path):
    genlcp.generate(save(tmp_path, TINY + "whole_vehicles: true\n"), tmp_path / "x.mps")
    with pytest.raises(bbcav2.InputError, match="continuous columns and linear rows only"):
        bbcav2.solve(tmp_path / "x.mps", method="falk-soland")


def test_others_read_fixed_mps(tmp_path):
    said = call("genlcp", "--example", "report", "--fixed", "-o", matrix := tmp_path / "x.mps", cwd=tmp_path).output
    assert 0 < float(re.search(r"rounded by at most (\S+) of", said)[1]) < 1e-8
    assert max(len(line) for line in matrix.read_text().splitlines() if line[0] != "*") <= 61
    ours = pytest.approx(bbcav2.solve(matrix, no_costs=True)[0].objective, rel=1e-8)
    highs = highspy.Highs()
    highs.setOptionValue("mps_parser_type_free", False)
    highs.readModel(str(matrix))
    highs.run()
    assert highs.getObjectiveValue() == ours
    if shutil.which("glpsol"):
        printed = subprocess.run(["glpsol", "--mps", matrix], capture_output=True, text=True, check=True).stdout
        assert float(re.findall(r"obj = +(\S+)", printed)[-1]) == ours
    rounded, exact = (plan(tmp_path, example_path("report"), fixed=fixed)["objective"] for fixed in (True, False))
    assert rounded == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize(
    ("number", "text"),
    [
        ("-0.333333333333333", "-.3333333333"),
        ("1.23456789012345e-07", "1.2345679e-7"),
        ("123456789012345", "1.2345679e14"),
    ],
)
def test_a_number_keeps_all_the_digits_that_fit(number, text):
    assert fitted(number) == text


def test_fixed_mps_refuses_a_long_name(tmp_path):
    with pytest.raises(genlcp.InputError, match="names of 8 characters"):
        genlcp.generate(example_path("transit"), tmp_path / "x.mps", fixed=True, hedge=True)


@pytest.mark.parametrize("deck", ["job.deck", "designators.deck"])
def test_a_designator_may_touch_its_year(tmp_path, deck):
    assert plan(tmp_path, DECKS / deck, curves=DECKS / "job.curves.yaml")["objective"] == pytest.approx(
        136.498, abs=1e-3
    )
    (found,) = repgen.report(tmp_path / "x.sol.json", deck=DECKS / "job.report")["plans"]
    assert found["objective"] == pytest.approx(136.498, abs=1e-3)


def test_the_parameter_decks_print_controls(tmp_path):
    genlcp.generate(DECKS / "job.deck", tmp_path / "x.mps", curves=DECKS / "job.curves.yaml")
    cards = (DECKS / "print-11.runs").read_text()
    with_11, without, silent = (
        call("bbcav2", "x.mps", "--runs", save(tmp_path, text, "x.runs"), cwd=tmp_path).output
        for text in (cards, cards.replace("131     1", "131     0"), cards.replace("1.0\n", "0.0\n"))
    )
    assert re.search(r"true cost is [\d.]+:\n( +\d+  \w+ +[\d.]+\n){10}", with_11)
    assert "true cost" not in without
    assert "open nodes, by bound" in without
    assert "distance from the envelope" in without
    assert "envelope" not in silent


def test_the_surrogate_papers_test_of_a_budget(tmp_path):
    """Its Example I: at 4.8 the prices must meet its inequalities (13), and the surrogate dual is 4.887."""
    ((path, _),) = (each.values for each in cases("capacity", "example-1"))
    genlcp.generate(path, tmp_path / "x.mps")

    def details(*flags):
        done = call("bbcav2", "x.mps", "--method", "surrogate", *flags, cwd=tmp_path)
        return json.loads((tmp_path / "x.sol.json").read_text())["solutions"][0]["details"], done.output

    found, traced = details("--test-budget", 4.8, "-v", "--lp-level", 0)
    assert [value for key, value in found.items() if key.startswith("capacity")] == pytest.approx(
        [5.05192, 2.08493, 4.00213], 1e-5
    )
    prices = [value for key, value in found.items() if key.startswith("multiplier")]
    assert (found["proven_too_small"], sum(prices)) == (1, pytest.approx(1))
    assert (np.array([[8.68510, -9.20767], [8.74522, 6.83015], [-5.01066, 6.99787]]) @ prices >= 0).all()
    assert re.search(r"node 1, depth 0: in none; out none: branch on \w+\nnew best plan(?s:.*)fathomed by", traced)
    found, _ = details("--test-budget", 4.9)
    assert not found["proven_too_small"]
    assert not any(key.startswith("multiplier") for key in found)
