"""A problem as genlcp hands it to bbcav2. The MPS file, the cost file and the two reference lists hold the same."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lcp_common.exchange.matrix import Matrix
from lcp_common.exchange.reference import Reference
from lcp_common.exchange.terms import Term


@dataclass(frozen=True, eq=False)
class Instance:
    """Minimise the matrix's linear cost plus the terms. Rows and columns are known by their numbers, from 0."""

    matrix: Matrix
    terms: Mapping[int, Term]
    """By column."""
    column_list: Reference = field(default_factory=Reference)
    row_list: Reference = field(default_factory=Reference)
    row_terms: Mapping[int, Mapping[int, Term]] = field(default_factory=dict)
    """By row and column: concave terms that add to a ≤ row. Such a row is *curved*."""
