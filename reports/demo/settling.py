"""Takes the demo's years through the same steps as its users would."""

from datetime import date, datetime

from django.utils import timezone

from fueleu.accounts.models import Company, User
from fueleu.rules.vocabulary import AbsenceReason, Review
from fueleu.web.writing import save_record
from reports.models import ComplianceDocument, Payment, Pool, ShipYear, Surrender, UkStepTaken
from reports.results.recomputation import refresh
from reports.uk_ets.operator_year import operator_years
from reports.uk_ets.steps import record_step
from reports.verification.record_references import reference_of
from reports.workflow import ledger, pools, review, surrender
from ships.models import Absence, Ship


def settle(ships: list[Ship], year: int, operator: User, reviewer: User) -> None:
    """The surplus covers the smaller deficits and the rest is banked. Others pay the penalty.

    Early in January a ship may still be on the year's last voyage. Its year is left to do.
    """
    for ship in ships:
        refresh(ship)
        if review.submission_blockers(ship_year := ship.years.get(year=year)):
            continue
        submission = review.submit(ship_year, by=operator)
        for paper in review.evidence_of(submission):
            review.judge_evidence(submission, reference_of(paper), Review.ACCEPTED, "", by=reviewer)
        review.verify(submission, by=reviewer)
    verified = ShipYear.objects.filter(ship__in=ships, year=year, stage=ShipYear.Stage.VERIFIED)
    ship_years = verified.order_by("-balance_g")
    _pool(list(ship_years), operator, reviewer)
    day = min(timezone.now().date(), date(year + 1, 6, 15))
    for ship_year in ship_years.all():
        if (ship_year.balance_g or 0) >= 1:
            ledger.decide(
                ledger.bank_surplus(ship_year, None, by=operator), approved=True, by=reviewer
            )
        if owed_eur := ledger.unpaid_eur(ship_year):
            payment = Payment(ship_year=ship_year, amount_eur=owed_eur, paid_on=day)
            ledger.record_payment(payment, by=operator)
        document = ComplianceDocument(
            ship_year=ship_year,
            reference=f"DEMO-{year}-{ship_year.ship.imo}",
            issued_on=day,
            issued_by=str(reviewer.verifier),
        )
        ledger.record_document(document, by=operator)


def surrender_allowances(company: Company, year: int, operator: User) -> None:
    """In mid-September. Until then it is left to do."""
    day = date(year + 1, 9, 15)
    for bill in surrender.bills([company]):
        if bill.year == year and day <= timezone.now().date():
            done = Surrender(company=company, year=year, allowances_t=bill.owed_t)
            done.surrendered_on = day
            surrender.record_surrender(done, by=operator)


def meet_uk_deadlines(company: Company, operator: User) -> None:
    """Each that has passed, on its last day."""
    for scheme_year in operator_years([company]):
        for due in scheme_year.deadlines():
            if due.has_passed and due.step in UkStepTaken.Step.values:
                taken = UkStepTaken(company=company, year=due.year, step=due.step, taken_on=due.day)
                record_step(taken, by=operator)


def _pool(best_first: list[ShipYear], operator: User, reviewer: User) -> None:
    members: list[ShipYear] = []
    for ship_year in best_first:
        if sum(one.balance_g or 0 for one in (*members, ship_year)) > 0:
            members.append(ship_year)
    if len(members) < 2:
        return
    company = members[0].company
    pool = Pool(company=company, name="Demo pool", year=members[0].year, verifier=company.verifier)
    pools.add_ships(pools.create_pool(pool, by=operator), members, by=operator)
    pools.allocate(pool, by=operator)
    pool.refresh_from_db()
    pools.confirm(pool, company, pool.version, by=operator)
    pools.decide(pool, approved=True, by=reviewer)


def report_sale(ship: Ship, sold_at: datetime, operator: User, reviewer: User) -> None:
    """Leaves a partial report with the verifier, and a query with the operator."""
    sale = Absence(
        ship=ship,
        reason=AbsenceReason.OTHER_COMPANY,
        start=sold_at,
        remarks="Sold to Demo Coastal (invented)",
    )
    save_record(sale, by=operator)
    refresh(ship)
    submission = review.submit(ship.years.get(year=sold_at.year), by=operator)
    review.raise_query(
        submission, "", "How was the fuel on board measured at the sale?", by=reviewer
    )
