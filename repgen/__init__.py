"""The report generator: solutions to tables in the planner's words."""

from typing import TYPE_CHECKING

from lcp_common.base.errors import InputError
from lcp_common.base.lazy import exports

if TYPE_CHECKING:
    from repgen.api import report, tables

__all__ = ["InputError", "report", "tables"]
__getattr__ = exports(__name__, {"report": "repgen.api", "tables": "repgen.api"})
