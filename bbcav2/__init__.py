"""The solver: a matrix and its concave costs to a plan that is proven cheapest."""

from typing import TYPE_CHECKING

from common.errors import InputError
from common.lazy import exports

if TYPE_CHECKING:
    from bbcav2.api import solve
    from common.solution_file import Solution

__all__ = ["InputError", "Solution", "solve"]
__getattr__ = exports(__name__, {"solve": "bbcav2.api", "Solution": "common.solution_file"})
