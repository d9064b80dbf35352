"""Output is written whole or not at all."""

import contextlib
import os
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from common.errors import InputError, bad_input


def names_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or (os.path.isdir(output) and not Path(output).suffix)


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any long work, an output that is a folder or would replace an input."""
    sources = {os.path.realpath(path) for path in inputs}
    for path in outputs:
        if os.path.realpath(path) in sources:
            raise bad_input(path, "the output would replace an input", "Choose another name after -o.")
        if os.path.isdir(path):
            raise bad_input(path, "this is a folder, so it cannot be written", "Name a file after -o.")
        if os.path.exists(path) and not os.path.isfile(path):
            continue
        folder = next(parent for parent in path.absolute().parents if os.path.exists(parent))
        if not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
            raise _unwritable(path, f"{folder} is not a folder that you may write in")


def write_whole(files: Mapping[Path, bytes]) -> None:
    """Write a set of files. All are complete on disk before the first takes its name, in the order given."""
    check_outputs(files)
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
                path.write_bytes(content)
                continue
            target = Path(os.path.realpath(path))
            drafts[target] = target.with_name(f".{os.urandom(8).hex()}.part")
            _write_draft(drafts[target], content, target)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise _unwritable(path, error.strerror) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _write_draft(draft: Path, content: bytes, target: Path) -> None:
    draft.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if target.exists():
        shutil.copymode(target, draft)


def _unwritable(path: Path, reason: str | None) -> InputError:
    return bad_input(path, f"cannot be written ({reason})", "Choose another place, or make room.")
