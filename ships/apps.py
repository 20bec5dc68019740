from django.apps import AppConfig
from django.db.models.signals import post_migrate


class ShipsConfig(AppConfig):
    name = "ships"

    def ready(self) -> None:
        from ships.unlocode import load_ports_if_missing

        post_migrate.connect(load_ports_if_missing, sender=self)
