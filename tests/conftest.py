"""Fixtures for tests in any folder."""

import pytest

from repgen.forms.svg import Artist, Drawing


@pytest.fixture
def blank_charts(monkeypatch):
    """Drawing takes most of the time of a small page, so tests that read only its words leave the charts blank."""
    monkeypatch.setattr(Artist, "draw", lambda self, chart: Drawing("", {}))
