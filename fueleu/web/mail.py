import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction

logger = logging.getLogger(__name__)
_held_back = ContextVar("mail_held_back", default=False)


@contextmanager
def mail_held_back() -> Iterator[None]:
    """Sends no mail inside the block. The demo uses it, because its people are invented."""
    token = _held_back.set(True)
    try:
        yield
    finally:
        _held_back.reset(token)


def notify(addresses: Iterable[str], subject: str, text: str, path: str) -> None:
    """Mails each address on its own once the change is stored. A failure is logged, not raised."""
    if _held_back.get():
        return
    subject = settings.ACCOUNT_EMAIL_SUBJECT_PREFIX + " ".join(subject.split())
    body = f"{text}\n\n{settings.BASE_URL}{path}\n"
    for address in sorted(set(addresses)):
        transaction.on_commit(partial(_send, subject, body, address))


def _send(subject: str, body: str, address: str) -> None:
    try:
        send_mail(subject, body, None, [address])
    except OSError:
        logger.exception("Could not send mail to %s", address)
