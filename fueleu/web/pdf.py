"""Renders templates to PDF. The renderer can read only the text that it is handed, and fonts."""

import io
import logging
import re
import string
import unicodedata
from contextlib import redirect_stdout
from functools import cache
from importlib.resources import files
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.template.loader import render_to_string

from fueleu.web.spreadsheets import attachment

PANGO_MISSING = (
    "PDFs need the Pango library, which is not installed. On Debian or Ubuntu: "
    "apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core. "
    "On Fedora: dnf install pango. On macOS: brew install pango."
)
CJK = re.compile("[\u2e80-\ud7ff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff]")
CJK_FONT_URL = "font:cjk"
CJK_FONT_FACE = f"@font-face {{ font-family: CJK; src: url({CJK_FONT_URL}); }}"
REPLACEMENT = "\N{REPLACEMENT CHARACTER}"
MORE_FONTS = "On Debian or Ubuntu: apt-get install fonts-noto-core fonts-noto-color-emoji."

logger = logging.getLogger(__name__)
# WeasyPrint warns at each place where a glyph is missing. `html_to_pdf` warns once.
logging.getLogger("weasyprint").addFilter(lambda record: ".notdef" not in str(record.msg))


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
    """A tagged PDF/A-3b file. A character that no installed font has prints as U+FFFD."""
    while True:
        pdf, missing = _rendered(html, attachments or {})
        # PDF/A forbids the empty box that a font draws for them.
        if not (unprintable := _characters_needing(missing, html)):
            return pdf
        listed = ", ".join(f"U+{ord(character):04X}" for character in sorted(unprintable))
        logger.warning("No font has %s, so the PDF shows U+FFFD instead. %s", listed, MORE_FONTS)
        html = html.translate(dict.fromkeys(map(ord, unprintable), REPLACEMENT))


def _characters_needing(glyphs: set[str], html: str) -> set[str]:
    """Some are drawn from the glyphs of their parts, as Thai's sara am is. Markup is left alone."""
    replaceable = set(html) - {*string.printable, REPLACEMENT}
    return {one for one in replaceable if glyphs & {one, *unicodedata.normalize("NFKD", one)}}


def _rendered(html: str, attachments: dict[str, bytes]) -> tuple[bytes, set[str]]:
    """The PDF, and the characters for which no font had a glyph."""
    weasyprint = load_weasyprint()

    class OwnFilesOnly(weasyprint.URLFetcher):  # type: ignore[name-defined]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url != CJK_FONT_URL:
                raise ValueError(f"A statement may not load {url}")
            font = files("noto_cjk_sans_otc") / "NotoSansCJK-Regular.ttc"
            return weasyprint.urls.URLFetcherResponse(url, font.read_bytes())

    attached = [
        weasyprint.Attachment(string=content, name=name, relationship="Data")
        for name, content in attachments.items()
    ]
    if CJK.search(html):  # The font is large, so it is loaded only when it is needed.
        html = html.replace("</style>", f"{CJK_FONT_FACE}</style>", 1)
    options = {"pdf_variant": "pdf/a-3b", "pdf_tags": True, "attachments": attached}
    document = weasyprint.HTML(string=html, url_fetcher=OwnFilesOnly()).render(**options)
    pdf = document.write_pdf(**options)
    return pdf, {chr(code) for font in document.fonts.values() for code in font.missing}


def pdf_response(template: str, context: dict[str, Any], filename: str) -> HttpResponse:
    try:
        return attachment(html_to_pdf(pdf_html(template, context)), filename, "application/pdf")
    except PangoMissing as error:
        return HttpResponse(str(error), "text/plain", status=503)
