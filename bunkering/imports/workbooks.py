"""Excel workbooks, measured before they are unpacked."""

import pickle
import re
import subprocess
import sys
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import ZipFile

from defusedxml import DefusedXmlException, ElementTree

from bunkering.imports import limits, workbook_reader
from bunkering.imports.archives import DAMAGE, opened_member, opened_zip
from bunkering.imports.cell_characters import check_rows
from bunkering.imports.content import Content
from bunkering.imports.problems import Unreadable

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
BROKEN_CELL = "#ERROR"
# Not one that closes itself, which has only a format.
CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r=["\']([A-Z]{1,3})([0-9]{1,7})[^>]*(?<!/)>')
# An error value, or a formula that was never calculated. The library reads both as empty.
BROKEN = re.compile(
    rb'<c r="([A-Z]{1,3})([0-9]{1,7})"(?:[^>]*t="e"|(?![^>]*t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'  # noqa: E501
)
Position = tuple[int, int]
DAMAGED = "It is not an Excel workbook, or is damaged or has a password."
AS_CSV = "Split it, or save its sheets as CSV."
LARGEST_INDEX_MB = 5
LONGEST_WAIT_S = 300


def is_workbook(content: bytes | Content) -> bool:
    return Content.of(content).start(len(ZIP)) in (ZIP, OLD_EXCEL)


def read_workbook(content: bytes | Content) -> dict[str, list[list[Any]]]:
    file = Content.of(content)
    if file.size > limits.LARGEST_WORKBOOK_MB << 20:
        raise Unreadable(f"A workbook may have {limits.LARGEST_WORKBOOK_MB} MB. {AS_CSV}")
    try:
        broken = _survey(file) if file.start(len(ZIP)) == ZIP else {}
    except (*DAMAGE, KeyError, ParseError, DefusedXmlException) as error:
        raise Unreadable(DAMAGED) from error
    sheets = _read_apart(file)
    for name, rows in sheets.items():
        check_rows(rows, name)
        for row, column in broken.get(name, ()):
            if row < len(rows):
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = BROKEN_CELL
    return sheets


def _read_apart(content: Content) -> dict[str, list[list[Any]]]:
    # -P keeps the script's folder, which has a numbers.py, off the module path.
    command = [sys.executable, "-P", workbook_reader.__file__, str(limits.MOST_WORKBOOK_CELLS)]
    try:
        done = subprocess.run(
            command, input=content.whole(), capture_output=True, timeout=LONGEST_WAIT_S
        )
    except subprocess.TimeoutExpired as error:
        raise Unreadable(f"It takes too long to open. {AS_CSV}") from error
    # The library aborts, which is a signal, when it is refused memory.
    if done.returncode == workbook_reader.TOO_LARGE or done.returncode < 0:
        raise _too_large("It is too large to open")
    if done.returncode:
        raise Unreadable(DAMAGED)
    return pickle.loads(done.stdout)


def _too_large(finding: str) -> Unreadable:
    return Unreadable(
        f"{finding}, and a workbook may span {limits.MOST_WORKBOOK_CELLS:,} cells. Delete any "
        "stray cells beyond the data, which Ctrl+End finds. Otherwise split it, or save it as CSV."
    )


def _survey(content: Content) -> dict[str, list[Position]]:
    """Refuses a workbook that is too large to open, and finds each sheet's broken cells."""
    with opened_zip(content) as archive:
        _check_unpacked(
            sum(one.file_size for one in archive.infolist()), limits.LARGEST_UNPACKED_MB
        )
        broken, cells = {}, 0
        for name, path in _sheet_paths(archive):
            xml = _part(archive, path, limits.LARGEST_UNPACKED_MB)
            height, columns = 0, {b"A"}
            for cell in CELL.finditer(xml):
                columns.add(cell[1])
                height = max(height, int(cell[2]))
            last = max(columns, key=_column)
            if (cells := cells + height * (_column(last) + 1)) > limits.MOST_WORKBOOK_CELLS:
                raise _too_large(f'The sheet "{name}" reaches to cell {last.decode()}{height}')
            broken[name] = [(int(row) - 1, _column(col)) for col, row in BROKEN.findall(xml)]
        return broken


def _check_unpacked(size: int, largest_mb: int) -> None:
    if size > largest_mb << 20:
        raise Unreadable(f"It unpacks to more than {largest_mb} MB. {AS_CSV}")


def _part(archive: ZipFile, path: str, largest_mb: int = LARGEST_INDEX_MB) -> bytes:
    """No more of it than the zip declares."""
    member = archive.getinfo(path)
    _check_unpacked(member.file_size, largest_mb)
    with opened_member(archive, member) as stream:
        return stream.read(member.file_size)


def _sheet_paths(archive: ZipFile) -> Iterator[tuple[str, str]]:
    relations = ElementTree.fromstring(_part(archive, "xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in ElementTree.fromstring(_part(archive, "xl/workbook.xml")).iterfind(".//{*}sheet"):
        for attribute, value in sheet.attrib.items():
            if attribute.endswith("}id"):
                target = targets[value]
                yield sheet.get("name"), target[1:] if target.startswith("/") else f"xl/{target}"


def _column(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1
