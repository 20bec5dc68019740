"""A ship sees only the regimes that touch it."""

import pytest
from django.urls import reverse

from reports.filings.listing import listed
from reports.filings.subjects import CompanySubject, ShipSubject
from reports.todo.listing import todo_list
from tests.support import records

pytestmark = pytest.mark.django_db


def test_a_ship_with_no_eea_leg_is_asked_only_for_its_log(company):
    ship = records.ship(company)
    records.voyage(ship, "2025-08-01", "2025-08-05", ("SGSIN", "HKHKG"))
    assert [one.filing.name for one in listed(ShipSubject.current(ship, 2025))] == ["dcs-summary"]
    assert not listed(CompanySubject(company, 2025))
    kinds = {
        line.kind.key for line in todo_list(records.ROOT, [company]).lines if line.year == 2025
    }
    assert "log" in kinds
    assert "submit" not in kinds


@pytest.mark.parametrize(("tonnage", "is_covered"), [(3000, False), (9000, True)])
def test_a_ship_links_to_the_regimes_that_cover_it(
    company, verifier, browser_of, tonnage, is_covered
):
    ship = records.ship(company, gross_tonnage=tonnage)
    records.voyage(ship, "2026-08-01", "2026-08-03", ("GBLIV", "GBBEL"))
    ship_year = ShipSubject.current(ship, 2026).ship_year
    page = browser_of(verifier).get(ship_year.get_absolute_url()).text
    for slug in ("cii", "ets", "uk-ets"):
        assert (reverse("ship-year-regime", args=[ship.pk, 2026, slug]) in page) == is_covered
