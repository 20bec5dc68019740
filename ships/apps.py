from django.apps import AppConfig
from django.core import checks
from django.db.models.signals import post_migrate
from django.utils.module_loading import autodiscover_modules


class ShipsConfig(AppConfig):
    name = "ships"

    def ready(self) -> None:
        from ships.checks import check_record_kinds
        from ships.unlocode import load_ports_if_missing

        autodiscover_modules("record_kinds")
        checks.register(check_record_kinds, checks.Tags.models)
        post_migrate.connect(load_ports_if_missing, sender=self)
