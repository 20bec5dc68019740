from django.apps import AppConfig


class BunkeringConfig(AppConfig):
    name = "bunkering"
    verbose_name = "Fuel and shore power"
