"""Mails the list to each member who can act on it."""

from datetime import date

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse

from fueleu.accounts.models import ROLES_WITH, Company, User
from fueleu.web.mail import notify
from fueleu.web.scoping import Access
from reports.todo.listing import TodoList, todo_list
from reports.todo.task import counted

WEEKLY_MAIL = "weekly-mail"
ACTING_ROLES = ROLES_WITH[Access.EDIT]


def send_weekly_mails(monday: date) -> None:
    waiting = User.objects.filter(is_active=True, wants_weekly_mail=True).exclude(
        weekly_mail_monday__gte=monday
    )
    for user in waiting.filter(memberships__role__in=ACTING_ROLES).distinct():
        # By membership, because an administrator may edit every company.
        companies = Company.objects.filter(members__user=user, members__role__in=ACTING_ROLES)
        todo = todo_list(user, list(companies))
        # The mark and the mail are stored together, so a second run sends nothing twice.
        with transaction.atomic():
            if waiting.filter(pk=user.pk).update(weekly_mail_monday=monday) and todo.dated:
                _post(user, todo)


def _post(user: User, todo: TodoList) -> None:
    subject = f"{counted(len(todo.lines), 'thing')} to do"
    if todo.overdue:
        subject += f", {len(todo.overdue)} overdue"
    context = {"todo": todo, "site": settings.BASE_URL}
    text = render_to_string("reports/todo/weekly_mail.txt", context).strip()
    notify([user.email], subject, text, reverse("weekly-mail"))
