import re

import pytest

import bbcav2
import genlcp
import repgen
from genlcp.examples import example_path
from tests.support import ROOT, TINY, TINY_OPTIMUM, edited, run, save, solve_model

REPORT = example_path("report").read_text()
DECK = (ROOT / "fixtures/old-job/job.runs").read_text()


def solve_runs(folder, model, runs, name="runs.yaml", **options):
    genlcp.generate(save(folder, model), folder / "x.mps", **options)
    return bbcav2.solve(folder / "x.mps", runs=save(folder, runs, name), gap=1e-7)


def test_null_cards_give_the_optima_of_the_edited_models(tmp_path):
    solutions = solve_runs(tmp_path, REPORT, DECK.replace("0.0001", "1.0E-7"), "PARAMS")
    models = (
        REPORT,
        re.sub(r"available: \d+", "available: 1999", REPORT),
        edited(REPORT, ("available: 1973", "available: 1974")),
    )
    optima = [solve_model(tmp_path, model).objective for model in models]
    assert [solution.objective for solution in solutions] == pytest.approx(optima, rel=1e-6)
    assert optima[0] < optima[2] < optima[1]


def test_the_yaml_form_and_an_infeasible_run_among_others(tmp_path):
    runs = """
    runs:
      - name: Least cost
      - {name: Nothing at all, forbid: ["*bought*"]}
      - {name: By name, forbid: [NEW]}
      - {Name: By pattern, Forbid: "X02*"}
      - {name: At least 13, bounds: {X02: [13, null]}}
      - {name: One node, node limit: 1}
    """
    solutions = solve_runs(tmp_path, TINY, runs)
    assert [each.status for each in solutions] == ["optimal", "infeasible", "optimal", "optimal", "optimal", "feasible"]
    assert solutions[0].objective == solutions[5].objective == pytest.approx(TINY_OPTIMUM)
    assert solutions[4].columns["X02"] == pytest.approx(13)
    plans = repgen.report(tmp_path / "x.sol.json")["plans"]
    assert [(plan["name"], plan["objective"] is None) for plan in plans[:2]] == [
        ("Least cost", False),
        ("Nothing at all", True),
    ]
    without = solve_model(tmp_path, edited(TINY, ("available: 2028", "available: 2099"))).objective
    assert [solutions[2].objective, solutions[3].objective] == pytest.approx([without, without])


def test_a_run_starts_from_the_plans_before_it(tmp_path):
    first, second = solve_runs(tmp_path, TINY, "runs: [{name: a}, {name: b, node_limit: 0}]")
    assert (second.status, second.nodes, second.objective) == ("feasible", 0, first.objective)


def test_forbidding_an_alternative_needs_them_all(tmp_path):
    model, runs = edited(TINY, ("[0, 8]]", "[0, 8], [0, 9]]")), "runs: [{forbid: ['*alternative 2']}]"
    with pytest.raises(bbcav2.InputError, match="--keep-all"):
        solve_runs(tmp_path, model, runs)
    (solution,) = solve_runs(tmp_path, model, runs, keep_all=True)
    assert solution.objective == pytest.approx(solve_model(tmp_path, edited(TINY, ("[0, 8]", "[0, 9]"))).objective)


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        ("runs: [{forbid: [NWE]}]", "Did you mean 'NEW'?"),
        ("runs: [{forbidd: [NEW]}]", "Did you mean 'forbid'?"),
        ("runs: [{bounds: {X02: [5, 1]}}]", "is above the upper one"),
        ("runs: [{bounds: {X02: [-1, 1]}}]", "concave only from 0 up"),
        ("runs: [{bounds: {S0203: [-1, 1]}}]", "cannot be negative"),
        ("runs: [{bounds: {X02: 5}}]", "expected a lower and an upper bound"),
        ("runs: [{name: a}, {name: a}]", "also names the run at"),
        ("runs: [{gap: 5}]", "out of range"),
        ("runs: []", "no list of runs"),
    ],
)
def test_mistakes_in_yaml(tmp_path, runs, message):
    with pytest.raises(bbcav2.InputError, match=r"runs\.yaml, line 1: ") as caught:
        solve_runs(tmp_path, TINY, runs)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("NULL               3\n", "", "card 9 'V1 DELAYED BY A PERIOD', columns 1-8: expected BASIC, KEY or NULL"),
        ("          3.", "          2.", "card 9 'NULL               3', columns 1-40: expected a solution's name"),
        ("     3     0", "     7     0", "columns 13-18: expected the number of concave columns, 3 or 5, but found 7"),
        ("NULL               3", "NULL            9999", "expected a column from 1 to 201"),
        (
            "NULL              10\n",
            "",
            "the deck ends here, but basis card 5 of the 5 that card 12 counts should follow",
        ),
    ],
)
def test_mistakes_in_a_deck(tmp_path, old, new, message):
    with pytest.raises(bbcav2.InputError) as caught:
        solve_runs(tmp_path, REPORT, edited(DECK, (old, new)), "x.runs")
    assert message in str(caught.value)


def test_print_switches_basis_cards_and_the_echo_of_null(tmp_path):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.mps")
    deck = f"TRACED\n{1:18}{1:48}\n{'':24}{4:12}{1:12}\n"
    deck += f"BASIC   {2:12}\nKEY     {15:12}\nBASIC   {15:12}\nNULL    {1:12}\nPLAIN\n\n\n"
    done = run("bbcav2", tmp_path / "x.mps", "--runs", save(tmp_path, deck, "x.runs"))
    traced, plain = done.stderr.split("Run: PLAIN")
    assert "NULL 1 forbids X01 (OLD: total bought)" in traced
    assert f"; X02 in [0, 28] slope {(5 + 8 * 28**0.9) / 28:.6g} at 12" in traced
    assert "branch on X02" in traced
    assert "new best plan 109.4778056: X02 = 12" in traced
    assert "depth" not in plain
    assert done.stdout.count("109.4778056, proven optimal") == 2
    assert "HiGHS" in run("bbcav2", tmp_path / "x.mps", "-vv").stderr
