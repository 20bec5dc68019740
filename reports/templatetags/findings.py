from django import template
from django.urls import reverse

register = template.Library()

MODELS = {
    "stop": "ships_stop",
    "entry": "ships_logentry",
    "test": "ships_emissiontest",
    "certificate": "ships_exemptioncertificate",
    "note": "bunkering_deliverynote",
    "connection": "bunkering_shoreconnection",
}


@register.simple_tag(takes_context=True)
def record_url(context: template.Context, record: str) -> str:
    """The page of a record that a result names as "kind/id"; in the admin, its admin page."""
    kind, _, pk = record.partition("/")
    if context.get("in_admin"):
        return reverse(f"admin:{MODELS[kind]}_change", args=[pk])
    return reverse(f"{MODELS[kind].partition('_')[2]}-detail", args=[pk])
