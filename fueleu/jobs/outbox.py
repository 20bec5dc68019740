"""Each mail is a job, so no request waits for the mail server and a refusal is tried again."""

from typing import Any

from django.core.mail import send_mail
from django.db import transaction

from fueleu.jobs.models import Mail
from fueleu.jobs.queue import enqueue
from fueleu.jobs.runner import TryLater

SEND_MAIL = "send-mail"


@transaction.atomic
def queue_mail(to: str, subject: str, body: str, **signal: Any) -> None:
    """Receives the `mail_posted` signal."""
    mail = Mail.objects.create(to=to, subject=subject, body=body)
    enqueue(SEND_MAIL, mail.pk, company_id=None, label=str(mail))


def send(mail_id: int) -> None:
    mail = Mail.objects.filter(pk=mail_id).first()
    if mail is None:
        return
    try:
        send_mail(mail.subject, mail.body, None, [mail.to])
    except OSError as error:  # Time-outs and all of smtplib's errors are among these.
        raise TryLater(f"The mail server did not take it: {error}") from error
    mail.delete()
