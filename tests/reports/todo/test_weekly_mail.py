from datetime import date

import pytest

from fueleu.accounts.models import Role
from fueleu.jobs.models import Job
from fueleu.jobs.weekly import start_weekly_jobs
from reports.todo.weekly_mail import WEEKLY_MAIL, send_weekly_mails
from tests.support import records

MONDAY = date(2026, 1, 19)


@pytest.fixture
def work_to_do(company, set_clock):
    set_clock("2026-01-18")
    records.whole_year(records.ship(company, name="Salt & Spray"))
    records.work()


def test_it_goes_once_a_week_however_often_workers_look(work_to_do, manager, mails, set_clock):
    def workers_look_on(day):
        set_clock(day)
        start_weekly_jobs()
        start_weekly_jobs()
        return mails_of_the_worker()

    def mails_of_the_worker():
        return mails(records.work)

    assert workers_look_on("2026-01-18") == []
    assert workers_look_on("2026-01-19") == [manager.email]
    assert workers_look_on("2026-01-25") == []
    assert mails(lambda: send_weekly_mails(MONDAY)) == []
    assert workers_look_on("2026-02-11") == [manager.email]
    assert Job.objects.filter(kind=WEEKLY_MAIL).count() == 2


def test_it_has_the_list_and_goes_only_to_those_who_can_act(
    work_to_do, company, web, rival, administrator, mails, mailoutbox
):
    editor = records.member(company, Role.EDITOR)
    records.member(company, Role.VIEWER)
    web.post("/accounts/weekly-mail/", {})
    assert mails(lambda: send_weekly_mails(MONDAY)) == [editor.email]
    body = mailoutbox[0].body
    assert "Submit 2025 to the verifier\nDue in 13 days" in body
    assert (
        f"Salt & Spray: http://127.0.0.1:8000/ships/{company.ships.get().pk}/2025/review/" in body
    )
    assert body.endswith("/accounts/weekly-mail/\n")
