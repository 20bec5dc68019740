import gc

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules

# A job makes many small objects that hold no cycles. By default Python looks after every 700.
OBJECTS_BETWEEN_COLLECTIONS = 100_000


class JobsConfig(AppConfig):
    name = "fueleu.jobs"

    def ready(self) -> None:
        autodiscover_modules("tasks")
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
