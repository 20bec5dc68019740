"""What a submitted year refuses, for every kind of record, and what it still allows."""

import subprocess
import sys
from datetime import date
from decimal import Decimal

import msgspec
import pytest
from django.core.exceptions import ValidationError

from bunkering.imports.undoing import undo_import
from bunkering.models import Debunkering, DeliveryNote, FuelLine
from fueleu.web.writing import delete_record
from reports.exports.listings import year_sheets
from reports.results.identity import Identity
from reports.results.recomputation import inputs_of
from reports.verification.versions import changes_since_last
from reports.workflow import handovers, review
from ships.models import Charter, LogEntry, OpeningPosition, Stop
from ships.registry import RECORD_KINDS
from tests.releases.conftest import RELEASES
from tests.releases.test_stored_data import unpack
from tests.support import records
from tests.support.every_record import SHIP_KINDS
from tests.support.figures import at, near
from tests.support.product import CHECKOUT, Product
from tests.support.records import ROOT, year_of

NOTES_CSV = "imo,number,delivered_at,fuel,mass_t\n{imo},{number},2025-02-01 08:00,hfo,40\n"


@pytest.fixture
def submit(ship, monkeypatch):
    """Submits 2025, whatever gaps the test's records leave in its log."""
    monkeypatch.setattr(review, "submission_blockers", lambda ship_year: [])
    records.voyage(ship, fuel="hfo", consumer=ship.consumers.first())
    return lambda: review.submit(year_of(ship), by=ROOT, reason="Corrected")


@pytest.fixture
def uncited(ship):
    return records.note(ship, "IDLE", fuel="hfo", delivered="12-15")


def locked():
    return pytest.raises(ValidationError, match="therefore locked")


# A position cannot share a year with a submission. test_outside.py has its locks.
KINDS_IN_A_YEAR = [kind for kind in SHIP_KINDS if kind.model is not OpeningPosition]


@pytest.mark.parametrize("step", ["add", "change", "delete"])
@pytest.mark.parametrize("kind", KINDS_IN_A_YEAR, ids=str)
def test_every_kind_is_locked_or_says_why_not(kind, step, api, ship, submit):
    address, body = f"/api/v1/{kind.endpoint}/", kind.body(ship)
    assert kind.change
    if step != "add":
        address += f"{api.post(address, body).json()['id']}/"
    submit()
    rows = list(kind.model.objects.values())
    send, data = {
        "add": (api.post, body),
        "change": (api.patch, kind.change),
        "delete": (api.delete, None),
    }[step]
    answer = send(address, data)
    is_locked = not RECORD_KINDS[kind.model].not_locked_because
    assert (answer.status_code == 400) == is_locked, answer.text
    assert ("therefore locked" in answer.text) == is_locked
    assert (list(kind.model.objects.values()) == rows) == is_locked


def test_a_consumer_that_burnt_fuel_keeps_its_class(ship, submit):
    submit()
    engine = ship.consumers.first()
    engine.kind = "boiler"
    with locked():
        records.save(engine)


def test_an_undeclared_kind_is_locked_whatever_its_dates(ship, submit, monkeypatch):
    submit()
    monkeypatch.setattr("reports.workflow.locks.RECORD_KINDS", {})
    with locked():
        records.save(
            Charter(ship=ship, charterer="C", start=at("2027-01-01"), end=at("2027-02-01"))
        )


def test_an_uncited_note_cannot_be_rescanned_or_moved_out_of_the_year(uncited, submit):
    submit()
    for name, value in (("document", records.scan()), ("delivered_at", at("2026-01-15"))):
        note = DeliveryNote.objects.get()
        setattr(note, name, value)
        with locked():
            records.save(note)


def test_a_later_note_cannot_be_back_dated_into_the_year(ship, submit):
    submit()
    note = records.note(ship, delivered="2026-01-01")
    note.delivered_at = at("12-31 23:59")
    with locked():
        records.save(note)


def test_an_uncited_note_is_locked_against_imports_and_their_undoing(ship, company, submit):
    def imported(number):
        return records.imported(company, {"n.csv": NOTES_CSV.format(imo=ship.imo, number=number)})

    batch = imported("A")
    submit()
    assert "therefore locked" in imported("B").errors[0]
    with locked():
        undo_import(batch, by=ROOT)
    assert ship.notes.get().number == "A"


def test_the_next_year_goes_on_with_the_stock_of_the_submitted_one(ship, uncited, submit):
    submit()
    records.voyage(ship, "2026-01-05", "2026-01-09", ("ESBCN", "NLRTM"), 60, note=uncited)
    records.save(Debunkering(ship=ship, note=uncited, at=at("2026-02-01"), mass_t=Decimal(10)))
    later = records.note(ship, "NEW", delivered="2026-01-01 06:00")
    later.supplier = "Another"
    delete_record(records.save(later), by=ROOT)
    assert [line.closing_t for line in year_of(ship, 2026).assessment.stock] == [100 - 60 - 10]


def test_a_new_version_lists_a_changed_note_that_no_line_cites(ship, uncited, submit):
    submit()
    review.reopen(year_of(ship), "A slip", by=ROOT)
    uncited.supplier = "Another"
    records.save(uncited)
    [change] = changes_since_last(submit()).records
    assert (change.how, change.record) == ("Changed", f"note/{uncited.pk}")


def test_a_note_that_an_earlier_release_let_change_blocks_no_other_edit(ship, uncited, submit):
    submit()
    DeliveryNote.objects.update(supplier="Another", version=2)
    Debunkering.objects.create(ship=ship, note=uncited, at=at("12-20"), mass_t=Decimal(10))
    records.note(ship, "NEW", delivered="2026-03-01")
    assert ship.notes.count() == 2


ADD_A_LATER_NOTE = """
from reports.models import Submission
from reports.models.review import FROZEN
from tests.support import records
ships = {one.ship_year.ship for one in Submission.objects.filter(state__in=FROZEN)}
assert ships
for ship in ships:
    records.note(ship, "LATER", delivered="2029-06-01")
"""


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_years_frozen_by_a_release_allow_work_in_later_years(release, tmp_path):
    unpack(release, tmp_path / "data")
    environment = Product(tmp_path, PYTHONPATH=str(CHECKOUT)).environment
    for command in (["migrate"], ["shell", "--command", ADD_A_LATER_NOTE]):
        arguments = [sys.executable, CHECKOUT / "manage.py", *command]
        done = subprocess.run(arguments, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


def test_a_sellers_year_holds_none_of_the_buyers_fuel(ship, company, manager, rival):
    records.save(Stop(ship=ship, port="NLRTM", departure=at("12-20"), purposes=["cargo"]))
    at_sea = LogEntry(ship=ship, start=at("12-20"), end=at("2026-01-01"))
    records.save(at_sea, [FuelLine(fuel="hfo", mass_t=Decimal(100))])
    offer = handovers.offer(ship, "Rival Shipping", date(2026, 1, 1), by=manager)
    handovers.accept(offer, by=rival)
    ship.refresh_from_db()
    note = records.note(ship, "BUYERS-NOTE", delivered="2026-02-01")
    onward = LogEntry(ship=ship, start=at("2026-01-01"), end=at("2026-02-10"))
    records.save(onward, [FuelLine(note=note, mass_t=Decimal(77))])
    records.save(Stop(ship=ship, port="USNYC", arrival=at("2026-02-10"), purposes=["cargo"]))

    sellers = year_of(ship)
    inputs = inputs_of(sellers)
    sheets = year_sheets(Identity.of(ship, company), inputs, sellers.assessment)
    assert "BUYERS-NOTE" not in str([list(rows) for rows in sheets.values()])
    assert b"BUYERS-NOTE" not in msgspec.json.encode(inputs)
    assert [entry.id for entry in inputs.records.entries] == [at_sea.pk]
    # The buyer's first call stays: a third-country port halves the voyage's 100 t of HFO.
    assert sellers.assessment.result.energy_mj == near(100 * 40_500 / 2)
