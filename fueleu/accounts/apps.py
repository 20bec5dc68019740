from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "fueleu.accounts"
    verbose_name = "Companies and people"

    def ready(self) -> None:
        from fueleu.accounts.trail import add_to_trail
        from fueleu.web.writing import record_written

        record_written.connect(add_to_trail)
