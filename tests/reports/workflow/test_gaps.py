"""Closing a gap, from the page to the verifier, and what imports do to an estimate."""

import io
from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError
from openpyxl import load_workbook

from bunkering.imports.undoing import undo_import
from fueleu.rules.vocabulary import EstimateMethod
from reports.statements.rendering import ship_draft
from reports.workflow import review
from reports.workflow.gaps import estimate_gaps
from ships.models import LogEntry, Ship
from tests.support import records
from tests.support.figures import at, codes, near
from tests.support.files import IMO, SHIPS
from tests.support.records import ROOT, figures, imported, year_of

REASON = "Flow meter <b>failed</b>"
HEAD = "IMO,Date_UTC,Time_UTC,Voyage_From,Voyage_To,Event,Purposes_Of_Call,"
HEAD += "Time_Since_Previous_Report,Distance,ME_Consumption_HFO\n"


def noon(day, hours=24, tonnes=20):
    return f"{IMO},{day},00:00,NLRTM,ESBCN,Noon,,{hours},{hours * 12},{tonnes}\n"


# 20 t a day all year, but for a hole on 3 and 4 January and a blank on the 7th.
LOG = HEAD + "".join(
    [
        f"{IMO},2025-01-01,00:00,NLRTM,ESBCN,Departure,CargoOperations,,,\n",
        *(noon(f"2025-01-0{day}") for day in (2, 3, 6, 7)),
        noon("2025-01-08", tonnes=""),
        f"{IMO},2026-01-01,00:00,NLRTM,ESBCN,Arrival,CargoOperations,{358 * 24},103104,7160\n",
    ]
)
STARTS = ["2025-01-03T00:00:00", "2025-01-07T00:00:00"]
ESTIMATED_MJ = 3 * 20 * 1.075 * 40_500


@pytest.fixture
def holed(company):
    assert not imported(company, {"ships.csv": SHIPS, "log.csv": LOG}).errors
    return year_of(Ship.objects.get())


@pytest.fixture
def mended(holed):
    estimate_gaps(holed, None, None, REASON, by=ROOT)
    return year_of(holed.ship)


def estimates():
    marked = LogEntry.objects.exclude(estimate_method="").order_by("start")
    return [
        (e.start, e.estimate_reason, e.estimate_working, e.fuel_lines.get().mass_t) for e in marked
    ]


def test_the_page_previews_and_closes_many_gaps_at_once(web, holed):
    address = f"/ships/{holed.ship_id}/2025/gaps/"
    page = web.get(address).content.decode()
    assert 'id="gap-20250103T0000"' in page
    assert "43.0 t" in page
    assert "no readings of the fuel" in page
    asked = {"do": "estimate", "start": STARTS}
    assert "Say why the data is missing" in web.post(address, asked).content.decode()
    assert not estimates()
    page = web.post(address, asked | {"reason": REASON}, follow=True).content.decode()
    assert "None in 2025" in page
    assert "&lt;b&gt;failed" in page
    assert figures(IMO).result.energy_mj == near(362 * 20 * 40_500 + ESTIMATED_MJ, 100)
    assert LogEntry.objects.get(start=at("01-07")).distance_nm == 288
    assert "No gap starts" in web.post(address, asked | {"reason": "Again"}).content.decode()


def test_the_entry_form_takes_a_gaps_times_and_the_plans_own_method(web, holed):
    back = f"/ships/{holed.ship_id}/2025/gaps/"
    address = (
        f"/ships/{holed.ship_id}/log/add/?start={STARTS[0]}&end=2025-01-05T00:00:00&next={back}"
    )
    assert web.get(address).context["form"].initial["end"] == at("01-05")
    typed = {"start": "2025-01-03 00:00", "end": "2025-01-05 00:00", "estimate_method": "own"}
    typed |= records.parts({"fuel": "hfo", "mass_t": "45"})
    assert "estimate_reason" in web.post(address, typed).context["form"].errors
    assert web.post(address, typed | {"estimate_reason": REASON}).url == back
    assert figures(IMO).estimates.energy_mj == 45 * 40_500


def test_the_api_does_the_same_all_or_nothing(api, holed):
    address = f"/api/v1/ship-years/{holed.pk}"
    gaps = api.get(f"{address}/gaps/").json()
    assert [bool(gap["blank_entry"]) for gap in gaps] == [False, True]
    for refused in ({"start": STARTS}, {"starts": STARTS, "method": "berth-demand"}):
        answer = api.post(f"{address}/estimate/", refused | {"reason": "So"}, format="json")
        assert (answer.status_code, estimates()) == (400, [])
    body = {"starts": [gaps[0]["start"]], "reason": REASON}
    (entry,) = api.post(f"{address}/estimate/", body, format="json").json()
    assert entry["estimate_method"] == "neighbouring-days"
    report = api.get(f"{address}/report/").json()
    assert float(report["estimates"]["hours"]) == 48
    assert [float(leg["estimated_hours"]) for leg in report["fueleu"]["legs"]] == [48]


def test_time_between_third_countries_is_listed_apart_and_the_future_not_at_all(
    set_clock, browser_of, manager, ship
):
    records.voyage(ship, "01-01", "01-10", ("NLRTM", "USNYC"))
    records.voyage(ship, "01-12", "01-20", ("USNYC", "NLRTM"))
    set_clock("02-01")
    gaps = browser_of(manager).get(f"/api/v1/ship-years/{year_of(ship).pk}/gaps/").json()
    assert [(float(gap["hours"]), gap["is_outside_scope"]) for gap in gaps] == [
        (48, True),
        (12 * 24, False),
    ]
    assert all("not ended" in proposal["why_not"] for proposal in gaps[1]["proposals"])


def test_a_working_does_not_outlive_its_figures(api, mended):
    address = f"/api/v1/log-entries/{LogEntry.objects.get(start=at('01-03')).pk}/"
    assert api.patch(address, {"distance_nm": 500}, format="json").status_code == 200
    less = {"fuel_lines": [{"fuel": "hfo", "mass_t": 4}]}
    assert "estimate_working" in api.patch(address, less, format="json").json()
    measured = {"estimate_method": "", "estimate_reason": "", "estimate_working": ""}
    assert api.patch(address, less | measured, format="json").status_code == 200


def test_the_verifier_gets_article_11s_list(mended, verifier, browser_of):
    assert "data-estimated" in codes(mended.assessment)
    submission, desk = review.submit(mended, by=ROOT), browser_of(verifier)
    page = desk.get(f"/admin/reports/submission/{submission.pk}/change/").content.decode()
    for html in (page, ship_draft(year_of(mended.ship)).html()):
        assert "1 voyage and 0 port stays" in html
        assert "Flow meter &lt;b&gt;failed" in html
        assert "Neighbouring days" in html
    assert "72.0 h estimated" in page
    book = load_workbook(
        io.BytesIO(desk.get(f"/ships/{mended.ship_id}/2025/listings.xlsx").content)
    )
    summary = dict(book["Summary"].values)
    assert summary["Voyages with data gaps"] == 1
    assert summary["Energy from surrogate data (MJ)"] == pytest.approx(ESTIMATED_MJ, abs=100)
    assert [row[4] for row in book["Data gaps"].values] == ["Reason", REASON, REASON]
    with pytest.raises(ValidationError, match="locked"):
        estimate_gaps(mended, None, EstimateMethod.NEIGHBOURING_DAYS, "So", by=ROOT)


@pytest.mark.parametrize(
    ("rows", "left", "missing_hours"),
    [
        ([noon("2025-01-04"), noon("2025-01-05"), noon("2025-01-08")], 0, 0),
        ([noon("2025-01-04")], 1, 24),
        ([noon("2025-01-05")], 1, 24),
    ],
)
def test_measured_data_replaces_an_estimate_and_undo_restores_it(
    company, mended, rows, left, missing_hours
):
    before = estimates()
    batch = imported(company, {"late.csv": HEAD + "".join(rows)})
    assert not batch.errors
    assert len(estimates()) == left
    assert ("a gap again" in str(batch.warnings)) == bool(missing_hours)
    logged = sum((e.end - e.start).days for e in LogEntry.objects.all())
    assert 365 - logged == missing_hours / 24
    undo_import(batch, by=ROOT)
    assert estimates() == before
    assert LogEntry.objects.count() == 7


def test_the_holed_file_again_leaves_the_estimates(company, mended):
    before = estimates()
    assert not imported(company, {"log.csv": LOG}).errors
    assert estimates() == before


def test_an_export_keeps_the_mark(web, company, mended):
    before = estimates()
    archive = ZipFile(io.BytesIO(web.get(f"/ships/{mended.ship_id}/ovd.zip").content))
    files = {name: archive.read(name) for name in archive.namelist()}
    assert not imported(company, files).errors
    assert estimates() == before
    LogEntry.objects.all().delete()
    unmarked = files["log_abstract.csv"].replace(b"neighbouring-days", b"guess")
    assert "is no method" in str(imported(company, {"log.csv": unmarked}).errors)
    assert not imported(company, files).errors
    assert estimates() == before
