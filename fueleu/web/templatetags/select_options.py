"""A select's options. Django renders two templates for each, and a ship has hundreds of stops."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join

register = template.Library()

Option = dict[str, Any]


@register.simple_tag
def select_options(groups: Iterable[tuple[str | None, list[Option], int]]) -> str:
    return format_html_join("\n", "{}", ([_group(name, options)] for name, options, _ in groups))


def _group(name: str | None, options: list[Option]) -> str:
    parts = ((one["value"], flatatt(one["attrs"]), one["label"]) for one in options)
    html = format_html_join("\n", '<option value="{}"{}>{}</option>', parts)
    return format_html('<optgroup label="{}">{}</optgroup>', name, html) if name else html
