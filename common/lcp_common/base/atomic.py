"""Output is written whole or not at all."""

import contextlib
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from lcp_common.base.errors import InputError, bad_input
from lcp_common.base.files import unfinished_mark
from lcp_common.base.signals import signals_held

if sys.platform != "win32":
    import fcntl

_DRAFTS = ".????????????????.part"
_LOCK = ".least-cost-fleet.lock"
_MOST_LINKS = 8

Content = bytes | Iterable[bytes]
"""A large file comes in pieces, which are made as they are written."""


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
        if not (is_stream(path) or (os.path.isdir(folder) and os.access(folder, os.W_OK))):
            raise _unwritable(path, f"{folder} is not a folder that you may write in")


def refuse_if_held_open(path: Path) -> None:
    """Windows lets no program write to a file that Excel has open. Opening it, with nothing written, shows that."""
    if path.is_file():
        with _writing(path), path.open("r+b"):
            pass


def write_whole(files: Mapping[Path, Content]) -> None:
    """Write a set of files, of which the last is the one that later steps name. They are drafted from the last to the
    first, so the content of one can depend on those that follow it.

    All are complete on disk before the first takes its name. While several are renamed, a mark stands beside the
    last, so that a set which a kill left half replaced is refused when it is read. If one cannot be replaced, those
    before it are put back.
    """
    check_outputs(files)
    targets = {path: Path(os.path.realpath(path)) for path in files if not is_stream(path)}
    last = next(reversed(targets), None)
    with contextlib.ExitStack() as litter:
        if last:
            litter.enter_context(_writing(last))
            litter.enter_context(_alone_in(last.parent))
        drafts = {}
        earlier = {}
        for path in reversed(list(files)):
            with _writing(path):
                if (target := targets.get(path)) is None:
                    _write_to_stream(path, files[path])
                    continue
                drafts[path] = _spare_name(target, litter)
                _write_draft(drafts[path], files[path], target)
                if path != last and target.exists():
                    earlier[path] = _second_name(target, _spare_name(target, litter))
        if last:
            with signals_held():
                _rename_all(targets, drafts, earlier, unfinished_mark(last))


def move_in(files: Iterable[Path], folder: Path) -> None:
    """For files that were written whole in another folder of the same disk."""
    with signals_held():
        for path in files:
            with _writing(folder / path.name):
                path.replace(folder / path.name)


def _rename_all(targets: dict[Path, Path], drafts: dict[Path, Path], earlier: dict[Path, Path], mark: Path) -> None:
    was_marked = mark.exists()
    if len(targets) > 1:
        mark.touch()
    renamed = []
    try:
        for path, target in targets.items():
            with _writing(path):
                drafts[path].replace(target)
            renamed.append(path)
    except InputError:
        with contextlib.suppress(OSError):  # if this fails too, the mark stays
            for path in renamed:
                if path in earlier:
                    earlier[path].replace(targets[path])
                else:
                    targets[path].unlink()
            if not was_marked:
                mark.unlink()
        raise
    mark.unlink(missing_ok=True)


def _spare_name(target: Path, litter: contextlib.ExitStack) -> Path:
    """Beside the target. Whatever has that name in the end is deleted."""
    spare = target.with_name(f".{os.urandom(8).hex()}.part")
    litter.callback(_delete, spare)
    return spare


def _delete(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


def _second_name(target: Path, spare: Path) -> Path:
    try:
        os.link(target, spare)
    except OSError:
        shutil.copy2(target, spare)
    return spare


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if isinstance(error, PermissionError) and os.path.isfile(path):
            remedy = "If it is open in another program, such as Excel, close it and try again. Or choose another place."
            raise bad_input(path, f"cannot be written ({error.strerror})", remedy) from None
        raise _unwritable(path, error.strerror) from None


def is_stream(path: Path) -> bool:
    """A pipe, a device or an open descriptor, which is written to and must not be replaced."""
    return _descriptor(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


def _descriptor(path: Path) -> int | None:
    """1 for /dev/stdout, even where the shell has pointed that at a file."""
    name = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        if found := re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,6})", name):
            return int(found[1])
        if not os.path.islink(name):
            break
        name = os.path.normpath(os.path.join(os.path.dirname(name), os.readlink(name)))
    return None


def _write_to_stream(path: Path, content: Content) -> None:
    descriptor = _descriptor(path)
    with (
        contextlib.suppress(BrokenPipeError),
        open(path if descriptor is None else os.dup(descriptor), "wb") as stream,
    ):
        stream.writelines(_pieces(content))


@contextlib.contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Writers to one folder take turns, where the system has locks. Drafts found then are a killed run's.

    The lock is on a file of our own, since the caller may hold one on the folder, or on any file of theirs.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with turn_at(folder / _LOCK) as is_alone:
        with contextlib.suppress(OSError):
            for draft in folder.glob(_DRAFTS) if is_alone else ():
                draft.unlink()
        yield


@contextlib.contextmanager
def turn_at(path: Path, before_waiting: Callable[[], None] = lambda: None) -> Iterator[bool]:
    """Hold a lock on a file that is there only meanwhile. Gives False where the system has no locks."""
    with contextlib.ExitStack() as stack:
        is_locked = False
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                stack.callback(os.close, _lock(path, before_waiting))
                stack.callback(_delete, path)
                is_locked = True
        yield is_locked


def _lock(path: Path, before_waiting: Callable[[], None]) -> int:
    """Each holder deletes the file, so a lock counts only if its file still has that name."""
    while True:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        try:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                before_waiting()
                fcntl.flock(descriptor, fcntl.LOCK_EX)
        except OSError:
            os.close(descriptor)
            _delete(path)
            raise
        if os.fstat(descriptor).st_nlink:
            return descriptor
        os.close(descriptor)


def _write_draft(draft: Path, content: Content, target: Path) -> None:
    draft.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("xb") as file:
        file.writelines(_pieces(content))
        file.flush()
        os.fsync(file.fileno())
    if target.exists():
        shutil.copymode(target, draft)


def _pieces(content: Content) -> Iterable[bytes]:
    return [content] if isinstance(content, bytes) else content


def _unwritable(path: Path, reason: str | None) -> InputError:
    return bad_input(path, f"cannot be written ({reason})", "Choose another place, or make room.")
