"""Writes CSV and Excel files, in which a user's text can never run as a formula."""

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
        time_format = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        date_format = book.add_format({"num_format": "yyyy-mm-dd"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name[:31])  # Excel's limit.
            sheet.freeze_panes(1, 0)
            for row_index, row in enumerate(rows):
                is_heading = row_index == 0
                for column, value in enumerate(row):
                    if is_heading:
                        sheet.set_column(column, column, max(len(str(value)) + 3, 18))
                    if isinstance(value, date):
                        style = time_format if isinstance(value, datetime) else date_format
                        sheet.write_datetime(row_index, column, value, style)
                    elif isinstance(value, int | float | Decimal) and not isinstance(value, bool):
                        sheet.write_number(row_index, column, float(value))
                    elif value is not None:
                        style = bold if is_heading else None
                        sheet.write_string(row_index, column, str(value), style)
    return content.getvalue()


def workbook_response(sheets: Mapping[str, Rows], name: str) -> HttpResponse:
    return attachment(workbook_bytes(sheets), f"{name}.xlsx", XLSX)


def table_response(rows: Rows, name: str, kind: str) -> HttpResponse:
    if kind == "csv":
        return attachment(csv_bytes(rows), f"{name}.csv", "text/csv; charset=utf-8")
    return workbook_response({name: rows}, name)
