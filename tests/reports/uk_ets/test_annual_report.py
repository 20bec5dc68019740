from decimal import Decimal
from random import Random
from xml.etree.ElementTree import fromstring

import pytest
from django.core.exceptions import ValidationError

from reports.filings.document import Item, Table
from reports.filings.subjects import CompanySubject
from reports.uk_ets.annual_report import UkAnnualReport
from reports.uk_ets.operator_year import OperatorYear
from reports.uk_ets.upload_files import ships_xml, totals_xml
from ships.models import CompanyParticulars
from tests.reports.uk_ets.conftest import stay
from tests.support import records

pytestmark = pytest.mark.django_db

PARAGRAPH_38 = {
    *("Name", "IMO number", "Flag", "Bareboat registry", "Monitoring method", "Uncertainty (%)"),
    *("Fuel", "Used (t)", "CO2 (t)", "CH4 (t CO2e)", "N2O (t CO2e)", "Total (t CO2e)"),
    *("In UK ports", "Between Great Britain and Northern Ireland"),
    *("Other voyages between UK ports", "Total"),
    *("Total emissions", "Emissions reduction claims"),
    *("Northern Ireland deduction", "After the deduction"),
}


def report_of(company):
    return UkAnnualReport().document(CompanySubject.current(company, 2026))


def tables_of(document):
    return {one.number: one for one in document.content.entries() if isinstance(one, Table)}


def test_it_has_each_field_and_lists_what_it_lacks(company, coaster):
    document = report_of(company)
    labels = {one.label for one in document.content.entries() if isinstance(one, Item)}
    for one in tables_of(document).values():
        labels |= {*one.columns, *(row[0].text for row in one.rows)}
    assert not PARAGRAPH_38 - labels
    lacks = " ".join(lack.text for lack in document.lacks)
    assert all(words in lacks for words in ("nature", "monitoring method", "h of its period"))


@pytest.mark.parametrize("seed", range(3))
def test_its_lines_add_up_to_the_log(company, seed):
    random, ship, in_scope_t = Random(seed), records.ship(company), 0
    ports = ["GBLIV", *random.choices(["GBSOU", "GBBEL", "GBLAR", "NLRTM"], k=6)]
    for n in range(6):
        days = [f"2026-08-{2 * n + step:02}" for step in (1, 2, 3)]
        sea_t, port_t = random.randint(10, 90), random.randint(1, 9)
        records.voyage(ship, *days[:2], ports[n : n + 2], sea_t, fuel="mdo")
        stay(ship, *days[1:], port_t)
        if ports[n + 1] != "NLRTM":
            in_scope_t += port_t + sea_t * (ports[n] != "NLRTM")
    document = report_of(company)
    tables, co2e_t = tables_of(document), in_scope_t * Decimal("3.2551")
    *activities, whole = (row[-1] for row in tables["C1.8"].rows)
    assert tables["C1.7"].rows[0][1].number == in_scope_t
    assert sum(cell.number for cell in activities) == whole.number == co2e_t
    for cell in (*activities, whole, tables["B.1"].rows[0][-1]):
        legs = [leg for leg in document.content.legs.rows if cell.line in leg.lines]
        assert sum(leg.cells[-1].number for leg in legs) == cell.number


def test_the_totals_file_has_a_latin_o_and_northern_ireland_in_full(company, coaster):
    content = totals_xml(OperatorYear.of(company, 2026))
    annual = fromstring(content).find(f"shipEmissions[@shipImoNumber='{coaster.imo}']")[0]
    assert content.isascii()
    assert b"DRAFT" in content
    assert [[child.text for child in one] for one in annual] == [
        ["FOSSIL", "HFO", "100.00000"],
        ["FOSSIL", "MDO", "10.00000"],
        ["32.0600000", "0.0140000", "0.4770000"],
        ["0.0000000", "0.0000000", "0.0000000"],
        ["311.4000000", "0.1400000", "4.7700000"],
    ]
    assert annual.find("etsEmissionsBetweenUkAndNiPort/tn2oeqTotal").text == "4.7700000"


def test_the_ships_file_refuses_blanks_and_keeps_text_as_text(company):
    ship = records.ship(company)
    ship.name = "A & B <!-- \x0b </name>"  # As an earlier release could store it.
    ship.save()
    ship.consumers.update(kind="lng-otto-medium")
    engine = ship.consumers.first()
    records.voyage(
        ship, "2026-08-01", "2026-08-03", ("GBLIV", "GBSOU"), fuel="lng", consumer=engine
    )
    records.year_of(ship, 2026)
    with pytest.raises(ValidationError, match=r"nature.*monitoring method"):
        ships_xml(OperatorYear.of(company, 2026))

    CompanyParticulars.objects.create(company=company, nature="ism-company")
    ship.consumers.update(monitoring_methods=["A", "C"], uncertainty_percent=Decimal("2.5"))
    [report] = fromstring(ships_xml(OperatorYear.of(company, 2026)))
    assert report.findtext("name") == "A & B <!--   </name>"
    assert report.findtext("company/nature") == "ISM_COMPANY"
    assert [Decimal(one.text) for one in report.iter("slipPercentage")] == [Decimal("0.031")]
    assert [one.text for one in report.iter("shipSpecificUncertainty")] == ["2.50", "2.50"]


def test_a_source_without_a_method_keeps_its_name(company, coaster):
    sources = {row[0].text for row in tables_of(report_of(company))["C1.6"].rows}
    assert sources == {one.name for one in coaster.consumers.all()}
