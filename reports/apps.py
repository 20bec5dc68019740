from django.apps import AppConfig
from django.db.models.signals import post_delete, post_migrate

from fueleu.sequences import reserve_ids_after_migrating


class ReportsConfig(AppConfig):
    name = "reports"
    verbose_name = "Compliance"

    def ready(self) -> None:
        from fueleu.accounts.models import Company
        from fueleu.web.records import records_locked
        from fueleu.web.writing import records_changed, records_changing
        from reports.results import staleness
        from reports.workflow import locks, outside
        from reports.workings import forget_workings
        from ships.models import OpeningPosition, OutsideTrade, Ship

        records_changing.connect(locks.refuse_writes_to_released_ships)
        records_changing.connect(locks.refuse_writes_dated_in_frozen_years)
        records_changing.connect(outside.guard_positions, sender=OpeningPosition)
        records_changing.connect(outside.guard_trades, sender=OutsideTrade)
        records_changed.connect(locks.refuse_changes_to_frozen_years)
        records_changed.connect(staleness.on_records_changed)
        records_locked.connect(staleness.lock_ships_of_companies, sender=Company)
        post_delete.connect(forget_workings, sender=Ship)
        post_migrate.connect(staleness.after_upgrade, sender=self)
        post_migrate.connect(reserve_ids_after_migrating, sender=self)
