"""Damaged files are read or refused, with a place and a remedy. FUZZ_ROUNDS=5000 makes a long run of it."""

import os
import random
import re
import shutil

import pytest

import bbcav2
import genlcp
import repgen
from tests.support import ROOT

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "15"))
PIECES = [
    *b'0 - -1 1e999 1e-320 9e17 nan inf 20% (3) FY27 2027/28 , ; " { } [ ] : * $ # <<: null Total growth'.split(),
    *(b"\xff", b"\0"),
    *(b"", b" ", b"\n", b"\t", b"9" * 400, "²".encode(), "٣".encode(), b"[]", b"{}", b"{2027: 1}", b"[1, 2]"),
]
VANS = ROOT / "fixtures/format-2"
JOB = ROOT / "fixtures/old-job"


def damaged(content, rng):
    """With one word replaced, a few bytes changed, or a line dropped, doubled or moved."""
    lines = content.split(b"\n")
    match rng.randrange(6):
        case 0 | 1 | 2:
            word = rng.choice(list(re.finditer(rb"[\w.%+-]+", content)))
            return content[: word.start()] + rng.choice(PIECES).rjust(len(word[0])) + content[word.end() :]
        case 3:
            at = rng.randrange(len(content))
            return content[:at] + rng.choice(PIECES) + content[at + rng.randrange(4) :]
        case 4:
            del lines[rng.randrange(len(lines))]
        case 5:
            lines.insert(rng.randrange(len(lines)), rng.choice(lines))
    return b"\n".join(lines)


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    shutil.copytree(JOB, folder, dirs_exist_ok=True)
    shutil.copy(VANS / "vans.yaml", folder)
    genlcp.generate(folder / "vans.yaml", f"{folder}/tables/")
    genlcp.generate(ROOT / "fixtures/tiny.yaml", folder / "x.mps")
    genlcp.generate(ROOT / "fixtures/tiny.yaml", folder / "t.tape9")
    genlcp.generate(JOB / "job.deck", folder / "job.mps", curves=JOB / "job.curves.yaml", keep_all=True)
    bbcav2.solve(folder / "job.mps")
    for costs in (folder / "x.costs.yaml", folder / "t.costs.yaml"):  # or the checksum would refuse every change
        costs.write_text(re.sub("matrix_sha256.*", "", costs.read_text()))
    return folder


def generate(model, **options):
    return lambda: genlcp.generate(model, "out/x.mps", **options)


def solve(matrix, **options):
    return lambda: bbcav2.solve(matrix, "out/x.json", node_limit=3, **options)


READERS = {
    "x.mps": solve("x.mps"),
    "x.costs.yaml": solve("x.mps"),
    "x.ref": solve("x.mps"),
    "t.tape9": solve("t.tape9"),
    "job.runs": solve("job.mps", runs="job.runs", time_limit=0.01),
    "job.deck": generate("job.deck", curves="job.curves.yaml"),
    "job.report": lambda: repgen.report("job.sol.json", deck="job.report"),
    "vans.yaml": generate("vans.yaml"),
    **{
        f"tables/{name}.csv": generate("tables")
        for name in ("vehicles", "by_year", "by_age", "roster", "rules", "tasks", "settings")
    },
}


@pytest.mark.parametrize("name", READERS)
def test_damaged_files(sound, monkeypatch, name):
    monkeypatch.chdir(sound)
    content = (sound / name).read_bytes()
    rng = random.Random(name)
    refused = 0
    try:
        for _ in range(ROUNDS):
            (sound / name).write_bytes(damaged(content, rng))
            try:
                READERS[name]()
            except genlcp.InputError as error:
                assert all(fault.place and fault.problem and fault.remedy for fault in error.faults)
                refused += 1
    finally:
        shutil.copy(sound / name, sound / f"last-{name.replace('/', '-')}")
        (sound / name).write_bytes(content)
    assert refused > ROUNDS / 10
