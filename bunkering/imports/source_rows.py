"""Finds again the row of an imported file that a record was read from."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

from bunkering.imports.content import Content
from bunkering.imports.mapping.grid import arranged, find_header, headings_of
from bunkering.imports.mapping.model import Mapping
from bunkering.imports.problems import Unreadable
from bunkering.imports.readers import thetis
from bunkering.imports.reading import READERS, tables_in
from bunkering.imports.saved_mappings import remembered
from bunkering.imports.sheets import HeldSheets, Options, Sheet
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
    """By record, for those from a file that the user may see. A file is read for all at once."""
    imported = [record for record in records if getattr(record, "source_file_id", None)]
    visible = ImportFile.objects.for_user(user).select_related("batch")
    files = visible.defer("batch__replaced", "batch__reconciliation").in_bulk(
        {record.source_file_id for record in imported}
    )
    shown = [one for one in imported if one.source_file_id in files and one.source_row]
    rows = {
        pk: _rows_in(file, {one.source_row for one in shown if one.source_file_id == pk})
        for pk, file in files.items()
    }
    return {
        one: SourceRow(files[pk], one.source_row, rows[pk].get(one.source_row, []))
        for one in shown
        if (pk := one.source_file_id)
    }


@dataclass(frozen=True)
class _Table:
    name: str
    headings: list[str]
    rows: Sequence[Any]
    first_data_row: int


def _rows_in(file: ImportFile, numbers: Set[int]) -> dict[int, list[tuple[str, Cells]]]:
    found = defaultdict(list)
    try:
        for table in _tables(file):
            rows = islice(enumerate(table.rows, 1), table.first_data_row, max(numbers, default=0))
            for number, row in rows:
                if number in numbers and (cells := _filled(table.headings, row)):
                    found[number].append((table.name, cells))
    except (OSError, Unreadable):
        return {}
    return found


def _filled(headings: list[str], row: list[Any]) -> Cells:
    pairs = zip_longest(headings, map(as_text, row), fillvalue="")
    return [(heading, text) for heading, text in pairs if text]


def _tables(file: ImportFile) -> Iterator[_Table]:
    content = Content.stored(file.file)
    if not thetis.is_xml(content):
        for sheets in tables_in(content, Options(encoding=file.batch.encoding)):
            for index, sheet in enumerate(sheets):
                yield _table(sheet, remembered(file, sheet, index))


def _table(sheet: Sheet, mapping: Mapping | None) -> _Table:
    known = (reader.LAYOUT.header_row(sheet) for reader in READERS)
    if mapping:
        sheet = arranged(HeldSheets().hold(sheet), mapping)
        first, after = mapping.first_heading_row, mapping.first_data_row
    elif (row := next((row for row in known if row is not None), None)) is not None:
        first, after = row, row + 1
    else:
        first, after = find_header(sheet)
    return _Table(sheet.name, headings_of(sheet, first, after), sheet.rows, after)
