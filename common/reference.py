"""Reference lists (x.ref and x.rows): a line each with number and name as (I5,4X,A7), then a label."""

from collections.abc import Mapping
from pathlib import Path

from common.errors import bad_input
from common.files import decode


def reference_text(labels: Mapping[str, str]) -> str:
    return "".join(f"{number:5}    {name:7}  {label}\n" for number, (name, label) in enumerate(labels.items(), 1))


def parse_reference(content: bytes, path: Path) -> dict[str, str]:
    """Each name's label, in the order of the matrix."""
    labels: dict[str, str] = {}
    for line_number, line in enumerate(decode(content, path).split("\n"), 1):
        if fields := line.split(None, 2):
            if len(fields) < 2 or fields[0] != str(len(labels) + 1):
                problem = f"expected the number {len(labels) + 1} and a name"
                raise bad_input(f"{path}, line {line_number}", problem, "Run genlcp again.")
            labels[fields[1]] = fields[2].rstrip() if len(fields) > 2 else ""
    return labels
