"""What the ship's report and the company's have in common."""

from collections.abc import Iterator

from fueleu.rules.mrv.emissions import Emissions
from reports.filings.document import Cell, Item, Part, figure, item, part
from reports.filings.particulars import CONTACT, VERIFIER, Particulars

COMPANY = ("company.imo_number", "company.address", "company.country")
NEEDED = (*COMPANY, *CONTACT, *VERIFIER, "company.verifier_accreditation_body")
GAS_COLUMNS = ("All (t CO2e)", "CO2 (t)", "CH4 (t CO2e)", "N2O (t CO2e)")
WORKING_COPY = (
    "This is a working copy. The report is entered in THETIS-MRV, and is valid once verified."
)
NO_CAPTURE = "No captured CO2 is recorded here, so step 1.4 deducts nothing."


def gas_cells(emitted: Emissions, line: str = "") -> tuple[Cell, ...]:
    by_gas = emitted.co2_t, emitted.ch4_co2e_t, emitted.n2o_co2e_t
    return figure(emitted.co2e_t, line=line), *map(figure, by_gas)


def contact_items(number: str, particulars: Particulars) -> Iterator[Item]:
    address = particulars.cell("company.contact_address", otherwise="The company's")
    yield item(number, "Contact person", particulars.cell("company.contact_name"))
    yield item(number, "Contact's job title", particulars.cell("company.contact_job_title"))
    yield item(number, "Contact's address", address)
    yield item(number, "Contact's telephone", particulars.cell("company.contact_phone"))
    yield item(number, "Contact's e-mail address", particulars.cell("company.contact_email"))


def verification_part(particulars: Particulars) -> Part:
    given = particulars.cell
    return part(
        "Part B. Verification",
        [
            item("B.1", "Verifier's name", given("company.verifier_name")),
            item("B.2", "Verifier's address", given("company.verifier_address")),
            item("B.3", "Accreditation number", given("company.verifier_accreditation_number")),
            item("B.4", "Accreditation body", given("company.verifier_accreditation_body")),
            item("B.5", "Verifier's statement", "For the verifier to give"),
        ],
    )
