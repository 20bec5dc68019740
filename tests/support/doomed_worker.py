"""A real worker that is killed as soon as the function named by DOOMED_AFTER returns."""

import os
import signal
from pkgutil import resolve_name

from celery.signals import worker_init

from fueleu.celery import app

__all__ = ["app"]


@worker_init.connect
def lay_the_trap(**signal_arguments):
    holder_name, _, name = os.environ["DOOMED_AFTER"].rpartition(".")
    holder = resolve_name(holder_name)
    real = getattr(holder, name)

    def fatal(*args, **kwargs):
        real(*args, **kwargs)
        os.kill(os.getpid(), signal.SIGKILL)

    setattr(holder, name, fatal)
