import numpy as np
import pytest
from scipy.optimize import minimize

import bbcav2
import repgen
from genlcp.examples import example_path
from tests.support import cases, edited, plan, refusal, solve_model


def model_of(costs, demands, needs):
    parts = {f"P{i}": float(cost) for i, cost in enumerate(costs)}
    applications = {
        f"A{j}": {"demand": float(demand), "needs": dict(zip(parts, needs[:, j].tolist(), strict=True))}
        for j, demand in enumerate(demands)
    }
    return {"kind": "modular", "parts": parts, "applications": applications}


def proven(folder, *arrays):
    found = plan(folder, model_of(*arrays), gap=1e-9)
    assert found["gap"] <= 1e-9
    return found


@pytest.mark.parametrize(("path", "expected"), cases("modular"))
def test_known_optima(tmp_path, path, expected):
    assert plan(tmp_path, path)["objective"] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_closed_forms(tmp_path, seed):
    costs, demands, a, b = np.random.default_rng(seed).integers(1, 9, (4, 12))
    everything_tight = proven(tmp_path, costs, demands, np.outer(a, b))
    assert everything_tight["objective"] == pytest.approx((costs @ a) * (demands @ b), rel=1e-9)
    assert len(everything_tight["tables"]["binding"]) == 144
    disconnected = proven(tmp_path, costs, demands, np.diag(a))
    assert disconnected["objective"] == pytest.approx(np.sqrt(costs * demands * a).sum() ** 2, rel=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_sparse_needs_with_ties_agree_with_a_general_optimiser(tmp_path, seed):
    rng = np.random.default_rng(seed)
    parts, applications = rng.integers(1, 8, 2)
    needs = rng.integers(0, 4, (parts, applications)) * (rng.random((parts, applications)) < 0.7)
    needs[0, 0] = 1
    costs, demands = rng.uniform(0.1, 10, parts), rng.uniform(0.1, 10, applications)
    i, j = np.nonzero(needs)
    judged = minimize(
        lambda x: np.log(
            costs * needs.any(axis=1) @ np.exp(x[:parts]) * (demands * needs.any(axis=0) @ np.exp(x[parts:]))
        ),
        np.ones(parts + applications),
        constraints={"type": "ineq", "fun": lambda x: x[i] + x[parts + j] - np.log(needs[i, j])},
        options={"ftol": 1e-13, "maxiter": 500},
    )
    found = proven(tmp_path, costs, demands, needs)
    assert found["objective"] == pytest.approx(np.exp(judged.fun), rel=1e-6)

    module, uses = found["tables"]["module"], found["tables"]["applications"]
    assert sum(row["total"] for row in uses) == pytest.approx(found["objective"])
    assert min(row["modules"] for row in uses if row["modules"]) == pytest.approx(1)
    counts, multiples = (np.array([row["rounded"] for row in table]) for table in (module, uses))
    assert (np.outer(counts, multiples) >= needs).all()
    assert all(number.is_integer() for number in (*counts, *multiples))
    assert found["tables"]["designs"][2]["cost"] == pytest.approx((costs @ counts) * (demands @ multiples))


def test_a_design_stopped_early_still_carries_a_true_bound(tmp_path):
    best = solve_model(tmp_path, example_path("modular")).objective
    for steps in range(8):
        (early,) = bbcav2.solve(tmp_path / "x.mps", node_limit=steps)
        assert early.bound <= best <= early.objective * (1 + 1e-9)
        assert repgen.report(tmp_path / "x.sol.json")["plans"][0]["objective"] == pytest.approx(early.objective)
    with pytest.raises(bbcav2.InputError, match="exp terms are not concave"):
        bbcav2.solve(tmp_path / "x.mps", method="envelope")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("boat: 18", "boot: 18", "Did you mean 'boat'?"),
        ("demand: 6", "demand: 0", "above 0"),
        ("boat: 3", "boat: -3", "too small"),
    ],
)
def test_mistakes(tmp_path, old, new, message):
    assert message in refusal(tmp_path, edited(example_path("modular").read_text(), (old, new)))
