"""What a cause of warnings finds."""

from typing import NamedTuple

from lcp_common.input.document import KeyPath


class Case(NamedTuple):
    """One type, task or period to which a cause applies."""

    subject: str
    path: KeyPath
    problem: str
    remedy: str
