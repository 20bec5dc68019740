from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AccountsConfig(AppConfig):
    name = "fueleu.accounts"
    verbose_name = "Companies and people"

    def ready(self) -> None:
        from fueleu.accounts.trail import add_to_trail
        from fueleu.accounts.trail_guard import guard_after_migrating
        from fueleu.web.writing import record_written

        record_written.connect(add_to_trail)
        post_migrate.connect(guard_after_migrating, sender=self)
