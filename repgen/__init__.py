"""The report generator: solutions to tables in the planner's words."""

from typing import TYPE_CHECKING

from common.errors import InputError
from common.lazy import exports

if TYPE_CHECKING:
    from repgen.api import report

__all__ = ["InputError", "report"]
__getattr__ = exports(__name__, {"report": "repgen.api"})
