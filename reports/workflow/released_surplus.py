"""A surplus that a released ship gave away is not there for the next holder of its number."""

from django.db.models import F, Q

from reports.models import Pool, ShipYear
from ships.models import OutsideTrade, Ship


def why_surplus_is_spent(ship: Ship, year: int) -> str:
    """A later year's gift counts too, because it may have been banked from this one."""
    released = Ship.objects.filter(imo=ship.imo, released_at__isnull=False).exclude(pk=ship.pk)
    pooled = ShipYear.objects.filter(
        year__gte=year,
        pooled__pool__state=Pool.State.VERIFIED,
        pooled__leaving_g__lt=F("pooled__entering_g"),
    )
    sold = OutsideTrade.objects.filter(
        year__gte=year, direction=OutsideTrade.Direction.SOLD, verified_on__isnull=False
    )
    if not released.filter(Q(years__in=pooled) | Q(trades__in=sold)).exists():
        return ""
    return (
        f"Surplus of IMO {ship.imo} was pooled before the administrator released the number, so "
        f"the surplus of {year} cannot be banked, pooled or sold again."
    )
