import gzip
from dataclasses import fields
from math import inf
from pathlib import Path

import highspy
import numpy as np
import pytest

from lcp_common.base.errors import InputError
from lcp_common.base.files import read_bytes
from lcp_common.exchange.mps.reader import parse_mps
from lcp_common.exchange.mps.writer import mps_text
from tests.random_problems import random_problem, write_problem
from tests.support import cases, edited

FREE = """\
NAME small
ROWS
 N cost
 L cap
 G need
COLUMNS
 x cost 1 cap 2
 x need 3
 y cost -1 cap 1
RHS
 rhs cap 10 need 1
BOUNDS
 UP b y 4
ENDATA
"""

FIXED = """\
NAME          SPACES                                                    00000010
ROWS
 N  THE COST
 L  ROW 1     $ a comment
 E  $ROW
COLUMNS
    COL 1     THE COST        1.5D+1   ROW 1               2.           00000070
              $ROW                -1   $ a comment
    COL 2     ROW 1                1
RHS
              ROW 1               10   THE COST             7
BOUNDS
 UP           COL 2                4
ENDATA
"""


def read(text):
    return parse_mps(text.encode(), Path("m.mps"))


def same(one, other):
    for field in fields(one):
        mine, theirs = getattr(one, field.name), getattr(other, field.name)
        if isinstance(mine, np.ndarray):
            assert np.allclose(mine, theirs, rtol=1e-14, atol=0), field.name
        elif field.name != "name":
            assert mine == theirs or field.name == "notes", field.name


def test_fixed_format_with_spaces_blank_names_comments_and_serial_numbers():
    matrix = read(FIXED)
    assert (matrix.row_names, matrix.column_names) == (["ROW 1", "$ROW"], ["COL 1", "COL 2"])
    assert (list(matrix.cost), matrix.constant) == ([15, 0], -7)
    assert (list(matrix.entry_values), list(matrix.upper)) == ([2, -1, 1], [inf, 4])


def test_gzip_and_windows_line_ends(tmp_path):
    (tmp_path / "m.mps.gz").write_bytes(gzip.compress(FREE.replace("\n", "\r\n").encode()))
    same(parse_mps(read_bytes(tmp_path / "m.mps.gz"), tmp_path), read(FREE))


@pytest.mark.parametrize(
    ("kind", "width", "limits"),
    [("L", 4, (6, 10)), ("L", -4, (6, 10)), ("G", -4, (10, 14)), ("E", 4, (10, 14)), ("E", -4, (6, 10))],
)
def test_ranges(kind, width, limits):
    matrix = read(edited(FREE, (" L cap", f" {kind} cap"), ("BOUNDS", f"RANGES\n r cap {width}\nBOUNDS")))
    assert (matrix.row_lower[0], matrix.row_upper[0]) == limits


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("LO b y -2", (-2, inf, False)),
        ("UP b y -2", (-inf, -2, False)),
        ("UP b y 1e30", (0, inf, False)),
        ("FX b y 3", (3, 3, False)),
        ("FR b y", (-inf, inf, False)),
        ("MI b y\n UP b y 1", (-inf, 1, False)),
        ("PL y", (0, inf, False)),
        ("BV b y", (0, 1, True)),
        ("LI b y -1\n UI b y 5", (-1, 5, True)),
    ],
)
def test_bounds(lines, expected):
    matrix = read(edited(FREE, ("UP b y 4", lines)))
    assert (matrix.lower[1], matrix.upper[1], matrix.integer[1]) == expected


def test_a_marked_column_is_binary_unless_it_has_a_bound():
    matrix = read(edited(FREE, ("COLUMNS", "COLUMNS\n m 'MARKER' 'INTORG'")))
    assert (list(matrix.integer), list(matrix.upper)) == ([True, True], [1, 4])


@pytest.mark.parametrize("sense", ["OBJSENSE MAXIMIZE", "OBJSENSE\n  MAX", "OBJSENSE\nMAX"])
def test_sense(sense):
    assert read(edited(FREE, ("ROWS", sense + "\nROWS"))).maximize


def test_objname_picks_among_several_free_rows():
    text = edited(FREE, (" G need", " N need"), (" need 1", ""))
    assert list(read(text).cost) == [1, -1]
    assert list(read(edited(text, ("ROWS", "OBJNAME\n need\nROWS"))).cost) == [3, 0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("x need 3", "x nead 3", "line 8: unknown row 'nead'. Did you mean 'need'?"),
        ("x need 3", "x cap 3", "line 8: duplicate entry"),
        ("x need 3", "x cap 2", "line 8: duplicate entry"),
        ("x need 3", "x need 1,5", "line 8: '1,5' is not a number"),
        ("x need 3", "x need nan", "line 8: 'nan' is not a number"),
        ("x need 3", "x need 1e30", "line 8: the coefficient"),
        ("x need 3", "need 3", "line 8: this line has too few or too many fields"),
        (" G need", " G cap", "line 5: the row 'cap' is defined twice"),
        ("need 1\n", "cap 1\n", "line 11: duplicate entry"),
        ("need 1\n", "need 1\n other cost 1\n", "line 12: RHS has a second set"),
        ("UP b y 4", "UP b 7 4", "line 13: unknown column '7'"),
        ("UP b y 4", "UP b y 4\n UP b y 5", "line 14: duplicate entry"),
        ("UP b y 4", "SC b y 4", "line 13: semi-continuous"),
        ("ENDATA", "SOS\nENDATA", "line 14: SOS: special ordered sets are not supported"),
        ("ENDATA", "QUADOBJ\nENDATA", "line 14: QUADOBJ: quadratic sections are not supported"),
        ("COLUMNS", "COLUMNS\n m 'MARKER' 'SOSORG'", "line 7: the marker"),
        ("ENDATA\n", "", "line 13: the file ends with no ENDATA"),
        ("ENDATA\n", "ENDATA\nQUADOBJ\n", "line 15: there is more after ENDATA"),
        ("ROWS", "OBJNAME profit\nROWS", "OBJNAME names 'profit'"),
    ],
)
def test_refusals_name_the_line(old, new, message):
    with pytest.raises(InputError) as caught:
        read(edited(FREE, (old, new)))
    assert message in str(caught.value)


def test_a_fault_in_a_file_with_spaces_in_names_is_found_where_it_is():
    with pytest.raises(InputError, match="line 13: semi-continuous"):
        read(edited(FIXED, ("UP           COL 2", "SC           COL 2")))


def test_fixed_format_only_while_nothing_is_lost():
    assert "\n    x         cost                 1   cap                  2\n" in mps_text(read(FREE))
    assert "\n x need 0.333333333333333\n" in mps_text(read(edited(FREE, ("need 3", f"need {1 / 3}"))))
    assert "\n long_name need 3\n" in mps_text(read(edited(FREE, (" x ", " long_name "))))


@pytest.mark.parametrize("seed", range(60))
def test_round_trip_and_highs_reads_the_same(seed, tmp_path):
    problem = random_problem(seed)
    matrix = read(write_problem(problem, tmp_path).read_text())
    same(read(mps_text(matrix)), matrix)
    (tmp_path / "again.mps").write_text(mps_text(matrix))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "again.mps"))
    lp = highs.getLp()
    found = [lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_]
    assert list(map(list, found)) == [problem[key] for key in ("cost", "lower", "upper", "row_lower", "row_upper")]


@pytest.mark.parametrize(
    ("path", "expected"), [*cases("public/mps", "boeing"), *cases("public/mps", "e"), *cases("public/mps", "gas")]
)
def test_public_files_round_trip(path, expected):
    matrix = parse_mps(read_bytes(path), path)
    same(read(mps_text(matrix)), matrix)
