"""Frees an IMO number that the wrong company took, so that the right one can register it.

The released ship stays where it is, with all that was recorded, and takes no further part. The
right company starts a ship of its own, so nothing passes between the two.
"""

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone

from fueleu.accounts.models import Company, User
from fueleu.accounts.trail import note_in_trail
from fueleu.web.mail import notify
from reports.results.recomputation import refresh
from reports.workflow.notifications import required_text
from ships.models import Ship


@transaction.atomic
def release_imo_number(ship: Ship, reason: str, *, by: User) -> None:
    if not by.is_superuser:
        raise PermissionDenied("Only an administrator can release an IMO number.")
    reason = required_text(reason, "the reason")
    ship.lock()
    ship.refresh_from_db()
    if ship.released_at:
        raise ValidationError(f"IMO {ship.imo} is released from {ship.company} already.")
    Ship.objects.filter(pk=ship.pk).update(released_at=timezone.now(), version=F("version") + 1)
    ship.refresh_from_db()
    note_in_trail(ship, "IMO number released", by, imo=ship.imo, reason=reason)
    refresh(ship)
    concerned = Company.objects.filter(Q(ships=ship) | Q(ship_years__ship=ship)).distinct()
    notify(
        [address for company in concerned for address in company.addresses()],
        f"{ship}: IMO number released",
        f"{ship.why_released} The reason: {reason}",
        reverse("ship-years", args=[ship.pk]),
    )
