"""Posts mail. Nothing is sent here: `fueleu.jobs.outbox` stores it, and a worker sends it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.conf import settings
from django.dispatch import Signal

BACKENDS_THAT_REACH_NO_ONE = [
    f"django.core.mail.backends.{name}.EmailBackend" for name in ("console", "dummy", "filebased")
]

mail_posted = Signal()
"""Sent in the transaction of the change that the mail tells of. Arguments: to, subject, body."""

_held_back = ContextVar("mail_held_back", default=False)


@contextmanager
def mail_held_back() -> Iterator[None]:
    """Sends no mail inside the block. The demo uses it, because its people are invented."""
    token = _held_back.set(True)
    try:
        yield
    finally:
        _held_back.reset(token)


def mail_is_delivered() -> bool:
    """False where mail only prints to the console, as it does until EMAIL_URL is set."""
    return settings.EMAIL_BACKEND not in BACKENDS_THAT_REACH_NO_ONE


def post_mail(to: str, subject: str, body: str) -> None:
    if not _held_back.get():
        mail_posted.send(None, to=to, subject=" ".join(subject.split()), body=body)


def notify(addresses: Iterable[str], subject: str, text: str, path: str) -> None:
    """Mails each address on its own, with a link to the page at `path`."""
    body = f"{text}\n\n{settings.BASE_URL}{path}\n"
    for address in sorted(set(addresses)):
        post_mail(address, settings.ACCOUNT_EMAIL_SUBJECT_PREFIX + subject, body)
