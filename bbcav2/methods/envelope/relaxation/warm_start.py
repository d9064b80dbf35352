"""Fitting a parent's cuts and basis to a child's box, so that the dual simplex goes straight on from them.

A smaller box has higher chords, links and cuts. Put in place of a binding row, a new one would change the duals, and
the LP would first have to find feasible ones again. So the binding row stays, as an *outdated* row, and the new one
comes in with its slack basic. An outdated row holds in every box within its own, and goes once it no longer binds.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from bbcav2.algebra.sparse import NO_ROWS, stack
from bbcav2.lp.session import Basis
from bbcav2.methods.envelope.cuts.rows import CutRows
from bbcav2.methods.envelope.cuts.staircase import StaircaseCut, Staircases
from bbcav2.methods.envelope.tree.node import Envelope, Start
from lcp_common.exchange.matrix import Flags


def fitted_start(start: Start, envelope: Envelope, rows: CutRows, staircases: Staircases, shrunk: float) -> Start:
    """The start as the LP of this envelope's box takes it. A cut is refitted if its range has `shrunk` so far."""
    is_stale = _are_stale(start.cuts, envelope, shrunk)
    fresh = iter(staircases.fitted(list(compress(start.cuts, is_stale)), envelope.lower, envelope.upper))
    cuts = tuple(next(fresh) if stale else cut for cut, stale in zip(start.cuts, is_stale, strict=True))
    old = start.envelope
    basis = start.basis
    if basis is None:
        return Start(cuts, basis, start.local_cuts, envelope)

    # The basis says of each row whether its slack is basic. These are the LP's last rows, in order.
    sizes = len(rows.larger), len(start.outdated), len(cuts), len(start.local_cuts)
    first_link = len(basis.rows) - sum(sizes)
    own, of_links, _, of_cuts, of_local_cuts = np.split(basis.rows, np.cumsum([first_link, *sizes[:-1]]))
    if old is None or not old.contains(envelope):
        # The outdated rows may not hold here, so HiGHS must mend the basis without them.
        slacks = np.concatenate((own, of_links, of_cuts, of_local_cuts))
        mended = replace(basis, rows=slacks, suggested=len(start.outdated) > 0)
        return Start(cuts, mended, start.local_cuts, envelope)

    old_links = ~of_links & (old.upper != envelope.upper)[rows.larger]
    old_cuts = ~of_cuts & is_stale
    old_chords = _chords_to_keep(basis, old, envelope, rows)
    outdated = stack(
        [
            start.outdated,
            rows.of_links(old.chords, old.upper).select(old_links) if old_links.any() else NO_ROWS,
            rows.of_cuts(list(compress(start.cuts, old_cuts)), old.chords),
            rows.of_chords(np.flatnonzero(old_chords)),
        ]
    )
    of_outdated = np.zeros(len(outdated), bool)
    slacks = np.concatenate((own, of_links | old_links, of_outdated, of_cuts | old_cuts, of_local_cuts))
    columns = np.append(basis.columns, rows.first_excess + np.flatnonzero(old_chords))
    basis = replace(basis, columns=columns, rows=slacks)
    return Start(cuts, basis, start.local_cuts, envelope, rows.rebased(outdated, old.chords, envelope.chords))


def _are_stale(cuts: Sequence[StaircaseCut], envelope: Envelope, shrunk: float) -> Flags:
    """A cut for a somewhat larger box is kept as it is. Any other must be worked out again."""
    terms = [cut.term for cut in cuts]
    lower = envelope.lower[terms]
    upper = envelope.upper[terms]
    cut_lower = np.array([cut.lower for cut in cuts])
    cut_upper = np.array([cut.upper for cut in cuts])
    holds = (cut_lower <= lower) & (upper <= cut_upper)
    is_close = (shrunk * lower <= cut_lower) & (shrunk * cut_upper <= upper)
    stale: Flags = ~(holds & is_close)
    return stale


def _chords_to_keep(basis: Basis, old: Envelope, new: Envelope, rows: CutRows) -> Flags:
    """The terms whose chord has moved and was binding. Where the column is not basic, its chord sets no dual."""
    has_moved = (old.lower != new.lower) | (old.upper != new.upper)
    is_basic = np.zeros(rows.first_excess + len(has_moved), bool)
    is_basic[basis.columns] = True
    kept: Flags = has_moved & is_basic[rows.concave.columns] & ~is_basic[rows.first_excess :]
    return kept
