"""The parts of a workbook's archive that all its sheets share: their list, the strings and the styles."""

import io
import locale
import posixpath
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from genlcp.forms.sheets.sheet import too_many_cells
from lcp_common.base.errors import bad_input
from lcp_common.base.files import MEGABYTE
from lcp_common.input.values import cleaned
from lcp_common.input.yaml_reader import MOST_VALUES

LARGEST_UNPACKED = 256 * MEGABYTE
_BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), "yyyy-mm-dd"),
    46: "[h]:mm:ss",
}
"""A workbook gives these by their numbers alone. Only those that change what a number means are listed."""
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?!hh?]|mm?]|ss?])[^]]*]')
"""The parts of a number format that are only decoration. A % in them does not scale the number."""
_ESCAPED = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff])_")
"""How a workbook spells a control character, or an underscore that would be taken for the start of one."""


class Style(NamedTuple):
    """What a cell's style says of its value."""

    is_percent: bool = False
    is_date: bool = False
    is_duration: bool = False
    digits: int = 0
    """A whole number is shown with zeros in front, up to so many digits, as 007 is."""
    is_struck_out: bool = False
    label: str = ""
    """What is written beside the number, such as € or km."""


class SheetPart(NamedTuple):
    """One sheet, as the workbook lists it."""

    title: str
    is_hidden: bool
    xml: bytes


class Package:
    """Tags are matched in any namespace, since Strict Open XML differs from the usual kind only in those."""

    def __init__(self, content: bytes, path: Path) -> None:
        self._parts = _checked_parts(content, path)
        main = next((part for kind, part in self._links("").values() if kind == "officeDocument"), "xl/workbook.xml")
        self._book = fromstring(self._parts[main])
        self._linked = self._links(main)
        shared = {kind: self._parts[part] for kind, part in self._linked.values() if part in self._parts}
        self.strings = list(_strings(shared["sharedStrings"])) if "sharedStrings" in shared else []
        self.styles = dict(enumerate(_styles(fromstring(shared["styles"])))) if "styles" in shared else {}
        self.counts_from_1904 = is_true(self._setting("workbookPr", "date1904"))
        self.is_uncalculated = is_true(self._setting("calcPr", "fullCalcOnLoad"))
        """Libraries that write formulas cannot work them out. They store 0, or an old value, and set this flag."""
        self.may_be_stale = self.is_uncalculated or self._setting("calcPr", "calcMode") == "manual"

    def sheets(self) -> Iterator[SheetPart]:
        """Those that hold only a chart are left out."""
        for sheet in self._book.iterfind("{*}sheets/{*}sheet"):
            kind, part = self._linked[next(value for key, value in sheet.items() if key.endswith("}id"))]
            if kind == "worksheet":
                yield SheetPart(sheet.attrib["name"], sheet.get("state", "visible") != "visible", self._parts[part])

    def _setting(self, tag: str, attribute: str) -> str | None:
        element = self._book.find(f"{{*}}{tag}")
        return None if element is None else element.get(attribute)

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """By their ids, the parts that one part refers to: the kind of each, and its name in the archive."""
        folder, name = posixpath.split(part)
        listing = self._parts.get(posixpath.join(folder, "_rels", f"{name}.rels"))
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in (fromstring(listing) if listing else ())
        }


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def text_in(string: Element, namespace: str) -> str:
    """A string may come in runs of several styles. Its phonetic guide, which Japanese has, is no part of it."""
    if (text := string.findtext(namespace + "t")) is None or len(string) > 1:
        text = (text or "") + "".join(run.findtext(namespace + "t", "") for run in string.findall(namespace + "r"))
    return unescaped(text)


def unescaped(text: str) -> str:
    return cleaned(_ESCAPED.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text)


def namespace_of(element: Element) -> str:
    """With its braces, as it stands in front of a tag."""
    return element.tag[: element.tag.find("}") + 1]


def _checked_parts(content: bytes, path: Path) -> dict[str, bytes]:
    """Refuses what is too large before any XML is parsed."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            problem = f"unpacked, the workbook is over the limit of {LARGEST_UNPACKED // MEGABYTE} MB"
            raise bad_input(path, problem, "Copy the model's sheets into a new workbook.")
        parts = {name: archive.read(name) for name in archive.namelist() if name.endswith((".xml", ".rels"))}
    if any(b"<!ENTITY" in part or b"<!ENTITY" in part[:4096].replace(b"\0", b"") for part in parts.values()):
        raise bad_input(path, "the workbook defines XML entities, which are not allowed", "Save it again.")
    if sum(part.count(b"<c ") + part.count(b"<c>") + part.count(b":c ") for part in parts.values()) > MOST_VALUES:
        raise too_many_cells(path)
    return parts


def _strings(xml: bytes) -> Iterator[str]:
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}si"):
            yield text_in(element, namespace_of(element))
            element.clear()


def _styles(sheet: Element) -> Iterator[Style]:
    own = {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in sheet.iterfind("{*}numFmts/*")}
    formats = _BUILT_IN_FORMATS | own
    strikes = (font.find("{*}strike") for font in sheet.iterfind("{*}fonts/*"))
    struck = {at for at, strike in enumerate(strikes) if strike is not None and is_true(strike.get("val", "1"))}
    for style in sheet.iterfind("{*}cellXfs/*"):
        written = formats.get(int(style.get("numFmtId", 0)), "")
        code = _LITERALS.sub("", written)
        is_date = bool(re.search("[dmhys]", code.partition(";")[0], re.IGNORECASE))
        yield Style(
            is_percent="%" in code,
            is_date=is_date,
            is_duration=is_date and "[" in code,
            digits=len(written) if re.fullmatch("00+", written) else 0,
            is_struck_out=int(style.get("fontId", 0)) in struck,
            label=_label(written),
        )


def _label(number_format: str) -> str:
    """From the part for positive numbers. In `[$$-80A]`, the number is that of the country whose dollar it is."""
    positive = re.match(r'(?:"[^"]*"|\\.|[^;])*', number_format)
    code = positive[0] if positive else ""
    if tagged := re.search(r"\[\$([^]-]+)(?:-([0-9A-Fa-f]{1,4})\b)?", code):
        country = locale.windows_locale.get(int(tagged[2] or "0", 16), "")[3:]
        if tagged[1] != "$" or country in ("", "US"):
            return tagged[1]
        from babel.numbers import get_territory_currencies

        return next(iter(get_territory_currencies(country)), "$")
    written = re.findall(r'"([^"]*)"|\\(.)|[_*].|\[[^]]*]|([$£€¥])', code)
    return "".join(map("".join, written)).strip(" ()-")
