"""A plan's versions, their assessment, and what a handover does to them."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from reports.filings.monitoring_plan import MonitoringPlanFiling
from reports.filings.subjects import ShipSubject
from reports.models import PlanAssessment, PlanTable, PlanVersion, ShipYear
from reports.monitoring.draft import contents_of
from reports.monitoring.unlisted_fuels import fuel_warning
from reports.templatetags.queue import verifier_queue
from reports.workflow import handovers, review
from reports.workflow.notifications import admin_path
from reports.workflow.plan_versions import version_in_force
from ships.models import FuelConsumer
from tests.support import records
from tests.support.monitoring import VISITED, assessed, complete, submitted
from tests.support.records import ROOT

WAIVED = {"site_visit": "waived", "visit_reason": "Known, simple and readable from afar"}


@pytest.fixture
def version(ship):
    return submitted(complete(ship))


def test_an_incomplete_plan_cannot_be_submitted(ship):
    with pytest.raises(ValidationError, match=r"Table C\.1\.1: Boiler lacks: Methods"):
        submitted(ship)


def test_a_version_never_changes_and_the_next_says_what_did(version, ship, api):
    address = f"/api/v1/plan-versions/{version.pk}/"
    frozen = api.get(f"{address}tables/").json()
    PlanTable.objects.filter(number="E.7").update(rows=[], not_applicable="Nothing is outsourced")
    assert api.get(f"{address}tables/").json() == frozen
    assert {api.patch(address, {}).status_code, api.delete(address).status_code} == {405}
    with pytest.raises(PermissionDenied):
        version.save()
    body = {"ship": ship.pk, "applies_from": "2025-06-01", "language": "Greek"}
    assert api.post("/api/v1/plan-versions/", body).json().keys() == {"reason", "translation"}
    second = api.post("/api/v1/plan-versions/", body | {"reason": "So", "language": "English"})
    assert (second.json()["number"], second.json()["changed_tables"]) == (2, ["E.7"])


def test_the_verifier_assesses_it_from_the_queue(version, verifier, browser_of, mails):
    (waiting,) = verifier_queue(verifier)
    desk, form = browser_of(verifier), {"do": "assess", "conclusion": "non-conformities"} | VISITED

    def send(**more):
        return desk.post(waiting.url, form | more, format="multipart")

    assert "Describe the non-conformities" in send().text
    assert mails(lambda: send(remarks="No calibration")) == version.company.addresses()
    assert verifier_queue(verifier) == []
    assert "assessed already" in send(remarks="Again").text
    assert submitted(version.ship).grounds == ["e"]


def test_an_operator_can_only_record_an_outside_assessment(
    version, api, manager, administrator, verifier
):
    for operator in (manager, administrator):
        with pytest.raises(PermissionDenied):
            assessed(version, operator)
    body = {"plan_version": version.pk, "conclusion": "in-compliance", "is_outside": False}
    body |= {"verifier_name": "Far Away", "assessed_on": "2025-02-01"} | VISITED
    recorded = api.post("/api/v1/plan-assessments/", body).json()
    assert recorded["is_outside"]
    assert "recorded by the operator" in PlanVersion.objects.get().status
    assert api.delete(f"/api/v1/plan-assessments/{recorded['id']}/").status_code == 204
    own = assessed(version, verifier, "non-conformities")
    assert api.delete(f"/api/v1/plan-assessments/{own.pk}/").status_code == 400
    assert api.post("/api/v1/plan-assessments/", body).status_code == 400
    assert PlanAssessment.objects.get() == own


def test_when_a_site_visit_can_be_waived(version, ship, verifier):
    with pytest.raises(ValidationError, match="for the first time"):
        assessed(version, verifier, **WAIVED)
    assessed(version, verifier)
    assert assessed(submitted(ship, grounds=["f"]), verifier, **WAIVED).site_visit == "waived"

    replaced = submitted(ship, grounds=["d"])
    records.save(FuelConsumer(ship=ship, name="New engine", role="auxiliary-engine"))
    latest = submitted(complete(ship))
    with pytest.raises(ValidationError, match=r"Article 9\(2\)\(b\) and \(d\)"):
        assessed(latest, verifier, **WAIVED)
    with pytest.raises(ValidationError, match="replaced it"):
        assessed(replaced, verifier)


def test_the_version_in_force_is_the_last_in_compliance_that_had_begun(version, ship, verifier):
    def numbers():
        years = (ShipYear(ship=ship, company=ship.company, year=year) for year in (2025, 2026))
        return [getattr(version_in_force(year), "number", None) for year in years]

    assert numbers() == [None, None]
    assessed(version, verifier)
    assessed(submitted(ship, date(2026, 1, 1)), verifier, "non-conformities")
    assert numbers() == [1, 1]
    assessed(submitted(ship, date(2026, 1, 1)), verifier)
    assert numbers() == [1, 3]


def test_a_submitted_year_names_its_plan_or_says_that_it_has_none(
    version, ship, verifier, browser_of, web
):
    page = admin_path(review.submit(records.with_balance(ship, 1), by=ROOT))

    def document():
        return MonitoringPlanFiling().document(ShipSubject.current(ship, 2025))

    assert "No monitoring plan that is assessed" in browser_of(verifier).get(page).text
    assert document().is_draft
    assert f"/ships/{ship.pk}/monitoring-plan/" in web.get(f"/ships/{ship.pk}/2025/filings/").text
    assessed(version, verifier)
    assert "in compliance (Test Verification" in browser_of(verifier).get(page).text
    assert not document().is_draft


def test_a_buyer_gets_the_equipment_and_none_of_the_procedures(
    version, ship, rival, browser_of, web
):
    override = PlanTable(company=ship.company, ship=ship, number="E.1", rows=[{"system": "Own"}])
    records.save(override)
    records.whole_year(ship)
    handover = handovers.offer(ship, "Rival Shipping", date(2026, 7, 1), by=ROOT)
    handovers.accept(handover, by=ROOT)
    buyer = browser_of(rival)
    draft = buyer.get(f"/api/v1/ships/{ship.pk}/monitoring-plan/").json()
    written = {one["table"]["number"] for one in draft if "Own" in str(one["table"]["entries"])}
    listed = {one["table"]["number"] for one in draft if "Own" in str(one["table"]["rows"])}
    assert (written - {"B.1"}, listed) == (set(), {"C.1.4", "C.2.1"})
    tables = buyer.get("/api/v1/plan-tables/").json()["results"]
    assert {table["number"] for table in tables} == listed
    assert buyer.get(version.get_absolute_url()).status_code == 404
    assert "Own description of E.1" in web.get(version.get_absolute_url()).text
    assert not MonitoringPlanFiling().touches(ShipSubject.current(ship, 2025))


def test_both_sides_are_warned_of_a_fuel_that_the_plan_omits(version, ship, verifier, browser_of):
    records.voyage(ship, "2025-03-01", "2025-03-05", tonnes=70, fuel="mdo")
    records.voyage(ship, "2025-03-05", "2025-03-09", ("ESBCN", "NLRTM"), tonnes=90)
    desk = browser_of(verifier).get(admin_path(version)).text
    assert "lists for no consumer: 70.0 t of" in desk
    assert "90.0 t of" not in desk
    assert "70.0 t of" in fuel_warning(
        ship, contents_of(ship, version.applies_from), date(2026, 1, 1)
    )
