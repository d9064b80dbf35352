"""The file that --runs names, in either form."""

import re
from pathlib import Path

from bbcav2.problem.reading import ProblemFiles
from bbcav2.runs.deck_form import runs_from_deck
from bbcav2.runs.run import Run
from bbcav2.runs.yaml_form import runs_from_yaml
from lcp_common.base.files import read_bytes
from lcp_common.formats.decks.cards import LARGEST_DECK, deck_text
from lcp_common.input.yaml_reader import YAML_ENDINGS, parse_yaml


def read_runs(path: Path, files: ProblemFiles) -> list[Run]:
    content = read_bytes(path, LARGEST_DECK)
    if path.suffix.lower() in YAML_ENDINGS or re.search(r"^\W*runs\W*:", deck_text(content, path), re.MULTILINE):
        return runs_from_yaml(parse_yaml(content, path), files.problem)
    return runs_from_deck(content, path, files.problem, files.lacks_costs)
