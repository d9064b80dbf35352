"""A model's matrix in memory, and the five files that hold it."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lcp_common.base.atomic import Content
from lcp_common.base.files import sidecar
from lcp_common.exchange.cost_file import cost_file_text
from lcp_common.exchange.instance import Instance
from lcp_common.exchange.reference import reference_text
from lcp_common.exchange.terms import Term
from lcp_common.exchange.texts import spelt_once
from lcp_common.fleet.plan import HoldingColumns
from lcp_common.models.kinds import StoredModel, model_file_text


class Generated(NamedTuple):
    """All that genlcp makes of a model. bbcav2 needs the instance, and repgen the model and the legend."""

    instance: Instance
    stored: StoredModel
    legend: Sequence[HoldingColumns]
    notes: Sequence[str]


class MatrixFiles:
    """Each file is made as it is written. `checksums` has those of the files that have been written so far."""

    def __init__(self, generated: Generated) -> None:
        self.generated = generated
        matrix = generated.instance.matrix
        self.matrix = replace(
            matrix, row_names=spelt_once(matrix.row_names), column_names=spelt_once(matrix.column_names)
        )
        """With its names ready for the writers, which each go through all of them."""
        self.checksums: dict[str, str] = {}

    def at(self, output: Path, text: Iterable[str]) -> dict[Path, Content]:
        """`text` is the matrix's. It goes last, so that make does not take a half-replaced set for finished."""
        instance = self.generated.instance
        columns = reference_text(self.matrix.column_names, instance.column_list.labels)
        rows = reference_text(self.matrix.row_names, instance.row_list.labels)
        return {
            sidecar(output, ".model.json"): self._model(),
            sidecar(output, ".rows"): self._summed("rows", rows),
            sidecar(output, ".ref"): self._summed("reference", columns),
            sidecar(output, ".costs.yaml"): self._summed("costs", self._costs()),
            output: self._summed("matrix", text),
        }

    def _summed(self, name: str, text: Iterable[str]) -> Iterator[bytes]:
        checksum = hashlib.sha256()
        for piece in map(str.encode, text):
            checksum.update(piece)
            yield piece
        self.checksums[name] = checksum.hexdigest()

    def _costs(self) -> Iterator[str]:
        instance = self.generated.instance
        matrix = instance.matrix

        def by_name(terms: Mapping[int, Term]) -> dict[str, Term]:
            return {matrix.column_names[column]: term for column, term in terms.items()}

        rows = {matrix.row_names[row]: by_name(terms) for row, terms in instance.row_terms.items()}
        yield cost_file_text(by_name(instance.terms), self.checksums["matrix"], rows)

    def _model(self) -> Iterator[bytes]:
        yield model_file_text(replace(self.generated.stored, checksums=self.checksums)).encode()
