"""Filings as tests read them."""

import io

import openpyxl

from reports.filings.document import Item, Table
from reports.filings.files import filing_named
from reports.filings.subjects import ShipSubject
from ships.models import CompanyParticulars, Ship
from tests.support.records import save

OF_A_SHIP = {
    "port_of_registry": "Valletta",
    "efficiency_index": "eexi",
    "efficiency_value": "4.25",
    "owner_name": "Invented Owners Ltd",
    "owner_imo": "1234567",
    "owner_address": "1 Invented Quay, Valletta, Malta",
}
OF_A_COMPANY = {
    "imo_number": "7654321",
    "contact_name": "The compliance desk",
    "contact_job_title": "Compliance",
    "contact_phone": "+356 0000 0000",
    "contact_email": "desk@test.example",
    "verifier_address": "3 Invented Street, Hamburg, Germany",
    "verifier_accreditation_number": "ACC-1",
}


def give_particulars(ship):
    """All that the FuelEU report needs."""
    stored = Ship.objects.get(pk=ship.pk)
    for name, value in OF_A_SHIP.items():
        setattr(stored, name, value)
    save(stored)
    stored.company.address = "2 Invented Road, Piraeus, Greece"
    save(stored.company)
    save(CompanyParticulars(company=stored.company, **OF_A_COMPANY))
    for consumer in stored.consumers.all():
        consumer.monitoring_methods = ["C"]
        save(consumer)


def document_of(ship, name="fueleu-report", year=2025, handover=None):
    subject = ShipSubject.current(Ship.objects.get(pk=ship.pk), year, handover)
    return filing_named(name).document(subject)


def values_of(document, number):
    """Of the items with this number, or of the rows of its table or that it leads."""
    found = []
    for entry in document.content.entries():
        if isinstance(entry, Item) and entry.number == number:
            found.append(entry.value.raw)
        elif isinstance(entry, Table):
            rows = [[cell.raw for cell in row] for row in entry.rows]
            found += [row for row in rows if row[0] == number] or (entry.number == number) * rows
    return found


def sheets_of(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return {sheet.title: list(sheet.values) for sheet in book}
