"""Imports spreadsheets in layouts of their own, and sums up what was stored."""

import csv
import io
from collections import Counter

from openpyxl import Workbook

from bunkering.imports.reconciliation import Reconciliation
from bunkering.models import FuelLine
from ships.models import LogEntry, Stop
from tests.support.records import imported


def workbook(**sheets):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(content)
    return content.getvalue()


def csv_of(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def suggested(company, content, **options):
    name = "own.csv" if isinstance(content, str) else "own.xlsx"
    return imported(company, {name: content}, suggest=True, **options)


def burnt(**filters):
    tonnes = Counter()
    for line in FuelLine.objects.filter(**filters):
        tonnes[line.fuel or line.note.number] += line.mass_t
    return {fuel: float(mass_t) for fuel, mass_t in tonnes.items() if mass_t}


def sailed():
    return float(sum(entry.distance_nm or 0 for entry in LogEntry.objects.all()))


def spans():
    return list(LogEntry.objects.order_by("start").values_list("start", "end"))


def stops():
    return [(stop.port, stop.arrival, stop.departure) for stop in Stop.objects.reverse()]


def reconciliation(batch):
    return Reconciliation.from_json(batch.reconciliation)
