"""Keeping a name that is written from right to left from turning the words and the amounts beside it."""

import html
import re
from collections.abc import Iterable, Iterator
from typing import Any

import markupsafe

from lcp_common.models.kinds import Model, plain

_TURNS = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u200f\u202a-\u202e\u2066-\u2069]")
"""The letters of Hebrew, Arabic and the like, and the marks that set a direction."""
_ISOLATES = re.compile("[\u2066-\u2069]")
"""A name's own could end the isolate that is put round it."""
_FIRST_STRONG_ISOLATE, _POP_ISOLATE = "\u2068", "\u2069"


def isolated(page: str, models: Iterable[Model], other_names: Iterable[str] = ()) -> str:
    """The page, with Unicode's isolates round each such name, wherever in a sentence or a table it stands."""
    if not _TURNS.search(page):
        return page
    texts = {*other_names, *(text for model in models for text in _texts(plain(model)))}
    spellings = {
        str(escape(text)) for text in texts if _TURNS.search(text) for escape in (html.escape, markupsafe.escape)
    }
    if not spellings:
        return page
    longest_first = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
    return re.sub(
        longest_first, lambda name: f"{_FIRST_STRONG_ISOLATE}{_ISOLATES.sub('', name[0])}{_POP_ISOLATE}", page
    )


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list | tuple):
        for each in [*data, *data.values()] if isinstance(data, dict) else data:
            yield from _texts(each)
