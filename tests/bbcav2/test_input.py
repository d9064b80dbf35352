import random

import numpy as np
import pytest

import bbcav2
from bbcav2.problem.reading import read_problem
from bbcav2.problem.verify import check_plan
from tests.random_problems import random_problem, write_problem
from tests.support import edited, seeds

MATRIX = """\
NAME
ROWS
 N cost
 G need
COLUMNS
 x need 1
 y cost 3 need 1
RHS
 b need 10
ENDATA
"""


def solve(folder, terms, matrix=MATRIX, head="format: 1"):
    (folder / "m.mps").write_text(matrix)
    (folder / "m.costs.yaml").write_text(f"{head}\nterms:\n  {terms}\n")
    return bbcav2.solve(folder / "m.mps", gap=0)[0]


@pytest.mark.parametrize(
    ("term", "cost"),
    [
        ("{fixed: 29}", 29),
        ("{fixed: 31}", 30),
        ("{fixed: 2, scale: 5, exponent: 0.5}", 2 + 5 * 10**0.5),
        ("{scale: 8, exponent: 0.5, offset: 6}", 8 * (4 - 6**0.5)),
        ("{fixed: 2, scale: 5, exponent: 0}", 7),
        ("{points: [[0, 0], [2, 10], [4, 12]]}", 18),
    ],
)
def test_terms_on_a_column_with_no_upper_bound(tmp_path, term, cost):
    solution = solve(tmp_path, f"x: {term}")
    assert (solution.status, solution.objective, solution.gap) == ("optimal", pytest.approx(cost), 0)


def test_a_falling_square_is_unbounded_only_if_there_is_a_plan(tmp_path):
    assert solve(tmp_path, "x: {quadratic: -1}").status == "unbounded"
    no_plan = edited(MATRIX, (" G need", " G need\n L never"), ("need 10", "need 10 never -1"), ("cost 3", "never 3"))
    assert solve(tmp_path, "x: {quadratic: -1}", no_plan).status == "infeasible"


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ("x: {scale: 1, exponent: 1.5}", "not concave"),
        ("x: {scale: -1, exponent: 0.5}", "not concave"),
        ("x: {fixed: -1}", "not concave"),
        ("x: {quadratic: 0.1}", "not concave"),
        ("x: {points: [[0, 0], [1, 1], [2, 3]]}", "its slope rises from 1 to 2 at 1"),
        ("x: {points: [[0, 0], [0, 1]]}", "rising order"),
        ("x: {exponent: 0.5}", "has no effect without scale"),
        ("x: {fixd: 1}", "Did you mean 'fixed'?"),
        ("x: 5", "not a term"),
        ("X: {fixed: 1}", "the matrix has no column 'X'. Did you mean 'x'?"),
    ],
)
def test_wrong_terms(tmp_path, terms, message):
    with pytest.raises(bbcav2.InputError, match=r"m\.costs\.yaml, line 3: ") as caught:
        solve(tmp_path, terms)
    assert message in str(caught.value)


def test_a_charge_needs_a_column_that_cannot_be_negative(tmp_path):
    free = edited(MATRIX, ("ENDATA", "BOUNDS\n FR b x\nENDATA"))
    with pytest.raises(bbcav2.InputError, match="concave only from 0 up"):
        solve(tmp_path, "x: {fixed: 1}", free)
    assert solve(tmp_path, "x: {fixed: 1}", edited(free, ("FR b x", "FR b x\n UP b y 4"))).objective == 1


def test_maximising_with_terms_and_costs_for_another_matrix_are_refused(tmp_path):
    with pytest.raises(bbcav2.InputError, match="maximising with concave terms"):
        solve(tmp_path, "x: {fixed: 1}", edited(MATRIX, ("ROWS", "OBJSENSE MAX\nROWS")))
    with pytest.raises(bbcav2.InputError, match="made for another version"):
        solve(tmp_path, "x: {fixed: 1}", head="matrix_sha256: 00ff")


def test_the_last_check_stops_a_plan_that_breaks_a_row_or_a_bound(tmp_path):
    solve(tmp_path, "x: {fixed: 1}")
    problem = read_problem(tmp_path / "m.mps").problem
    check_plan(problem, np.array([10.0, 0]))
    for x, name in (([9.99, 0], "need"), ([11, -1], "y")):
        with pytest.raises(ArithmeticError, match=f" {name}$"):
            check_plan(problem, np.array(x, float))


@pytest.mark.parametrize("name", ["p.mps", "p.costs.yaml"])
def test_mangled_files_are_solved_or_refused(tmp_path, name):
    rng, refused = random.Random(1), 0
    scraps = [
        b"",
        b"-",
        b" ",
        b"\n",
        b"\t",
        b"\xff",
        b"\0",
        b"$",
        b"*",
        b"1e18",
        b"1e-30",
        b"1e400",
        b"inf",
        b"[",
        b":",
        b"RHS\n",
    ]
    for seed in (tried := seeds(150)):
        write_problem(random_problem(seed), tmp_path)
        content = (tmp_path / name).read_bytes()
        at = rng.randrange(len(content))
        (tmp_path / name).write_bytes(content[:at] + rng.choice(scraps) + content[at + rng.randint(0, 4) :])
        try:
            bbcav2.solve(tmp_path / "p.mps", node_limit=200)
        except bbcav2.InputError as error:
            refused += 1
            assert all(fault.place.startswith(str(tmp_path)) and fault.remedy for fault in error.faults)
    assert 0.4 * len(tried) < refused < len(tried)
