"""Given an export in place of a model, fleetplan drafts the model first."""

import json
from contextlib import suppress
from itertools import islice
from pathlib import Path

from genlcp import api
from genlcp.forms.sheets.tables import is_a_table_name
from genlcp.outputs import Options
from genlcp.sources import Source, load
from lcp_common.base.atomic import write_whole
from lcp_common.base.command import tell
from lcp_common.base.files import json_text, read_bytes, sha256
from lcp_common.base.progress import step
from lcp_common.fleet.assumed import in_words, still_assumed
from lcp_common.fleet.schema.model import Fleet
from lcp_common.formats.overwriting import tables_in

_FIRST_TO_CORRECT = 5


def is_an_export(path: Path) -> bool:
    """A model has several tables. An export may well have one sheet that is called `vehicles`."""
    ending = path.suffix.lower()
    if ending == ".xlsx":
        sheets = tables_in(path)
        return bool(sheets) and "plans" not in sheets and sum(map(is_a_table_name, sheets)) < 2
    is_one_table = is_a_table_name(path.stem) and sum(map(is_a_table_name, tables_in(path.parent))) > 1
    return ending in (".csv", ".tsv", ".xls") and path.is_file() and not is_one_table


class Draft:
    """The workbook for an export. Once anyone has saved it, it is only ever read."""

    def __init__(self, source: Source, has_options: bool) -> None:
        self.source = source
        self.has_options = has_options
        export = source.path
        self.model = export.with_name(f"{export.stem}-model.xlsx")
        self._record = export.with_name(f"{self.model.stem}-files") / "draft.json"
        """It has the checksums of the export and of the workbook, as they were when that was drafted."""

    def make(self, quiet: bool) -> list[str]:
        """Gives the lines that say what to do next."""
        then = self._checksums_then()
        is_outdated = self.has_options or then.get("export") != sha256(read_bytes(self.source.path))
        if not self.model.exists() or (is_outdated and then.get("model") == sha256(read_bytes(self.model))):
            return self._draft(quiet)
        if is_outdated:
            tell(
                f"warning: {self.model} has your work in it, so it is planned as it is, and {self.source.path} is not "
                f'read. To bring it up to date, run: genlcp "{self.model}" --update "{self.source.path}" -o '
                f'"{self.model}". To draft afresh, rename it or delete it.'
            )
        return [f"This is the plan for {self.model}, as it was last saved."]

    def _checksums_then(self) -> dict[str, str]:
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads(self._record.read_bytes()))
        return {}

    def _draft(self, quiet: bool) -> list[str]:
        with step("Reading the export"):
            loaded = load(self.source)
            said = api.write(loaded, str(self.model), None, Options())
        files = {"export": self.source.path, "model": self.model}
        write_whole({self._record: json_text({key: sha256(read_bytes(path)) for key, path in files.items()}).encode()})
        for line in () if quiet else (*api.for_the_screen(loaded.document.notes, is_kept_whole=True), *said):
            tell(line)
        assert isinstance(loaded.model, Fleet)
        guesses = islice(still_assumed(loaded.model).items(), _FIRST_TO_CORRECT)
        return [
            f"Open {self.model} in Excel. On its sheet 'assumed', correct these guesses first:",
            *(f"  {in_words(subject)}, taken as {loaded.model.assumed[path].value}" for path, subject in guesses),
            f'Then save it, and run: fleetplan "{self.model}". With --watch, each save makes a new plan by itself.',
        ]
