"""A zip of files to import, such as the product's own OVD export."""

import io
import zlib
from collections.abc import Iterator
from zipfile import BadZipFile, ZipFile

from bunkering.imports import limits
from bunkering.imports.problems import Unreadable
from fueleu.web.characters import character_fault

WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}


def is_archive(content: bytes) -> bool:
    """A workbook is a zip too."""
    try:
        return WORKBOOK_PARTS.isdisjoint(ZipFile(io.BytesIO(content)).namelist())
    except BadZipFile:
        return False


def members_of(content: bytes) -> Iterator[tuple[str, bytes]]:
    """Unpacked, they may be as large as one file may."""
    with ZipFile(io.BytesIO(content)) as archive:
        members = [
            member
            for member in archive.infolist()
            if not (member.is_dir() or member.filename.startswith(("__MACOSX/", ".")))
        ]
        if len(members) > limits.MOST_FILES:
            raise Unreadable(f"It holds more than {limits.MOST_FILES} files. Split it.")
        if fault := character_fault([member.filename for member in members]):
            raise Unreadable(f"Rename a file in it: {fault}")
        limits.check_size(sum(member.file_size for member in members))
        for member in members:
            try:
                yield member.filename, archive.read(member)
            except (BadZipFile, zlib.error, RuntimeError) as error:
                raise Unreadable("The zip is damaged or has a password.") from error
