"""A module and the number of them that each application takes."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lcp_common.base.errors import Refusal
from lcp_common.exchange.matrix import Floats
from lcp_common.exchange.solution_file import AGAIN
from lcp_common.models.modular import Modular, application_columns, part_columns

_SCALES_TRIED = 200


@dataclass(frozen=True)
class Design:
    """Arrays follow the model's order. `needs` has a row for each part and a column for each application."""

    costs: Floats
    demands: Floats
    needs: Floats
    module: Floats
    multiples: Floats

    @property
    def cost(self) -> float:
        return float((self.costs @ self.module) * (self.demands @ self.multiples))

    @property
    def totals(self) -> Floats:
        """The cost of each application."""
        totals: Floats = (self.costs @ self.module) * self.demands * self.multiples
        return totals

    @property
    def exact_costs(self) -> Floats:
        """The same, if each were given just what it needs."""
        return self.costs @ self.needs * self.demands

    @property
    def supplied(self) -> Floats:
        return np.outer(self.module, self.multiples)


def decode(model: Modular, columns: Mapping[str, float]) -> Design:
    """Only the products of the two sizes matter, so the scale is fixed: the smallest application takes one module."""
    logs = [
        np.array([columns.get(named[name], 0.0) if name in named else -np.inf for name in names])
        for names, named in ((model.parts, part_columns(model)), (model.applications, application_columns(model)))
    ]
    shift = logs[1][np.isfinite(logs[1])].min()
    applications = model.applications.values()
    design = Design(
        np.array(list(model.parts.values())),
        np.array([each.demand for each in applications]),
        np.array([[each.needs.get(part, 0.0) for each in applications] for part in model.parts]),
        np.exp(np.minimum(logs[0] + shift, 200)),
        np.exp(np.minimum(logs[1] - shift, 200)),
    )
    if (design.supplied < design.needs * (1 - 1e-6)).any():
        raise Refusal("the design does not meet every need", AGAIN)
    return design


def rounded(design: Design) -> Design:
    """The cheapest whole-number design found by rounding the module at many scales. It is not proven best."""
    needed = design.module > 0
    scales = np.geomspace(0.5 / design.module.max(), 2, _SCALES_TRIED)
    modules = np.unique([np.maximum(np.round(scale * design.module), needed) for scale in (1, *scales)], axis=0)
    return min((_settled(design, module) for module in modules), key=lambda whole: whole.cost)


def _settled(design: Design, module: Floats) -> Design:
    """The fewest modules that meet every need, and then the smallest module that still does."""
    multiples = _enough(design.needs, module)
    return Design(design.costs, design.demands, design.needs, _enough(design.needs.T, multiples), multiples)


def _enough(needs: Floats, sizes: Floats) -> Floats:
    counts: Floats = np.ceil((needs / np.maximum(sizes, 1)[:, None]).max(axis=0))
    return counts
