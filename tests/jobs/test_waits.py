"""A wait for a lock has an end, and long work makes nobody wait."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from io import BytesIO
from threading import Event

import pytest
from django.db import connection, transaction
from django.utils import timezone

from fueleu import backups
from fueleu.jobs import runner
from fueleu.jobs.models import Job
from fueleu.web.locking import lock
from reports.filings import files
from reports.models import ShipYear
from reports.planning import service as planning
from reports.planning.prices import Prices
from reports.statements import rendering
from reports.statements.service import request_fleet_statement
from ships.models import Ship
from tests.support import records
from tests.support.product import CHECKOUT


def stop_waiting_for_locks():
    sqlite = connection.vendor == "sqlite"
    connection.cursor().execute("PRAGMA busy_timeout = 20" if sqlite else "SET lock_timeout = 20")


def in_another_thread(threads, step):
    def run():
        try:
            return step()
        finally:
            connection.close()

    return threads.submit(run)


@contextmanager
def held_by_another(ship):
    """As an import holds it."""
    is_held, may_end = Event(), Event()

    def hold():
        with transaction.atomic():
            lock(ship)
            is_held.set()
            may_end.wait(120)

    with ThreadPoolExecutor(1) as threads:
        in_another_thread(threads, hold)
        assert is_held.wait(60)
        stop_waiting_for_locks()
        try:
            yield
        finally:
            may_end.set()
            connection.close()


def test_a_busy_database_refuses_writes_clearly_and_is_still_read(transactional_db, ship, api):
    records.whole_year(ship)
    year = records.year_of(ship)
    with held_by_another(ship):
        by_api = api.patch(f"/api/v1/ships/{ship.pk}/", {"name": "Renamed"})
        by_page = api.post(f"/ships/{ship.pk}/2025/review/", {"do": "submit"}, format="multipart")
        for page in ("voyages/", "listings.xlsx", "filings/fueleu-report/"):
            assert api.get(f"/ships/{ship.pk}/2025/{page}").status_code == 200, page
        assert api.get(f"/api/v1/ship-years/{year.pk}/report/").status_code == 200
    for answer in (by_api, by_page):
        assert (answer.status_code, answer["Retry-After"]) == (503, "30")
    assert "Try again" in by_api.json()["detail"]
    assert "<h1>Please try again</h1>" in by_page.text
    assert api.patch(f"/api/v1/ships/{ship.pk}/", {"name": "Renamed"}).status_code == 200


def test_a_job_that_meets_a_busy_database_runs_later(transactional_db, ship, monkeypatch):
    records.whole_year(ship)
    job, recompute = Job.objects.get(), runner._handlers["recompute"]

    def meeting_a_lock(ship_id):
        with held_by_another(ship):
            recompute(ship_id)

    with held_by_another(ship):  # On SQLite it cannot even be claimed.
        runner.run(job.pk)
    with monkeypatch.context() as patch:
        patch.setitem(runner._handlers, "recompute", meeting_a_lock)
        for _ in range(runner.MAX_ATTEMPTS + 1):
            Job.objects.update(due_at=timezone.now())
            runner.run(job.pk)
    assert not ShipYear.objects.exists()
    Job.objects.update(due_at=timezone.now())
    runner.run(job.pk)
    assert (Job.objects.get().state, ShipYear.objects.count()) == (Job.State.DONE, 1)


def test_long_work_holds_no_lock(transactional_db, ship, api, monkeypatch, pango):
    records.whole_year(ship)
    records.work()
    saved_during = []

    def save_meanwhile(owner, name):
        real = getattr(owner, name)

        def save():
            stop_waiting_for_locks()
            with transaction.atomic():
                lock(ship.company, ship)
                Ship.objects.update(call_sign=name[:10])

        def watched(*arguments, **more):
            with ThreadPoolExecutor(1) as threads:
                in_another_thread(threads, save).result()
            saved_during.append(name)
            return real(*arguments, **more)

        monkeypatch.setattr(owner, name, watched)
        return name

    steps = [
        save_meanwhile(files, "refreshed"),
        save_meanwhile(rendering, "fleet_draft"),
        save_meanwhile(rendering, "html_to_pdf"),
        save_meanwhile(planning, "cheapest_plan"),
        save_meanwhile(backups, "last_ids"),
    ]
    api.get(f"/ships/{ship.pk}/2025/filings/fueleu-report/")
    request_fleet_statement(ship.company, 2025, "fleet")
    planning.request_plan(ship.company, 2025, Prices(), by=records.ROOT)
    records.work()
    backups.write_backup(BytesIO())
    assert saved_during == steps


def test_only_one_module_locks_rows():
    sources = (
        p
        for app in ("fueleu", "ships", "bunkering", "reports")
        for p in (CHECKOUT / app).rglob("*.py")
    )
    locking = [path.name for path in sources if "select_for_update" in path.read_text("utf-8")]
    assert locking == ["locking.py"]


def test_the_loser_of_a_race_for_an_imo_number_is_told(ship, api, monkeypatch):
    if connection.vendor == "sqlite":
        pytest.skip("SQLite's writers take turns, so its checks see every ship.")
    # Stands for checks that ran just before the other request committed.
    monkeypatch.setattr(Ship, "clean", lambda self: None)
    monkeypatch.setattr(Ship, "validate_unique", lambda self, exclude=None: None)
    same = {"imo": ship.imo, "name": "Twin", "ship_type": ship.ship_type, "flag": ship.flag}
    same |= {"company": ship.company_id, "gross_tonnage": 9000}

    response = api.post("/api/v1/ships/", same, format="json")

    assert response.status_code == 409
    assert "same name or number" in response.json()["detail"]
    assert Ship.objects.count() == 1
