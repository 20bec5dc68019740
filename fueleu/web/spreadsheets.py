"""CSV and Excel files in which users' text is only ever text."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import xlsxwriter
from django.http import HttpResponse
from django.utils.http import content_disposition_header

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")

Rows = Iterable[Sequence[Any]]
"""The headings, then the data."""


def attachment(content: bytes, filename: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def _csv_cell(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    if value is None or isinstance(value, int | float | date):
        return value
    return f"'{value}" if FORMULA_START.match(str(value)) else str(value)


def unguarded(text: str) -> str:
    """Takes off the apostrophe that keeps a CSV cell from being a formula."""
    return text[1:] if text.startswith("'") and FORMULA_START.match(text[1:]) else text


def csv_bytes(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to see UTF-8.


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True, "remove_timezone": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        moment, day = (
            book.add_format({"num_format": f}) for f in ("yyyy-mm-dd hh:mm", "yyyy-mm-dd")
        )
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name[:31])
            sheet.freeze_panes(1, 0)
            for number, row in enumerate(rows):
                for column, value in enumerate(row):
                    if not number:
                        sheet.set_column(column, column, max(len(str(value)) + 3, 18))
                    if isinstance(value, date):
                        style = moment if isinstance(value, datetime) else day
                        sheet.write_datetime(number, column, value, style)
                    elif isinstance(value, int | float | Decimal) and not isinstance(value, bool):
                        sheet.write_number(number, column, float(value))
                    elif value is not None:
                        sheet.write_string(number, column, str(value), None if number else bold)
    return content.getvalue()


def workbook_response(sheets: Mapping[str, Rows], name: str) -> HttpResponse:
    return attachment(workbook_bytes(sheets), f"{name}.xlsx", XLSX)


def table_response(rows: Rows, name: str, kind: str) -> HttpResponse:
    if kind == "csv":
        return attachment(csv_bytes(rows), f"{name}.csv", "text/csv; charset=utf-8")
    return workbook_response({name: rows}, name)
