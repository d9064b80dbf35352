"""The 1972 report's printed output, in its four sections."""

from collections.abc import Iterator

from genlcp.forms.yaml_writer import yaml_text
from lcp_common.exchange.instance import Instance
from lcp_common.exchange.matrix import Matrix
from lcp_common.exchange.mps.writer import mps_text
from lcp_common.exchange.reference import reference_text
from lcp_common.exchange.tape9 import master_bounds, row_types
from lcp_common.input.document import Document, dotted
from lcp_common.models.kinds import Model

_SAMPLE = 40


def listing_text(document: Document, model: Model, instance: Instance) -> str:
    sections = {
        "1. INPUT TRACE": _trace(document),
        "2. MATRIX SAMPLE": _sample(instance.matrix),
        "3. CROSS-REFERENCE AND BOUNDS": _cross_reference(instance),
        "4. INPUT DOCUMENTATION": iter(yaml_text(model, {}).splitlines()[1:]),
    }
    return "\n".join(line for title, lines in sections.items() for line in (title, "=" * len(title), *lines, ""))


def _trace(document: Document) -> Iterator[str]:
    """Each table, and where it was read."""
    return (f"{dotted(path):24}  {place}" for path, place in document.places.items() if len(path) == 2)


def _sample(matrix: Matrix) -> Iterator[str]:
    """The first lines of each section of the MPS file."""
    in_section = 0
    for line in mps_text(matrix).splitlines():
        in_section = in_section + 1 if line.startswith(" ") else 0
        if in_section <= _SAMPLE + 1:
            yield line if in_section <= _SAMPLE else " ..."


def _cross_reference(instance: Instance) -> Iterator[str]:
    matrix = instance.matrix
    yield "Rows, with their types (0 equal, 1 at most, 2 at least, 3 free, 4 generalized upper bound)"
    labels = zip(row_types(matrix), [*instance.row_list.labels, "the objective"], strict=True)
    yield "".join(
        reference_text([*matrix.row_names, matrix.objective_name], [f"{kind}  {label}" for kind, label in labels])
    )
    yield "Columns"
    yield "".join(reference_text(matrix.column_names, instance.column_list.labels))
    yield f"{matrix.size}; {len(instance.terms)} columns have nonlinear costs. Upper bounds:"
    yield from (
        f"  {name:8}{bound:14,.10g}" for name, bound in zip(matrix.column_names, master_bounds(matrix), strict=False)
    )
