import re
from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from bunkering.models import DeliveryNote, Import
from fueleu.accounts.models import Role
from fueleu.jobs.housekeeping import forget_what_has_expired
from fueleu.web import kept_uploads
from fueleu.web.models import KeptUpload
from tests.support import records

NOTE = {"number": "B1", "delivered_at": "2025-01-05T08:00"}
FUEL = {"fuel": "biodiesel", "mass_t": "30"}


def ticked(response):
    return dict(re.findall(r'name="(kept-[\w-]+)"\s+value="(\d+)"', response.text))


@pytest.fixture
def send(web, ship):
    def post(fuel=FUEL, **fields):
        data = NOTE | records.parts(fuel) | fields
        return web.post(f"/ships/{ship.pk}/delivery-notes/add/", data)

    return post


@pytest.fixture
def kept(send):
    fuel = FUEL | {"mass_t": "many", "proof": records.scan("proof.pdf")}
    return ticked(send(fuel, document=records.scan("note.pdf")))


def test_files_outlast_two_refusals_and_go_once_they_are_saved(send, kept):
    assert ticked(send(number="", **kept)) == kept
    paths = [row.file.name for row in KeptUpload.objects.all()]
    assert send(**kept).status_code == 302
    note = DeliveryNote.objects.get()
    proof = note.components.get().proof
    assert (note.document.filename, proof.filename) == ("note.pdf", "proof.pdf")
    assert proof.read() == records.scan().read()
    assert len(paths) == 2
    assert not any(map(default_storage.exists, paths))


def test_a_new_file_replaces_a_kept_one_and_an_unticked_one_is_left_out(send, kept):
    send(document=records.scan("better.pdf"), **{"kept-document": kept["kept-document"]})
    note = DeliveryNote.objects.get()
    assert (note.document.filename, bool(note.components.get().proof)) == ("better.pdf", False)


def test_only_their_sender_can_use_them(send, kept, web, company):
    assert web.get(f"/files/{KeptUpload.objects.first().file.name}").status_code == 404
    web.force_login(records.member(company, Role.EDITOR))
    refused = send(**kept).text
    assert "Choose it again" in refused
    assert "note.pdf" not in refused
    assert not DeliveryNote.objects.exists()


def test_they_expire_and_the_form_says_so(send, kept):
    path = KeptUpload.objects.first().file.name
    KeptUpload.objects.update(at=timezone.now() - timedelta(days=1))
    forget_what_has_expired()
    assert not default_storage.exists(path)
    assert send(**kept).text.count("has expired") == 2


def test_what_fails_the_checks_or_the_allowance_is_not_kept(send, monkeypatch):
    assert "not kept" in send(document=SimpleUploadedFile("note.pdf", b"text")).text
    monkeypatch.setattr(kept_uploads, "MOST_MB_FOR_A_USER", 0)
    assert "not kept" in send(number="", document=records.scan()).text
    assert not KeptUpload.objects.exists()


def test_a_large_file_is_kept_when_the_write_itself_is_refused(send, settings):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 1
    refused = send(blend_mass_t="100", document=records.scan())
    assert send(**ticked(refused)).status_code == 302
    assert DeliveryNote.objects.get().document.read() == records.scan().read()


def test_an_import_keeps_its_files(web, company):
    refused = web.post(
        reverse("imports"), {"company": "", "uploads": SimpleUploadedFile("ships.csv", b"imo,name")}
    )
    web.post(reverse("imports"), {"company": company.pk} | ticked(refused))
    assert [file.name for file in Import.objects.get().files.all()] == ["ships.csv"]
    assert not KeptUpload.objects.exists()
