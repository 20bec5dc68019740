"""A real worker, except that it does not typeset its statements: each would take seconds."""

from celery.signals import worker_init

from fueleu.celery import app

__all__ = ["app"]


@worker_init.connect
def keep_the_html(**signal_arguments):
    from reports.statements import rendering

    rendering.html_to_pdf = lambda html, *more, **options: html.encode()
