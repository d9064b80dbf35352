"""Output is written whole or not at all."""

import contextlib
import os
import shutil
import signal
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from lcp_common.base.errors import InputError, bad_input
from lcp_common.base.files import unfinished_mark

if sys.platform != "win32":
    import fcntl

_DRAFTS = ".????????????????.part"


def names_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or (os.path.isdir(output) and not Path(output).suffix)


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any long work, an output that is a folder or would replace an input."""
    sources = {os.path.realpath(path) for path in inputs}
    for path in outputs:
        if os.path.realpath(path) in sources:
            raise bad_input(path, "this output would replace another file of the job", "Choose another name.")
        if os.path.isdir(path):
            raise bad_input(path, "this is a folder, so it cannot be written", "Name a file.")
        folder = next(parent for parent in path.absolute().parents if os.path.exists(parent))
        if not (_is_stream(path) or (os.path.isdir(folder) and os.access(folder, os.W_OK))):
            raise _unwritable(path, f"{folder} is not a folder that you may write in")


def write_whole(files: Mapping[Path, bytes]) -> None:
    """Write a set of files, of which the last is the one that later steps name.

    All are complete on disk before the first takes its name. While several are renamed, a mark stands beside the
    last, so that a set which a kill left half replaced is refused when it is read.
    """
    check_outputs(files)
    drafts: dict[Path, Path] = {}
    path = last = [Path(), *files][-1]
    try:
        for path in filter(_is_stream, files):
            path.write_bytes(files[path])
        if not (contents := {path: content for path, content in files.items() if not _is_stream(path)}):
            return
        with _alone_in(next(reversed(contents)).parent):
            for path, content in contents.items():
                target = Path(os.path.realpath(path))
                drafts[target] = target.with_name(f".{os.urandom(8).hex()}.part")
                _write_draft(drafts[target], content, target)
            with _signals_held():
                if len(drafts) > 1:
                    unfinished_mark(last).touch()
                for path, draft in drafts.items():
                    draft.replace(path)
                unfinished_mark(last).unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error.strerror) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which is written to and must not be replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextlib.contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Writers to one folder take turns, where the system has locks. Drafts found then are a killed run's."""
    folder.mkdir(parents=True, exist_ok=True)
    with contextlib.ExitStack() as stack:
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                stack.callback(os.close, descriptor := os.open(folder, os.O_RDONLY))
                fcntl.flock(descriptor, fcntl.LOCK_EX)
                for draft in folder.glob(_DRAFTS):
                    draft.unlink()
        yield


@contextlib.contextmanager
def _signals_held() -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if sys.platform != "win32":
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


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
