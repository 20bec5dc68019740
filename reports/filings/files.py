"""A filing as a file: for one subject, or for all of a company's ships."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.exceptions import ValidationError

from fueleu.accounts.models import Company
from fueleu.web.spreadsheets import XLSX
from reports.filings.document import Document
from reports.filings.filing import CompanyFiling, Filing
from reports.filings.layout import document_pdf
from reports.filings.registry import all_filings, filings_of_ship
from reports.filings.subjects import CompanySubject, ShipSubject, ships_reported_by
from reports.filings.workbook import workbook
from reports.results.reading import current_results
from ships.models import Ship

Subject = ShipSubject | CompanySubject
FORMATS = {"pdf": "PDF", "xlsx": "Excel"}


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes
    content_type: str


def filing_named(name: str) -> Filing[Any]:
    filings = all_filings()
    if name not in filings:
        raise ValidationError(f'There is no document "{name}". Use one of: {", ".join(filings)}.')
    return filings[name]


def formats_of(filing: Filing[Any]) -> dict[str, str]:
    return FORMATS | {extra.key: extra.label for extra in filing.extra_files}


def check_format(filing: Filing[Any], kind: str) -> None:
    if kind not in formats_of(filing):
        known = ", ".join(formats_of(filing))
        raise ValidationError(f'{filing.name} has no format "{kind}". Use one of: {known}.')


def subjects_of(
    filing: Filing[Any], company: Company, year: int, ship: Ship | None = None
) -> Sequence[Subject]:
    """What the company files it for: itself, one of its ships or all of them. Never empty."""
    if isinstance(filing, CompanyFiling) and ship:
        raise ValidationError(f"{filing.name} is the company's. Name the company, and no ship.")
    fleet = CompanySubject.current(company, year)
    found: Sequence[Subject]
    if isinstance(filing, CompanyFiling):
        found = [fleet] if filing.touches(fleet) else []
    else:
        ships = [one for one in fleet.ships if ship in (None, one.ship)]
        if ship and ship.company_id == company.pk and not ship.years.filter(year=year).exists():
            ships = [ShipSubject.current(ship, year)]
        found = [one for one in ships if filing.name in (f.name for f in filings_of_ship(one))]
    if not found:
        raise ValidationError(f"{ship or company} has no {filing.title} to file for {year}.")
    return found


def refreshed(subject: Subject) -> Subject:
    if isinstance(subject, CompanySubject):
        return CompanySubject.current(subject.company, subject.year)
    return ShipSubject.current(subject.ship, subject.year, subject.handover)


@contextmanager
def _current(subject: Subject) -> Iterator[Subject]:
    if isinstance(subject, CompanySubject):
        ships = ships_reported_by(subject.company, subject.year)
    else:
        ships = Ship.objects.filter(pk=subject.ship.pk)
    with current_results(ships):
        yield refreshed(subject)


def current_document(filing: Filing[Any], subject: Subject) -> Document:
    return current_documents([filing], subject)[0]


def current_documents(filings: Sequence[Filing[Any]], subject: Subject) -> list[Document]:
    with _current(subject) as current:
        return [filing.document(current) for filing in filings]


def file_stem(document: Document) -> str:
    return "-".join(filter(None, (document.name, document.imo, str(document.year))))


def document_download(document: Document, kind: str) -> Download:
    if kind == "pdf":
        return Download(f"{file_stem(document)}.pdf", document_pdf(document), "application/pdf")
    return Download(f"{file_stem(document)}.xlsx", workbook([document]), XLSX)


def download(filing: Filing[Any], subject: Subject, kind: str) -> Download:
    check_format(filing, kind)
    if kind in FORMATS:
        return document_download(current_document(filing, subject), kind)
    extra = next(one for one in filing.extra_files if one.key == kind)
    whose = subject.ship.imo if isinstance(subject, ShipSubject) else "company"
    with _current(subject) as current:
        content = extra.write(current)
    name = f"{filing.name}-{whose}-{subject.year}-{kind}.{extra.ending}"
    return Download(name, content, extra.content_type)


def downloads(
    filing: Filing[Any],
    subjects: Sequence[Subject],
    kind: str,
    *,
    for_fleet: bool,
    report: Callable[[int, int], None] = lambda done, of: None,
) -> Download:
    """Several ships share one workbook. Their other files come in a zip."""
    check_format(filing, kind)
    if len(subjects) == 1 and (not for_fleet or isinstance(filing, CompanyFiling)):
        return download(filing, subjects[0], kind)

    def in_turn() -> Iterator[Subject]:
        for done, subject in enumerate(subjects):
            report(done, len(subjects))
            yield subject

    stem = f"{filing.name}-fleet-{subjects[0].year}"
    if kind == "xlsx":
        documents = (current_document(filing, subject) for subject in in_turn())
        return Download(f"{stem}.xlsx", workbook(documents), XLSX)
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for subject in in_turn():
            one, handover = download(filing, subject, kind), getattr(subject, "handover", None)
            archive.writestr(
                f"until-{handover.day}-{one.name}" if handover else one.name, one.content
            )
    return Download(f"{stem}-{kind}.zip", content.getvalue(), "application/zip")
