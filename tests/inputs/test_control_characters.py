"""No way in takes a control character, and each says where it is."""

import io
import json
from zipfile import ZipFile

import pytest
import xlsxwriter
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command

from bunkering import tasks
from bunkering.imports.services import start_import
from bunkering.models import Import
from fueleu.accounts.models import Company
from fueleu.jobs import queue, runner
from fueleu.jobs.models import Job
from ships.models import LogEntry, Ship
from tests.support import records
from tests.support.files import SHIPS, thetis

CODES = {"\x00": "<U+0000>", "\x1b": "<U+001B>", "\x9b": "<U+009B>", "\ud800": "<U+D800>"}
IN_UTF8 = ["\x00", "\x1b", "\x9b"]


def send_json(api, method, path, body, **headers):
    return api.generic(method, f"/api/v1/{path}", json.dumps(body), "application/json", **headers)


@pytest.mark.parametrize("character", CODES, ids=CODES.values())
def test_json_is_refused_for_a_value_a_key_or_a_record_of_a_list(api, ship, character):
    entry = {"ship": ship.pk, "start": "2025-07-01T08:00", "end": "2025-07-02T08:00"}
    entry["remaining_t"] = {f"note {character}": "1"}
    answers = {
        "name": send_json(api, "PATCH", f"ships/{ship.pk}/", {"name": f"A{character}B"}),
        "remaining_t": send_json(api, "POST", "log-entries/", entry),
        "1": send_json(api, "POST", "log-entries/bulk/", [{}, entry], HTTP_IDEMPOTENCY_KEY="1"),
        CODES[character]: send_json(api, "POST", "ships/", {character: 1}),
    }
    for key, answer in answers.items():
        assert answer.status_code == 400
        assert CODES[character] in answer.json()[key][0]
    assert Ship.objects.get().name == "Test Ship"
    assert not LogEntry.objects.exists()


def test_forms_addresses_and_cookies_are_refused(api, web, ship):
    form = {"name": "A\x1bB"}
    encoded = "application/x-www-form-urlencoded"
    for answer in (
        api.patch(f"/api/v1/ships/{ship.pk}/", form, format="multipart"),
        api.patch(f"/api/v1/ships/{ship.pk}/", "name=A%1BB", content_type=encoded),
        api.get("/api/v1/delivery-notes/?number=A%1BB"),
    ):
        assert answer.status_code == 400
        assert "A<U+001B>B" in str(answer.json())
    for answer in (
        web.post("/companies/add/", form),
        web.post("/admin/login/", form),
        web.get("/?q=A%1BB"),
        web.get("/files/reports.statement/A%1BB"),
        web.get("/", HTTP_COOKIE=r'sessionid="A\033B"'),
    ):
        assert answer.status_code == 400
        assert "A&lt;U+001B&gt;B" in answer.text
    assert web.get("/files/reports.statement/%00").status_code == 400
    assert Company.objects.count() == 1


def test_line_breaks_joiners_and_every_script_are_text(api, ship):
    remarks = "one\ttwo\r\nthree \N{ZERO WIDTH JOINER} เรือ 🚢"
    body = {"ship": ship.pk, "reason": "laid-up", "start": "2025-09-01T00:00", "remarks": remarks}
    assert send_json(api, "POST", "absences/", body).json()["remarks"] == remarks


def test_a_program_is_refused_but_text_stored_earlier_blocks_no_other_edit(ship):
    ship.name = "A\x1bB"
    with pytest.raises(ValidationError, match=r"A<U\+001B>B"):
        records.save(ship)
    ship.save()
    ship.deadweight = 51_000
    assert records.save(ship).version == 2


def test_a_commands_argument_is_refused(db):
    with pytest.raises(CommandError, match=r"A<U\+DCE9>B.* broken character"):
        call_command("import", "ships.csv", company="A\udce9B")


def ship_list_workbook(name, sheet_name="Fleet"):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet(sheet_name)
        for number, line in enumerate(SHIPS.replace("Céfiro", name).splitlines()):
            sheet.write_row(number, 0, line.split(","))
    return content.getvalue()


def zipped(name, text):
    content = io.BytesIO()
    with ZipFile(content, "w") as archive:
        archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize("character", IN_UTF8, ids=CODES.get)
@pytest.mark.parametrize("form", ["csv", "utf-16", "xlsx", "zip"])
def test_an_import_names_the_cell(company, form, character):
    text = SHIPS.replace("Céfiro", f"A{character}B")
    content = {
        "csv": text,
        "utf-16": text.encode("utf-16"),
        "xlsx": ship_list_workbook(f"A{character}B"),
        "zip": zipped("ships.csv", text),
    }[form]
    batch = records.imported(company, {"ships": content})
    assert batch.state == Import.State.REFUSED
    assert "Row 2, column B" in batch.errors[0]
    assert f"A{CODES[character]}B" in batch.errors[0]


@pytest.mark.parametrize(
    "content",
    [
        thetis(("NLRTM", "Ham&#x9b;burg", "01-03", "02-03")),
        zipped("ships\x9b.csv", SHIPS),
        ship_list_workbook("Plain", sheet_name="Fleet\x9b"),
    ],
    ids=["XML", "name in a zip", "name of a sheet"],
)
def test_an_import_refuses_them_outside_cells_too(company, content):
    assert "<U+009B>" in records.imported(company, {"file": content}).errors[0]


def test_a_files_name_is_refused(company):
    with pytest.raises(ValidationError, match="Rename the file"):
        start_import(company, [ContentFile(SHIPS, "ships\x1b.csv")], by=records.ROOT)


def test_an_import_that_breaks_down_is_refused_and_can_be_retried(company, manager, monkeypatch):
    upload = ContentFile(SHIPS, "ships.csv")
    batch = start_import(company, [upload], by=manager, state=Import.State.WRITING)
    job = Job.objects.get(kind="import")
    with monkeypatch.context() as broken:
        broken.setattr(tasks, "run_import", lambda *args, **kwargs: 1 / 0)
        runner.run(job.pk)
    batch.refresh_from_db()
    assert batch.state == Import.State.REFUSED
    assert "ZeroDivisionError" in batch.errors[1]

    queue.retry(job)
    records.work()
    batch.refresh_from_db()
    assert batch.state == Import.State.PREVIEWED
