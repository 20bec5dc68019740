"""The whole file as one zip, which can be read without this installation."""

import io
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from fueleu.web.spreadsheets import workbook_bytes
from reports.exports.listings import year_sheets
from reports.models import Submission
from reports.verification.issued_documents import documents_of, pdf_of
from reports.verification.steps import Engagement, Step
from reports.workflow.review import evidence_of

YEARS_TO_KEEP = 5


def file_as_zip(engagement: Engagement, steps: Sequence[Step]) -> bytes:
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, member in dict(_members(engagement, steps)).items():
            archive.writestr(name, member if isinstance(member, bytes | str) else _read(member))
    return content.getvalue()


def _read(stored: Any) -> bytes:
    with stored.open("rb") as file:
        return file.read()


def _members(engagement: Engagement, steps: Sequence[Step]) -> Iterator[tuple[str, Any]]:
    last = engagement.submission
    sheets = {name: rows for step in steps for name, rows in step.sheets(engagement).items()}
    yield (
        "README.txt",
        (
            f"{engagement.file}, by {engagement.file.verifier}.\n"
            f"Keep it for at least {YEARS_TO_KEEP} years. It is not for the company.\n"
            "file.xlsx has each step. Each version has its records, results and reports.\n"
        ),
    )
    yield "file.xlsx", workbook_bytes(sheets | {"Queries": _queries(engagement)})
    for version in last.ship_year.submissions.filter(number__lte=last.number):
        yield from _version(version)
    papers = [(paper.scan.filename, paper.scan) for paper in evidence_of(last) if paper.scan]
    stored = [*papers, *(one for step in steps for one in step.documents(engagement))]
    for number, (name, file) in enumerate({f.name: (n, f) for n, f in stored}.values(), 1):
        yield f"documents/{number:03}-{PurePath(name).name}", file


def _version(version: Submission) -> Iterator[tuple[str, Any]]:
    folder = f"version-{version.number}"
    yield f"{folder}/inputs.json", version.inputs_json
    yield f"{folder}/results.json", version.result_json
    listings = year_sheets(version.identity, version.inputs, version.assessment)
    yield f"{folder}/listings.xlsx", workbook_bytes(listings)
    if report := getattr(version, "report", None):
        for name in documents_of(report):
            yield f"{folder}/verification-{name}.pdf", pdf_of(report, name)


def _queries(engagement: Engagement) -> list[Sequence[Any]]:
    columns = "subject", "question", "asked_by", "asked_at", "answer", "answered_by", "answered_at"
    headings = [name.replace("_", " ").capitalize() for name in columns]
    return [headings, *engagement.queries().values_list(*columns)]
