import io
from dataclasses import replace
from decimal import Decimal

import msgspec
import openpyxl
import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from bunkering.electricity_notes import notes_named_by
from bunkering.imports.undoing import undo_import
from bunkering.models import ShoreConnection
from fueleu.rules.vocabulary import Review
from reports.models import Submission
from reports.workflow import review
from ships.models import CoveredPort, MonitoringPlan, ZeroEmissionTechnology
from ships.services import review_evidence
from tests.support import records
from tests.support.figures import codes
from tests.support.records import ROOT, year_of

DETAILS = {
    "terminal": "T1",
    "connection_point": "P1",
    "meter": "M1",
    "supplier": "Test Power",
    "supplier_address": "1 Quay",
    "supplier_phone": "1",
    "supplier_email": "power@test.example",
    "supplier_representative": "Duty engineer",
    "ship_representative": "Chief engineer",
}
LOG = """imo,kind,from_port,to_port,start,end,from_purposes,to_purposes,shore_power_kwh,fuel,mass_t
{imo},stay,NLRTM,,{year}-01-01 00:00,{year}-01-04 00:00,cargo,,{kwh},mdo,1
{imo},voyage,NLRTM,GRPIR,{year}-01-04 00:00,{year}-07-01 00:00,cargo,cargo,,hfo,5000
{imo},stay,GRPIR,,{year}-07-01 00:00,{year}-07-04 00:00,cargo,,{kwh},mdo,1
{imo},voyage,GRPIR,NLRTM,{year}-07-04 00:00,{after}-01-01 00:00,cargo,cargo,,hfo,5000
"""
NOTES = """imo,number,port,start,end,energy_kwh
{imo},EDN-1,NLRTM,2025-01-01 01:00,2025-01-03 23:00,50000
{imo},EDN-12,GRPIR,2025-07-01 01:00,2025-07-03 23:00,50000
"""


def imported(ship, text, year=2025, kwh=50_000):
    content = text.format(imo=ship.imo, year=year, after=year + 1, kwh=kwh)
    batch = records.imported(ship.company, {"file.csv": content})
    assert not batch.errors
    return batch


def complete(web, ship, **data):
    ticked = {"do": "complete", "notes": [note.pk for note in ship.connections.all()]}
    return web.post(f"/ships/{ship.pk}/shore-power/complete/", ticked | data, follow=True).text


@pytest.fixture
def bare(ship):
    imported(ship, LOG)
    imported(ship, NOTES)
    return ship


@pytest.fixture
def noted(bare, web):
    complete(web, bare, shared_scan=records.scan(), **DETAILS)
    return bare


def test_bare_notes_block_until_one_form_completes_them(bare, web, api):
    with pytest.raises(ValidationError, match="supplier's address"):
        review.submit(year_of(bare), by=ROOT)
    first = bare.connections.get(number="EDN-1")
    answer = api.patch(f"/api/v1/shore-power/{first.pk}/", {"terminal": "Own"}, format="json")
    assert "scanned note" in answer.json()["lacks"]
    scans = [records.scan("edn_12 signed.pdf"), records.scan("EDN-1.pdf")]
    complete(web, bare, scans=scans, **DETAILS)
    assert [(n.terminal, n.document.filename) for n in bare.connections.reverse()] == [
        ("Own", "EDN-1.pdf"),
        ("T1", "edn_12_signed.pdf"),
    ]
    assert not review.submission_blockers(year_of(bare))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [("EDN-123.pdf", b"%PDF-", "does not have the number"), ("EDN-1.pdf", b"<p>", "Attach a PDF")],
)
def test_a_stray_scan_saves_nothing(bare, web, name, content, cause):
    assert cause in complete(web, bare, scans=[SimpleUploadedFile(name, content)], **DETAILS)
    assert not bare.connections.exclude(supplier="").exists()


@pytest.mark.parametrize(
    ("filename", "numbers"),
    [("EDN-7-1.pdf", ["EDN-7-1"]), ("edn 7.png", ["EDN-7"]), ("EDN-7 and EDN-8.pdf", [])],
)
def test_a_file_is_matched_by_one_whole_number(filename, numbers):
    notes = [ShoreConnection(number=number) for number in ("", "EDN-7", "EDN-7-1", "EDN-8")]
    assert [note.number for note in notes_named_by(filename, notes)] == numbers


def test_the_log_starts_the_form_and_the_template(ship, web):
    imported(ship, LOG)
    call = ship.stops.get(port="GRPIR")
    form = web.get(f"/ships/{ship.pk}/shore-power/add/?stop={call.pk}").context["form"]
    assert [form.initial[name] for name in ("port", "energy_kwh", "end")] == ["GRPIR", 50_000, None]
    content = web.get(f"/ships/{ship.pk}/shore-power/complete/?template").content
    assert openpyxl.load_workbook(io.BytesIO(content)).active.max_row == 3
    assert not records.imported(ship.company, {"notes.xlsx": content}).errors
    assert [note.energy_kwh for note in ship.connections.all()] == [50_000, 50_000]


def test_the_notes_to_complete_narrow_to_a_year_and_a_port(bare, web):
    imported(bare, "imo,port,start,energy_kwh\n{imo},NLRTM,2026-01-01 06:00,100")
    page = web.get(f"/ships/{bare.pk}/shore-power/complete/?year=2025&port=NLRTM")
    assert page.context["offered"] == [bare.connections.get(number="EDN-1").pk]


def test_importing_the_exported_list_keeps_the_verdicts(noted, web, verifier):
    review_evidence(noted.connections.first(), Review.ACCEPTED, "Seen", by=verifier)
    content = web.get(f"/ships/{noted.pk}/shore-power/?export=csv").content
    assert not records.imported(noted.company, {"notes.csv": content}).errors
    assert [note.review for note in noted.connections.all()] == ["accepted", "pending"]


def test_the_verifier_accepts_many_notes_at_once(noted, verifier, browser_of):
    submission = review.submit(year_of(noted), by=ROOT)
    with pytest.raises(ValidationError, match="still to accept or reject: 2"):
        review.verify(submission, by=verifier)
    desk, address = browser_of(verifier), f"/admin/reports/submission/{submission.pk}/change/"
    papers = desk.get(address).context["electricity_notes_to_judge"]
    desk.post(address, {"do": "accept", "record": papers}, format="multipart")
    review.verify(submission, by=verifier)
    assert year_of(noted).stage == "verified"


def test_a_rejection_needs_a_new_version_without_that_power(noted, verifier):
    submission = review.submit(year_of(noted), by=ROOT)
    reference = f"connection/{noted.connections.first().pk}"
    review.judge_evidence(submission, reference, Review.REJECTED, "Unreadable", by=verifier)
    assert "evidence-changed" in codes(year_of(noted).assessment)
    review.send_back(submission, "See the note", by=verifier)
    second = review.submit(year_of(noted), by=ROOT, reason="Without it")
    assert second.assessment.result.shore_power_mj == 50_000 * 3.6


def test_an_operator_never_writes_the_verdict(noted, verifier, api):
    def verdict():
        return noted.connections.get(number="EDN-1").review

    note = noted.connections.get(number="EDN-1")
    api.patch(f"/api/v1/shore-power/{note.pk}/", {"review": "accepted"}, format="json")
    imported(noted, "imo,start,energy_kwh,review\n{imo},2025-01-01 01:00,50000,accepted")
    assert verdict() == Review.PENDING
    review_evidence(note, Review.ACCEPTED, "", by=verifier)
    change = imported(noted, "imo,start,energy_kwh\n{imo},2025-01-01 01:00,50001")
    assert verdict() == Review.PENDING
    undo_import(change, by=ROOT)
    assert verdict() == Review.PENDING
    change = imported(noted, "imo,start,energy_kwh\n{imo},2025-01-01 01:00,50002")
    review_evidence(note, Review.REJECTED, "Unreadable", by=verifier)
    undo_import(change, by=ROOT)
    assert verdict() == Review.REJECTED


def test_a_year_submitted_before_notes_were_judged_stays_as_it_was(noted, verifier):
    submission = review.submit(year_of(noted), by=ROOT)
    frozen = submission.inputs.records
    unjudged = tuple(replace(one, paper=None) for one in frozen.connections)
    inputs = replace(submission.inputs, records=replace(frozen, connections=unjudged))
    Submission.objects.update(inputs_json=msgspec.json.encode(inputs).decode())
    noted.connections.update(document="")
    records.voyage(noted, "2026-01-02", "2026-01-05")
    review.verify(Submission.objects.get(), by=verifier)
    assert year_of(noted).stage == "verified"


def test_a_technology_counts_with_its_document_and_waits_for_a_verdict(
    company, verifier, set_clock
):
    set_clock("2031-01-15")
    ship = records.ship(company, ship_type="container-ship")
    CoveredPort.objects.create(port="NLRTM", basis="afir", source="Invented")
    records.save(MonitoringPlan(ship=ship, valid_from="2030-01-01", berth_demand_kw=2000))
    imported(ship, LOG, year=2030, kwh="")
    panels = ZeroEmissionTechnology(ship=ship, name="Panels", kind="wind-or-solar")
    panels.power_kw = Decimal(2000)
    call = ship.stops.get(arrival__year=2030, port="NLRTM")
    call.technology = records.save(panels)
    records.save(call)
    assert year_of(ship, 2030).assessment.berth.penalty_eur == 1.5 * 2000 * 72
    panels.document = records.scan()
    records.save(panels)
    submission = review.submit(year_of(ship, 2030), by=ROOT)
    assert submission.assessment.berth.penalty_eur == 0
    assert review.evidence_of(submission) == [panels]
    with pytest.raises(ValidationError, match="still to accept or reject: 1"):
        review.verify(submission, by=verifier)
    panels.document = ""
    with pytest.raises(ValidationError, match="locked"):
        records.save(panels)
