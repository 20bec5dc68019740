"""A ship's annual statement as a PDF."""

import hashlib

from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone

from bunkering.plain import records_of
from fueleu.jobs.queue import enqueue
from fueleu.rules.assessment import Assessment
from fueleu.rules.parameters import RuleSet
from fueleu.web.pdf import html_to_pdf, pdf_html
from reports.computing import recompute
from reports.models import ShipYear, Statement
from reports.presenting import YearView, side_by_side
from ships.models import Ship

RENDER = "statement"


def statement_pdf(ship: Ship, assessment: Assessment, rules: RuleSet) -> bytes:
    context = {
        "ship": ship,
        "view": YearView(assessment, rules),
        "comparison": side_by_side(records_of(ship), assessment.year, rules),
        "now": timezone.now(),
    }
    return html_to_pdf(pdf_html("pdf/statement.html", context))


@transaction.atomic
def request_statement(ship_year: ShipYear) -> Statement:
    latest = ship_year.statements.first()
    if latest and latest.file and latest.revision == ship_year.ship.revision.changed:
        return latest
    statement = latest if latest and not latest.file else ship_year.statements.create()
    enqueue(RENDER, statement.pk, company_id=ship_year.ship.company_id, label=str(statement))
    return statement


def render_requested(statement_id: int) -> None:
    waiting = Statement.objects.filter(pk=statement_id, file="")
    for ship_id in waiting.values_list("ship_year__ship", flat=True):
        recompute(ship_id)
    statement = waiting.select_related("ship_year__ship__revision").first()
    if statement is None:
        return
    year = statement.ship_year
    assert year.assessment
    pdf = statement_pdf(year.ship, year.assessment, year.rule_set)
    statement.file.save(f"fueleu-{year.ship.imo}-{year.year}.pdf", ContentFile(pdf), save=False)
    digest, revision = hashlib.sha256(pdf).hexdigest(), year.ship.revision.computed
    waiting.update(file=statement.file.name, sha256=digest, revision=revision)
