"""A zip of files to import, such as the product's own OVD export."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo, is_zipfile

from bunkering.imports import limits
from bunkering.imports.content import Content
from bunkering.imports.problems import Unreadable
from fueleu.web.characters import character_fault

WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}
DAMAGE = (BadZipFile, zlib.error, RuntimeError, EOFError)
DIRECTORY_ENTRY = b"PK\x01\x02"
MOST_ENTRIES = 20_000


@contextmanager
def opened_zip(content: Content) -> Iterator[ZipFile]:
    """Raises BadZipFile. Opening a zip loads its whole directory, so that is counted first."""
    with content.open() as stream:
        if not is_zipfile(stream):
            raise BadZipFile
        if sum(chunk.count(DIRECTORY_ENTRY) for chunk in content.chunks()) > MOST_ENTRIES:
            raise Unreadable(f"It holds more than {limits.MOST_FILES} files. Split it.")
        with ZipFile(stream) as archive:
            yield archive


def opened_member(archive: ZipFile, member: ZipInfo) -> IO[bytes]:
    # Python inflates the other methods without a bound, whatever size the zip declares.
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise Unreadable("The zip uses an unusual compression. Unpack it, or zip it again.")
    return archive.open(member)


def is_archive(content: bytes | Content) -> bool:
    """A workbook is a zip too."""
    try:
        with opened_zip(Content.of(content)) as archive:
            return WORKBOOK_PARTS.isdisjoint(archive.namelist())
    except BadZipFile:
        return False


def files_in(content: Content) -> list[tuple[str, Content]]:
    """Unpacked, they may be as large as one file may. They are inflated as they are read."""
    with opened_zip(content) as archive:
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
    return [
        (member.filename, Content(partial(_inflated, content, member), member.file_size))
        for member in members
    ]


def members_of(content: bytes) -> Iterator[tuple[str, bytes]]:
    return ((name, member.whole()) for name, member in files_in(Content.of(content)))


@contextmanager
def _inflated(content: Content, member: ZipInfo) -> Iterator[IO[bytes]]:
    try:
        with content.open() as stream, opened_member(ZipFile(stream), member) as inflated:
            yield inflated
    except DAMAGE as error:
        raise Unreadable("The zip is damaged or has a password.") from error
