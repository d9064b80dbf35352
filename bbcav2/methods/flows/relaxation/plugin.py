"""What the search of flows asks of each of its parts."""

from abc import ABC, abstractmethod
from typing import ClassVar

from bbcav2.methods.flows.relaxation.context import Context

BEFORE_THE_LP = -1
"""The round in which there is no LP yet. The later ones count from 0."""


class Plugin(ABC):
    """It works on the context, and may raise Stopped. A new one is listed in `plugins.py`.

    Effort grows with the round, and is never measured in seconds, so that runs repeat exactly.
    """

    name: ClassVar[str]
    """For --disable."""

    def __init__(self, context: Context) -> None:
        self.context = context

    @abstractmethod
    def wants_to_run(self, round_: int) -> bool: ...

    @abstractmethod
    def run(self, round_: int) -> None: ...
