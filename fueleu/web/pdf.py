"""Renders templates to PDF. The renderer can read nothing but the text that it is handed."""

import io
from contextlib import redirect_stdout
from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header

PANGO_MISSING = (
    "PDFs need the Pango library, which is not installed. On Debian or Ubuntu: "
    "apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0. "
    "On Fedora: dnf install pango. On macOS: brew install pango."
)


class PangoMissing(Exception):
    def __init__(self) -> None:
        super().__init__(PANGO_MISSING)


def load_weasyprint() -> Any:
    """Imported late: it is slow to load, and all but PDFs work without it."""
    try:
        with redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise PangoMissing from error
    return weasyprint


@cache
def _styles() -> str:
    folder = settings.ASSET_DIR / "static"
    return "".join((folder / name).read_text("utf-8") for name in ("report.css", "print.css"))


def pdf_html(template: str, context: dict[str, Any]) -> str:
    return render_to_string(template, context | {"styles": _styles()})


def html_to_pdf(html: str, attachments: dict[str, bytes] | None = None) -> bytes:
    weasyprint = load_weasyprint()
    fetcher = weasyprint.URLFetcher(allowed_protocols=["data"])
    attached = [
        weasyprint.Attachment(string=content, name=name, relationship="Data")
        for name, content in (attachments or {}).items()
    ]
    document = weasyprint.HTML(string=html, url_fetcher=fetcher)
    return document.write_pdf(pdf_variant="pdf/a-3b", attachments=attached)


def attachment(content: bytes, filename: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def pdf_response(template: str, context: dict[str, Any], filename: str) -> HttpResponse:
    try:
        return attachment(html_to_pdf(pdf_html(template, context)), filename, "application/pdf")
    except PangoMissing as error:
        return HttpResponse(str(error), "text/plain", status=503)
