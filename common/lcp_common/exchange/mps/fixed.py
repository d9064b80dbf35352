"""A matrix as fixed MPS360 can hold it: names of eight characters, and numbers of twelve."""

import re
from functools import cache

from lcp_common.base.errors import Refusal, counted
from lcp_common.exchange.matrix import Matrix

NAME_WIDTH = 8
NUMBER_WIDTH = 12


def check_names(matrix: Matrix) -> None:
    if long := [name for name in (*matrix.row_names, *matrix.column_names) if len(name) > NAME_WIDTH]:
        problem = f"fixed MPS holds names of {NAME_WIDTH} characters, which is too few for {counted(len(long), 'name')}"
        raise Refusal(f"{problem}, such as {long[0]}", "Leave out --fixed: most solvers read free MPS too.")


@cache
def fitted(number: str) -> str:
    """The nearest number that fits its field."""
    if len(number) <= NUMBER_WIDTH:
        return number
    value = float(number)
    spellings = (_bare(f"{value:.{digits}{kind}}") for digits in range(NUMBER_WIDTH + 1) for kind in "ef")
    return min((text for text in spellings if len(text) <= NUMBER_WIDTH), key=lambda text: abs(float(text) - value))


def _bare(number: str) -> str:
    """Without the zeros and the sign that take room and say nothing."""
    return re.sub(r"^(-?)0\.", r"\1.", re.sub(r"e\+?(-?)0*(\d)", r"e\1\2", number))
