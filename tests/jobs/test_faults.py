"""Work that is cut short, or that meets other work, is neither lost nor done twice."""

import signal
from threading import Event

import pytest
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from bunkering.imports.services import start_import
from bunkering.models import Import
from fueleu.jobs import runner
from fueleu.jobs.models import Job
from reports.models import Revision, ShipYear, Statement
from reports.results import recomputation
from reports.statements.service import request_ship_statement
from reports.workflow import review
from ships.models import LogEntry, Ship
from tests.support import records
from tests.support.figures import near, pdf_text
from tests.support.files import ENERGY_MJ, FILES
from tests.support.product import Product, eventually
from tests.support.records import ROOT
from tests.support.services import url_of_test_database
from tests.support.threads import together

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def killed_after(tmp_path):
    """Runs a real worker until SIGKILL ends it there. Returns the worker that then takes over."""
    product = Product(
        tmp_path,
        DATABASE_URL=url_of_test_database(),
        FUELEU_DATA_DIR=str(settings.DATA_DIR),
        FUELEU_JOB_LEASE_SECONDS="2",
    )

    def kill(function):
        for message in (settings.DATA_DIR / "queue").glob("*.msg"):
            message.unlink()  # So the sweep has to find the job, as after a broker's loss.
        Job.objects.update(due_at=timezone.now())
        with product.worker("tests.support.doomed_worker", DOOMED_AFTER=function) as worker:
            assert worker.wait(90) == -signal.SIGKILL
        assert Job.objects.filter(state=Job.State.RUNNING).count() == 1
        return product.worker()

    return kill


def all_done():
    return not Job.objects.exclude(state=Job.State.DONE).exists()


def test_sigkill_in_a_recomputation(killed_after, web, ship):
    records.voyage(ship)
    records.work()
    records.voyage(ship, "03-06", "03-09", ("ESBCN", "NLRTM"))
    successor = killed_after("reports.results.recomputation._compute_year")
    year = ShipYear.objects.get()
    assert (year.energy_mj, year.is_stale) == (100 * 40_500, True)
    assert "out of date" in web.get(year.get_absolute_url()).text
    with successor:
        eventually(all_done)
    year = ShipYear.objects.get()
    assert (year.energy_mj, year.is_stale) == (200 * 40_500, False)


def test_sigkill_in_an_import(killed_after, company, manager):
    uploads = [SimpleUploadedFile(name, text.encode()) for name, text in FILES.items()]
    start_import(company, uploads, by=manager, state=Import.State.WRITING)
    successor = killed_after("bunkering.imports.log_writer.LogWriter.write")
    assert not Ship.objects.exists()
    with successor:
        eventually(lambda: all_done() and ShipYear.objects.exists())
    assert (LogEntry.objects.count(), ShipYear.objects.get().energy_mj) == (3, near(ENERGY_MJ))


def test_sigkill_in_a_pdf(killed_after, ship, pango):
    records.whole_year(ship)
    records.work()
    request_ship_statement(ShipYear.objects.get())
    successor = killed_after("reports.statements.rendering.html_to_pdf")
    assert not Statement.objects.get().file
    with successor:
        eventually(all_done)
    assert ship.imo in pdf_text(Statement.objects.get().file.read())[0]


def test_two_workers_on_one_job(company, monkeypatch):
    done = []
    monkeypatch.setitem(runner._handlers, "test", done.append)
    job = Job.objects.create(company=company, kind="test", subject_id=7)
    together(*[lambda: runner.run(job.pk)] * 4)
    assert done == [7]


def test_two_people_saving_one_record(ship):
    records.voyage(ship)
    copies = [LogEntry.objects.get() for _ in range(2)]
    copies[0].distance_nm, copies[1].distance_nm = 100, 200
    outcomes = together(*(lambda copy=copy: records.save(copy) for copy in copies))
    [saved] = (one for one in outcomes if isinstance(one, LogEntry))
    [refused] = (one for one in outcomes if one is not saved)
    assert "Someone else changed" in refused.messages[0]
    assert LogEntry.objects.get().distance_nm == saved.distance_nm


@pytest.fixture
def edit_during(monkeypatch):
    """Doubles the fuel while another step has read the records and not yet finished."""

    def run(step):
        has_read, has_edited, real = Event(), Event(), recomputation.records_from
        entry = LogEntry.objects.get()
        [line] = entry.stored_parts()
        line.mass_t *= 2

        def slow(ship, first_year):
            found = real(ship, first_year)
            if not has_read.is_set():
                has_read.set()
                has_edited.wait(1)  # It times out, unless the ship's lock is broken.
            return found

        def edit():
            assert has_read.wait(30)
            records.save(entry, [line])
            has_edited.set()

        monkeypatch.setattr(recomputation, "records_from", slow)
        return together(step, edit)

    return run


def test_an_edit_during_a_recomputation(edit_during, ship):
    records.whole_year(ship)
    edit_during(lambda: runner.run(Job.objects.get().pk))
    assert Revision.objects.get().is_stale
    records.work()
    assert ShipYear.objects.get().energy_mj == 2000 * 40_500


def test_an_edit_during_a_submission(edit_during, ship):
    records.whole_year(ship)
    year = records.year_of(ship)
    submission, refusal = edit_during(lambda: review.submit(year, by=ROOT))
    assert isinstance(refusal, ValidationError)
    assert submission.assessment.result.energy_mj == 1000 * 40_500
    assert LogEntry.objects.get().fuel_lines.get().mass_t == 1000
