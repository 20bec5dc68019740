"""Asks the worker for the files that are too slow to make in a request."""

from datetime import timedelta
from typing import Any

import msgspec
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone

from fueleu.accounts.models import Company
from fueleu.jobs.progress import Progress
from fueleu.jobs.queue import enqueue
from reports.filings import files
from reports.filings.document import Document, Table
from reports.models import FilingFile
from ships.models import Ship

RENDER = "filing"
KEPT_FOR = timedelta(days=7)
MOST_ROWS_AT_ONCE = 150


def is_large(document: Document) -> bool:
    tables = (entry for entry in document.content.entries() if isinstance(entry, Table))
    return sum(len(table.rows) for table in tables) > MOST_ROWS_AT_ONCE


def request_file(
    company: Company, year: int, document: str, format: str, ship: Ship | None = None
) -> FilingFile:
    filing = files.filing_named(document)
    files.check_format(filing, format)
    files.subjects_of(filing, company, year, ship)
    label = f"{filing.title} {year}: {ship or company}"
    return _queue(label, company=company, year=year, document=document, format=format, ship=ship)


def request_pdf(document: Document, company: Company) -> FilingFile:
    """A document that says the same as an earlier one is not rendered again."""
    return _queue(
        f"{document.title} {document.year}: {document.subject}",
        company=company,
        year=document.year,
        document=document.name,
        format="pdf",
        document_json=msgspec.json.encode(document).decode(),
    )


@transaction.atomic
def _queue(label: str, document_json: str = "", **wanted: Any) -> FilingFile:
    _forget_old_files()
    alike = FilingFile.objects.filter(document_json=document_json, **wanted)
    found = (alike if document_json else alike.filter(file="")).first()
    found = found or FilingFile.objects.create(
        label=label[:300], document_json=document_json, **wanted
    )
    if not found.file:
        enqueue(RENDER, found.pk, company_id=found.company_id, label=found.label)
    return found


def _forget_old_files() -> None:
    for old in FilingFile.objects.filter(requested_at__lt=timezone.now() - KEPT_FOR):
        old.file.delete(save=False)
        old.delete()


def render(file_id: int) -> None:
    wanted = FilingFile.objects.filter(pk=file_id, file="").first()
    if wanted is None:
        return
    made = _made(wanted)
    wanted.file.save(made.name, ContentFile(made.content), save=False)
    if not FilingFile.objects.filter(pk=file_id, file="").update(file=wanted.file.name):
        wanted.file.delete(save=False)  # Another worker was first.


def _made(wanted: FilingFile) -> files.Download:
    if wanted.document_json:
        document = msgspec.json.decode(wanted.document_json, type=Document)
        return files.document_download(document, wanted.format)
    filing, progress = files.filing_named(wanted.document), Progress(RENDER, wanted.pk)
    return files.downloads(
        filing,
        files.subjects_of(filing, wanted.company, wanted.year, wanted.ship),
        wanted.format,
        for_fleet=wanted.ship is None,
        report=lambda done, of: progress.report("Rendering", done, of, "ships"),
    )
