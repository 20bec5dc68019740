"""Tells each file's kind from its content and hands it to its reader."""

from dataclasses import replace

from bunkering.imports.drafts import Drafts
from bunkering.imports.problems import Source, Unreadable
from bunkering.imports.readers import ovd_bunkers, ovd_log, ship_list, thetis
from bunkering.imports.sheets import Options, Sheet, read_sheets
from bunkering.imports.table import Table, as_text

# The ship list has the fewest marks, so it is tried last.
READERS = (ovd_log, ovd_bunkers, ship_list)


class UnknownLayout(Unreadable):
    def __init__(self) -> None:
        kinds = "; ".join(f"{r.LAYOUT.title}: {', '.join(r.LAYOUT.marks)}" for r in READERS)
        super().__init__(f"Its header is not one of a known format. These need, for {kinds}.")


def read_file(content: bytes, source: Source, options: Options, drafts: Drafts) -> None:
    if thetis.is_xml(content):
        thetis.read(content, source, drafts)
        return
    sheets = [sheet for sheet in read_sheets(content, options) if _has_content(sheet)]
    if not sheets:
        raise Unreadable("It is empty.")
    unknown = []
    for sheet in sheets:
        name = f"{source.name}, sheet {sheet.name}" if len(sheets) > 1 else source.name
        if not _read_sheet(sheet, replace(source, name=name), options, drafts):
            unknown.append(sheet.name)
    if len(unknown) == len(sheets):
        raise UnknownLayout
    for name in unknown:
        source.warn(f'The sheet "{name}" is not in a known format and was not read.')


def _has_content(sheet: Sheet) -> bool:
    return any(as_text(cell) for row in sheet.rows for cell in row)


def _read_sheet(sheet: Sheet, source: Source, options: Options, drafts: Drafts) -> bool:
    for reader in READERS:
        if (header_row := reader.LAYOUT.header_row(sheet)) is not None:
            reader.read(Table(sheet, header_row, reader.LAYOUT, source, options), drafts)
            return True
    return False
