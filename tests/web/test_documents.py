import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fueleu.rules.vocabulary import Review
from fueleu.web import documents
from ships.services import review_evidence
from tests.support import records
from tests.support.every_record import a_stop
from tests.support.figures import FAME, MDO, codes, near, pdf_text


def attach(api, note, file):
    data = {"component": note.components.get().pk, "proof": file}
    return api.post(f"/api/v1/delivery-notes/{note.pk}/proof/", data, format="multipart")


def test_a_file_is_served_only_to_those_who_may_see_its_record(
    api, ship, browser_of, rival, verifier
):
    address = attach(api, records.note(ship), records.scan("Důkaz.pdf")).json()["components"][0][
        "proof"
    ]
    for reader in (api, browser_of(verifier)):
        response = reader.get(address)
        assert response.getvalue().startswith(b"%PDF")
        assert response["Content-Disposition"].startswith("attachment")
    assert browser_of(rival).get(address).status_code == 404
    api.logout()
    assert api.get(address).status_code == 401


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("page.html", b"%PDF-", "PDF, PNG or JPEG"),
        ("scan.pdf", b"<script>", "PDF, PNG or JPEG"),
        ("scan.pdf", b"%PDF-" + bytes(2**20), "larger than 1 MB"),
    ],
    ids=["ending", "content", "size"],
)
def test_uploads_are_checked(api, ship, monkeypatch, name, content, cause):
    monkeypatch.setattr(documents, "LARGEST_DOCUMENT_MB", 1)
    assert cause in attach(api, records.note(ship), SimpleUploadedFile(name, content)).text


def test_a_proof_counts_until_it_is_rejected_and_is_reviewed_afresh_when_changed(
    api, ship, verifier
):
    note = records.note(ship, feedstock="annex-ix-b")
    records.voyage(ship, note=note)
    assert "proof-incomplete" in codes(records.figures(ship))

    review_evidence(note.components.get(), Review.REJECTED, "Unreadable", by=verifier)
    assert records.figures(ship).result.intensity == near(MDO)

    attach(api, note, records.scan())
    assert note.components.get().review == Review.PENDING
    assert records.figures(ship).result.intensity == near(FAME)
    assert "proof-incomplete" not in codes(records.figures(ship))


def test_the_verifier_gives_a_verdict_in_the_admin(client, ship, verifier):
    component = records.note(ship).components.get()
    client.force_login(verifier)
    action = {"action": "give_verdict", "_selected_action": component.pk}
    address = "/admin/bunkering/component/"
    assert "Say why" in client.post(address, action | {"verdict": "rejected"}).text
    client.post(address, action | {"verdict": "accepted"})
    component.refresh_from_db()
    assert component.review == Review.ACCEPTED


def test_the_form_for_the_port_is_filled_in_and_marked_unsigned(web, ship, pango):
    stop = a_stop(ship)
    [text] = pdf_text(web.get(f"/stops/{stop.pk}/certificate.pdf").content)
    for words in (
        "Unsigned",
        ship.imo,
        "Rotterdam (NLRTM)",
        "2025-06-01 08:00",
        "(d) No connection",
    ):
        assert words in text
    form = web.get(f"/ships/{ship.pk}/certificates/add/?stop={stop.pk}").context["form"]
    assert (form.initial["stop"], form.initial["arrival"]) == (stop.pk, stop.arrival)
