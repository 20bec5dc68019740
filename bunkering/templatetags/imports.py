import re

from django import template

from ships.ports import port_label

register = template.Library()
register.filter("port", port_label)


@register.filter
def without_flags(message: str) -> str:
    """A message names the command's flag that answers it, which a page has a field for."""
    return re.sub(r" \(--[a-z-]+\)", "", message)
