"""What genlcp does with each kind of model."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from genlcp import capacity, modular
from genlcp.builder import Builder
from genlcp.fleet import cautions as fleet_cautions
from genlcp.fleet import matrix as fleet_matrix
from genlcp.fleet import summary as fleet_summary
from lcp_common.input.schema import Flaw


class Kind(NamedTuple):
    """The three things that differ between kinds of model."""

    build: Callable[[Any, bool], Builder]
    summarise: Callable[[Any], Iterable[tuple[str, str]]]
    cautions: Callable[[Any], Iterable[Flaw]] = lambda model: ()


KINDS = {
    "fleet": Kind(fleet_matrix.build, fleet_summary.summarise, fleet_cautions.cautions),
    "capacity": Kind(capacity.build, capacity.summarise),
    "modular": Kind(modular.build, modular.summarise),
}
