"""From a model to its plan in one step. It calls genlcp, bbcav2 and repgen in turn, and passes their work in memory."""

from typing import TYPE_CHECKING

from lcp_common.base.errors import InputError
from lcp_common.base.lazy import exports

if TYPE_CHECKING:
    from fleetplan.api import Result, plan

__all__ = ["InputError", "Result", "plan"]
__getattr__ = exports(__name__, {"plan": "fleetplan.api", "Result": "fleetplan.api"})
