"""The matrix generator: a model to an MPS file and the files that go with it."""

from typing import TYPE_CHECKING

from lcp_common.base.errors import InputError
from lcp_common.base.lazy import exports

if TYPE_CHECKING:
    from genlcp.api import draft, generate, update

__all__ = ["InputError", "draft", "generate", "update"]
__getattr__ = exports(__name__, {"draft": "genlcp.api", "update": "genlcp.api", "generate": "genlcp.api"})
