"""Finds again the row of an imported file that a record was read from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from bunkering.imports.mapping.grid import arranged, find_header, headings_of
from bunkering.imports.mapping.model import Mapping
from bunkering.imports.problems import Unreadable
from bunkering.imports.readers import thetis
from bunkering.imports.reading import READERS, tables_in
from bunkering.imports.saved_mappings import remembered
from bunkering.imports.sheets import Options, Sheet
from bunkering.imports.table import as_text
from bunkering.models import ImportFile

Cells = list[tuple[str, str]]
"""The heading and the text of each cell that is not empty."""


@dataclass(frozen=True)
class SourceRow:
    file: ImportFile
    number: int
    cells_by_sheet: list[tuple[str, Cells]]
    """A record does not store its sheet, so each that has such a row is listed. XML has none."""


def source_rows(records: Iterable[Any], user: Any) -> dict[Any, SourceRow]:
    """By record, for those from a file that the user may see. Each file is read once."""
    imported = [record for record in records if getattr(record, "source_file_id", None)]
    visible = ImportFile.objects.for_user(user).select_related("batch")
    files = visible.defer("batch__replaced", "batch__reconciliation").in_bulk(
        {record.source_file_id for record in imported}
    )
    tables = {pk: list(_tables(file)) for pk, file in files.items()}
    return {
        record: SourceRow(file, record.source_row, _row_in(tables[file.pk], record.source_row))
        for record in imported
        if (file := files.get(record.source_file_id)) and record.source_row
    }


@dataclass(frozen=True)
class _Table:
    name: str
    headings: list[str]
    rows: list[Any]
    first_data_row: int


def _row_in(tables: list[_Table], number: int) -> list[tuple[str, Cells]]:
    found = []
    for table in tables:
        if table.first_data_row < number <= len(table.rows):
            pairs = zip_longest(table.headings, map(as_text, table.rows[number - 1]), fillvalue="")
            if cells := [(heading, text) for heading, text in pairs if text]:
                found.append((table.name, cells))
    return found


def _tables(file: ImportFile) -> Iterator[_Table]:
    try:
        with file.file.open("rb") as stream:
            content = stream.read()
        options = Options(encoding=file.batch.encoding)
        workbooks = [] if thetis.is_xml(content) else list(tables_in(content, options))
    except (OSError, Unreadable):
        return
    for sheets in workbooks:
        for index, sheet in enumerate(sheets):
            yield _table(sheet, remembered(file, sheet, index))


def _table(sheet: Sheet, mapping: Mapping | None) -> _Table:
    known = (reader.LAYOUT.header_row(sheet) for reader in READERS)
    if mapping:
        sheet = arranged(sheet, mapping)
        first, after = mapping.first_heading_row, mapping.first_data_row
    elif (row := next((row for row in known if row is not None), None)) is not None:
        first, after = row, row + 1
    else:
        first, after = find_header(sheet)
    return _Table(sheet.name, headings_of(sheet, first, after), sheet.rows, after)
