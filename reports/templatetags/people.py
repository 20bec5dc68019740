from typing import Any

from django import template

register = template.Library()


@register.simple_tag(takes_context=True)
def operator(context: Any, address: str) -> str:
    """Who acted for a company. A ship's next company is told only the company."""
    return context.get("former_people", {}).get(address, address)


@register.simple_tag(takes_context=True)
def decider(context: Any, version: Any) -> str:
    """A verification from outside is recorded by one of the operator's people."""
    if context.get("former_people") and hasattr(version, "outside_verification"):
        return operator(context, version.decided_by)
    return version.decided_by
