"""What the companies, the verifier and the administrator can do next.

A move's candidates include some that the product must refuse. It returns whether it was accepted.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product

from django.db.models import Q

from bunkering.models import Component, DeliveryNote, FuelLine, Import
from fueleu.accounts.models import Company
from fueleu.rules.findings import Severity
from reports.models import (
    FlexibilityRequest,
    Handover,
    PartialReport,
    Pool,
    ShipYear,
    Statement,
    Submission,
)
from reports.models.ledger import ACTIVE
from reports.statements.service import RENDER
from reports.workflow.ledger import unpaid_eur
from ships.models import OutsideTrade, Port, Ship
from tests.stateful.world import ADMINISTRATOR, COMPANIES, NOTES, VERIFIER, note_row

DAYS = [date(2025, 6, 1), date(2026, 1, 1), date(2026, 1, 20), date(2026, 9, 1)]
HANDOVER_DAYS = [date(2026, 1, 1), date(2026, 1, 10), date(2026, 7, 1)]
# A stop's mark is its port, so these are ports that the law does not name.
BUNKER_PORTS = {"BRSSZ", "ZADUR", "AUBNE", "CLVAP", "PECLL", "NZAKL", "KEMBA", "SNDKR", "UYMVD"}
MOVES = {}


@dataclass
class Move:
    candidates: Callable
    make: Callable
    by_verifier: bool
    weight: float


def move(candidates, *, by_verifier=False, weight=1.0):
    def register(make):
        MOVES[make.__name__] = Move(lambda: list(candidates()), make, by_verifier, weight)
        return make

    return register


def rows(model, *conditions, **lookups):
    return lambda: model.objects.filter(*conditions, **lookups).distinct().order_by("pk")


def each_with(candidates, values):
    return lambda: product(candidates(), values)


def other_than(company):
    return Company.objects.filter(name__in=COMPANIES).exclude(pk=company.pk).get()


ships = rows(Ship)
IN_LOG = Q(year__lte=2026)
BIO = Q(fuel="biodiesel", note__number__startswith="N20")
under_review = rows(Submission, state="submitted")


@move(rows(Component, BIO))
def import_a_correction(world, proof):
    note, ship = proof.note, proof.note.ship
    day = note.delivered_at.date()
    supplier = world.marks.in_record(ship, day)
    row = note_row(ship.imo, note.number, day, supplier, proof.fuel, proof.e + 1)
    return world.upload(ship.company, NOTES + row)


@move(each_with(ships, DAYS), weight=0.5)
def import_a_note(world, choice):
    ship, day = choice
    number = world.marks.in_record(ship, day)
    return world.upload(ship.company, NOTES + note_row(ship.imo, number, day, "", "mdo"))


@move(lambda: rows(Import, state="done")().reverse()[:2])
def undo(world, batch):
    return world.send(batch.company, f"imports/{batch.pk}/undo")


@move(rows(DeliveryNote))
def edit_a_note(world, note):
    body = {"supplier": world.marks.in_record(note.ship, note.delivered_at.date())}
    return world.send(note.ship.company, f"delivery-notes/{note.pk}", body, "patch")


@move(rows(DeliveryNote, number__startswith="mark"), weight=0.5)
def delete_a_note(world, note):
    return world.send(note.ship.company, f"delivery-notes/{note.pk}", method="delete")


@move(rows(FuelLine))
def edit_the_log(world, line):
    body = {"fuel_lines": [{"id": line.pk, "mass_t": round(line.mass_t * 3 / 4, 3)}]}
    return world.send(line.entry.ship.company, f"log-entries/{line.entry_id}", body, "patch")


@move(each_with(ships, [date(2025, 12, 28), date(2026, 1, 20), date(2026, 8, 1)]))
def add_a_stop(world, choice):
    ship, day = choice
    marked = {mark.word for mark in world.marks.made}
    port = Port.objects.filter(locode__in=BUNKER_PORTS - marked).order_by("locode").first()
    if port is None:
        return False
    day += timedelta(days=ship.stops.filter(arrival__month=day.month).count())
    times = {"arrival": f"{day}T06:00Z", "departure": f"{day}T07:00Z"}
    body = {"ship": ship.pk, "port": world.marks.in_record(ship, day, port.locode), **times}
    return world.send(ship.company, "stops", body | {"purposes": ["bunkering"]})


@move(ships, weight=0.3)
def charter_and_cancel(world, ship):
    body = {"ship": ship.pk, "charterer": world.marks.private(ship.company.name)}
    body |= {"start": "2026-03-01T00:00Z", "end": "2026-04-01T00:00Z"}
    charter = world.send(ship.company, "charters", body)
    return charter and world.send(ship.company, f"charters/{charter['id']}", method="delete")


@move(rows(ShipYear, IN_LOG, stage__in=["open", "returned"]), weight=4)
def submit(world, year):
    return world.send(year.company, "submissions", {"ship_year": year.pk, "reason": "Complete"})


@move(rows(Submission, state__in=["submitted", "verified"]), weight=0.4)
def reopen(world, version):
    body = {"text": "A slip"}
    return world.send(version.ship_year.company, f"submissions/{version.pk}/reopen", body)


def desk(world, subject, button, **fields):
    page = f"reports/{subject._meta.model_name}/{subject.pk}/change"
    return world.press(VERIFIER, page, button, text="So", **fields)


def proofs_of(version):
    year = version.ship_year
    return Component.objects.filter(BIO, note__ship=year.ship, note__number=f"N{year.year}")


def proofs_under_review():
    return [(version, proof) for version in under_review() for proof in proofs_of(version)]


@move(proofs_under_review, by_verifier=True, weight=0.5)
def accept_a_proof(world, choice):
    version, proof = choice
    return desk(world, version, "accept", record=f"component/{proof.pk}")


@move(proofs_under_review, by_verifier=True, weight=0.5)
def reject_a_proof(world, choice):
    version, proof = choice
    return desk(world, version, "reject", record=f"component/{proof.pk}")


@move(under_review, by_verifier=True, weight=6)
def verify(world, version):
    for proof in proofs_of(version).filter(review="pending"):
        accept_a_proof(world, (version, proof))
    return desk(world, version, "verify")


@move(under_review, by_verifier=True, weight=0.7)
def send_back(world, version):
    return desk(world, version, "return")


@move(under_review, by_verifier=True, weight=0.3)
def query_and_answer(world, version):
    if not desk(world, version, "ask"):
        return False
    query = version.ship_year.queries.latest("pk")
    world.send(version.ship_year.company, f"queries/{query.pk}/answer", {"text": "So"})
    return desk(world, version, "close-query", id=query.pk)


@move(rows(ShipYear, IN_LOG, stage="open", submissions=None), by_verifier=True, weight=0.3)
def record_an_outside_verification(world, year):
    body = {"ship_year": year.pk, "verifier": "Elsewhere", "verified_on": "2027-03-01"}
    return world.send(year.company, "outside-verifications", body)


@move(rows(ShipYear, IN_LOG, warnings__gt=0))
def explain(world, year):
    warning = next(one for one in year.assessment.findings if one.severity is Severity.WARNING)
    body = {"finding": warning.key, "reason": "So"}
    return world.send(year.company, f"ship-years/{year.pk}/explain", body)


@move(rows(ShipYear, IN_LOG, balance_g__gt=0))
def bank(world, year):
    body = {"ship_year": year.pk, "kind": "bank", "amount_g": int(year.balance_g) * 2 // 3}
    return world.send(year.company, "requests", body)


@move(rows(ShipYear, IN_LOG, balance_g__gt=0), weight=0.5)
def bank_everything(world, year):
    return world.send(year.company, "requests", {"ship_year": year.pk, "kind": "bank"})


@move(rows(ShipYear, IN_LOG, balance_g__lt=0), weight=0.3)
def borrow(world, year):
    return world.send(year.company, "requests", {"ship_year": year.pk, "kind": "borrow"})


@move(
    rows(FlexibilityRequest, state="requested", ship_year__stage="verified"),
    by_verifier=True,
    weight=3,
)
def approve(world, request):
    return desk(world, request, "approve")


@move(rows(FlexibilityRequest, state="requested", ship_year__stage="verified"), by_verifier=True)
def record_an_outside_approval(world, request):
    body = {"verifier": "Elsewhere"}
    return world.send(request.ship_year.company, f"requests/{request.pk}/approved", body)


@move(rows(FlexibilityRequest, state="requested"), by_verifier=True, weight=0.3)
def refuse(world, request):
    return desk(world, request, "refuse")


@move(rows(FlexibilityRequest, state__in=ACTIVE), weight=0.5)
def withdraw(world, request):
    return world.send(request.ship_year.company, f"requests/{request.pk}/withdraw")


@move(rows(ShipYear, year=2025, stage="verified", documents=None), weight=0.3)
def pay_and_close(world, year):
    if owed := unpaid_eur(year):
        body = {"ship_year": year.pk, "amount_eur": owed, "paid_on": "2026-06-01"}
        world.send(year.company, "payments", body)
    paper = {"reference": "D", "issued_on": "2026-06-15", "issued_by": "State"}
    return world.send(year.company, "documents", {"ship_year": year.pk, **paper})


@move(rows(ShipYear, IN_LOG, stage="verified", balance_g__gt=0), weight=0.5)
def sell_to_an_outside_pool(world, year):
    price = world.marks.private(year.ship.company.name, f"{len(world.marks.made)}.98761")
    body = {"ship": year.ship_id, "year": year.year, "direction": "sold", "pool_name": "Outside"}
    body |= {"amount_t": year.balance_g // 2_000_000, "price_eur_per_t": price}
    return world.send(year.ship.company, "outside-trades", body | {"verified_on": "2027-04-01"})


@move(rows(OutsideTrade), weight=0.3)
def delete_a_sale(world, trade):
    return world.send(trade.ship.company, f"outside-trades/{trade.pk}", method="delete")


def surplus_and_deficit():
    may_pool = Q(year=2025) | Q(year=2026, ship__years__documents__isnull=False)
    borrowing = FlexibilityRequest.objects.filter(kind="borrow", state__in=ACTIVE)
    years = rows(ShipYear, may_pool, balance_g__isnull=False, pooled=None)()
    years = list(years.exclude(requests__in=borrowing))
    pairs = product(years, years)
    return [(a, b) for a, b in pairs if a.year == b.year and a.balance_g > 0 > b.balance_g]


@move(surplus_and_deficit, weight=3)
def draft_a_pool(world, years):
    organiser = years[0].company
    body = {"company": organiser.pk, "verifier": organiser.verifier_id, "year": years[0].year}
    path = f"pools/{world.send(organiser, 'pools', body | {'name': 'Pool'})['id']}"
    world.send(organiser, f"{path}/invite", {"company": years[1].company.name})
    if all(world.send(one.company, f"{path}/add", {"ship_years": [one.pk]}) for one in years):
        return True
    world.send(organiser, path, method="delete")
    return False


@move(rows(Pool, state="draft"), weight=4)
def allocate_and_confirm(world, pool):
    version = world.send(pool.company, f"pools/{pool.pk}/allocate")["version"]
    return all(
        world.send(
            party.company,
            f"pools/{pool.pk}/confirm",
            {"company": party.company_id, "version": version},
        )
        for party in pool.parties.all()
    )


@move(rows(Pool, state="confirmed"), by_verifier=True, weight=4)
def verify_a_pool(world, pool):
    """It needs verified years, which chance alone seldom brings together."""
    for member in pool.members.order_by("pk"):
        if not member.ship_year.is_frozen:
            submit(world, member.ship_year)
        for version in under_review().filter(ship_year=member.ship_year):
            verify(world, version)
    return desk(world, pool, "approve")


@move(rows(Pool, state="confirmed"), by_verifier=True, weight=0.3)
def return_a_pool(world, pool):
    return desk(world, pool, "refuse")


@move(rows(Pool), weight=0.2)
def delete_a_pool(world, pool):
    return world.send(pool.company, f"pools/{pool.pk}", method="delete")


@move(each_with(ships, HANDOVER_DAYS), weight=2)
def offer(world, choice):
    ship, day = choice
    body = {"ship": ship.pk, "taker": other_than(ship.company).name, "day": day}
    return world.send(ship.company, "handovers", body)


@move(rows(Handover, state="offered"), weight=4)
def take_over(world, handover):
    if accepted := world.send(handover.taker, f"handovers/{handover.pk}/accept"):
        world.marks.pass_on(handover.ship_id, handover.taker.name)
    return accepted


@move(rows(Handover, state="offered"), weight=0.5)
def decline(world, handover):
    return world.send(handover.taker, f"handovers/{handover.pk}/cancel")


@move(rows(Handover, ~Q(day=HANDOVER_DAYS[0]), state="done"))
def submit_a_partial_report(world, handover):
    body = {"handover": handover.pk, "reason": "Complete"}
    return world.send(handover.giver, "partial-reports", body)


@move(each_with(rows(PartialReport, state="submitted"), ["approve", "refuse"]), by_verifier=True)
def judge_a_partial_report(world, choice):
    return desk(world, *choice)


@move(rows(ShipYear, IN_LOG), weight=0.1)
def print_a_statement(world, year):
    asked = world.send(year.company, f"ship-years/{year.pk}/statement")
    world.run_jobs(RENDER, subject_id=asked["id"])
    return bool(Statement.objects.get(pk=asked["id"]).file)


@move(rows(Ship, released_at=None), weight=0.1)
def release_a_number(world, ship):
    assert world.press(ADMINISTRATOR, f"ships/ship/{ship.pk}/release", "release", reason="Wrong")
    return world.register(other_than(ship.company).name, ship.imo, "biodiesel")


@move(lambda: COMPANIES, weight=0.3)
def start_a_company(world, founder):
    return world.send(founder, "companies", {"name": world.marks.private(founder)})


@move(rows(Company, name__startswith="mark"))
def delete_a_company(world, company):
    founder = company.members.get().user.memberships.get(company__name__in=COMPANIES).company
    return world.send(founder, f"companies/{company.pk}", method="delete")
