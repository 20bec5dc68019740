"""What must hold after every step. `Facts` are read from the tables, before it and after."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

from bunkering.models import Component, DeliveryNote, FuelLine
from fueleu.accounts.models import TrailEntry
from fueleu.jobs.models import Job
from reports.models import (
    FlexibilityRequest,
    PartialReport,
    PoolMember,
    ShipYear,
    Statement,
    Submission,
)
from reports.models.review import BULKY, FROZEN
from ships.models import OutsideTrade, Stop

PROOF = ("fuel", "mass_t", "e", "certificate", "proof")
REPAYMENT = Decimal("1.1")  # Article 20(2).
A_GRAM = 1


@dataclass
class Facts:
    documents: dict
    """What is written once: versions, rendered statements, verified pools and trail entries."""
    frozen_years: dict
    proofs: dict
    decisions: dict

    @classmethod
    def now(cls):
        documents = {
            **_by_id(Submission.objects.all(), *BULKY),
            **_by_id(PartialReport.objects.all(), *BULKY),
            **_by_id(Statement.objects.exclude(file=""), "sha256", "file"),
            **_by_id(PoolMember.objects.filter(pool__state="verified"), "entering_g", "leaving_g"),
            **_by_id(TrailEntry.objects.all(), "company", "by", "action", "label"),
        }
        in_force = Submission.objects.filter(state__in=FROZEN)
        years = in_force.values_list("pk", "ship_year__ship", "ship_year__year")
        decisions = {}
        for model in (Submission, PartialReport, FlexibilityRequest):
            decisions |= _by_id(model.objects.all(), "state")
        return cls(
            documents,
            {pk: _records_in(ship, year) for pk, ship, year in years},
            _by_id(Component.objects.all(), "review", *PROOF),
            decisions,
        )


def _by_id(rows, *fields):
    return {(rows.model.__name__, pk): rest for pk, *rest in rows.values_list("pk", *fields)}


def _records_in(ship, year):
    notes = DeliveryNote.objects.filter(ship=ship, delivered_at__year=year)
    lines = FuelLine.objects.filter(
        entry__ship=ship, entry__start__year__lte=year, entry__end__gt=f"{year}-01-01T00:00Z"
    )
    stops = Stop.objects.filter(ship=ship, arrival__year=year)
    return (
        _by_id(notes, "number", "supplier", *(f"components__{name}" for name in PROOF)),
        _by_id(lines, "fuel", "note", "mass_t", "entry__start", "entry__end"),
        _by_id(stops, "port", "arrival"),
    )


def what_was_submitted_is_unchanged(before, after):
    for key, content in before.documents.items():
        assert after.documents.get(key) == content, f"Submitted, yet changed: {key}"
    for pk in before.frozen_years.keys() & after.frozen_years.keys():
        assert after.frozen_years[pk] == before.frozen_years[pk], (
            f"Submitted, yet changed: the records of version {pk}"
        )


def verdicts_stand(before, after, by_verifier):
    """An operator may send a changed proof back to the verifier, or take back its own request."""
    if by_verifier:
        allowed = {
            *(("submitted", state) for state in ("verified", "returned")),
            *(("requested", state) for state in ("approved", "refused")),
        }
    else:
        allowed = {
            *((state, "reopened") for state in FROZEN),
            *((state, "withdrawn") for state in ("requested", "approved")),
        }
        for key, (verdict, *paper) in after.proofs.items():
            earlier_verdict, *earlier_paper = before.proofs.get(key, ["pending"])
            is_afresh = paper != earlier_paper and verdict != "accepted"
            assert is_afresh or (verdict, paper) == (earlier_verdict, earlier_paper), (
                f"A verdict fell: {key} is {verdict}"
            )
    for key, [state] in before.decisions.items():
        [now] = after.decisions[key]
        assert now == state or (state, now) in allowed, f"A verdict fell: {key} is {now}"


def no_surplus_is_made_or_spent_twice():
    """Works each balance out again from the year's own, and the verifier's approvals."""
    approved = FlexibilityRequest.objects.filter(state="approved")
    amounts = Counter(
        {(year, kind): g for year, kind, g in approved.values_list("ship_year", "kind", "amount_g")}
    )
    pools, gifts = Counter(), Counter()
    for member in PoolMember.objects.filter(pool__state="verified"):
        received_g = amounts[member.ship_year_id, "pool"] = member.leaving_g - member.entering_g
        pools[member.pool_id] += received_g
        gifts[member.ship_year.ship.imo, member.ship_year.year] += received_g < 0
    for sale in OutsideTrade.objects.all():
        amounts[sale.ship.years.get(year=sale.year).pk, "pool"] -= sale.amount_t * 10**6
        gifts[sale.ship.imo, sale.year] += 1
    assert not any(pools.values()), f"Surplus is made in a pool: {pools}"
    assert max(gifts.values(), default=0) <= 1, f"Surplus is pooled twice: {gifts}"

    handed_on = Counter()
    for year in ShipYear.objects.order_by("year"):
        if not (result := year.assessment.result):
            continue
        brought_g = handed_on[year.ship_id, year.year - 1]
        if year.is_frozen and year.blocking:
            # It keeps what it was submitted with, and nothing more can be approved for it.
            brought_g = result.carried.banked_g - REPAYMENT * result.carried.borrowed_last_year_g
        own_g = result.balance_g + brought_g
        borrowed_g = min(amounts[year.pk, "borrow"], max(-round(own_g), 0))
        left_g = own_g + borrowed_g + amounts[year.pk, "pool"]
        assert abs(result.verified_balance_g - left_g) <= A_GRAM, f"Surplus is made in {year}"
        assert year.banked_g <= min(amounts[year.pk, "bank"], max(left_g, 0) + A_GRAM), (
            f"Surplus is banked that {year} does not have"
        )
        handed_on[year.ship_id, year.year] = year.banked_g - REPAYMENT * borrowed_g
        proofs = Component.objects.filter(note__ship=year.ship_id, note__number=f"N{year.year}")
        if result.balance_g > 0 and not year.blocking:
            assert proofs.get().review != "rejected", f"Surplus is made of a rejected proof: {year}"


def no_job_has_failed():
    assert not list(Job.objects.filter(state=Job.State.FAILED).values_list("error", flat=True))
