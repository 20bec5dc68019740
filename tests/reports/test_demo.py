"""The demo is made relative to today."""

from datetime import timedelta

import pytest

from fueleu.rules.findings import Severity
from reports.demo.seed import prepare_demo
from reports.demo.trades import BULK_CARRIER, COASTER, CONTAINER_SHIP, FERRY, TANKER
from reports.models import ShipYear
from tests.support.figures import at


def to_fix(imo, year):
    findings = ShipYear.objects.get(ship__imo=imo, year=year).assessment.findings
    blocking = {one.code for one in findings if one.severity is Severity.BLOCKING}
    return blocking - {"log-ends-early"}


@pytest.mark.django_db
def test_it_has_a_settled_year_and_a_few_things_to_do(set_clock):
    set_clock("2026-12-21 09:00")
    prepare_demo()
    last_year = ShipYear.objects.filter(year=2025)
    assert [(one.stage, one.documents.count()) for one in last_year] == [("verified", 1)] * 5
    ferry = ShipYear.objects.get(ship__imo=FERRY, year=2026)
    assert at("2026-12-21") - timedelta(days=1) <= ferry.data_until <= at("2026-12-21")
    assert to_fix(FERRY, 2026) == set()
    assert to_fix(TANKER, 2026) <= {"log-gap", "log-gap-abroad"}
    assert all(to_fix(imo, 2026) for imo in (TANKER, BULK_CARRIER, CONTAINER_SHIP))
    assert ShipYear.objects.get(ship__imo=COASTER, year=2026).queries.count() == 1


@pytest.mark.django_db
def test_it_starts_on_new_years_day_under_tighter_limits(set_clock):
    set_clock("2031-01-01 08:00")
    prepare_demo()
    assert ShipYear.objects.get(ship__imo=TANKER, year=2030).documents.exists()
