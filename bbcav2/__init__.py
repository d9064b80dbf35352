"""The solver: a matrix and its concave costs to a plan that is proven cheapest."""

from typing import TYPE_CHECKING

from lcp_common.base.errors import InputError
from lcp_common.base.lazy import exports

if TYPE_CHECKING:
    from bbcav2.api import solve
    from bbcav2.arrays import minimize
    from lcp_common.exchange.solution_file import Solution

__all__ = ["InputError", "Solution", "minimize", "solve"]
__getattr__ = exports(
    __name__, {"solve": "bbcav2.api", "minimize": "bbcav2.arrays", "Solution": "lcp_common.exchange.solution_file"}
)
