"""Completes an invented ship's monitoring plan."""

from datetime import date
from decimal import Decimal

import msgspec

from reports.models import PlanAssessment, PlanTable, PlanVersion
from reports.monitoring.draft import contents_of, draft_of
from reports.workflow import plan_versions
from ships.models import CompanyParticulars, Ship
from tests.support.records import ROOT

DAY = date(2025, 1, 1)
VISITED = {"site_visit": "physical", "visited_on": DAY, "visit_place": "The office"}


def answers(table):
    return {
        question.key: question.choices[1]
        if question.choices
        else str(DAY)
        if question.kind == "date"
        else f"Own {question.key} of {table.number}"
        for question in table.questions
    }


def complete(ship):
    """Returns the ship, read afresh."""
    owner = {"owner_name": "Owner", "owner_imo": "1234567", "owner_country": "MT"}
    Ship.objects.filter(pk=ship.pk).update(port_of_registry="Valletta", **owner)
    ship = Ship.objects.get(pk=ship.pk)
    ship.company.address = "1 Quay, Valletta"
    ship.company.save()
    contact = {"contact_name": "The DPA", "contact_phone": "1", "contact_email": "a@test.example"}
    particulars = {"nature": "owner", "imo_number": "7654321", "country": "MT"} | contact
    CompanyParticulars.objects.update_or_create(company=ship.company, defaults=particulars)
    described = {"power_kw": Decimal(8000), "sfoc": 170, "year_installed": 2015}
    ship.consumers.update(monitoring_methods=["A"], possible_fuels=["hfo"], **described)
    PlanTable.objects.bulk_create(
        PlanTable(
            company=ship.company,
            ship=ship if one.table.of_the_ship else None,
            number=one.table.number,
            rows=[answers(one.table)],
        )
        for one in draft_of(ship, DAY)
        if one.is_asked and not one.written
    )
    return ship


def submitted(ship, applies_from=DAY, **fields):
    version = PlanVersion(ship=ship, applies_from=applies_from, **{"reason": "So"} | fields)
    return plan_versions.submit(version, by=ROOT)


def assessed(version, verifier, conclusion="in-compliance", **visit):
    assessment = PlanAssessment(
        plan_version_id=version.pk, conclusion=conclusion, remarks="Seen", **visit or VISITED
    )
    return plan_versions.assess(assessment, by=verifier)


def plan_rows(ship):
    """One row of each model, stored directly."""
    table = PlanTable.objects.create(company=ship.company, ship=ship, number="B.9")
    contents = msgspec.json.encode(contents_of(ship, DAY)).decode()
    version = PlanVersion.objects.create(
        company=ship.company, ship=ship, number=1, applies_from=DAY, contents_json=contents
    )
    outside = {"conclusion": "in-compliance", "assessed_on": DAY, "is_outside": True}
    return table, version, PlanAssessment.objects.create(plan_version=version, **outside | VISITED)
