import io
import json
import os
import re
import socket
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path
from urllib.error import HTTPError

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from fueleu.accounts.models import Company
from tests.support import records
from tests.support.figures import pdf_text
from tests.support.product import Product, fetch

CHECKOUT = Path(__file__).parents[2]


def test_import_and_report_need_only_an_empty_folder(product, pango):
    done = product.run("import", "--company", "New", *records.FLEET.glob("*.csv"))
    assert "Ships: 4 new" in done.stdout
    assert not done.stderr

    report = json.loads(product.run("report", "1922011", "2025").stdout)
    assert (report["imo"], report["year"], report["rules"]) == ("1922011", 2025, "2023")
    assert report["fueleu"]["penalty_eur"] == "712749"

    product.run("report", "1922011", "2025", "--format", "pdf", "--output", "out.pdf")
    assert "EUR 712,749" in pdf_text((product.folder / "out.pdf").read_bytes())[0]


def declared_version():
    return tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]["version"]


@pytest.mark.parametrize("arguments", ["--version", "version", "report --version"])
def test_the_version_is_the_products(product, arguments):
    assert product.run(*arguments.split()).stdout == f"{declared_version()}\n"


def test_manage_py_gives_the_version_and_makes_no_data_folder(product):
    command = [sys.executable, CHECKOUT / "manage.py", "--version"]
    output = subprocess.check_output(command, env=product.environment, text=True)
    assert output == f"{declared_version()}\n"
    assert not (product.folder / "data").exists()


def test_calculate_reads_standard_input(product):
    body = '{"year": 2025, "fuels": [{"fuel": "hfo", "tonnes": 12000}, {"fuel": "mdo", "tonnes": 1400}]}'  # noqa: E501
    assert json.loads(product.run("calculate", "-", stdin=body).stdout)["penalty_eur"] == "802008"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["calculate", "absent.json"], "absent.json: No such file"),
        (["calculate", "-"], "truncated"),
        (["report", "1922011", "soon"], "invalid int value"),
    ],
)
def test_a_refusal_exits_1_and_names_the_cause(product, arguments, cause):
    done = product.run(*arguments, status=1)
    assert cause in done.stderr
    assert not done.stdout


@pytest.mark.parametrize(("imo", "cause"), [("1922012", "check digit"), ("1922011", "no ship")])
def test_report_refuses_an_unknown_ship(db, imo, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("report", imo, "2025")


@pytest.mark.parametrize(("year", "code"), [("2024", "out-of-scope"), ("2026", "no-records")])
def test_report_says_why_there_is_no_figure(ship, year, code):
    call_command("report", ship.imo, year, stdout=(out := io.StringIO()))
    report = json.loads(out.getvalue())
    assert report["fueleu"] is None
    assert code in [finding["code"] for finding in report["findings"]]


def test_a_refused_import_leaves_no_company(db):
    with pytest.raises(CommandError, match="Import the ship list too"):
        call_command("import", "--company", "New", records.FLEET / "log_abstract.csv")
    assert not Company.objects.exists()


@pytest.mark.usefixtures("migrated")
def test_serve_offers_a_first_account_and_ctrl_c_stops_the_worker(product):
    with product.serving():
        address = re.search(r"first account: (\S+)", product.said)[1]
        assert b"Create the first account" in fetch(address).read()
        with pytest.raises(HTTPError) as missing_page:
            fetch(f"{product.address}/no-such-page")
        assert b"DEBUG" not in missing_page.value.read()
        found = subprocess.run(["pgrep", "-P", str(product.process.pid)], capture_output=True)
        worker = int(found.stdout)
    assert product.process.returncode == 0
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


@pytest.mark.usefixtures("migrated")
def test_serve_names_a_port_in_use(product):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = product.run("serve", "--port", taken.getsockname()[1], status=1)
    assert "Choose another with --port" in done.stderr


def test_missing_pango_names_the_package(ship, monkeypatch, tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library libpango')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    with pytest.raises(CommandError, match=r"apt-get install libpango-1\.0-0"):
        call_command("report", ship.imo, "2025", "--format", "pdf")


def test_the_wheel_runs_outside_the_checkout(tmp_path, pango):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=CHECKOUT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    installed = Product(tmp_path / "home", PYTHONPATH=str(tmp_path / "site"))
    assert str(tmp_path / "site" / "fueleu") in installed.run("diffsettings").stdout

    with installed.serving("--demo"):
        for name in ("app.css", "bootstrap/css/bootstrap.min.css", "admin/css/base.css"):
            assert (
                fetch(f"{installed.address}/static/{name}").headers.get_content_type() == "text/css"
            )
        assert b"Sign in" in fetch(installed.address).read()
    installed.run(
        "report", "1943663", timezone.now().year, "--format", "pdf", "--output", "out.pdf"
    )
    assert "Céfiro del Sur" in pdf_text((installed.folder / "out.pdf").read_bytes())[0]
