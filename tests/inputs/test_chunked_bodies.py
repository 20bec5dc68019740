"""Both servers store a body that comes in chunks, or refuse it."""

import json
from http.client import HTTPConnection

import pytest

from fueleu.accounts.models import ApiToken
from fueleu.accounts.tokens import issue
from tests.support import services
from tests.support.product import Product, eventually

SERVERS = {
    "gunicorn": ("fueleu.wsgi", "--bind=127.0.0.1:{}"),
    "waitress": ("--listen=127.0.0.1:{}", "fueleu.wsgi:application"),
}


@pytest.fixture(params=SERVERS)
def port(request, transactional_db, tmp_path):
    port = services.free_port()
    product = Product(tmp_path, DATABASE_URL=services.url_of_test_database())
    with product.started(request.param, *(part.format(port) for part in SERVERS[request.param])):
        eventually(lambda: services.is_listening(port))
        yield port


def test_a_chunked_body_is_stored_whole_or_not_at_all(port, ship, manager):
    token = issue(ApiToken(user=manager, may_write=True))
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    path = f"/api/v1/ships/{ship.pk}/"

    whole = HTTPConnection("127.0.0.1", port, timeout=60)
    whole.request("PATCH", path, iter([b'{"name": ', b'"Chunked"}']), headers)
    assert json.load(whole.getresponse())["name"] == "Chunked"
    whole.close()

    broken = HTTPConnection("127.0.0.1", port, timeout=60)
    chunks = b'f\r\n{"name": "Cut"}\r\nno size\r\n'
    broken.request("PATCH", path, chunks, headers | {"Transfer-Encoding": "chunked"})
    assert broken.getresponse().status in (400, 411)
    broken.close()

    ship.refresh_from_db()
    assert ship.name == "Chunked"


def test_a_server_that_cannot_end_the_stream_refuses(api, ship):
    answer = api.generic("PATCH", f"/api/v1/ships/{ship.pk}/", HTTP_TRANSFER_ENCODING="chunked")
    assert answer.status_code == 411
    assert "Content-Length" in answer.json()["detail"]
