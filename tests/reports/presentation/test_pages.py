import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fueleu.jobs.models import Job
from reports.models import Revision, Statement
from reports.results import staleness
from tests.support import records
from tests.support.figures import hfo_balance_g, pdf_text, penalty_of

PENALTY = f"{penalty_of(hfo_balance_g(1000)):,.0f}"


@pytest.fixture
def year(ship):
    records.whole_year(ship)
    records.work()
    return ship.years.get()


def test_the_fleet_page_totals_its_ships(web, year, company, rival):
    records.whole_year(records.ship(company), tonnes=500)
    records.whole_year(records.ship(rival.memberships.get().company, name="Hidden"))
    records.work()
    page = web.get("/fleet/2025/")
    expected = sum(round(penalty_of(hfo_balance_g(tonnes))) for tonnes in (1000, 500))
    assert f"EUR\xa0{expected:,}" in page.text
    assert "<svg" in page.text
    assert "Hidden" not in page.text


def test_the_fleet_page_makes_the_same_queries_for_any_fleet(web, year, company):
    def queries():
        with CaptureQueriesContext(connection) as made:
            web.get("/fleet/2025/")
        return len(made)

    for_one = queries()
    for _ in range(5):
        records.whole_year(records.ship(company))
    records.work()
    assert queries() == for_one


def test_operator_and_verifier_see_the_same_working(web, year, browser_of, verifier):
    admin_page = browser_of(verifier).get(f"/admin/reports/shipyear/{year.pk}/change/")
    for page in (web.get(year.get_absolute_url()), admin_page):
        for words in (
            PENALTY,
            "91.74420",
            "Between Member State ports",
            "Article 2(1)(b)",
            "Annex IV",
        ):
            assert words in page.text


def test_a_page_says_that_it_is_stale_and_updates_when_it_is_not(web, year, ship):
    address = year.get_absolute_url()
    seen = {"X-Seen": web.get(address).context["live_token"]}
    assert web.get(address, headers=seen).status_code == 204
    records.note(ship)
    records.note(ship, "N2")
    assert Job.objects.filter(state="queued").count() == 1
    for page in (web.get(address, headers=seen), web.get("/")):
        assert "out of date" in page.text
    records.work()
    assert "out of date" not in web.get(address, headers=seen).text


def test_an_upgrade_of_the_rules_recomputes(year):
    Revision.objects.update(engine="older")
    assert Revision.objects.get().is_stale
    staleness.after_upgrade()
    records.work()
    assert not Revision.objects.get().is_stale


def test_the_companys_rule_set_and_the_administrators_decisions_recompute(
    api, client, administrator, company, ship
):
    records.voyage(ship, ports=("NOMON", "ESLPA"))
    api.patch(f"/api/v1/companies/{company.pk}/", {"rules": "2021"})
    records.work()
    assert (ship.years.get().rules, ship.years.get().energy_mj) == ("2021", 2_025_000)
    client.force_login(administrator)
    accession = {"country": "NO", "applies_from": "2025-01-01", "source": "Invented"}
    client.post("/admin/ships/eeaaccession/add/", accession)
    records.work()
    assert ship.years.get().energy_mj == 4_050_000


def test_both_rule_sets_side_by_side(web, ship):
    records.voyage(ship, ports=("ESCAD", "ESLPA"))
    records.work()
    page = web.get(f"/ships/{ship.pk}/2025/rule-sets/").text
    for words in ("2,025,000", "4,050,000", "Scope: outermost regions"):
        assert words in page


def test_the_worker_renders_the_statement_with_the_answer_first(web, year, pango):
    web.post(f"{year.get_absolute_url()}statement/")
    records.work()
    first, *rest = pdf_text(web.get(Statement.objects.get().file.url).getvalue())
    assert f"EUR {PENALTY}" in first
    assert "Regulation (EU) 2023/1805" in first
    assert "From tonnes to euros" in rest[0]


def test_a_statement_of_older_records_is_not_offered(web, year, ship, pango):
    web.post(f"{year.get_absolute_url()}statement/")
    records.work()
    assert "Download PDF" in web.get(year.get_absolute_url()).text
    records.note(ship)
    assert "Download PDF" not in web.get(year.get_absolute_url()).text


def test_users_text_stays_text(web, company, pango):
    name = '<b>&"</style>{{ 7 }}'
    ship = records.ship(company, name=name)
    records.whole_year(ship)
    records.work()
    for address in ("/", f"/ships/{ship.pk}/2025/", "/ships/"):
        assert "<b>" not in web.get(address).text
    web.post(f"/ships/{ship.pk}/2025/statement/")
    records.work()
    assert name in pdf_text(Statement.objects.get().file.read())[0]


def test_the_calculator_page(web):
    fuels = [
        {"fuel": f, "consumer": "engine", "tonnes": t, "scope": "1"}
        for f, t in (("hfo", 12000), ("mdo", 1400))
    ]
    data = {"year": 2025, "rules": "2023"} | records.parts(*fuels)
    assert "802,008" in web.post("/calculator/", data).text
    assert "no rule for the year 2024" in web.post("/calculator/", data | {"year": 2024}).text


def test_the_calculate_endpoint(client):
    def post(fuel):
        body = {"year": 2025, "fuels": [{"fuel": fuel, "tonnes": 1000}]}
        return client.post("/api/v1/calculate/", body, "application/json")

    assert post("hfo").json()["penalty_eur"] == PENALTY.replace(",", "")
    assert (post("coal").status_code, "coal" in post("coal").json()["detail"]) == (400, True)


def test_the_reference_page_shows_both_tables(web):
    page = web.get("/reference/").text
    for words in ("103.15377", "e-DME", "LSFO from crude", "2.755", "TBM", "18.23200", "106.3"):
        assert words in page
