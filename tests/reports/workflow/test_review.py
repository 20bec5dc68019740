import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from bunkering.models import Import
from fueleu.accounts.models import Company, TrailEntry
from reports.models import Submission
from reports.workflow import review
from tests.support import records
from tests.support.figures import codes
from tests.support.files import FILES, IMO, LOG
from tests.support.records import ROOT, year_of


@pytest.fixture
def proof(ship):
    return records.note(ship, feedstock="annex-ix-b", proof=records.scan())


@pytest.fixture
def submission(ship, proof, manager):
    records.voyage(ship, "12-20", "2026-01-04", ("NLRTM", "USNYC"), note=proof)
    records.idle_but_for(ship, "12-20")
    return review.submit(year_of(ship), by=manager)


@pytest.fixture
def desk(client, verifier, submission):
    """Posts to the verifier's review page."""

    def post(do, **data):
        client.force_login(verifier)
        address = f"/admin/reports/submission/{Submission.objects.first().pk}/change/"
        return client.post(address, {"do": do} | data, follow=True).text

    return post


def component_of(note):
    return f"component/{note.components.get().pk}"


def test_the_page_says_what_blocks_a_submission(web, ship):
    records.voyage(ship, note=records.note(ship))
    address = f"{year_of(ship).get_absolute_url()}review/"
    assert "attach the proof and name the feedstock" in web.get(address).text
    web.post(address, {"do": "submit"})
    assert not Submission.objects.exists()


def test_an_edit_since_the_operator_looked_stops_the_submission(ship, manager):
    records.voyage(ship)
    seen = year_of(ship)
    records.voyage(ship, "03-05", "03-09", ("ESBCN", "ITGOA"))
    with pytest.raises(ValidationError, match="changed since you looked"):
        review.submit(seen, by=manager, seen=seen.digest)


def test_a_submitted_year_is_locked_against_pages_api_and_admin(
    submission, web, api, browser_of, administrator, ship, proof
):
    entry, far_end = ship.entries.get(), ship.stops.get(port="USNYC")
    engine = ship.consumers.first()
    changes = {
        f"log-entries/{entry.pk}": {"distance_nm": 1},
        f"delivery-notes/{proof.pk}": {"supplier": "Another"},
        f"stops/{far_end.pk}": {"port": "DEHAM"},
        f"ships/{ship.pk}": {"gross_tonnage": 4000},
    }
    for address, change in changes.items():
        assert "locked" in api.patch(f"/api/v1/{address}/", change).text, address
    slip = {
        "ship": ship.pk,
        "valid_from": "2025-06-01",
        "wind_power_kw": 5,
        "propulsion_power_kw": 9,
    }
    assert "locked" in api.post("/api/v1/plans/", slip).text
    assert "locked" in web.post(f"{entry.get_absolute_url()}delete/").text
    assert "cannot be deleted" in web.post(f"{ship.get_absolute_url()}delete/").text
    deletion = f"/admin/ships/logentry/{entry.pk}/delete/"
    assert (
        "locked"
        in browser_of(administrator).post(deletion, {"post": "yes"}, "multipart", follow=True).text
    )
    with pytest.raises(ValidationError, match="locked"):
        records.voyage(ship, "06-01", "06-02", ("NLRTM", "NLRTM"))
    assert (ship.entries.get().distance_nm, ship.stops.count()) == (None, 2)

    assert api.patch(f"/api/v1/consumers/{engine.pk}/", {"power_kw": 9000}).status_code == 200
    records.voyage(ship, "2026-01-06", "2026-01-16", ("USNYC", "NLRTM"), note=proof)


def test_a_submitted_year_is_locked_against_imports(company):
    records.imported(company, FILES | {"bunkers.csv": FILES["bunkers.csv"].replace("POS-1", "")})
    ship = company.ships.get(imo=IMO)
    records.idle_but_for(ship, "03-01 08:00", "03-14 08:00")
    review.submit(year_of(ship), by=ROOT)
    assert records.imported(company, {"log.csv": LOG}).state == Import.State.DONE
    assert "locked" in records.imported(company, {"log.csv": LOG.replace("20.25", "19")}).errors[0]


def test_a_frozen_year_keeps_its_rule_set(submission, api, ship, company):
    api.patch(f"/api/v1/companies/{company.pk}/", {"rules": "2021"})
    assert (year_of(ship).rules, year_of(ship, 2026).rules) == ("2023", "2021")


def test_from_a_query_to_verification(desk, web, mails, manager, verifier, ship, proof):
    assert mails(lambda: desk("ask", record=f"note/{proof.pk}", text="Which terminal?")) == [
        manager.email
    ]
    page = desk("verify")
    assert "not answered: 1" in page
    assert "accept or reject: 1" in page

    web.force_login(manager)
    address, query = f"{year_of(ship).get_absolute_url()}review/", year_of(ship).queries.get()
    assert proof.get_absolute_url() in web.get(address).text
    answer = {"do": "answer", "id": query.pk, "text": "The second."}
    assert mails(lambda: web.post(address, answer)) == [verifier.email]

    desk("accept", record=component_of(proof))
    assert "Answered queries still to close: 1" in desk("verify")
    desk("close-query", id=query.pk)
    assert mails(lambda: desk("verify")) == [manager.email]
    assert year_of(ship).stage == "verified"
    actions = TrailEntry.objects.filter(ship_id=ship.pk).values_list("action", flat=True)
    assert list(actions[:6]) == ["verified", "closed", "accepted", "answered", "asked", "submitted"]


def test_a_program_verifies_after_an_answer_without_closing_the_query(ship, verifier):
    submission = review.submit(records.with_balance(ship, 100), by=ROOT)
    review.answer_query(review.raise_query(submission, "", "Why?", by=verifier), "So.", by=ROOT)
    review.verify(submission, by=verifier)
    assert year_of(ship).stage == "verified"


def test_a_rejected_proof_needs_a_new_version_which_shows_its_differences(
    desk, submission, api, ship, proof, manager
):
    frozen = submission.result_json
    assert "needs a new version" in desk("reject", record=component_of(proof), text="Expired")
    assert "evidence-changed" in codes(year_of(ship).assessment)
    assert "Give the reasons" in desk("return")
    desk("return", text="The proof has expired.")
    assert "fossil-fallback" in codes(year_of(ship).assessment)

    api.patch(f"/api/v1/log-entries/{ship.entries.get().pk}/", {"distance_nm": 3400})
    with pytest.raises(ValidationError, match="reason for this new version"):
        review.submit(year_of(ship), by=manager)
    review.submit(year_of(ship), by=manager, reason="Counted as fossil")
    page = desk("ask")
    for words in ("Counted as fossil", "16.38351", "90.76745", "Changed: "):
        assert words in page
    assert Submission.objects.get(number=1).result_json == frozen


def test_only_the_assigned_verifier_decides(submission, manager, administrator, verifier, client):
    for user in (manager, administrator):
        with pytest.raises(PermissionDenied):
            review.send_back(submission, "No.", by=user)
    client.force_login(verifier)
    assert str(submission) in client.get("/admin/").text
    Company.objects.update(verifier=None)
    assert str(submission) not in client.get("/admin/").text
    assert client.get(f"/admin/reports/submission/{submission.pk}/change/").status_code == 404


def test_any_record_can_be_queried_from_its_admin_page(submission, client, verifier, ship):
    client.force_login(verifier)
    entry = ship.entries.get()
    page = client.get(f"/admin/ships/logentry/{entry.pk}/change/").text
    assert f"?record=entry/{entry.pk}" in page


def test_the_operators_steps_in_the_api(api, ship, verifier):
    year = records.with_balance(ship, 100)
    created = api.post("/api/v1/submissions/", {"ship_year": year.pk, "state": "verified"}).json()
    assert created["state"] == "submitted"
    query = review.raise_query(Submission.objects.get(), "", "Why?", by=verifier)
    assert (
        api.post(f"/api/v1/queries/{query.pk}/answer/", {"text": "So."}).json()["answer"] == "So."
    )
    reopened = api.post(f"/api/v1/submissions/{created['id']}/reopen/", {"text": "A slip"})
    assert (reopened.json()["state"], year_of(ship).stage) == ("reopened", "open")
