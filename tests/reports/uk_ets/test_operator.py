from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from fueleu.accounts.models import Company
from fueleu.rules.uk_ets.regime import UkEtsRegime
from fueleu.web.writing import delete_record
from reports.filings.subjects import CompanySubject
from reports.models import ShipYear, UkFuelClaim
from reports.planning import charter_statement
from reports.presentation.costs import fleet_cost
from reports.results.recomputation import recompute
from reports.todo.listing import todo_list
from reports.uk_ets.annual_report import UkAnnualReport
from reports.uk_ets.claims import make_claim
from reports.uk_ets.operator_year import OperatorYear
from reports.workflow import handovers
from ships.models import Stop
from tests.reports.uk_ets.conftest import stay
from tests.support import records
from tests.support.figures import at
from tests.support.records import ROOT

pytestmark = pytest.mark.django_db

# CO2 + 28 x 0.00005 + 265 x 0.00018, for a tonne.
HFO, MDO = Decimal("3.1631"), Decimal("3.2551")
OWED_T = 100 * HFO / 2 + 10 * MDO


def claim(ship, tonnes, **changes):
    usual = {"year": 2026, "fuel": "biodiesel", "purchased_on": date(2026, 7, 15)}
    usual |= {"company": ship.company, "note": ship.notes.get(), "is_declared": True}
    return make_claim(UkFuelClaim(tonnes=Decimal(tonnes), **usual | changes), by=ROOT)


def uk_charge(company):
    cost = fleet_cost(ShipYear.objects.filter(company=company), [company], 2026)
    return next((one for one in cost.regimes if one.regime.key == "uk_ets"), None)


def test_allowances_are_rounded_once_for_the_operator(company):
    for _ in range(2):
        records.voyage(
            ship := records.ship(company), "2026-08-01", "2026-08-02", ("GBLIV", "GBSOU"), 2
        )
        recompute(ship.pk)
    assert OperatorYear.of(company, 2026).obligation.allowances == 13  # 6.3262 t each


def test_a_claim_takes_off_its_co2_and_is_capped(company, coaster):
    claim(coaster, 60), claim(coaster, 60)
    operator = OperatorYear.of(company, 2026)
    (_, first), (_, second) = operator.claims
    assert (first.counted_t, second.counted_t) == (60, 50)
    assert operator.obligation.claimed.co2 == 110 * Decimal("2.834")
    assert "cannot exceed the 110 t" in second.warnings[0]


@pytest.mark.parametrize(("tonnes", "is_twice"), [(170, False), (171, True)])
def test_a_batch_that_the_eu_credits_is_flagged(company, coaster, tonnes, is_twice):
    claim(coaster, tonnes)
    [(_, judged)] = OperatorYear.of(company, 2026).claims
    assert "30 t of the batch was burnt where FuelEU" in judged.warnings[-1]
    assert ("same fuel twice" in judged.warnings[-1]) == is_twice


def test_what_paragraph_37_bars_is_refused(coaster):
    claim(coaster, 150, purchased_on=date(2025, 10, 1))
    for tonnes, changes, message in (
        (51, {}, "claimed already"),
        (201, {}, "has only 200 t"),
        (1, {"fuel": "hvo"}, "has only 0 t"),
        (1, {"fuel": "hfo"}, "fossil"),
        (1, {"purchased_on": date(2025, 9, 30)}, "bought from 2025-10-01"),
        (51, {"year": 2027, "purchased_on": date(2026, 10, 1)}, "claimed already"),
        (1, {"year": 2025}, "scheme year from 2026"),
        (1, {"is_declared": False}, "only if this is true"),
        (1, {"company": Company.objects.create(name="Other")}, "not of this company"),
    ):
        with pytest.raises(ValidationError, match=message):
            claim(coaster, tonnes, **changes)


def test_a_claim_follows_its_delivery_note(company):
    note = records.note(ship := records.ship(company), delivered="2027-03-30")
    records.voyage(ship, "2026-08-01", "2026-08-03", ("GBLIV", "GBSOU"))
    claim(ship, 10)
    with pytest.raises(ValidationError, match="UK ETS fuel claims"):
        delete_record(note, by=ROOT)
    note.delivered_at = at("2027-03-31")
    records.save(note)
    recompute(ship.pk)
    [(_, judged)] = OperatorYear.of(company, 2026).claims
    assert judged.co2_t == 0
    assert "37(1)(c)" in judged.warnings[0]


def test_the_page_and_the_api(company, coaster, manager, browser_of):
    browser, page = browser_of(manager), reverse("uk-operator", args=[company.pk, 2026])
    batch = coaster.notes.get().components.get()
    form = {"batch": batch.pk, "tonnes": "10", "purchased_on": "2026-07-15", "is_declared": "on"}
    assert (
        "28.340 t CO2" in browser.post(page, form | {"do": "claim"}, "multipart", follow=True).text
    )
    # 28.34 t, less half of the 311.4 / 343.46 that falls on the voyage to Belfast.
    answer = browser.get(reverse("api:uk-operator", args=[company.pk, 2026])).json()
    assert (answer["reported_t"], answer["allowances"]) == (321, 175)
    assert browser.delete(f"/api/v1/uk-fuel-claims/{answer['claims'][0]['id']}/").status_code == 204
    assert page in browser.get(reverse("ship-year-regime", args=[coaster.pk, 2026, "uk-ets"])).text


def test_the_deadlines_until_they_are_met(company, coaster, manager, browser_of):
    def listed():
        lines = todo_list(manager, [company]).lines
        return {one.kind.key: one.due.day for one in lines if "UK ETS" in one.title}

    later = {"uk-ets-report": date(2027, 3, 31), "uk-ets-surrender": date(2028, 4, 30)}
    assert listed() == {"uk-ets-plan": date(2026, 9, 11), **later}
    form = {"do": "record", "step": "plan", "taken_on": "2026-08-10"}
    browser_of(manager).post(reverse("uk-operator", args=[company.pk, 2026]), form, "multipart")
    assert listed() == later


def test_each_company_pays_for_its_own_period(company, coaster):
    company.uk_allowance_price_eur = 60
    taker = Company.objects.create(name="Taker")
    handovers.accept(handovers.offer(coaster, taker.name, date(2026, 8, 4), by=ROOT), by=ROOT)
    assert uk_charge(company).so_far_eur == 60 * round(158.155 + 16.2755)
    assert uk_charge(taker).so_far_units == round(5 * MDO)
    owed = [OperatorYear.of(one, 2026).obligation.allowances for one in (company, taker)]
    assert owed == [174, 16]


def test_an_outside_seller_answers_for_its_part(company, coaster):
    records.absence(coaster, "other-company", None, "2026-08-04")
    recompute(coaster.pk)
    assert OperatorYear.of(company, 2026).tally.allowances_t == 5 * MDO


def test_the_first_years_forecast_keeps_the_pace_since_july(company):
    """A tonne a day in port all year: 92 days are logged since July, and 92 are to come."""
    ship = records.ship(company)
    records.voyage(ship, "2025-09-29", "2025-10-01", ("NLRTM", "GBSOU"))
    stay(ship, "2025-10-01", "2026-10-01", 365)
    charge = records.year_of(ship, 2026) and uk_charge(company)
    assert (charge.so_far_units, charge.year_units) == (round(92 * MDO), round(184 * MDO))


def test_a_charterer_is_told_of_their_period(coaster):
    period = at("2026-08-02"), at("2026-08-04")
    statement = charter_statement.of_period(records.year_of(coaster, 2026), period).statement
    assert statement.own.uk_allowances_t == OWED_T / 2
    assert "95.35 t of UK ETS allowances" in " ".join(statement.caveats)


def test_offshore_ships_join_in_2027_and_their_crew_changes_are_calls(company):
    ship = records.ship(company, ship_type="other", exclusion="offshore")
    for year in (2026, 2027):
        start, end = f"{year}-08-01", f"{year}-08-02"
        records.save(
            Stop(ship=ship, port="GBABD", arrival=at(start), departure=at(end), purposes=["crew"])
        )
        stay(ship, start, end, 3)
    before, after = (records.figures(ship, year).result_of(UkEtsRegime()) for year in (2026, 2027))
    assert before is None
    assert after.tally.fuel_t == {"mdo": 3}


def test_a_fleet_that_stays_away_never_sees_it(company, manager, browser_of):
    records.voyage(ship := records.ship(company), "2026-08-01", "2026-08-03")
    pages = ["/", records.year_of(ship, 2026).get_absolute_url(), f"/companies/{company.pk}/"]
    for page in pages:
        assert "UK ETS" not in browser_of(manager).get(page, follow=True).text


@pytest.mark.parametrize(("tonnes", "is_twice"), [(170, False), (171, True)])
def test_a_double_claim_keeps_the_report_a_draft(company, coaster, tonnes, is_twice):
    claim(coaster, tonnes)
    lacks = UkAnnualReport().lacks(CompanySubject(company, 2026))
    assert any("A smaller claim" in lack.text for lack in lacks) == is_twice


def test_a_gap_in_the_uk_does_not_hide_the_rest(company):
    ship = records.ship(company)
    records.voyage(ship, "2026-07-01", "2026-07-02", ("GBLIV", "GBSOU"))
    records.voyage(ship, "2026-07-03", "2026-07-04", ("GBSOU", "NLRTM"))
    recompute(ship.pk)
    [operated] = OperatorYear.of(company, 2026).ships
    # The stay in Southampton has no log, and nor have the 181 days from 4 July.
    assert operated.shortfall == "24.0 h in UK ports or on UK voyages, and 4,344 h of its period"
