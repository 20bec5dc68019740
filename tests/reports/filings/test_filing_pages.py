import io
from datetime import date
from decimal import Decimal
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from fueleu.accounts.models import Company, Role, Verifier
from reports.filings import listing, service
from reports.filings.fueleu_report import FuelEuReport
from reports.models import FilingFile
from reports.workflow import handovers, partial_reports, review
from ships.models import CompanyParticulars, Ship
from tests.support import records
from tests.support.figures import pdf_text
from tests.support.filings import document_of, give_particulars, sheets_of, values_of
from tests.support.records import ROOT

REPORT = "fueleu-report"


@pytest.fixture
def page(ship):
    records.whole_year(ship)
    records.work()
    return reverse("year-filings", args=[ship.pk, 2025])


def asked(response):
    return {name for form in response.context["forms"].all for name in form.fields}


def give(web, page, **fields):
    data = {name.replace("__", "-"): value for name, value in fields.items()}
    return web.post(page, data | {"do": "particulars"})


def test_a_particular_is_asked_for_once(ship, web, page):
    assert {"port_of_registry", "owner_imo", "contact_name"} <= asked(web.get(page))
    assert "home_port" not in asked(web.get(page))

    give(web, page, ship__port_of_registry="Valletta", companyparticulars__contact_name="Desk")
    give(web, page, ship__owner_imo="1234567", company__address="Piraeus")

    given = {"port_of_registry", "owner_imo", "contact_name", "address"}
    assert not given & asked(web.get(page))
    assert given | {"home_port"} <= asked(web.get(f"{page}?all=1"))
    assert values_of(document_of(ship), "A(c)") == ["Valletta"]


def test_a_refused_particular_saves_none(ship, web, page):
    response = give(web, page, ship__port_of_registry="X", companyparticulars__imo_number="12")
    assert "has seven digits" in response.text
    assert Ship.objects.get().port_of_registry == ""


def test_an_editor_gives_only_the_ships(company, client, page):
    client.force_login(records.member(company, Role.EDITOR))
    assert "contact_name" not in asked(client.get(page))
    assert give(client, page, companyparticulars__contact_name="Desk").status_code == 403


def test_a_new_verifier_does_not_inherit_the_old_ones_address(ship, page):
    give_particulars(ship)
    Company.objects.update(verifier=Verifier.objects.create(name="Another Verifier"))
    assert values_of(document_of(ship), "B(b)") == ["Missing"]
    records.save(CompanyParticulars.objects.get())
    assert values_of(document_of(ship), "B(b)") == ["Missing"]


def test_a_submission_keeps_its_report_while_particulars_are_added(ship, web, page, verifier):
    assert "Port of registry" in web.get(reverse("ship-year-review", args=[ship.pk, 2025])).text
    submission = review.submit(records.year_of(ship), by=ROOT)
    digest = records.year_of(ship).digest

    assert give(web, page, ship__port_of_registry="Valletta").status_code == 302
    assert records.year_of(ship).digest == digest
    assert "Valletta" in web.get(f"{page}{REPORT}/").text

    web.force_login(verifier)
    desk = web.get(reverse("admin:reports_submission_change", args=[submission.pk]))
    assert submission.report_path in desk.text
    kept = web.get(submission.report_path).context["document"]
    assert (values_of(kept, "A(c)"), kept.is_draft) == (["Missing"], True)


def test_a_version_without_a_kept_report_opens_todays(ship, web, page):
    submission = review.submit(records.year_of(ship), by=ROOT)
    type(submission).objects.update(document_json="")
    assert web.get(submission.report_path).url == f"{page}{REPORT}/"


def test_after_a_handover_each_company_has_its_own_report(ship, web, page, rival, browser_of):
    give_particulars(ship)
    taker = rival.companies().get()
    handover = handovers.offer(Ship.objects.get(pk=ship.pk), taker.name, date(2025, 7, 1), by=ROOT)
    handovers.accept(handover, by=ROOT)
    Ship.objects.filter(pk=ship.pk).update(owner_name="New Owners")
    own_page = reverse("handover-filings", args=[handover.pk])
    give(web, own_page, ship__home_port="Piraeus")

    document = web.get(f"{own_page}{REPORT}/").context["document"]
    assert (document.title, document.lacks) == ("FuelEU report (partial)", ())
    assert values_of(document, "A(h)") + values_of(document, "A(d)") == [
        *("Invented Owners Ltd", "Piraeus")
    ]
    assert values_of(document, "E(d)")[0][2] == pytest.approx(Decimal(1000) * 181 / 365)
    assert Ship.objects.get(pk=ship.pk).home_port == ""
    assert values_of(document_of(ship), "A(h)") == ["New Owners"]

    handover.refresh_from_db()
    kept = partial_reports.submit(handover, by=ROOT).report_path
    assert values_of(web.get(kept).context["document"], "A(h)") == ["Invented Owners Ltd"]
    assert browser_of(rival).get(kept).status_code == 404


@pytest.mark.parametrize(
    ("gross_tonnage", "ports"), [(4000, ("NLRTM", "ESBCN")), (30_000, ("USNYC", "BRSSZ"))]
)
def test_a_ship_that_fueleu_does_not_touch_never_sees_it(company, web, gross_tonnage, ports):
    ship = records.ship(company, gross_tonnage=gross_tonnage)
    records.voyage(ship, "2025-01-01", "2026-01-01", ports)
    records.work()
    page = reverse("year-filings", args=[ship.pk, 2025])

    assert "FuelEU report" not in web.get(page).text
    assert "FuelEU report" not in web.get(reverse("fleet-filings", args=[2025])).text
    assert web.get(f"{page}{REPORT}/").url == page
    with pytest.raises(CommandError, match="no FuelEU report to file"):
        call_command("report", ship.imo, 2025, document=REPORT, format="xlsx")


def test_a_total_links_to_its_legs(ship, web, page):
    assert "?line=E%28d%29%282%29#legs" in web.get(f"{page}{REPORT}/").text
    [leg] = web.get(f"{page}{REPORT}/", {"line": "E(d)(2)"}).context["legs"]
    assert web.get(leg.path).status_code == 200


def test_a_large_pdf_is_rendered_by_the_worker_and_only_once(web, page, pango, monkeypatch):
    monkeypatch.setattr(service, "MOST_ROWS_AT_ONCE", 1)
    address = f"{page}{REPORT}/?export=pdf"
    assert "Preparing" in web.get(address, follow=True).text
    records.work()

    text = " ".join(pdf_text(b"".join(web.get(address, follow=True).streaming_content)))
    assert all(words in text for words in ("This is a draft", "E(d)(9)", "1,000.000"))
    assert FilingFile.objects.count() == 1


def test_the_fleets_workbook_through_the_api(company, ship, api, page):
    records.whole_year(other := records.ship(company))
    wanted = {"company": company.pk, "year": 2025}
    listed = [
        one for one in api.get("/api/v1/filings/", wanted).json() if one["document"] == REPORT
    ]
    assert [one["due"] for one in listed] == ["2026-01-31"] * 2
    assert "ship.owner_imo" in [lack["particular"] for lack in listed[0]["lacks"]]

    wanted |= {"document": REPORT, "format": "xlsx"}
    assert api.post("/api/v1/filing-files/", wanted | {"format": "doc"}).status_code == 400
    file_id = api.post("/api/v1/filing-files/", wanted).json()["id"]
    records.work()
    file = api.get(api.get(f"/api/v1/filing-files/{file_id}/").json()["file"])
    legs = sheets_of(b"".join(file.streaming_content))["Legs"]
    assert {leg[0] for leg in legs[1:]} == {ship.imo, other.imo}


def test_the_command_writes_a_ships_file_and_the_fleets(ship, page, tmp_path, pango):
    output, told = tmp_path / "out", io.StringIO()
    options = {"document": REPORT, "output": output, "stderr": told}

    call_command("report", ship.imo, 2025, format="xlsx", **options)
    assert "Report" in sheets_of(output.read_bytes())
    assert "Port of registry" in told.getvalue()

    call_command("report", "fleet", 2025, format="pdf", **options)
    assert ZipFile(output).namelist() == [f"fueleu-report-{ship.imo}-2025.pdf"]


def test_a_deadline_is_on_the_home_list_while_it_is_near(page, api, monkeypatch, set_clock):
    monkeypatch.setattr(FuelEuReport, "is_on_todo_list", True)

    def deadlines_on(day):
        set_clock(day)
        lines = api.get("/api/v1/todo/").json()
        return [line["due"] for line in lines if line["kind"] == f"filing-{REPORT}"]

    days = ("2025-06-01", "2025-12-01", "2026-02-01")
    assert list(map(deadlines_on, days)) == [[], ["2026-01-31"], []]


def test_a_list_claims_no_more_than_it_has_checked(company, ship, web, api, page, monkeypatch):
    give_particulars(ship)
    wanted = {"company": company.pk, "year": 2025}

    def rows(**more):
        return {one["document"]: one for one in api.get("/api/v1/filings/", wanted | more).json()}

    of_ship, of_fleet = rows(imo=ship.imo), rows()
    assert of_ship[REPORT]["status"] == "Nothing is missing"
    assert of_fleet[REPORT]["status"].startswith("Particulars and log are complete; open it")
    assert not of_fleet[REPORT]["is_checked_in_full"]
    assert "Nothing is missing" not in web.get(reverse("fleet-filings", args=[2025])).text
    for row in (*of_ship.values(), of_fleet["mrv-company-report"]):
        built = [lack.text for lack in web.get(row["path"]).context["document"].lacks]
        assert ([lack["text"] for lack in row["lacks"]], row["is_checked_in_full"]) == (built, True)

    records.voyage(other := records.ship(company), nm=1000)
    records.work()
    other_page = web.get(reverse("year-filings", args=[other.pk, 2025]))
    assert "The cargo in tonnes on 1,000 nm" in other_page.text

    monkeypatch.setattr(listing, "MOST_SHIPS_TO_BUILD", 0)
    assert rows()["mrv-company-report"]["status"].endswith("open it to check the rest")
