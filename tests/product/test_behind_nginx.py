"""The shipped nginx file in front of each web server, started by its unit's command line."""

import json
import re
import shlex
import shutil
from contextlib import closing
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from urllib.parse import urlencode

import pytest

from tests.support.nginx import Nginx
from tests.support.product import CHECKOUT, Product, eventually
from tests.support.services import is_listening
from tests.support.shared_folders import made_once

EMAIL, PASSWORD = "admin@test.example", "an invented password"
PREPARE = f"""
from fueleu.accounts import models, tokens
from tests.support import records
company = models.Company.objects.create(name="Test Shipping")
records.ship(company), records.ship(company)
user = models.User.objects.create_superuser({EMAIL!r}, {PASSWORD!r})
print(tokens.issue(models.ApiToken(user=user, may_write=True)))
"""


def command_line(unit, port):
    text = (CHECKOUT / "deploy" / "systemd" / f"{unit}.service").read_text()
    line = re.search(r"^ExecStart=/opt/fueleu/bin/(.*)", text, re.MULTILINE)[1]
    return shlex.split(line.replace("--workers 3", "--workers 1").replace("8000", str(port)))


@pytest.fixture(scope="module", params=["fueleu-serve", "fueleu-web"])
def site(request, tmp_path_factory):
    def prepare(folder):
        shutil.copytree(migrated_data, folder / "data")
        done = Product(folder, PYTHONPATH=str(CHECKOUT)).run("shell", "--no-imports", "-c", PREPARE)
        (folder / "token").write_text(done.stdout.strip())

    folder = tmp_path_factory.mktemp(request.param)
    nginx = Nginx(folder)
    migrated_data = request.getfixturevalue("migrated_data")
    shutil.copytree(made_once(tmp_path_factory, "two-ships", prepare), folder, dirs_exist_ok=True)
    nginx.authorised = {"Authorization": f"Bearer {(folder / 'token').read_text()}"}
    product = Product(folder, FUELEU_BASE_URL=nginx.address)
    with product.started(*command_line(request.param, nginx.upstream_port)) as server:
        with nginx.running():
            eventually(lambda: is_listening(nginx.upstream_port))
            yield nginx
        server.terminate()
        server.wait(60)


def ask(connection, method, path, body=None, headers=None):
    with closing(connection):
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        response.text = response.read().decode()
    return response


def test_signing_in_over_https_ends_on_a_page(site):
    form = ask(site.connect(), "GET", "/accounts/login/")
    assert form.status == 200
    assert "max-age" in form.headers["Strict-Transport-Security"]
    token = SimpleCookie(form.headers["Set-Cookie"])["csrftoken"].value
    fields = urlencode({"login": EMAIL, "password": PASSWORD, "csrfmiddlewaretoken": token})
    headers = {
        "Cookie": f"csrftoken={token}",
        "Origin": site.address,
        "Content-Type": "application/x-www-form-urlencoded",
    }
    answer = ask(site.connect(), "POST", "/accounts/login/", fields, headers)
    session = SimpleCookie("; ".join(answer.headers.get_all("Set-Cookie")))["sessionid"]
    assert session["secure"]
    page = ask(site.connect(), "GET", "/ships/", headers={"Cookie": f"sessionid={session.value}"})
    assert "Test Ship" in page.text


def test_plain_http_is_sent_to_https(site):
    for port in (site.http_port, site.upstream_port):
        answer = ask(HTTPConnection("127.0.0.1", port), "GET", "/ships/")
        assert (answer.status, answer.headers["Location"][:8]) == (301, "https://")


def test_links_have_the_public_address_and_another_host_is_refused(site):
    path = "/api/v1/ships/?page_size=1"
    listed = json.loads(ask(site.connect(), "GET", path, headers=site.authorised).text)
    assert listed["next"].startswith(f"{site.address}/api/v1/ships/")
    elsewhere = site.authorised | {"Host": "other.example"}
    assert ask(site.connect(), "GET", path, headers=elsewhere).status == 400


def test_a_rate_limit_is_each_clients_own_whatever_address_it_claims(site):
    def status(client, claimed):
        headers = {"X-Forwarded-For": f"127.0.1.{claimed}"}
        return ask(site.connect(client), "POST", "/api/v1/calculate/", "{}", headers).status

    assert 429 in (status("127.0.0.2", claimed) for claimed in range(250))
    assert status("127.0.0.3", 0) == 400


def test_a_chunked_change_is_stored(site):
    headers = site.authorised | {"Content-Type": "application/json"}
    ask(site.connect(), "PATCH", "/api/v1/ships/2/", iter([b'{"name": ', b'"Chunked"}']), headers)
    assert '"Chunked"' in ask(site.connect(), "GET", "/api/v1/ships/2/", headers=headers).text


def test_a_file_of_several_megabytes_and_a_long_address_get_through(site):
    parts = (
        '--edge\r\nContent-Disposition: form-data; name="company"\r\n\r\n1\r\n'
        '--edge\r\nContent-Disposition: form-data; name="files"; filename="log.csv"\r\n\r\n'
        f"{'x' * 4_000_000}\r\n--edge--\r\n"
    )
    headers = site.authorised | {"Content-Type": "multipart/form-data; boundary=edge"}
    assert ask(site.connect(), "POST", "/api/v1/imports/", parts, headers).status == 201
    assert ask(site.connect(), "GET", f"/accounts/login/?next=/{'x' * 7000}").status == 200


def test_a_body_over_the_limit_is_refused_with_or_without_nginx(site):
    headers = {"Content-Length": str(2**30 + 1), "X-Forwarded-Proto": "https"}
    for connection in (site.connect(), HTTPConnection("127.0.0.1", site.upstream_port)):
        assert ask(connection, "POST", "/api/v1/imports/", headers=headers).status == 413
