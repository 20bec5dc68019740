"""The year of a handover goes to the new company with the versions that the old one submitted."""

from typing import Any

from fueleu.accounts.models import Membership, TrailEntry
from reports.models import Handover


def former_people(reader: Any, **of_ship: int) -> dict[str, str]:
    """The address of each who acted on the reader's ships for a former company, with its name."""
    own = reader.companies()
    handovers = Handover.objects.filter(state=Handover.State.DONE, ship__company__in=own, **of_ship)
    steps = TrailEntry.objects.filter(
        kind__startswith="reports.",
        ship_id__in=handovers.values("ship"),
        company__in=handovers.exclude(giver__in=own).values("giver"),
    ).exclude(by__in=Membership.objects.filter(company__in=own).values("user__email"))
    return dict(steps.order_by().values_list("by", "company__name").distinct())
