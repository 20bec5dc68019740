"""A change of records marks the ship's results stale and queues their recomputation."""

from typing import Any

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import F, Q, QuerySet

from fueleu.accounts.models import Company
from fueleu.jobs.queue import enqueue
from reports.models import Revision
from ships.models import Decision, Port, Ship

RECOMPUTE = "recompute"


def mark_stale(ship: Ship) -> None:
    """All of its years: a voyage, a fuel stock and a ledger each reach across New Year."""
    if not Revision.objects.filter(ship=ship).update(changed=F("changed") + 1):
        Revision.objects.create(ship_id=ship.pk, changed=1)
    enqueue(RECOMPUTE, ship.pk, company_id=ship.company_id, label=f"Compute {ship}")


@transaction.atomic
def mark_all_stale(ships: QuerySet[Ship]) -> None:
    for ship in ships.order_by("pk"):
        mark_stale(ship)


def on_records_changed(under: object, **signal: Any) -> None:
    if isinstance(under, Ship):
        mark_stale(under)
    elif isinstance(under, Company):
        mark_all_stale(
            Ship.objects.filter(Q(company=under) | Q(pk__in=under.ship_years.values("ship")))
        )
    elif isinstance(under, Decision | Port):
        mark_all_stale(Ship.objects.all())


def after_upgrade(**signal: Any) -> None:
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        mark_all_stale(Ship.objects.filter(Revision.stale("revision__")))
