"""A filing's cells. They are tags because a year's legs are too many for an included template."""

from collections.abc import Iterable
from urllib.parse import urlencode

from django import template
from django.template.defaultfilters import linebreaksbr
from django.utils.html import format_html, format_html_join
from msgspec.structs import replace

from reports.filings.document import Cell, Leg

register = template.Library()


@register.simple_tag(takes_context=True)
def filing_cell(context: template.Context, cell: Cell) -> str:
    if cell.lack:
        return format_html('<strong class="missing">{}</strong>', cell.shown)
    address = f"?{urlencode({'line': cell.line})}#legs" if cell.line else cell.path
    if address and not context.get("in_pdf"):
        return format_html('<a href="{}">{}</a>', address, cell.shown)
    return linebreaksbr(cell.shown, autoescape=True)


@register.simple_tag(takes_context=True)
def filing_cells(context: template.Context, cells: Iterable[Cell]) -> str:
    values = ((_style(cell), filing_cell(context, cell)) for cell in cells)
    return format_html_join("", '<td class="{}">{}</td>', values)


@register.simple_tag(takes_context=True)
def filing_leg(context: template.Context, leg: Leg) -> str:
    """Its first cell links to its page."""
    first, *others = leg.cells
    return filing_cells(context, [replace(first, path=leg.path or first.path), *others])


def _style(cell: Cell) -> str:
    return "number" if cell.number is not None else "time" if cell.time or cell.day else "text"
