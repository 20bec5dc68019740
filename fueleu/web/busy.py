"""A wait for a lock has an end, and whoever meets it is asked to try again."""

import logging
import sqlite3
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.db import IntegrityError, OperationalError
from django.http import HttpRequest, HttpResponse
from psycopg import errors

from fueleu.web.refusals import refusal

logger = logging.getLogger(__name__)

RETRY_AFTER_SECONDS = 30
BUSY = "The database is busy with other work, such as a large import. Try again shortly."
TAKEN_MEANWHILE = "Someone else saved the same name or number at the same moment. Try again."


def limit_lock_waits(connection: Any, **signal: Any) -> None:
    """Receives `connection_created`. A pooler would refuse this as an option of connecting."""
    if connection.vendor == "postgresql":
        connection.connection.execute(f"SET lock_timeout = '{settings.LOCK_WAIT_SECONDS}s'")


def is_busy(error: BaseException) -> bool:
    if not isinstance(error, OperationalError):
        return False
    if isinstance(cause := error.__cause__, sqlite3.OperationalError):
        return cause.sqlite_errorname.startswith("SQLITE_BUSY")
    return isinstance(cause, errors.LockNotAvailable | errors.DeadlockDetected)


def is_taken_meanwhile(error: BaseException) -> bool:
    """On PostgreSQL two requests can both find a name free. SQLite's writers take turns."""
    return isinstance(error, IntegrityError) and isinstance(error.__cause__, errors.UniqueViolation)


class BusyDatabaseMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if is_taken_meanwhile(error):
            logger.warning("A write lost a race for a unique value.", exc_info=error)
            return refusal(request, TAKEN_MEANWHILE, HTTPStatus.CONFLICT)
        if not is_busy(error):
            return None
        response = refusal(request, BUSY, HTTPStatus.SERVICE_UNAVAILABLE, page="503.html")
        response["Retry-After"] = RETRY_AFTER_SECONDS
        return response
