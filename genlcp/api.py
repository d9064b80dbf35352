"""genlcp's jobs, as functions."""

from os import PathLike, fspath
from pathlib import Path

from common.atomic import check_outputs, write_whole
from common.cost_file import cost_file_text
from common.errors import InputError, Refusal, bad_input
from common.files import read_bytes, sha256, sidecar
from common.models import Model, StoredModel, model_file_text, validate_model
from common.mps.writer import mps_text
from common.reference import reference_text
from common.yaml_reader import LARGEST_YAML, parse_yaml
from genlcp.builder import Builder
from genlcp.kinds import KINDS


def generate(model: str | PathLike[str], output: str | PathLike[str], *, keep_all: bool = False) -> None:
    """Write the matrix `output` (x.mps) for the model file `model`, with its four sidecar files.

    Raises InputError if the model is wrong or the files cannot be written; earlier files are then untouched.
    """
    write_matrix(Path(model), fspath(output), keep_all)


def write_matrix(source: Path, output: str, keep_all: bool) -> str:
    """Generate, and say what was made."""
    if not output.lower().endswith(".mps"):
        raise bad_input(output, "genlcp cannot write this kind of file", "End the name in .mps.")
    model = read_model(source)
    try:
        built = KINDS[model.kind].build(model, keep_all)
    except Refusal as refusal:
        raise InputError(refusal.at(source)) from None
    files = _matrix_files(model, built, Path(output))
    check_outputs(files, [source])
    write_whole(files)
    return f"{output}: {', '.join([built.size, *built.notes])}"


def check(source: Path) -> str:
    model = read_model(source)
    facts = [("name", model.name), *KINDS[model.kind].summarise(model)]
    return f"{source}: a valid {model.kind} model\n" + "".join(f"  {what:15}{value}\n" for what, value in facts)


def copy_example(source: Path, output: Path) -> str:
    """An example is copied as it is, since its comments teach the format."""
    write_whole({output: read_bytes(source)})
    return f"{output}: the {source.stem} example"


def read_model(source: Path) -> Model:
    return validate_model(parse_yaml(read_bytes(source, LARGEST_YAML), source))


def _matrix_files(model: Model, built: Builder, output: Path) -> dict[Path, bytes]:
    matrix = mps_text(built.matrix(model.name)).encode()
    costs = cost_file_text(built.terms, sha256(matrix)).encode()
    reference = reference_text(built.column_labels).encode()
    checksums = {"matrix": sha256(matrix), "costs": sha256(costs), "reference": sha256(reference)}
    # The cost file goes first: it names its matrix, so a set left half replaced is refused. The matrix goes
    # last, so that make does not take such a set for finished.
    return {
        sidecar(output, ".costs.yaml"): costs,
        sidecar(output, ".ref"): reference,
        sidecar(output, ".rows"): reference_text(built.row_labels).encode(),
        sidecar(output, ".model.json"): model_file_text(StoredModel(model, checksums)).encode(),
        output: matrix,
    }
