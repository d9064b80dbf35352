"""The quick reader of plain files agrees with the line-by-line one, on sound files and on broken ones."""

import random
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest

import genlcp
from benchmarks.cities import city
from lcp_common.base.errors import InputError
from lcp_common.exchange.mps import reader
from tests.support import seeds

TEXT = """\
NAME T
ROWS
 N COST
 L CAP
 G NEED
COLUMNS
 X COST 1.5 CAP 2
 X NEED 3
 MARKER 'MARKER'  'INTORG'
 Y COST -1e2 NEED 1
 Z CAP 4
 W CAP .5 NEED 0
 MARKER 'MARKER'  'INTEND'
 V NEED 1
RHS
 RHS1 CAP 9
BOUNDS
 UP BND1 X 4
 PL BND1 Y
 PL BND1 Z
 LO BND1 Z 1
ENDATA
* we maximise
"""
STRAYS = ["X", "Y", "CAP", "COST", "1_0", "nan", "inf", "1e20", "1d2", "$", "*", "\t", "é", "'MARKER'", "", "RHS", "٣"]


def read(text):
    try:
        matrix = reader.parse_mps(text.encode(), Path("m.mps"))
    except InputError as error:
        return str(error)
    return [np.asarray(getattr(matrix, field.name)).tolist() for field in fields(matrix)]


def mutated(rng):
    lines = TEXT.split("\n")
    at = rng.randrange(5, len(lines))
    words = lines[at].split(" ")
    words[rng.randrange(len(words))] = rng.choice(STRAYS)
    lines[at : at + 1] = rng.choice([[" ".join(words)], [], [lines[at], rng.choice(lines)], [lines[at] + " "]])
    return "\n".join(lines)


@pytest.fixture
def both_ways(monkeypatch):
    """Reads a text with the quick reader and without it, and says whether the quick one took its columns."""
    in_bulk = reader.read_columns

    def compare(text):
        taken = []

        def refuse(*_):
            raise reader.NotPlain

        monkeypatch.setattr(reader, "read_columns", lambda *given: taken.append(in_bulk(*given)) or taken[0])
        quickly = read(text)
        monkeypatch.setattr(reader, "read_columns", refuse)
        assert quickly == read(text), text
        return bool(taken)

    return compare


@pytest.mark.parametrize("first", seeds(1000, 1000))
def test_one_change_to_a_file_is_read_or_refused_alike(both_ways, first):
    assert 300 < sum(both_ways(mutated(random.Random(seed))) for seed in range(first, first + 1000)) < 900


def test_a_city_of_several_chunks_is_read_alike(tmp_path, both_ways):
    genlcp.generate(city(1, 200), tmp_path / "x.mps")
    assert (tmp_path / "x.mps").stat().st_size > 1.2e6
    assert both_ways((tmp_path / "x.mps").read_text())
