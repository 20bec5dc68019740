"""What has been submitted, approved, pooled and handed over for one ship."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from django.db.models import Q

from fueleu.accounts.models import Company
from fueleu.rules import ledger
from fueleu.rules.assessment import Assessment
from fueleu.rules.calculation import Carried
from fueleu.rules.differences import differences
from fueleu.rules.figures import rounded
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.inputs import verdicts
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import ShipRecords
from fueleu.rules.vocabulary import Review
from reports.models import FlexibilityRequest, Handover, Pool, PoolMember, Submission
from reports.models.review import FROZEN
from ships.models import Ship


class History:
    def __init__(self, ship: Ship) -> None:
        self.ship = ship
        done = ship.handovers.filter(state=Handover.State.DONE)
        self.handovers = list(done.select_related("giver").order_by("day", "id"))
        used = Q(submissions__isnull=False) | Q(requests__isnull=False) | Q(pooled__isnull=False)
        self.years = set(ship.years.filter(used).order_by().values_list("year", flat=True))
        self.ratings = dict(ship.years.order_by().values_list("year", "cii_rating"))
        self.frozen: dict[int, Submission] = {}
        self.banking: dict[int, int] = {}
        self.borrowing: dict[int, int] = {}
        self.pooled: dict[int, int] = {}
        if self.years:
            self._load()

    def _load(self) -> None:
        own = Q(ship_year__ship=self.ship)
        for submission in Submission.objects.filter(own, state__in=FROZEN):
            self.frozen[submission.inputs.year] = submission
        approved = FlexibilityRequest.objects.filter(own, state=FlexibilityRequest.State.APPROVED)
        for year, kind, amount_g in approved.values_list("ship_year__year", "kind", "amount_g"):
            (self.banking if kind == FlexibilityRequest.Kind.BANK else self.borrowing)[year] = (
                amount_g
            )
        members = PoolMember.objects.filter(own, pool__state=Pool.State.VERIFIED)
        self.pooled = {member.pool.year: member.received_g for member in members}

    def company_on(self, day: date) -> Company:
        later = (handover.giver for handover in self.handovers if handover.day > day)
        return next(later, self.ship.company)

    def handovers_in(self, year: int) -> tuple[date, ...]:
        return tuple(
            one.day for one in self.handovers if date(year, 1, 1) < one.day <= date(year, 12, 31)
        )

    def settle(self, assessment: Assessment, rules: RuleSet) -> Assessment:
        year = assessment.year
        moved = self.borrowing.get(year, 0), self.pooled.get(year, 0)
        if assessment.result is None or not any(moved):
            return assessment
        result = ledger.after_flexibility(assessment.result, rules, *moved)
        findings = assessment.findings
        if result.penalty_eur is not None:
            findings = tuple(found for found in findings if found.code != "penalty-undefined")
        return replace(assessment, result=result, findings=findings)

    def flags(
        self, assessment: Assessment, records: ShipRecords, carried: Carried
    ) -> Iterator[Finding]:
        """Where the ledger or the evidence has moved on since the year was settled or frozen."""
        year, result = assessment.year, assessment.result
        if result and ledger.banked_g(result, self.banking.get(year, 0)) < self.banking.get(
            year, 0
        ):
            message = (
                "The surplus is now smaller than the approved banking. Only the surplus is banked."
            )
            yield Finding("banking-reduced", Severity.WARNING, message)
        if (
            result
            and year in self.borrowing
            and self.borrowing[year] != -rounded(result.adjusted_balance_g)
        ):
            message = (
                "The deficit has changed since borrowing was approved. Withdraw it and ask again."
            )
            yield Finding("borrowing-outdated", Severity.WARNING, message)
        if (frozen := self.frozen.get(year)) is None:
            return
        if result and any(differences(result.carried, carried)):
            yield Finding(
                "earlier-year-changed",
                Severity.BLOCKING,
                f"What {year - 1} hands to this year has changed since it was submitted. The "
                "figures are still the submitted ones; reopen the year and submit it again.",
            )
        submitted = verdicts(frozen.inputs.records, year)
        if any(
            (review is Review.REJECTED) != (submitted.get(key) is Review.REJECTED)
            for key, review in verdicts(records, year).items()
        ):
            yield Finding(
                "evidence-changed",
                Severity.BLOCKING,
                "A verdict on a proof or certificate has changed what counts since the year was "
                "submitted. The figures are still the submitted ones; it needs a new version.",
            )
