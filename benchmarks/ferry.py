"""An invented ferry with over 600 voyages and port stays a year. It runs in the product's shell."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

from django.db import connection
from django.test import Client

from fueleu.accounts.models import User
from fueleu.jobs.models import Job
from fueleu.rules.records import new_year
from fueleu.rules.vocabulary import AbsenceReason
from fueleu.web.mail import mail_held_back
from fueleu.web.writing import save_record
from reports.demo import papers, seed
from reports.demo.log import Logbook, as_csv
from reports.demo.trades import FERRY, Call, Trade
from reports.models import ShipYear
from reports.results.recomputation import refresh
from reports.verification.files import open_file
from reports.verification.risk.step import confirm_risks
from reports.verification.sample.testing import draw_sample
from reports.workflow import review
from ships.models import Absence, Ship

LEGS = 600
SUBMITTED_YEAR, OPEN_YEAR = 2025, 2026
LOG_ENDS = datetime(OPEN_YEAR, 12, 20, tzinfo=UTC)
GAP_STARTS, GAP = datetime(OPEN_YEAR, 5, 4, tzinfo=UTC), timedelta(days=2)
PASSENGERS = "PassengerMovement"
# A round takes a week. Its British ports bring in the UK ETS, and legs that count by half.
TRADE = Trade(
    FERRY,
    19,
    {"ME_Consumption_HFO": 46, "AE_Consumption_MGO": 3.9},
    (
        Call("IEROS", 8, 590, PASSENGERS, bunkers_b30=True),
        Call("ESBIO", 9, 560, PASSENGERS, shore_power_kw=1100),
        Call("GBPME", 8, 140, PASSENGERS),
        Call("GBPLY", 8, 420, PASSENGERS),
        Call("ESSDR", 8, 500, PASSENGERS, shore_power_kw=1100),
        Call("IEORK", 6, 120, PASSENGERS),
    ),
)


def build() -> dict[str, str | int]:
    """One year is under review and the next is open. Returns the two users' sessions."""
    start = new_year(SUBMITTED_YEAR)
    log = Logbook(TRADE, start, LOG_ENDS)
    heading, *ships = Path(seed.__file__).with_name("ships.csv").read_text().splitlines()
    files = {
        "ships.csv": "\n".join([heading, *(row for row in ships if FERRY in row)]).encode(),
        "log_abstract.csv": as_csv(log.reports),
        "bunker_report.csv": as_csv(log.deliveries),
    }
    with mail_held_back():
        operator, verifier, by_imo = seed.start_company(files)
        ship = by_imo[FERRY]
        _add_papers(ship, operator)
        ship.entries.filter(start__range=(GAP_STARTS, GAP_STARTS + GAP)).delete()
        refresh(ship)
        submission = review.submit(ship.years.get(year=SUBMITTED_YEAR), by=operator)
        open_file(submission, by=verifier)
        confirm_risks(submission, {}, by=verifier)
        draw_sample(submission, "bench", by=verifier)
    Job.objects.all().delete()
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")  # As PostgreSQL's autovacuum would within a minute.
    for ship_year in ShipYear.objects.filter(year__in=(SUBMITTED_YEAR, OPEN_YEAR)):
        assert ship_year.assessment
        assert len(ship_year.assessment.legs) >= LEGS
    return {"ship": ship.pk, "operator": _session(operator), "verifier": _session(verifier)}


def _add_papers(ship: Ship, by: User) -> None:
    delivery = new_year(SUBMITTED_YEAR)
    save_record(Absence(ship=ship, reason=AbsenceReason.NOT_YET_DELIVERED, end=delivery), by=by)
    papers.add_plan(ship, SUBMITTED_YEAR, 1100, by)
    papers.add_electricity_notes(ship, SUBMITTED_YEAR, by)
    papers.attach_proofs(ship.notes.all(), by)
    for year in (SUBMITTED_YEAR, OPEN_YEAR):
        papers.add_charter(ship, year, by)


def _session(user: User) -> str:
    client = Client()
    client.force_login(user)
    return client.cookies["sessionid"].value
