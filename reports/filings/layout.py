"""A document as the template takes it, and as a PDF."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from django.utils import timezone

from fueleu.web.pdf import html_to_pdf, pdf_html
from reports.filings.document import Cell, Document, Item, Part, Table


def _blocks(part: Part) -> Iterator[dict[str, Any]]:
    """Items that follow each other share one table."""
    for kind, run in groupby(part.entries, type):
        if kind is Item:
            yield {"rows": list(run)}
            continue
        for entry in run:
            if isinstance(entry, Table):
                yield {"table": entry, "columns": headings(entry.columns, entry.rows)}
            else:
                yield {"note": entry}


def headings(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> list[tuple[str, bool]]:
    """Each with whether it stands over numbers."""
    numeric = {at for row in rows for at, cell in enumerate(row) if cell.number is not None}
    return [(heading, at in numeric) for at, heading in enumerate(columns)]


def document_context(document: Document) -> dict[str, Any]:
    parts = [(part.title, list(_blocks(part))) for part in document.content.parts]
    return {"document": document, "parts": parts}


def document_html(document: Document) -> str:
    context = document_context(document) | {"in_pdf": True, "now": timezone.now()}
    return pdf_html("pdf/filing.html", context)


def document_pdf(document: Document) -> bytes:
    return html_to_pdf(document_html(document))
