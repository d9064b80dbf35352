import errno
import os

import pytest

from lcp_common.base.atomic import write_whole
from lcp_common.base.errors import InputError
from tests.support import snapshot


def test_a_full_disk_at_the_second_file_leaves_the_first_as_it_was(tmp_path, monkeypatch):
    write_whole({tmp_path / "a": b"old", tmp_path / "b": b"old"})
    before, calls = snapshot(tmp_path), []

    def sync(descriptor):
        calls.append(descriptor)
        if len(calls) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(InputError, match=r"a: cannot be written \(No space"):
        write_whole({tmp_path / "a": b"new", tmp_path / "b": b"new"})
    assert snapshot(tmp_path) == before


def test_links_and_permissions_survive(tmp_path):
    (tmp_path / "real").write_text("old")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to("real")
    write_whole({tmp_path / "link": b"new"})
    assert (tmp_path / "link").is_symlink()
    assert ((tmp_path / "real").read_text(), (tmp_path / "real").stat().st_mode & 0o777) == ("new", 0o640)
