"""A change of records marks the ship's results stale and queues their recomputation."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Case, F, IntegerField, Q, QuerySet, When
from django.db.models.functions import Least

from fueleu.accounts.models import Company
from fueleu.jobs.queue import enqueue
from fueleu.rules.records import EARLIEST
from fueleu.web.locking import lock_rows, locked
from reports.models import Revision, ShipYear
from reports.results.reach import EVERY_YEAR, first_year_reached
from ships.models import Decision, Port, Ship

RECOMPUTE = "recompute"


def mark_stale(ship: Ship, first_year: int = EVERY_YEAR) -> None:
    """With every later year, because the stock of fuel and the ledger pass from one to the next."""
    reached = Case(
        When(changed=F("computed"), then=first_year),
        default=Least("first_year", first_year),
        output_field=IntegerField(),
    )
    if not Revision.objects.filter(ship=ship).update(changed=F("changed") + 1, first_year=reached):
        Revision.objects.create(ship_id=ship.pk, changed=1)
    enqueue(RECOMPUTE, ship.pk, company_id=ship.company_id, label=f"Compute {ship}")


@transaction.atomic
def mark_all_stale(ships: QuerySet[Ship]) -> None:
    for ship in locked(ships):
        mark_stale(ship)


def _ships_of(companies: Sequence[Company]) -> QuerySet[Ship]:
    """With those that they have handed over, whose earlier years remain theirs."""
    years = ShipYear.objects.filter(company__in=companies)
    return Ship.objects.filter(Q(company__in=companies) | Q(pk__in=years.values("ship")))


def lock_ships_of_companies(records: Sequence[Company], **signal: Any) -> None:
    """Before the write: a new name bars the commit of whoever is recomputing one of the ships."""
    lock_rows(_ships_of([company for company in records if company.pk]))


def on_records_changed(under: object, since: datetime = EARLIEST, **signal: Any) -> None:
    if isinstance(under, Ship):
        mark_stale(under, first_year_reached(under, since))
    elif isinstance(under, Company):
        mark_all_stale(_ships_of([under]))
    elif isinstance(under, Decision | Port):
        mark_all_stale(Ship.objects.all())


def after_upgrade(**signal: Any) -> None:
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        mark_all_stale(Ship.objects.filter(Revision.stale("revision__")))
