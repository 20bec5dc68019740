"""Excel workbooks, measured before they are unpacked."""

import io
import re
import zlib
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from defusedxml import DefusedXmlException, ElementTree
from python_calamine import CalamineError, CalamineWorkbook

from bunkering.imports import limits
from bunkering.imports.cell_characters import check_rows
from bunkering.imports.problems import Unreadable

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
BROKEN_CELL = "#ERROR"
CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r=["\']([A-Z]{1,3})([0-9]{1,7})')
# An error value, or a formula that was never calculated. The library reads both as empty.
BROKEN = re.compile(
    rb'<c r="([A-Z]{1,3})([0-9]{1,7})"(?:[^>]*t="e"|(?![^>]*t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'  # noqa: E501
)
Position = tuple[int, int]


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


def read_workbook(content: bytes) -> dict[str, list[list[Any]]]:
    try:
        broken = _survey(content) if content.startswith(ZIP) else {}
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in workbook.sheet_names
        }
    except (
        *(BadZipFile, zlib.error, KeyError, RuntimeError),
        *(CalamineError, ParseError, DefusedXmlException),
    ) as error:
        raise Unreadable("It is not an Excel workbook, or is damaged or has a password.") from error
    for name, rows in sheets.items():
        check_rows(rows, name)
        for row, column in broken.get(name, ()):
            if row < len(rows):
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = BROKEN_CELL
    return sheets


def _survey(content: bytes) -> dict[str, list[Position]]:
    """Refuses a workbook that is too large to open, and finds each sheet's broken cells."""
    with ZipFile(io.BytesIO(content)) as archive:
        if (
            sum(member.file_size for member in archive.infolist())
            > limits.LARGEST_UNPACKED_MB << 20
        ):
            raise Unreadable(f"It unpacks to more than {limits.LARGEST_UNPACKED_MB} MB. Split it.")
        broken, rows, cells = {}, 0, 0
        for name, path in _sheet_paths(archive):
            xml = archive.read(path)
            height, columns = 0, {b"A"}
            for cell in CELL.finditer(xml):
                columns.add(cell[1])
                height = max(height, int(cell[2]))
            rows, cells = rows + height, cells + height * (max(map(_column, columns)) + 1)
            limits.check_shape(rows, cells)
            broken[name] = [(int(row) - 1, _column(col)) for col, row in BROKEN.findall(xml)]
        return broken


def _sheet_paths(archive: ZipFile) -> Iterator[tuple[str, str]]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for attribute, value in sheet.attrib.items():
            if attribute.endswith("}id"):
                target = targets[value]
                yield sheet.get("name"), target[1:] if target.startswith("/") else f"xl/{target}"


def _column(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1
