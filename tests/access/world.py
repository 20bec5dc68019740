"""One company with one of everything, and one user in each role."""

import json
from datetime import date

from django.core.files.base import ContentFile

from bunkering.models import Component, WordMeaning
from fueleu.accounts.models import ApiToken, Role, TrailEntry, User, Verifier
from fueleu.jobs.models import Job
from reports import models as reports
from reports.planning.prices import Prices
from reports.planning.service import request_plan
from reports.verification import files
from reports.workflow import handovers, ledger, pools, review
from ships import models as ships
from tests.support import records
from tests.support.every_record import KINDS
from tests.support.figures import at
from tests.support.files import SHIPS
from tests.support.monitoring import plan_rows
from tests.support.records import ROOT

DOCUMENT = {"year": 2025, "content": {"parts": []}} | dict.fromkeys(
    ("name", "title", "source", "subject", "imo", "company"), ""
)
SECRET = "Test Ship"
"""In the name of the company and of each of its ships."""


def users_of(company, manager, verifier, rival, administrator):
    elsewhere = Verifier.objects.create(name="Other Verification")
    return {
        "anonymous": None,
        "viewer": records.member(company, Role.VIEWER),
        "editor": records.member(company, Role.EDITOR),
        "manager": manager,
        "verifier": verifier,
        "other verifier": User.objects.create_user("other@test.example", verifier=elsewhere),
        "rival": rival,
        "administrator": administrator,
    }


def ids_of(company, ship, users, api):
    """The id of each record by its model's name, and whatever else an address needs."""
    made = [company, ship, users["manager"], company.verifier, ships.Port.objects.first()]
    ids = {}
    for kind in KINDS:
        ids[kind.model._meta.model_name] = api.post(
            f"/api/v1/{kind.endpoint}/", kind.body(ship)
        ).json()["id"]
    year = records.with_balance(sailing := records.ship(company), 100)
    submission = review.submit(year, by=ROOT)
    files.open_file(submission, by=users["verifier"])
    review.raise_query(submission, "", "Why?", by=users["verifier"])
    pool = reports.Pool(company=company, name=SECRET, year=2025, verifier=company.verifier)
    pools.add_ships(pools.create_pool(pool, by=ROOT), [year], by=ROOT)
    batch = records.imported(company, {"ships.csv": SHIPS})
    taker = type(company).objects.create(name="Third Shipping")
    partial_report = records.partial_report(company, taker)
    statement = reports.Statement(
        kind="ship", company=company, year=2025, ship_year=year, subject=SECRET
    )
    statement.file.save("statement.pdf", ContentFile(SECRET))
    made += [
        year,
        submission,
        year.queries.get(),
        records.misstatement(submission, users["verifier"]),
        pool,
        pool.members.get(),
        batch,
        batch.files.get(),
        statement,
        partial_report,
    ]
    made += [
        ledger.bank_surplus(year, 1, by=ROOT),
        year.payments.create(amount_eur=1, paid_on=date(2026, 6, 1)),
        year.documents.create(reference="1", issued_on=date(2026, 6, 1)),
        _verified_outside(company),
        _issued_report(company),
        year.allowance_shares.get(),
        company.surrenders.create(year=2025, allowances_t=1, surrendered_on=date(2026, 6, 1)),
        records.uk_fuel_claim(records.ship(company)),
        company.uk_steps.create(year=2027, step="plan", taken_on=date(2026, 7, 1)),
        handovers.offer(ship, taker.name, date(2026, 7, 1), by=ROOT),
        request_plan(company, 2025, Prices(), by=ROOT),
        Job.objects.create(
            company=company, kind="import", subject_id=0, label=SECRET, state="failed"
        ),
        ApiToken.objects.create(user=users["manager"], name=SECRET),
        TrailEntry.objects.filter(company=company).first(),
        Component.objects.first(),
        ships.CompanyParticulars.objects.create(company=company, contact_name=SECRET),
        company.filing_files.create(year=2025, label=SECRET),
        WordMeaning.objects.create(
            company=company, group="event", key="a", word=SECRET, meaning="arrival"
        ),
        *_decisions(),
        *plan_rows(sailing),
    ]
    ids |= {record._meta.model_name: record.pk for record in made}
    ids["past_handover"] = partial_report.handover_id
    ids["spare_stop"] = ship.stops.create(port="DEHAM", arrival=at("12-01")).pk
    return ids | {"sailing": sailing.pk, "file": statement.file.name, "token": statement.token}


def _issued_report(company):
    submission = review.submit(records.with_balance(records.ship(company), 100), by=ROOT)
    report = reports.VerificationReport(
        ship_year=submission.ship_year,
        submission=submission,
        reference=SECRET,
        is_satisfactory=True,
        documents_json=json.dumps({"report": DOCUMENT}),
    )
    report.report_pdf.save("report.pdf", ContentFile(SECRET))
    return report


def _verified_outside(company):
    year = records.with_balance(records.ship(company), 100)
    report = reports.OutsideVerification(
        ship_year=year, verifier=SECRET, verified_on=date(2026, 3, 1)
    )
    return review.record_verification(report, by=ROOT)


def _decisions():
    day = date(2030, 1, 1)
    yield ships.EeaAccession.objects.create(country="NO", applies_from=day)
    yield ships.RouteExemption.objects.create(
        basis=ships.RouteExemption.basis.field.choices[0][0], valid_from=day, valid_until=day
    )
    yield ships.CoveredPort.objects.create(
        port="NLRTM", basis=ships.CoveredPort.basis.field.choices[0][0], valid_from=day
    )
    yield ships.RfnboYear.objects.create(year=2034)
