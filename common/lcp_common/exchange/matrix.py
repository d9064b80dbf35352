"""The linear part of a problem, as an MPS file holds it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Optimise cost·x + constant, with row_lower ≤ A·x ≤ row_upper and lower ≤ x ≤ upper.

    A's nonzeros are (entry_rows, entry_columns, entry_values), sorted by column.
    """

    name: str
    objective_name: str
    row_names: Sequence[str]
    column_names: Sequence[str]
    entry_rows: Indices
    entry_columns: Indices
    entry_values: Floats
    row_lower: Floats
    row_upper: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    constant: float = 0.0
    maximize: bool = False
    has_cost_file: bool = False
    """The file says that these are only the linear costs."""
    gap: float | None = None
    """The model's own, for a search that is given no other."""
    start: Mapping[int, float] = field(default_factory=dict)
    """The flows of a plan that a search may start from, by column. It need not keep to the rows."""
    notes: Sequence[str] = ()
    """Where the file could have been meant in another way than it was read."""

    @property
    def size(self) -> str:
        return f"{len(self.row_names):,} rows, {len(self.column_names):,} columns, {len(self.entry_values):,} entries"


def stable_order(keys: Indices) -> Indices:
    """As np.argsort with kind="stable", for keys from 0 up.

    Sorting each key together with its place is several times as fast, since numpy sorts plain numbers with SIMD.
    """
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 62:
        return np.argsort(keys, kind="stable")
    packed = keys << bits
    packed |= np.arange(len(keys))
    packed.sort()
    packed &= (1 << bits) - 1
    return packed
