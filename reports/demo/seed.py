import secrets
from datetime import datetime, timedelta
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone

from bunkering.imports.services import run_import, store_upload
from bunkering.models import Import
from fueleu.accounts.models import Company, User, Verifier
from fueleu.rules.records import new_year
from fueleu.rules.vocabulary import AbsenceReason
from fueleu.web.mail import mail_held_back
from fueleu.web.writing import save_record
from reports.demo import papers
from reports.demo.log import Logbook, as_csv
from reports.demo.settling import meet_uk_deadlines, report_sale, settle, surrender_allowances
from reports.demo.trades import BULK_CARRIER, COASTER, CONTAINER_SHIP, FERRY, TANKER, TRADES
from ships.models import Absence, Ship

COMPANY = "Demo Shipping (invented)"
VERIFIER = "Demo Verification (invented)"
SIGN_INS = {
    "Operator": "operator@demo.example",
    "Verifier": "verifier@demo.example",
    "Reviewer": "reviewer@demo.example",
}
SINCE_THE_SALE = timedelta(days=7)
GAP = timedelta(days=3)


@transaction.atomic
def prepare_demo() -> dict[str, tuple[str, str]]:
    """Seeds the demo once. Each call sets new passwords, and returns the sign-ins by role."""
    if not User.objects.filter(email=SIGN_INS["Operator"]).exists():
        with mail_held_back():
            _seed()
    sign_ins = {}
    for role, email in SIGN_INS.items():
        for user in User.objects.filter(email=email):
            sign_ins[role] = email, secrets.token_urlsafe(12)
            user.set_password(sign_ins[role][1])
            user.save()
    return sign_ins


def start_company(files: dict[str, bytes]) -> tuple[User, User, dict[str, Ship]]:
    """Returns the operator, the verifier's reviewer, and the files' ships by IMO number."""
    verifier, _ = Verifier.objects.get_or_create(
        name=VERIFIER, defaults={"accreditation_number": "DEMO-0000 (invented)"}
    )
    reviewer = User.objects.create_user(
        SIGN_INS["Verifier"], verifier=verifier, name="Demo auditor"
    )
    User.objects.create_user(SIGN_INS["Reviewer"], verifier=verifier, name="Demo reviewer")
    operator = User.objects.create_user(SIGN_INS["Operator"], wants_weekly_mail=False)
    company = save_record(
        Company(
            name=COMPANY,
            address=papers.ADDRESS,
            verifier=verifier,
            allowance_price_eur=75,
            uk_allowance_price_eur=60,
        ),
        by=operator,
    )
    uploads = [ContentFile(content, name) for name, content in files.items()]
    batch = store_upload(company, uploads, by=operator, state=Import.State.WRITING)
    run_import(batch, by=operator)
    if batch.errors:
        advice = "The demo needs a data folder without its ships. Set FUELEU_DATA_DIR to another."
        raise ValidationError([advice, batch.errors[0]])
    papers.add_particulars(company, operator)
    return operator, reviewer, {ship.imo: ship for ship in company.ships.all()}


def _seed() -> None:
    """Last year is settled. This year has a gap, two missing papers and a sale under review."""
    today = timezone.now().replace(hour=0, minute=0, second=0, microsecond=0)
    opens, last_year = new_year(today.year), today.year - 1
    start = new_year(last_year)
    # Last year must be whole, so on 1 January the log runs a day ahead.
    until = max(today, opens + timedelta(days=1))
    logs = {trade.imo: Logbook(trade, start, until) for trade in TRADES}
    sold_at = max(at for at in logs[COASTER].arrivals if at < today - SINCE_THE_SALE)
    if sold_at > opens:
        logs[COASTER] = Logbook(logs[COASTER].trade, start, sold_at)
    operator, reviewer, ships = start_company(_files(list(logs.values())))

    for ship in ships.values():
        save_record(
            Absence(ship=ship, reason=AbsenceReason.NOT_YET_DELIVERED, end=start), by=operator
        )
    papers.add_berth_records(ships[CONTAINER_SHIP], ships[FERRY], last_year, operator)
    papers.add_charter(ships[CONTAINER_SHIP], last_year, operator)
    papers.attach_proofs(ships[COASTER].notes.all(), operator)
    notes = ships[BULK_CARRIER].notes
    newest = notes.filter(delivered_at__gt=opens).order_by("-delivered_at")[:1]
    papers.attach_proofs(notes.exclude(pk__in=newest), operator)
    _lose_records(ships, opens, today)

    settle(list(ships.values()), last_year, operator, reviewer)
    surrender_allowances(ships[FERRY].company, last_year, operator)
    if sold_at > opens:
        report_sale(ships[COASTER], sold_at, operator, reviewer)
    meet_uk_deadlines(ships[FERRY].company, operator)


def _files(logs: list[Logbook]) -> dict[str, bytes]:
    return {
        "ships.csv": Path(__file__).with_name("ships.csv").read_bytes(),
        "log_abstract.csv": as_csv([row for log in logs for row in log.reports]),
        "bunker_report.csv": as_csv([row for log in logs for row in log.deliveries]),
    }


def _lose_records(ships: dict[str, Ship], opens: datetime, today: datetime) -> None:
    lost_from = opens + (today - opens) / 2
    if lost_from - opens > GAP:
        ships[TANKER].entries.filter(start__range=(lost_from, lost_from + GAP)).delete()
    notes = ships[CONTAINER_SHIP].connections.filter(start__gt=opens + GAP)
    if newest := notes.order_by("start").last():
        newest.delete()
