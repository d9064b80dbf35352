import json
import random

import numpy as np
import pytest
import yaml
from scipy.optimize import brentq

import bbcav2
import genlcp
from benchmarks.other_models import capacity
from genlcp.examples import example_path
from tests.judges.bases import capacity_optimum
from tests.support import TINY, call, cases, edited, plan, refusal, save, seeds

DAIRY = example_path("capacity").read_text()


def awkward(seed):
    """Four by twelve, with exponents of 0 and 1, free processes, and sometimes no plan."""
    rng = random.Random(seed)
    model = capacity(
        seed, 4, 12, rng.choice([0.25, 0.5, 0.75, 1]), (-5, 10), rng.choice([(0, 5), (5, 10)]), (0, 5), (0.1, 1)
    )
    for process in model["processes"].values():
        process["exponent"] = rng.choice([process["exponent"]] * 4 + [0, 1])
        if seed % 5 == 0:  # every process uses up G1, and there is little of it
            process["outputs"]["G1"] = -rng.randint(1, 4)
            model["requirements"]["G1"] = -rng.randint(0, 60)
    return model


def solved(folder, model, *flags):
    genlcp.generate(save(folder, model), folder / "x.mps")
    done = call("bbcav2", "x.mps", "--method", "surrogate", "--gap", 1e-7, *flags, cwd=folder)
    return json.loads((folder / "x.sol.json").read_text())["solutions"][0], done


@pytest.mark.parametrize(("path", "expected"), cases("capacity"))
def test_known_optima(tmp_path, path, expected):
    assert plan(tmp_path, path)["objective"] == pytest.approx(expected, rel=1e-5)
    if path.stem not in ("random-8x30", "random-10x40"):
        (solution,) = bbcav2.solve(tmp_path / "x.mps", method="surrogate", gap=1e-6)
        assert (solution.status, solution.objective) == ("optimal", pytest.approx(expected, rel=1e-5))


@pytest.mark.parametrize("seed", seeds(6))
def test_both_methods_agree_with_enumeration(tmp_path, seed):
    model = awkward(seed)
    expected = capacity_optimum(model)
    genlcp.generate(save(tmp_path, model), tmp_path / "x.mps")
    for method in ("surrogate", "envelope"):
        (solution,) = bbcav2.solve(tmp_path / "x.mps", method=method, gap=1e-7)
        assert solution.status == ("infeasible" if expected is None else "optimal")
        assert expected is None or solution.objective == pytest.approx(expected, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(
    "flags",
    ["--test lp", "--reflection 1 --iterations 5", "--approximation average", "--branching scale", "--branching fixed"],
)
def test_every_variant_finds_the_optimum(tmp_path, flags):
    model = capacity(3, 4, 12)
    solution, done = solved(tmp_path, model, *flags.split())
    assert solution["objective"] == pytest.approx(capacity_optimum(model))
    assert solution["details"]["fathomed_by_surrogate"] > 0
    assert "fathomed by fixed costs" in done.output


@pytest.mark.parametrize(("path", "optimum"), cases("capacity", "example-"))
def test_the_papers_surrogate_duals(tmp_path, path, optimum):
    details = solved(tmp_path, path, "--duals")[0]["details"]
    assert details["surrogate_dual"] == pytest.approx(
        {"example-1": 4.887197, "example-2": 6.706907}[path.stem], abs=1e-6
    )
    assert 0 < details["lagrangian_dual"] < details["surrogate_dual"] < optimum


def test_the_surrogate_dual_by_hand(tmp_path):
    """Each product has one process, so the dual is the budget V at which 4 / (V − 1)² + 9 / V² = 1."""
    processes = {"A": {"fixed_cost": 1, "outputs": {"a": 1}}, "B": {"outputs": {"b": 1}}}
    processes = {name: own | {"scale": 1, "exponent": 0.5} for name, own in processes.items()}
    solution, _ = solved(
        tmp_path, {"kind": "capacity", "requirements": {"a": 4, "b": 9}, "processes": processes}, "--duals"
    )
    assert solution["objective"] == pytest.approx(6)
    assert solution["details"]["surrogate_dual"] == pytest.approx(
        brentq(lambda v: 4 / (v - 1) ** 2 + 9 / v**2 - 1, 2, 6)
    )
    assert solution["details"]["lagrangian_dual"] == pytest.approx(6 * (4 / 25 + 9 / 36))


def test_equations_and_upper_limits_are_within_the_surrogate_method(tmp_path):
    rows = "ROWS\n N c\n E a\n L b\nCOLUMNS\n x a 1 b 2\n y a 1 c 3\nRHS\n r a 10 b 8\nENDATA\n"
    save(tmp_path, "terms: {x: {fixed: 1, scale: 2, exponent: 0.5}}", "m.costs.yaml")
    assert bbcav2.solve(save(tmp_path, rows, "m.mps"), method="surrogate")[0].objective == pytest.approx(5 + 18)


@pytest.mark.parametrize(
    ("method", "reason"), [("surrogate", "no upper bound, and X01 does not"), ("konig", "not a modular design")]
)
def test_a_fleet_is_outside_the_other_methods(tmp_path, method, reason):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.mps")
    with pytest.raises(bbcav2.InputError, match=reason):
        bbcav2.solve(tmp_path / "x.mps", method=method)


def test_the_examples_report(tmp_path):
    found = plan(tmp_path, DAIRY)
    processes, products = found["tables"]["processes"], found["tables"]["products"]
    assert found["objective"] == pytest.approx(capacity_optimum(yaml.safe_load(DAIRY)))
    assert np.sum([[row["total"], row["share"]] for row in processes], axis=0) == pytest.approx([found["objective"], 1])
    assert {row["product"]: row["surplus"] for row in products}["whey"] == pytest.approx(40 * 7.5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "cream: -2.1",
            "creem: -2.1",
            "line 24: processes.churn.outputs.creem: unknown product 'creem'. Did you mean 'cream'?",
        ),
        ("exponent: 0.7", "exponent: 1.2", "line 22: processes.cheese vats.exponent: '1.2' is too large"),
        ("kind: capacity", "", "Add 'kind: capacity'"),
    ],
)
def test_mistakes(tmp_path, old, new, message):
    assert message in refusal(tmp_path, edited(DAIRY, (old, new)))
