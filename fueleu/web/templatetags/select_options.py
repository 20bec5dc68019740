"""A select's options. Django renders two templates for each, and a ship has hundreds of stops."""

from collections.abc import Iterable
from html import escape
from typing import Any

from django import template
from django.forms.utils import flatatt
from django.utils.safestring import mark_safe

register = template.Library()

Option = dict[str, Any]


@register.simple_tag
def select_options(groups: Iterable[tuple[str | None, list[Option], int]]) -> str:
    """Every name, value and label is escaped."""
    return mark_safe("\n".join(_group(name, options) for name, options, _ in groups))


def _group(name: str | None, options: list[Option]) -> str:
    html = "\n".join(map(_option, options))
    return f'<optgroup label="{escape(str(name))}">{html}</optgroup>' if name else html


def _option(option: Option) -> str:
    value, label = escape(str(option["value"])), escape(str(option["label"]))
    attributes = flatatt(option["attrs"]) if option["attrs"] else ""
    return f'<option value="{value}"{attributes}>{label}</option>'
