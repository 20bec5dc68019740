import io
import secrets
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import transaction
from PIL import Image, ImageDraw

from bunkering.imports.services import run_import, store_upload
from bunkering.models import Import, ShoreConnection
from fueleu.accounts.models import Company, User, Verifier
from fueleu.rules.vocabulary import Feedstock, Ground, OpsEquipment
from fueleu.web.mail import mail_held_back
from fueleu.web.writing import save_record
from reports.models import Pool
from reports.results.recomputation import recompute
from reports.workflow import pools, review
from ships.models import Charter, ExemptionCertificate, MonitoringPlan, OffHire, Ship

COMPANY = "Demo Shipping (invented)"
VERIFIER = "Demo Verification (invented)"
SIGN_INS = {"Operator": "operator@demo.example", "Verifier": "verifier@demo.example"}
CONTAINER_SHIP, BULK_CARRIER, FERRY, TANKER = "1922011", "1988259", "1943663", "1997822"


@transaction.atomic
def prepare_demo() -> dict[str, tuple[str, str]]:
    """Seeds the demo once. Each call sets new passwords, and returns the sign-ins by role."""
    if not User.objects.filter(email=SIGN_INS["Operator"]).exists():
        with mail_held_back():
            _seed()
    sign_ins = {role: (email, secrets.token_urlsafe(12)) for role, email in SIGN_INS.items()}
    for email, password in sign_ins.values():
        for user in User.objects.filter(email=email):
            user.set_password(password)
            user.save()
    return sign_ins


def _seed() -> None:
    verifier, _ = Verifier.objects.get_or_create(name=VERIFIER)
    reviewer = User.objects.create_user(SIGN_INS["Verifier"], verifier=verifier)
    operator = User.objects.create_user(SIGN_INS["Operator"])
    company = save_record(
        Company(name=COMPANY, verifier=verifier, allowance_price_eur=75), by=operator
    )
    paths = sorted(Path(__file__).parent.glob("*.csv"))
    files = [ContentFile(path.read_bytes(), path.name) for path in paths]
    batch = store_upload(company, files, by=operator, state=Import.State.WRITING)
    run_import(batch, by=operator)
    if batch.errors:
        advice = "The demo needs a data folder without its ships. Set FUELEU_DATA_DIR to another."
        raise ValidationError([advice, batch.errors[0]])
    ships = {ship.imo: ship for ship in company.ships.all()}
    _add_berth_records(ships[CONTAINER_SHIP], ships[FERRY], operator)
    _attach_proofs(ships[BULK_CARRIER], operator)
    _add_charter(ships[CONTAINER_SHIP], operator)
    for ship in ships.values():
        recompute(ship.pk)
    _settle_2025(ships, operator, reviewer)


def _add_charter(ship: Ship, by: User) -> None:
    def day(month: int, number: int = 1) -> datetime:
        return datetime(2025, month, number, tzinfo=UTC)

    charter = Charter(ship=ship, charterer="Demo Lines (invented)", start=day(3), end=day(9))
    save_record(charter, by=by, parts=[OffHire(start=day(6, 10), end=day(6, 14), reason="Repairs")])


def _scan(paper: str, name: str) -> ContentFile:
    page = Image.new("RGB", (480, 120), "white")
    ImageDraw.Draw(page).text((20, 50), f"Invented {paper}, for the demo.", "black")
    page.save(image := io.BytesIO(), "PNG")
    return ContentFile(image.getvalue(), f"{name}.png")


def _attach_proofs(ship: Ship, by: User) -> None:
    for note in ship.notes.all():
        components = list(note.components.all())
        for component in (one for one in components if one.certificate):
            component.feedstock = Feedstock.ANNEX_IX_B.value
            component.proof = _scan("proof of sustainability", component.certificate)
        save_record(note, by=by, parts=components)


def _settle_2025(ships: dict[str, Ship], operator: User, reviewer: User) -> None:
    """Two verified years in a pool that waits for the verifier, one under review, and one open."""
    years = {imo: ship.years.get(year=2025) for imo, ship in ships.items()}
    for imo in (FERRY, TANKER):
        review.verify(review.submit(years[imo], by=operator), by=reviewer)
    review.submit(years[BULK_CARRIER], by=operator)
    company = ships[FERRY].company
    pool = Pool(company=company, name="Demo pool", year=2025, verifier=company.verifier)
    pools.add_ships(
        pools.create_pool(pool, by=operator), [years[FERRY], years[TANKER]], by=operator
    )
    pools.allocate(pool, by=operator)
    pool.refresh_from_db()
    pools.confirm(pool, company, pool.version, by=operator)


def _add_berth_records(container_ship: Ship, ferry: Ship, by: User) -> None:
    for ship, demand_kw in ((container_ship, 800), (ferry, 1100)):
        plan = MonitoringPlan(ship=ship, valid_from=date(2025, 1, 1), berth_demand_kw=demand_kw)
        plan.ops_equipment = OpsEquipment.CERTIFIED.value
        save_record(plan, by=by)
    stays = container_ship.stops.filter(arrival__year=2025).order_by("arrival")
    for stop in stays:
        logged = container_ship.entries.filter(start__gte=stop.start, end__lte=stop.end)
        if kwh := sum(entry.shore_power_kwh or Decimal(0) for entry in logged):
            connection = ShoreConnection(
                ship=container_ship,
                number=f"EDN-{stop.start:%y%m%d}",
                port=stop.port,
                start=stop.start + timedelta(minutes=25),
                end=stop.end - timedelta(minutes=20),
                energy_kwh=kwh,
                terminal="Demo terminal (invented)",
                connection_point="Point 1",
                meter="Meter 1",
                supplier="Demo Port Power (invented)",
                supplier_address="1 Demo Quay (invented)",
                supplier_phone="+00 000 0000",
                supplier_email="power@demo.example",
                supplier_representative="Duty engineer",
                ship_representative="Chief engineer",
                document=_scan("electricity delivery note", f"EDN-{stop.start:%y%m%d}"),
            )
            save_record(connection, by=by)
    stop = stays.filter(port="NLRTM")[0]
    certificate = ExemptionCertificate(
        **ExemptionCertificate.facts_of(stop) | {"call_sign": "9HA0000"},
        ship=container_ship,
        stop=stop,
        terminal="Demo terminal (invented)",
        authority_name="Demo Port Authority (invented)",
        authority_phone="+00 000 0000",
        authority_email="port@demo.example",
        issued_on=stop.end.date(),
        ground=Ground.NO_CONNECTION.value,
        document=_scan("exemption certificate", "certificate"),
    )
    save_record(certificate, by=by)
