"""Finding the values of the other columns, such as totals and the purchases of chargers, for given flows."""

from dataclasses import replace

import numpy as np

from bbcav2.control.stopping import Stopped, reason_for_stop
from bbcav2.lp.integer_search import IntegerSearch
from bbcav2.lp.session import Ending
from bbcav2.methods.flows.relaxation.context import Context
from lcp_common.exchange.matrix import Flags, Floats

_NODES = 20
_GAP = 1e-4
"""Of the other columns' own cost. The search is nearly always over in HiGHS's presolve."""


def offer_flows(context: Context, flow: Floats) -> None:
    """Offer the best plan that has these whole flows on the arcs, if there is one."""
    flows = context.flows
    is_whole = context.scaled.integer[flows.others]
    others = others_for(context, flows.by_arc.T @ flow, is_whole, np.ones(len(context.compact_lp.rows), bool))
    if others is not None:
        x = np.zeros(flows.width)
        x[context.network.columns] = flow
        x[flows.others] = others
        context.offer(x)


def others_for(context: Context, activities: Floats, is_whole: Flags, is_counted: Flags) -> Floats | None:
    """The cheapest values that meet the linking rows which are counted, or None if none are found."""
    lp = context.compact_lp
    count = len(is_whole)
    if not count:
        return np.zeros(0)
    taken = lp.rows.times(np.append(np.zeros(count), activities))
    rows = replace(lp.rows, lower=lp.rows.lower - taken, upper=lp.rows.upper - taken).select(is_counted)
    is_chosen = np.arange(len(lp.cost)) < count
    search = IntegerSearch(replace(lp, rows=rows, constant=0.0), np.append(is_whole, ~is_chosen[count:]), is_chosen)
    found: list[Floats] = []
    if search.run(context.job.clock, _NODES, _GAP, found.append).ending is Ending.STOPPED:
        raise Stopped(reason_for_stop())
    return found[-1][:count] if found else None
