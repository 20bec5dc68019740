"""Tells each file's kind from its content and hands it to its reader."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bunkering.imports.archives import is_archive, members_of
from bunkering.imports.blank_templates import GUIDE
from bunkering.imports.drafts import Drafts
from bunkering.imports.mapping import Mapping
from bunkering.imports.problems import NotThisFormat, Source, Unreadable
from bunkering.imports.readers import (
    mapped,
    ovd_bunkers,
    ovd_electricity,
    ovd_log,
    ship_list,
    templates,
    thetis,
)
from bunkering.imports.sheets import Options, Sheet, read_sheets
from bunkering.imports.table import Table, as_text

# The ship list has the fewest marks, so it is tried last.
READERS: tuple[Any, ...] = (
    *(ovd_log, ovd_bunkers, ovd_electricity),
    *(templates.voyages, templates.notes, templates.connections, templates.certificates),
    ship_list,
)
MappingFor = Callable[[Sheet, int], Mapping | None]


class UnknownLayout(Unreadable):
    def __init__(self) -> None:
        kinds = "; ".join(f"{one.LAYOUT.title}: {', '.join(one.LAYOUT.marks)}" for one in READERS)
        super().__init__(
            "Its header is not one of a known format. If it is a log in a layout of its own, map "
            f"its columns on the Import page. The known formats need these columns. {kinds}."
        )


def sheets_with_content(content: bytes, options: Options) -> list[Sheet]:
    sheets = [
        sheet
        for sheet in read_sheets(content, options)
        if sheet.name != GUIDE and any(as_text(cell) for row in sheet.rows for cell in row)
    ]
    if not sheets:
        raise Unreadable("It is empty.")
    return sheets


def read_file(
    content: bytes, source: Source, options: Options, drafts: Drafts, mapping_for: MappingFor
) -> None:
    if not is_archive(content):
        _read_one(content, source, options, drafts, mapping_for)
        return
    for name, member in members_of(content):
        inner = replace(source, name=f"{source.name}, {name}")
        try:
            _read_one(member, inner, options, drafts, mapping_for)
        except Unreadable as error:
            inner.error(str(error))


def _read_one(
    content: bytes, source: Source, options: Options, drafts: Drafts, mapping_for: MappingFor
) -> None:
    if thetis.is_xml(content):
        thetis.read(content, source, drafts)
        return
    sheets, unknown = sheets_with_content(content, options), []
    for index, sheet in enumerate(sheets):
        place = (
            replace(source, name=f"{source.name}, sheet {sheet.name}")
            if len(sheets) > 1
            else source
        )
        if mapping := mapping_for(sheet, index):
            mapped.read(sheet, mapping, place, options, drafts)
        elif not _read_sheet(sheet, place, options, drafts):
            unknown.append(sheet.name)
    if len(unknown) == len(sheets):
        raise UnknownLayout
    for name in unknown:
        source.warn(f'The sheet "{name}" is not in a known format and was not read.')


def _read_sheet(sheet: Sheet, source: Source, options: Options, drafts: Drafts) -> bool:
    for reader in READERS:
        if (header_row := reader.LAYOUT.header_row(sheet)) is not None:
            with suppress(NotThisFormat):
                reader.read(Table(sheet, header_row, reader.LAYOUT, source, options), drafts)
                return True
    return False
