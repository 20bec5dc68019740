import io
from decimal import Decimal
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from django.core.exceptions import ValidationError

from bunkering.imports import limits
from bunkering.imports.undoing import undo_import
from bunkering.models import Component, DeliveryNote, Import
from fueleu.rules.vocabulary import Review
from reports.workflow import review
from ships.models import LogEntry, Ship
from ships.services import review_evidence
from tests.support import records
from tests.support.every_record import SHIP_KINDS
from tests.support.figures import codes, near
from tests.support.files import BUNKERS, ENERGY_MJ, FILES, IMO, LOG, SHIPS
from tests.support.records import ROOT, figures, imported


def test_undoing_takes_away_what_was_added(web, company):
    batch = imported(company, FILES)
    records.work()
    web.post(batch.get_absolute_url(), {"do": "undo"})
    records.work()
    assert Import.objects.get().state == Import.State.UNDONE
    assert Ship.objects.count() == DeliveryNote.objects.count() == 0


@pytest.mark.parametrize("kind", SHIP_KINDS, ids=str)
def test_undoing_removes_every_kind_that_came_from_the_file(kind, api, company):
    """Stamped as the journal stamps it, so that kinds with no reader yet are covered too."""
    batch = imported(company, FILES)
    ship = Ship.objects.get()
    body = kind.body(ship) | ({"number": "B2"} if kind.model is DeliveryNote else {})
    assert api.post(f"/api/v1/{kind.endpoint}/", body).status_code == 201
    for other in SHIP_KINDS:
        typed = other.model.objects.filter(ship=ship, source_file_id=None)
        typed.update(source_file_id=batch.files.first().pk)
    undo_import(batch, by=ROOT)
    assert not kind.model.objects.exists()
    assert not Ship.objects.exists()


def test_undoing_removes_every_kind_that_the_readers_import(company):
    files = {
        "ships.csv": SHIPS.replace("imo,", "imo,berth_demand_kw,").replace(IMO, f"{IMO},900"),
        "bunkers.csv": BUNKERS + f"{IMO},B1,2025-03-20,10:00,ITGOA,Blend,-10,,,,\n",
        "power.csv": f"imo,port,start,energy_kwh\n{IMO},DEHAM,2025-03-02 09:00,900\n",
        "periods.csv": f"imo,reason,start,end\n{IMO},scrapped,2025-10-01 00:00,\n",
        "positions.csv": f"imo,year,penalty_years\n{IMO},2025,0\n",
        "trades.csv": f"imo,year,direction,amount_t,pool_name\n{IMO},2025,bought,10,Pool\n",
        "certificates.csv": (
            "imo,arrival,call_sign,terminal,authority_name,authority_phone,authority_email,"
            f"issued_on,ground\n{IMO},2025-03-02 08:00,9HA1,T1,Port,1,port@test.example,"
            "2025-03-03,safety\n"
        ),
    }
    batch = imported(company, FILES | files)
    absent = {str(kind) for kind in SHIP_KINDS if not kind.model.objects.exists()}
    assert absent == {"charters", "emission-factors", "technologies"}, batch.errors
    undo_import(batch, by=ROOT)
    assert not any(kind.model.objects.exists() for kind in SHIP_KINDS)


OTHER_E_VALUE = BUNKERS.replace("14.9", "15.9")
OTHER_PORT = BUNKERS.replace("NLRTM", "DEHAM")
ACCEPTED, PENDING, REJECTED = Review.ACCEPTED, Review.PENDING, Review.REJECTED


@pytest.mark.parametrize(
    ("before", "correction", "since", "after_undo"),
    [
        (ACCEPTED, OTHER_E_VALUE, REJECTED, REJECTED),
        (ACCEPTED, OTHER_PORT, REJECTED, REJECTED),
        (ACCEPTED, OTHER_E_VALUE, None, PENDING),
        (None, OTHER_E_VALUE, ACCEPTED, PENDING),
        (None, OTHER_PORT, ACCEPTED, ACCEPTED),
        (REJECTED, OTHER_E_VALUE, ACCEPTED, REJECTED),
        (REJECTED, OTHER_PORT, ACCEPTED, ACCEPTED),
    ],
    ids=lambda value: {OTHER_E_VALUE: "proof", OTHER_PORT: "port"}.get(value),
)
def test_undoing_never_grants_an_acceptance_or_lifts_a_rejection(
    company, verifier, before, correction, since, after_undo
):
    def judge(verdict):
        if verdict:
            review_evidence(Component.objects.get(fuel="biodiesel"), verdict, "So", by=verifier)

    imported(company, FILES)
    judge(before)
    batch = imported(company, {"bunkers.csv": correction})
    judge(since)
    undo_import(batch, by=ROOT)
    proof = Component.objects.get(fuel="biodiesel")
    assert (proof.e, proof.note.port) == (Decimal("14.9"), "NLRTM")
    assert proof.review == after_undo
    assert ("fossil-fallback" in codes(figures(IMO))) == (after_undo is REJECTED)


def test_undoing_brings_back_what_was_changed(company):
    first = imported(company, FILES)
    changes = {"log.csv": LOG.replace("20.25", "50"), "ships.csv": SHIPS.replace("Céfiro", "New")}
    second = imported(company, changes)
    with pytest.raises(ValidationError, match="Undo that one first"):
        undo_import(first, by=ROOT)
    undo_import(second, by=ROOT)
    assert (figures(IMO).result.energy_mj, Ship.objects.get().name) == (near(ENERGY_MJ), "Céfiro")
    undo_import(first, by=ROOT)
    assert not Ship.objects.exists()


def test_a_later_edit_is_never_undone_with_the_import(company):
    batch = imported(company, FILES)
    entry = LogEntry.objects.first()
    entry.distance_nm = 1
    records.save(entry)
    with pytest.raises(ValidationError, match=r"the log entry .* of Céfiro has been changed"):
        undo_import(batch, by=ROOT)
    assert LogEntry.objects.count() == 3


def test_a_submitted_year_holds_against_an_undo(company):
    batch = imported(company, records.fleet_files())
    review.submit(records.year_of(Ship.objects.get(imo="1943663")), by=ROOT)
    with pytest.raises(ValidationError, match="2025"):
        undo_import(batch, by=ROOT)
    assert Ship.objects.count() == 4


@pytest.mark.parametrize(
    ("limit", "error"), [("MOST_ROWS", "more than 3 rows"), ("MOST_CELLS", "more than 3 cells")]
)
def test_too_large_a_table_is_refused(company, monkeypatch, limit, error):
    monkeypatch.setattr(limits, limit, 3)
    assert error in imported(company, {"log.csv": LOG}).errors[0]


def test_too_large_a_file_is_refused_before_it_is_stored(company, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_FILE_MB", 1)
    with pytest.raises(ValidationError, match="larger than 1 MB"):
        imported(company, {"log.csv": LOG * 3000})
    assert not Import.objects.exists()


def test_a_workbook_is_measured_before_it_is_unpacked(company, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_UNPACKED_MB", 1)
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2**21)
    assert "1 MB" in imported(company, {"log.xlsx": content.getvalue()}).errors[0]
