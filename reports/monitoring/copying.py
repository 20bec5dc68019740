"""How what is written for one ship reaches a sister ship, or a buyer."""

from django.core.exceptions import ValidationError
from django.db import transaction

from fueleu.accounts.models import User
from fueleu.web.scoping import Access
from fueleu.web.writing import save_record
from reports.models import Handover, PlanTable
from reports.monitoring.tables import plan_tables
from ships.models import FuelConsumer, Ship

# Not the serial number or the year, in which sisters differ, nor anything that feeds a figure.
SHARED_BY_SISTERS = ("monitoring_methods", "uncertainty_percent", "sfoc", "possible_fuels")
# It holds the owner's tax number, and a sister or a buyer may have another owner.
SHIP_AND_OWNER = "B.1"


@transaction.atomic
def copy_from_sister(ship: Ship, sister: Ship, *, by: User) -> None:
    """Fills what the ship's plan leaves empty, and overwrites nothing."""
    ship.require(by, Access.EDIT)
    if sister.company_id != ship.company_id or sister == ship:
        raise ValidationError("Choose another ship of the same company.")
    tables = PlanTable.objects.filter(company=ship.company_id)
    taken = tables.filter(ship=ship).values_list("number", flat=True)
    copies = [
        PlanTable(
            company=ship.company,
            ship=ship,
            number=table.number,
            rows=table.rows,
            not_applicable=table.not_applicable,
        )
        for table in tables.filter(ship=sister).exclude(number__in=[*taken, SHIP_AND_OWNER])
    ]
    consumers = _described_like(ship, sister)
    if not (copies or consumers):
        raise ValidationError(f"{sister} has nothing of its own that this plan lacks.")
    for record in (*copies, *consumers):
        save_record(record, by=by)


def _described_like(ship: Ship, sister: Ship) -> list[FuelConsumer]:
    """The consumers that gain something from the sister's of the same name and role."""
    twins = {(one.name.casefold(), one.role): one for one in sister.consumers.all()}
    changed = []
    for consumer in ship.consumers.all():
        twin = twins.get((consumer.name.casefold(), consumer.role))
        names = [name for name in SHARED_BY_SISTERS if twin and getattr(twin, name)]
        if empty := [name for name in names if not getattr(consumer, name)]:
            for name in empty:
                setattr(consumer, name, getattr(twin, name))
            changed.append(consumer)
    return changed


def hand_over_equipment_tables(handover: Handover) -> None:
    """The seller keeps its procedures, its overrides of them, and the versions that quote them."""
    numbers = [table.number for table in plan_tables().values() if table.of_the_ship]
    tables = PlanTable.objects.filter(ship=handover.ship_id, number__in=numbers)
    tables.exclude(number=SHIP_AND_OWNER).update(company=handover.taker)
