import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from reports.workflow import review
from tests.support import records


def scan(name, *colours):
    first, *more = (Image.new("RGB", (60, 80), colour) for colour in colours)
    content, kind = io.BytesIO(), name.rpartition(".")[2]
    first.save(content, kind, save_all=True, append_images=more)
    return SimpleUploadedFile(name, content.getvalue())


def colour_of(response):
    assert response["Content-Type"] == "image/jpeg"
    return Image.open(io.BytesIO(response.content)).getpixel((30, 30))


def test_a_proof_opens_beside_its_figures_as_pictures(ship, verifier, rival, client):
    note = records.note(ship, feedstock="annex-ix-b", proof=scan("proof.pdf", "red", "blue"))
    records.whole_year(ship, tonnes=10, note=note)
    review.submit(records.year_of(ship), by=records.ROOT)
    component = note.components.get()
    address = component.proof.url
    client.force_login(verifier)
    page = client.get(f"/admin/bunkering/component/{component.pk}/change/")
    assert "<dd>14.9</dd>" in page.text
    assert f'src="{address}?page=2"' in page.text
    assert 'value="accept"' in page.text
    assert "object-src 'none'" in page["Content-Security-Policy"]
    assert colour_of(client.get(address, {"page": 2})) == pytest.approx((0, 0, 255), abs=5)
    for number in ("0", "3", "x", "9" * 5000):
        assert client.get(address, {"page": number}).status_code == 404
    client.force_login(rival)
    assert client.get(address, {"page": 1}).status_code == 404


def test_a_photograph_is_one_page(ship, web):
    proof = records.note(ship, proof=scan("proof.png", "red")).components.get().proof
    assert colour_of(web.get(proof.url, {"page": 1})) == pytest.approx((255, 0, 0), abs=5)


def test_a_damaged_document_is_offered_for_download(ship, verifier, client):
    note = records.note(ship, proof=records.scan())
    client.force_login(verifier)
    page = client.get(f"/admin/bunkering/deliverynote/{note.pk}/change/").text
    assert "It cannot be shown here" in page
    assert "<img" not in page
