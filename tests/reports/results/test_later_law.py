"""A submitted year keeps its figures, and warns of a decision or a law that would change them."""

from datetime import date

import pytest

from fueleu.rules.findings import Severity
from reports.results.recomputation import refresh
from ships.models import EeaAccession, Ship
from tests.reports.results.test_ports_of_call import load
from tests.support.figures import near, penalty_of
from tests.support.law import editable_law
from tests.support.records import verified, with_balance, year_of


def warnings(ship_year):
    return [one for one in ship_year.assessment.findings if one.code == "law-changed"]


def test_an_accession_after_verification(company, verifier):
    load(company, "accession-after-verification")
    ship = Ship.objects.get()
    submitted = verified(year_of(ship), verifier)
    EeaAccession.objects.create(country="IS", applies_from=date(2025, 1, 1), source="Invented")
    refresh(ship)
    assert year_of(ship).report_json == submitted.report_json

    norway = EeaAccession.objects.create(
        country="NO", applies_from=date(2025, 1, 1), source="Invented"
    )
    refresh(ship)
    now = year_of(ship)
    [warning] = warnings(now)
    assert (now.penalty_eur, now.digest) == (311_837, submitted.digest)
    assert (warning.severity, warning.euros) == (Severity.WARNING, 623_278 - 311_837)
    assert "administrator" in warning.message
    assert "from 311,837 to 623,278" in warning.message

    norway.delete()
    refresh(ship)
    assert not warnings(year_of(ship))


@pytest.mark.parametrize(
    ("name", "change", "figure", "euros"),
    [
        ("2023", 'set.penalty.eur_per_tonne_vlsfo = "3000"', "Penalties", penalty_of(100e6) / 4),
        ("2023", 'set.penalty.eur_per_tonne_vlsfo = "1200"', "Penalties", penalty_of(100e6) / 2),
        ("ets", 'set.fuels.hfo.co2 = "3.3"', "EU ETS allowances", 0),
    ],
)
def test_an_amendment_that_reaches_back(ship, verifier, tmp_path, name, change, figure, euros):
    with editable_law(tmp_path) as law:
        submitted = verified(with_balance(ship, -100), verifier)
        law.amend(name, 2025, change)
        refresh(ship)
        now = year_of(ship)
    [warning] = warnings(now)
    assert now.assessment.headline() == submitted.assessment.headline()
    assert figure in warning.message
    assert (warning.euros or 0) == near(euros, 1)
