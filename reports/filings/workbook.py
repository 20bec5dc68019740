"""Documents of one kind as a workbook. Each row names its ship, so that a fleet fits too."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fueleu.web.spreadsheets import workbook_bytes
from reports.filings.document import Content, Document, Item, Note, Table

WHO = ("IMO", "Name")
Row = Sequence[Any]


def workbook(documents: Iterable[Document]) -> bytes:
    status: list[Row] = [(*WHO, "About", "Text")]
    report: list[Row] = [(*WHO, "Item", "Field", "Value", "Unit", "Note")]
    tables: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for document in documents:
        who = (document.imo, document.subject)
        status += [(*who, *row) for row in _status(document)]
        report += [(*who, *row) for row in report_rows(document.content)]
        for name, row in _long_tables(document):
            tables[name].append(dict(zip(WHO, who, strict=True)) | row)
    long_tables = {name: _under_one_heading(rows) for name, rows in tables.items()}
    return workbook_bytes({"Status": status, "Report": report} | long_tables)


def _status(document: Document) -> Iterator[Row]:
    yield "Document", f"{document.title} {document.year}: {document.source}"
    yield "Company", document.company
    yield "Status", "DRAFT" if document.is_draft else "Nothing is missing"
    yield from (("Mark", mark) for mark in document.marks)
    yield from (("Lacks", lack.text) for lack in document.lacks)
    yield from (("Note", note) for note in document.content.notes)


def report_rows(content: Content) -> Iterator[Row]:
    for part in content.parts:
        yield (part.title,)
        for entry in part.entries:
            match entry:
                case Item():
                    yield entry.number, entry.label, entry.value.raw, entry.unit, entry.note
                case Note():
                    yield None, entry.text
                case Table():
                    yield from _table(entry)


def _table(table: Table) -> Iterator[Row]:
    where = f'See the sheet "{table.sheet}".' if table.sheet else None
    yield table.number, table.title, where if table.rows else table.if_empty, None, table.note
    if table.rows and not table.sheet:
        yield table.number, *table.columns
        yield from ((table.number, *(cell.raw for cell in row)) for row in table.rows)


def _long_tables(document: Document) -> Iterator[tuple[str, dict[str, Any]]]:
    for entry in document.content.entries():
        if isinstance(entry, Table) and entry.sheet:
            for row in entry.rows:
                yield entry.sheet, dict(zip(entry.columns, (one.raw for one in row), strict=False))
    legs = document.content.legs
    for leg in legs.rows:
        values = dict(zip(legs.columns, (one.raw for one in leg.cells), strict=False))
        yield "Legs", {"Counts in": "".join(f"[{line}]" for line in leg.lines)} | values


def _under_one_heading(rows: Sequence[dict[str, Any]]) -> list[Row]:
    """Ships burn different fuels, so their columns differ."""
    columns = list(dict.fromkeys(column for row in rows for column in row))
    return [columns, *([row.get(column) for column in columns] for row in rows)]
