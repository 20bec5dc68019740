"""Stores records through the product's own write path."""

from datetime import date
from decimal import Decimal
from itertools import count
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile

from bunkering.imports.services import run_import, store_upload
from bunkering.models import Component, DeliveryNote, FuelLine, Import
from fueleu.accounts.models import Membership, User, command_line_user
from fueleu.jobs import outbox, runner
from fueleu.jobs.models import Job
from fueleu.web.writing import save_record
from reports.results.recomputation import current_assessment, recompute
from reports.verification.files import open_file
from reports.verification.register import record_misstatement
from reports.workflow import handovers, partial_reports, review
from ships.models import Absence, LogEntry, Ship
from ships.movements import Movement
from ships.services import add_ship, record_passage
from tests.support.figures import HFO, at

ROOT = command_line_user()
FLEET = Path(__file__).with_name("sample_fleet")
_numbers = count(100_001)


def new_imo():
    digits = str(next(_numbers))
    return digits + str(sum(int(digit) * (7 - n) for n, digit in enumerate(digits)) % 10)


def member(company, role):
    user = User.objects.create_user(f"{role}{next(_numbers)}@test.example")
    Membership.objects.create(company=company, user=user, role=role)
    return user


def ship(company, **fields):
    usual = {"name": "Test Ship", "ship_type": "bulk-carrier", "flag": "MT", "imo": new_imo()}
    usual |= {"gross_tonnage": 30_000, "deadweight": 50_000}
    return add_ship(Ship(company=company, **usual | fields), by=ROOT)


def save(record, parts=None):
    return save_record(record, by=ROOT, parts=parts)


def scan(name="scan.pdf"):
    return SimpleUploadedFile(name, b"%PDF-1.4 an invented scan")


def note(ship, number="N1", tonnes=100, fuel="biodiesel", delivered="2024-12-01", **fields):
    proof = {} if fuel == "hfo" else {"e": Decimal("14.9"), "certificate": "POS-1"}
    component = Component(fuel=fuel, mass_t=Decimal(tonnes), **proof | fields)
    return save(DeliveryNote(ship=ship, number=number, delivered_at=at(delivered)), [component])


def uk_fuel_claim(ship):
    batch = {"note": note(ship, "UK", delivered="2026-07-01"), "fuel": "biodiesel", "tonnes": 1}
    return ship.company.uk_fuel_claims.create(year=2026, purchased_on=date(2026, 7, 1), **batch)


def voyage(ship, start="03-01", end="03-05", ports=("NLRTM", "ESBCN"), tonnes=100, **line):
    entry = LogEntry(ship=ship, start=at(start), end=at(end), distance_nm=line.pop("nm", None))
    lines = [FuelLine(mass_t=Decimal(str(tonnes)), **line or {"fuel": "hfo"})]
    ends = [
        Movement(False, entry.start, ports[0], ports[1], ("cargo",), "start"),
        Movement(True, entry.end, ports[1], ports[0], ("cargo",), "end"),
    ]
    return record_passage(entry, lines, ends, by=ROOT)


def whole_year(ship, year=2025, tonnes=1000, **line):
    """One voyage between Member States, from New Year to New Year."""
    ports = ("NLRTM", "ESBCN") if year % 2 else ("ESBCN", "NLRTM")
    return voyage(ship, f"{year}-01-01", f"{year + 1}-01-01", ports, tonnes, **line)


def absence(ship, reason, start, end):
    """None leaves that end open."""
    return save(Absence(ship=ship, reason=reason, start=start and at(start), end=end and at(end)))


def idle_but_for(ship, start, end=None):
    """Accounts for the time around a short log, so that its year can be submitted."""
    absence(ship, "not-yet-delivered", None, start)
    if end:
        absence(ship, "laid-up", end, None)


def imported(company, files, state=Import.State.WRITING, **options):
    uploads = [
        SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        for name, content in files.items()
    ]
    batch = store_upload(company, uploads, by=ROOT, state=state, **options)
    run_import(batch, by=ROOT)
    return batch


def fleet_files():
    return {path.name: path.read_bytes() for path in FLEET.glob("*.csv")}


def figures(ship, year=2025, rules=None):
    found = ship if isinstance(ship, Ship) else Ship.objects.get(imo=ship)
    return current_assessment(found, year, rules)


def work():
    """Does what a worker would."""
    while job := Job.objects.filter(state=Job.State.QUEUED).order_by("id").first():
        runner.run(job.pk)
    assert not list(Job.objects.filter(state=Job.State.FAILED).values_list("error", flat=True))


def send_mail():
    for job in Job.objects.filter(kind=outbox.SEND_MAIL, state=Job.State.QUEUED).order_by("id"):
        runner.run(job.pk)


def parts(*lines, stored=0):
    data = {"parts-TOTAL_FORMS": len(lines), "parts-INITIAL_FORMS": stored}
    return data | {f"parts-{n}-{k}": v for n, line in enumerate(lines) for k, v in line.items()}


def year_of(ship, year=2025):
    recompute(ship.pk)
    return ship.years.get(year=year)


def with_balance(ship, tonnes, year=2025):
    """A year on HFO for a deficit, or on propane for a surplus, of about that many tonnes."""
    limit = 91.16 * (0.98 if year < 2030 else 0.94)
    fuel, mj, wtw = ("hfo", 40_500, HFO) if tonnes < 0 else ("lpg-propane", 46_000, 74.21065217)
    whole_year(ship, year, round(tonnes * 1e6 / (limit - wtw) / mj, 6), fuel=fuel)
    return year_of(ship, year)


def verified(ship_year, verifier):
    review.verify(review.submit(ship_year, by=ROOT, reason="Corrected"), by=verifier)
    return year_of(ship_year.ship, ship_year.year)


def misstatement(submission, verifier, reported=10, right=11, quantity="fuel", record=""):
    open_file(submission, by=verifier)
    sizes = {"quantity": quantity, "reported": Decimal(reported), "right": Decimal(right)}
    return record_misstatement(
        submission, record=record, description="The log book differs", by=verifier, **sizes
    )


def partial_report(giver, taker):
    """Submitted, for a new ship that changed company on 1 July 2025."""
    whole_year(sold := ship(giver))
    handover = handovers.offer(sold, taker.name, date(2025, 7, 1), by=ROOT)
    handovers.accept(handover, by=ROOT)
    return partial_reports.submit(handover, by=ROOT)
