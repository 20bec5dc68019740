"""E-mails between operators and verifiers, and the check on the text that they enter."""

from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse

from fueleu.web.characters import character_fault
from fueleu.web.mail import notify
from reports.models import ShipYear

LONGEST_TEXT = 5000


def tell_company(ship_year: ShipYear, subject: str, text: str, page: str = "review") -> None:
    path = reverse(f"ship-year-{page}", args=[ship_year.ship_id, ship_year.year])
    notify(ship_year.company.addresses(), f"{ship_year}: {subject}", text, path)


def tell_verifier(ship_year: ShipYear, subject: str, text: str, about: Any) -> None:
    if verifier := ship_year.company.verifier:
        notify(verifier.addresses(), f"{ship_year}: {subject}", text, admin_path(about))


def admin_path(record: Any) -> str:
    return reverse(f"admin:reports_{record._meta.model_name}_change", args=[record.pk])


def required_text(text: str, what: str) -> str:
    """The text, stripped. `what` names it in the refusal, as in "the reason"."""
    if not text.strip():
        raise ValidationError(f"Give {what}.")
    if len(text) > LONGEST_TEXT or character_fault(text):
        raise ValidationError(f"Give {what} as plain text of at most {LONGEST_TEXT:,} characters.")
    return text.strip()
