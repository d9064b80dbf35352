import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lcp_common.fleet.names import Column, Row, column_name, decode_column, row_name


@pytest.mark.parametrize(
    ("number", "code"),
    [
        (1, "01"),
        (99, "99"),
        (100, "A0"),
        (179, "H9"),
        (180, "J0"),
        (230, "P0"),
        (260, "T0"),
        (288, "W8"),
        (289, "_289"),
    ],
)
def test_the_reports_integer_code_skips_i_o_s_and_v_then_widens(number, code):
    assert column_name(Column.TOTAL, number) == "X" + code


def test_names_of_each_kind():
    assert [column_name(Column.INHERITED, 2, past, 3) for past in (0, -1, -9, -10)] == [
        "W020003",
        "W02M103",
        "W02M903",
        "W02N003",
    ]
    assert column_name(Column.SHARE, 1, 289, 3) == "P_01_289_03"
    assert [row_name(kind, 1, 2) for kind in (Row.VINTAGE, Row.BALANCE, Row.CONSISTENCY)] == [
        "IW01P02",
        "X01P02",
        "T01P02",
    ]


@settings(derandomize=True, max_examples=300)
@given(st.sampled_from(Column), st.lists(st.integers(1, 400) | st.integers(1, 20000), min_size=5, max_size=5))
def test_every_name_decodes(kind, numbers):
    if kind.name.startswith("INHERITED"):
        numbers[1] = 1 - numbers[1]
    subscripts = tuple(numbers[: kind.value[1]])
    assert decode_column(column_name(kind, *subscripts)) == (kind, subscripts)


@pytest.mark.parametrize("name", ["", "X", "X1", "Q01", "XI0", "X_01", "W0101", "X0101010101"])
def test_other_text_does_not(name):
    with pytest.raises(ValueError):
        decode_column(name)
