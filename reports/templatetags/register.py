from django import template
from django.db import models
from django.http import HttpRequest

register = template.Library()


@register.filter
def refused_text(request: HttpRequest, about: models.Model) -> str:
    """What was typed about this query or entry, when the page is shown again after a refusal."""
    is_its_form = request.POST.get("about") == f"{about._meta.model_name}/{about.pk}"
    return request.POST.get("text", "") if is_its_form else ""


@register.inclusion_tag("register/about.html")
def about_fields(about: models.Model) -> dict[str, object]:
    return {"pk": about.pk, "kind": about._meta.model_name}
