"""The product's templates, the electricity report, and spreadsheets with a layout of their own."""

import io
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook, load_workbook

from bunkering.models import FuelLine, Import, ShoreConnection
from ships.models import ExemptionCertificate, LogEntry
from tests.support import records
from tests.support.figures import at, codes, near
from tests.support.files import FILES, IMO, SHIPS
from tests.support.records import figures, imported


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def filled(web, name, *rows):
    book = load_workbook(io.BytesIO(web.get(f"/imports/templates/{name}.xlsx").content))
    headings = [cell.value for cell in book.active[1]]
    for row in rows:
        assert set(row) <= set(headings)
        book.active.append([({"imo": IMO} | row).get(heading) for heading in headings])
    return saved(book)


def test_the_five_templates_import_when_filled_in(web, company):
    ship = {"name": "Form", "ship_type": "Container ship", "flag": "Malta", "gross_tonnage": 40_000}
    voyage = {"from_port": "NLRTM", "to_port": "DEHAM", "from_purposes": "cargo"}
    voyage |= {"start": "2025-03-01 08:00", "end": "2025-03-02 08:00"}
    stay = {"kind": "stay", "from_port": "DEHAM", "from_purposes": "cargo"}
    stay |= {"start": "2025-03-02 08:00", "end": "2025-03-03 08:00", "fuel": "mdo", "mass_t": 2}
    note = {"number": "N1", "delivered_at": "2025-02-20 10:00", "port": "NLRTM"}
    in_port = {"port": "DEHAM", "start": "2025-03-02 10:00", "end": "2025-03-02 20:00"}
    certificate = {"port": "DEHAM", "terminal": "East", "ground": "no-connection"}
    certificate |= {"arrival": stay["start"], "departure": stay["end"], "issued_on": "2025-03-03"}
    certificate |= {"authority_name": "The port", "authority_phone": "0", "call_sign": "9HA"}
    certificate |= {"authority_email": "port@test.example"}
    rows = {
        "ships": [ship | {"deadweight": 50_000}],
        "voyages": [
            voyage | {"fuel": "hfo", "mass_t": 20},
            voyage | {"note": "N1", "mass_t": 10},
            stay,
        ],
        "delivery-notes": [
            note | {"fuel": "hfo", "mass_t": 70},
            note | {"fuel": "mdo", "mass_t": 30},
        ],
        "shore-power": [in_port | {"energy_kwh": 1000}],
        "certificates": [certificate],
    }
    files = {f"{name}.xlsx": filled(web, name, *lines) for name, lines in rows.items()}
    assert not imported(company, files).errors
    assert figures(IMO).result.energy_mj == near(27 * 40_500 + 5 * 42_700 + 3_600)
    assert ExemptionCertificate.objects.get().stop.port == "DEHAM"


def test_the_electricity_report(company):
    report = (
        "IMO,EDN_Number,Electricity_Delivery_Date,Electricity_Delivery_Time,Port_Of_Reception,"
        f"Electrical_Work\n{IMO},E1,2025-03-02,10:00,DEHAM,2500"
    )
    imported(company, FILES)
    before = figures(IMO).result.energy_mj
    assert not imported(company, {"edn.csv": report}).errors
    assert ShoreConnection.objects.get().port == "DEHAM"
    assert figures(IMO).result.energy_mj - before == near(9_000)


def noon_reports(month=3):
    book = Workbook()
    for row in (
        ["Noon reports"],
        [],
        ["Date", "Hours since last", "Distance", "Main engine", None, "Aux engine", "HFO ROB"],
        [None, None, "(km)", "HFO (kg)", "MGO (t)", "MGO (t)", None],
        *([f"2025-{month:02}-{day} 12:00", 24, 555.6, 20_000, 1, 2, 500] for day in (14, 15)),
    ):
        book.active.append(row)
    return saved(book)


def upload(web, company, content):
    data = {"company": company.pk, "uploads": [SimpleUploadedFile("noon.xlsx", content)]}
    web.post("/imports/", data)
    records.work()
    batch = Import.objects.latest("pk")
    return batch, f"/imports/files/{batch.files.get().pk}/columns/"


def as_shown(page):
    forms = [page.context["form"], *(line[0] for line in page.context["lines"])]
    return {field.html_name: field.value() or "" for form in forms for field in form}


@pytest.fixture
def mapped(web, company):
    imported(company, {"ships.csv": SHIPS})
    batch, address = upload(web, company, noon_reports())
    assert address in web.get(batch.get_absolute_url()).text
    answers = as_shown(web.get(address))
    assert answers["zone"] == ""
    answers |= {"imo": IMO, "zone": "2"}
    assert len(web.post(address, answers).context["entries"]) == 2
    web.post(address, answers | {"do": "save"})
    records.work()
    web.post(batch.get_absolute_url(), {"do": "confirm"})
    records.work()


def test_the_suggested_mapping_reads_deep_headings_units_and_zone(mapped):
    entry = LogEntry.objects.earliest("end")
    assert (entry.start, entry.end) == (at("03-13 10:00"), at("03-14 10:00"))
    assert entry.distance_nm == 300
    lines = FuelLine.objects.filter(entry=entry).values_list("consumer__role", "fuel", "mass_t")
    assert set(lines) == {
        ("main-engine", "hfo", 20),
        ("main-engine", "mdo", 1),
        ("auxiliary-engine", "mdo", 2),
    }


def test_a_noon_only_log_gives_cii_and_says_why_not_fueleu(mapped):
    assessment = figures(IMO)
    co2_g = (40 * Decimal("3.114") + 6 * Decimal("3.206")) * 10**6
    assert assessment.cii.attained == near(co2_g / (82_000 * 600))
    assert assessment.result is None
    assert "no-stops" in codes(assessment)


def test_the_mapping_is_there_next_month(mapped, web, company):
    assert as_shown(web.get(upload(web, company, noon_reports(4))[1]))["zone"] == "2"
    assert not imported(company, {"april.xlsx": noon_reports(4)}, imo=IMO).errors
    assert LogEntry.objects.latest("end").end == at("04-15 10:00")


def test_a_fuel_column_that_is_left_out_is_named(web, company):
    imported(company, {"ships.csv": SHIPS})
    address = upload(web, company, noon_reports())[1]
    answers = as_shown(web.get(address)) | {"imo": IMO, "zone": "0", "c3-meaning": ""}
    assert "Main engine / HFO (kg)" in web.post(address, answers).context["problems"][0]
