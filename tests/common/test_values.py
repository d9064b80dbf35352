import pytest

from lcp_common.base.errors import Refusal
from lcp_common.input.values import to_number, to_whole_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1e6", 1e6),
        ("007", 7),
        (".5", 0.5),
        ("1,200.50", 1200.5),
        ("$1,200", 1200),
        ("1,200,000", 1.2e6),
        ("5%", 0.05),
        ("-$3", -3),
        ("1 200", 1200),
        ("12 €", 12),
    ],
)
def test_numbers_as_people_type_them(text, number):
    assert to_number(text) == number


@pytest.mark.parametrize(
    "text", ["1,200", "1,5", "nan", ".inf", "inf", "1e999", "", "ten", "1.2.3", "1_0", "1,20,0", True, [1]]
)
def test_what_is_not_clearly_one_finite_number(text):
    with pytest.raises(Refusal):
        to_number(text)


def test_a_year_may_have_a_point_but_no_fraction():
    assert to_whole_number("2027.0") == 2027
    with pytest.raises(Refusal):
        to_whole_number("2027.5")
