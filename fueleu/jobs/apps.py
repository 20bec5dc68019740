import gc

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.utils.module_loading import autodiscover_modules

# Jobs make many small objects without reference cycles, so collecting garbage as often as Python
# does by default only costs time.
OBJECTS_BETWEEN_COLLECTIONS = 100_000


class JobsConfig(AppConfig):
    name = "fueleu.jobs"

    def ready(self) -> None:
        from fueleu.jobs.outbox import queue_mail
        from fueleu.web.busy import limit_lock_waits
        from fueleu.web.mail import mail_posted

        connection_created.connect(limit_lock_waits)
        mail_posted.connect(queue_mail)
        autodiscover_modules("tasks")
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
